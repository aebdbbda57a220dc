// The 3D view: light, the height cut and picking. Objects stand at their places in the world, with Z up.
import {
  type BufferGeometry,
  ColorManagement,
  DirectionalLight,
  HemisphereLight,
  LinearSRGBColorSpace,
  type Material,
  type Mesh,
  type Object3D,
  Plane,
  Ray,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from 'three';
import type { Point } from '../../base/pose.ts';
import { Camera } from './camera.ts';
import { type Hit, isPickable } from './picking.ts';

/** In pixels from the canvas's corner. */
export interface Pixel {
  x: number;
  y: number;
}

/** In metres. */
const STRIDE = 0.3;

export class Viewport {
  readonly canvas: HTMLCanvasElement;
  readonly camera: Camera;
  /** Materials that list it show nothing above the cut. */
  readonly cut = new Plane(new Vector3(0, 0, -1), 1e9);
  /** The height of the floor that is being looked at. */
  floor = 0;
  /** Called before each picture is drawn. One that returns true asks for another. */
  readonly beforeDrawing: ((now: number) => boolean | void)[] = [];
  readonly #renderer: WebGLRenderer;
  readonly #scene = new Scene();
  readonly #slots = new Map<string, Object3D>();
  /** Freed after the next picture, by when their successors have taken over the compiled shaders. */
  readonly #retired: Object3D[] = [];
  #isDue = false;

  constructor(canvas: HTMLCanvasElement) {
    this.canvas = canvas;
    // Colours stay in sRGB throughout, so a vertex's colour takes three bytes and shows as it is in the legend.
    ColorManagement.enabled = false;
    this.#renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.#renderer.outputColorSpace = LinearSRGBColorSpace;
    this.#renderer.localClippingEnabled = true;
    this.camera = new Camera(canvas);
    this.camera.onChange = () => this.redraw();
    const sky = new HemisphereLight(0xffffff, 0xb9c0cc, 2.45);
    const sun = new DirectionalLight(0xffffff, 0.8);
    sky.position.set(0, 0, 1);
    sun.position.set(-0.35, -0.6, 1);
    this.#scene.add(sky, sun);
    new ResizeObserver(() => this.#resize()).observe(canvas);
    this.#resize();
  }

  get centre(): Pixel {
    return { x: this.canvas.clientWidth / 2, y: this.canvas.clientHeight / 2 };
  }

  pixelOf({ clientX, clientY }: MouseEvent): Pixel {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  /** Puts an object, or nothing, in a named slot, and frees what was there. */
  show(slot: string, object?: Object3D): void {
    const before = this.#slots.get(slot);
    if (before === object) return;
    if (before) this.#retired.push(before.removeFromParent());
    if (object) {
      this.#slots.set(slot, object);
      this.#scene.add(object);
    } else {
      this.#slots.delete(slot);
    }
    this.redraw();
  }

  /** The nearest face of the navmesh or the scene at a pixel and below the cut. A point counts only if no face does. */
  pick(pixel: Pixel): Hit | undefined {
    const { ray } = this.#casterAt(pixel);
    const toCut = ray.distanceToPlane(this.cut) ?? Infinity;
    const isAboveCut = ray.origin.z > this.cut.constant;
    const [near, far] = isAboveCut ? [toCut, Infinity] : [0, toCut];
    return this.cast(ray, near, far);
  }

  /** What a ray first meets between two distances, whatever the cut. */
  cast(ray: Ray, near: number, far: number): Hit | undefined {
    const search = { ray, near, far, metresPerPixel: this.camera.metresPerPixel() };
    const hits = [...this.#slots.values()].flatMap(
      (object) => (object.visible && isPickable(object) && object.pick(search)) || [],
    );
    hits.sort((a, b) => Number(a.kind === 'point') - Number(b.kind === 'point') || a.distance - b.distance);
    const [first] = hits;
    // The navmesh has no labels, but the ground just under it has.
    const labelled = hits.find(({ label, distance }) => label && Math.abs(distance - first.distance) < STRIDE);
    return first && { ...first, label: labelled?.label };
  }

  /** The ground at a pixel. Over a wall or over nothing, it is the point at the height `z`. */
  groundAt(pixel: Pixel, z = this.floor): Point | undefined {
    const hit = this.pick(pixel);
    return hit?.kind === 'level' ? hit.point : this.pointAt(pixel, z);
  }

  /** The height of the ground within a stride above or below a point. */
  groundUnder({ x, y, z }: Point): number | undefined {
    const hit = this.cast(new Ray(new Vector3(x, y, z + STRIDE), new Vector3(0, 0, -1)), 0, 2 * STRIDE);
    return hit?.kind === 'level' ? hit.point.z : undefined;
  }

  /** Where a pixel is on a level plane. */
  pointAt(pixel: Pixel, z: number): Point | undefined {
    const plane = new Plane(new Vector3(0, 0, -1), z);
    return this.#casterAt(pixel).ray.intersectPlane(plane, new Vector3()) ?? undefined;
  }

  /** Nothing for a point behind the camera. */
  project({ x, y, z }: Point): Vector2 | undefined {
    const seen = new Vector3(x, y, z).project(this.camera.current);
    if (seen.z > 1) return undefined;
    return new Vector2(((1 + seen.x) * this.canvas.clientWidth) / 2, ((1 - seen.y) * this.canvas.clientHeight) / 2);
  }

  /** Nothing is drawn while nothing changes. */
  redraw(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame((now) => {
      this.#isDue = false;
      if (this.beforeDrawing.filter((listener) => listener(now)).length) this.redraw();
      this.#renderer.render(this.#scene, this.camera.current);
      for (const object of this.#retired.splice(0)) if (!object.parent) object.traverse(free);
    });
  }

  #casterAt({ x, y }: Pixel): Raycaster {
    const { clientWidth, clientHeight } = this.canvas;
    const caster = new Raycaster();
    caster.setFromCamera(new Vector2((2 * x) / clientWidth - 1, 1 - (2 * y) / clientHeight), this.camera.current);
    return caster;
  }

  #resize(): void {
    const { clientWidth, clientHeight } = this.canvas;
    this.#renderer.setDrawingBufferSize(clientWidth, clientHeight, Math.min(devicePixelRatio, 2));
    this.redraw();
  }
}

function free(part: Object3D): void {
  const { geometry, material } = part as Partial<Mesh<BufferGeometry, Material>>;
  geometry?.dispose();
  material?.dispose();
}
