// The 3D view: camera, light, the height cut and picking. Objects stand at their places in the world, with Z up.
import {
  Box3,
  type BufferGeometry,
  DirectionalLight,
  DoubleSide,
  HemisphereLight,
  type Material,
  Mesh,
  type Object3D,
  PerspectiveCamera,
  Plane,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { Point } from '../base/pose.ts';

export interface Hit {
  point: Vector3;
  /** Whether the face is more floor than wall. */
  isLevel: boolean;
}

type Pointer = Pick<PointerEvent, 'clientX' | 'clientY'>;

export const FROM_ABOVE = new Vector3(0, -1e-4, 1);
export const FROM_ASIDE = new Vector3(0.42, -0.8, 0.95);

export class Viewport {
  readonly canvas: HTMLCanvasElement;
  /** Materials that list it show nothing above the cut. */
  readonly cut = new Plane(new Vector3(0, 0, -1), 1e9);
  /** Called before each picture is drawn. One that returns true asks for another. */
  readonly beforeDrawing: ((now: number) => boolean | void)[] = [];
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  readonly #camera = new PerspectiveCamera(30);
  readonly #controls: OrbitControls;
  readonly #slots = new Map<string, Object3D>();
  /** Freed after the next picture, by when their successors have taken over the compiled shaders. */
  readonly #retired: Object3D[] = [];
  readonly #trees = new WeakMap<BufferGeometry, MeshBVH>();
  #size = 1;
  #isDue = false;

  constructor(canvas: HTMLCanvasElement) {
    this.canvas = canvas;
    this.#renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.#renderer.localClippingEnabled = true;
    this.#camera.up.set(0, 0, 1);
    this.#controls = new OrbitControls(this.#camera, canvas);
    Object.assign(this.#controls, { zoomToCursor: true, screenSpacePanning: false, maxPolarAngle: 0.49 * Math.PI });
    this.#controls.addEventListener('change', () => this.redraw());
    const sky = new HemisphereLight(0xffffff, 0xb4b9c2, 2.1);
    const sun = new DirectionalLight(0xffffff, 1.1);
    sky.position.set(0, 0, 1);
    sun.position.set(-0.3, -0.6, 1);
    this.#scene.add(sky, sun);
    new ResizeObserver(() => this.#resize()).observe(canvas);
    this.#resize();
  }

  /** The direction of +X on the screen, counter-clockwise from the right. */
  get bearing(): number {
    return -this.#controls.getAzimuthalAngle();
  }

  /** Puts an object, or nothing, in a named slot, and frees what was there. */
  show(slot: string, object?: Object3D): void {
    if (this.#slots.has(slot)) this.#retired.push(this.#slots.get(slot)!.removeFromParent());
    if (object) {
      this.#slots.set(slot, object);
      this.#scene.add(object);
    } else {
      this.#slots.delete(slot);
    }
    this.redraw();
  }

  boundsOf(...slots: string[]): Box3 {
    return slots.reduce(
      (box, slot) => (this.#slots.has(slot) ? box.expandByObject(this.#slots.get(slot)!) : box),
      new Box3(),
    );
  }

  /** Moves the camera just far enough, in a direction from the box, to see all of it. */
  frame(box: Box3, direction: Vector3): void {
    if (box.isEmpty()) return;
    const camera = this.#camera;
    const centre = box.getCenter(this.#controls.target);
    camera.position.copy(centre).add(direction);
    camera.lookAt(centre);
    const inward = camera.quaternion.clone().invert();
    const spread = 0.9 * Math.tan((camera.fov * Math.PI) / 360);
    const distances = Array.from({ length: 8 }, (_, i) => {
      const [x, y, z] = [1, 2, 4].map((bit, axis) => (i & bit ? box.max : box.min).getComponent(axis));
      const corner = new Vector3(x, y, z).sub(centre).applyQuaternion(inward);
      return corner.z + Math.max(Math.abs(corner.x) / camera.aspect, Math.abs(corner.y)) / spread;
    });
    this.#size = Math.max(...distances, 3);
    camera.position.copy(direction).setLength(this.#size).add(centre);
    this.#controls.update();
    this.redraw();
  }

  /** The nearest face of the scene or the navmesh that is under the pointer and below the cut. */
  pick(pointer: Pointer): Hit | undefined {
    const { ray } = this.#casterAt(pointer);
    const toCut = ray.distanceToPlane(this.cut) ?? Infinity;
    const isAboveCut = ray.origin.z > this.cut.constant;
    const near = isAboveCut ? toCut : 0;
    const far = isAboveCut ? Infinity : toCut;
    const hits = ['scene', 'ground'].flatMap((slot) => {
      const mesh = this.#slots.get(slot);
      if (!(mesh instanceof Mesh && mesh.visible && mesh.geometry.index?.count)) return [];
      if (!this.#trees.has(mesh.geometry)) this.#trees.set(mesh.geometry, new MeshBVH(mesh.geometry));
      const local = ray.clone();
      local.origin.sub(mesh.position);
      return this.#trees.get(mesh.geometry)!.raycastFirst(local, DoubleSide, near, far) ?? [];
    });
    const [hit] = hits.sort((a, b) => a.distance - b.distance);
    return hit && { point: ray.at(hit.distance, new Vector3()), isLevel: Math.abs(hit.face!.normal.z) > 0.5 };
  }

  /** Where the pointer is on a level plane. */
  pickAt(pointer: Pointer, z: number): Vector3 | null {
    return this.#casterAt(pointer).ray.intersectPlane(new Plane(new Vector3(0, 0, -1), z), new Vector3());
  }

  /** Pixels from the canvas's corner, or nothing for a point behind the camera. */
  project({ x, y, z }: Point): Vector2 | undefined {
    const seen = new Vector3(x, y, z).project(this.#camera);
    if (seen.z > 1) return undefined;
    return new Vector2(((1 + seen.x) * this.canvas.clientWidth) / 2, ((1 - seen.y) * this.canvas.clientHeight) / 2);
  }

  /** Nothing is drawn while nothing changes. */
  redraw(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame((now) => {
      this.#isDue = false;
      const distance = this.#controls.getDistance();
      Object.assign(this.#camera, { near: distance / 20, far: 2 * distance + 4 * this.#size });
      this.#camera.updateProjectionMatrix();
      this.#camera.updateMatrixWorld();
      if (this.beforeDrawing.filter((listener) => listener(now)).length) this.redraw();
      this.#renderer.render(this.#scene, this.#camera);
      for (const object of this.#retired.splice(0)) object.traverse(free);
    });
  }

  #casterAt({ clientX, clientY }: Pointer): Raycaster {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    const caster = new Raycaster();
    this.#camera.updateMatrixWorld();
    caster.setFromCamera(
      new Vector2((2 * (clientX - left)) / width - 1, 1 - (2 * (clientY - top)) / height),
      this.#camera,
    );
    return caster;
  }

  #resize(): void {
    const { clientWidth, clientHeight } = this.canvas;
    this.#renderer.setDrawingBufferSize(clientWidth, clientHeight, Math.min(devicePixelRatio, 2));
    this.#camera.aspect = clientWidth / clientHeight;
    this.redraw();
  }
}

function free(part: Object3D): void {
  const { geometry, material } = part as Partial<Mesh<BufferGeometry, Material>>;
  geometry?.dispose();
  material?.dispose();
}
