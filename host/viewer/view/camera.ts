// An orbiting camera, and the orthographic one that stands in for it in the view from the top.
import { type Box3, MathUtils, MOUSE, OrthographicCamera, PerspectiveCamera, TOUCH, Vector3 } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

const FIELD_OF_VIEW = 30;
/** Half the height of what is seen, at a distance of one metre. */
const SPREAD = Math.tan(MathUtils.degToRad(FIELD_OF_VIEW / 2));
/** The share of the view's width or height that a framed box fills. */
const FILL = 0.9;
/** From the target toward the camera. Straight up would leave the orbit without a bearing. */
const FROM_ABOVE = new Vector3(0, -1e-4, 1);
const FROM_ASIDE = new Vector3(0.36, -0.8, 1.1);
/** What a key does: pixels to pan, radians to orbit, and the factor to zoom by. */
const PAN_STEP = 20;
const ORBIT_STEP = Math.PI / 24;
const ZOOM_STEP = 0.8;

/** Directions on the screen, to the right and down. */
export const ARROWS: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export class Camera {
  onChange = () => {};
  /** Called after the user has moved it. */
  onSteer = () => {};
  readonly #canvas: HTMLCanvasElement;
  /** The controls move this one in both views. From the top, the other sees what it sees at its target. */
  readonly #perspective = new PerspectiveCamera(FIELD_OF_VIEW);
  readonly #orthographic = new OrthographicCamera();
  readonly #controls: OrbitControls;
  #isFromTop = false;
  /** In metres: the distance from which everything is in view. */
  #reach = 100;

  constructor(canvas: HTMLCanvasElement) {
    this.#canvas = canvas;
    this.#perspective.up.set(0, 0, 1);
    this.#controls = new OrbitControls(this.#perspective, canvas);
    Object.assign(this.#controls, { zoomToCursor: true, screenSpacePanning: false, maxPolarAngle: 0.49 * Math.PI });
    let isHeld = false;
    this.#controls.addEventListener('start', () => (isHeld = true));
    this.#controls.addEventListener('end', () => (isHeld = false));
    this.#controls.addEventListener('change', () => {
      this.onChange();
      if (isHeld) this.onSteer();
    });
    canvas.addEventListener('keydown', (event) => this.#steerBy(event));
  }

  get isFromTop(): boolean {
    return this.#isFromTop;
  }

  /** From the top, a drag pans, since there is nothing to orbit. */
  set isFromTop(isFromTop: boolean) {
    this.#isFromTop = isFromTop;
    this.#controls.enableRotate = !isFromTop;
    this.#controls.mouseButtons.LEFT = isFromTop ? MOUSE.PAN : MOUSE.ROTATE;
    this.#controls.touches.ONE = isFromTop ? TOUCH.PAN : TOUCH.ROTATE;
  }

  /** The direction of +X on the screen, counter-clockwise from the right. */
  get bearing(): number {
    return -this.#controls.getAzimuthalAngle();
  }

  /** The target, and the way from there to the camera. */
  get placement(): number[] {
    const { target } = this.#controls;
    return [...target, ...this.#perspective.position.clone().sub(target)];
  }

  set placement(numbers: number[]) {
    const offset = new Vector3().fromArray(numbers, 3);
    const direction = this.#isFromTop || !offset.length() ? FROM_ABOVE : offset;
    this.#place(new Vector3().fromArray(numbers), direction, Math.max(offset.length(), 0.1));
  }

  /** The camera to draw and to pick with. */
  get current(): PerspectiveCamera | OrthographicCamera {
    const distance = this.#controls.getDistance();
    const aspect = this.#aspect;
    const depth = 2 * distance + 4 * this.#reach;
    Object.assign(this.#perspective, { aspect, near: distance / 20, far: depth });
    const top = SPREAD * distance;
    Object.assign(this.#orthographic, { top, bottom: -top, right: aspect * top, left: -aspect * top, far: 2 * depth });
    this.#orthographic.position.copy(this.#controls.target).z += depth;
    const camera = this.#isFromTop ? this.#orthographic : this.#perspective;
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    return camera;
  }

  /** At the nearest point of a box, or else at the target. */
  metresPerPixel(box?: Box3): number {
    const distance = box && !this.#isFromTop ? box.distanceToPoint(this.#perspective.position) : undefined;
    return (2 * SPREAD * (distance ?? this.#controls.getDistance())) / this.#canvas.clientHeight;
  }

  /** Lets it see as far as all of a box, wherever it stands. */
  reachOver(box: Box3): void {
    this.#reach = Math.max(box.getSize(new Vector3()).length(), 10);
  }

  /** Moves just far enough from a box to see all of it. */
  frame(box: Box3): void {
    if (box.isEmpty()) return;
    const direction = this.#isFromTop ? FROM_ABOVE : FROM_ASIDE;
    const centre = box.getCenter(new Vector3());
    this.#place(centre, direction, 1);
    const inward = this.#perspective.quaternion.clone().invert();
    const distances = Array.from({ length: 8 }, (_, i) => {
      const [x, y, z] = [1, 2, 4].map((bit, axis) => (i & bit ? box.max : box.min).getComponent(axis));
      const corner = new Vector3(x, y, z).sub(centre).applyQuaternion(inward);
      const aside = Math.max(Math.abs(corner.x) / this.#aspect, Math.abs(corner.y));
      return (this.#isFromTop ? 0 : corner.z) + aside / (FILL * SPREAD);
    });
    this.#place(centre, direction, Math.max(...distances, 3));
  }

  get #aspect(): number {
    return this.#canvas.clientWidth / this.#canvas.clientHeight || 1;
  }

  #place(target: Vector3, direction: Vector3, distance: number): void {
    this.#controls.target.copy(target);
    this.#perspective.position.copy(direction).setLength(distance).add(target);
    this.#controls.update();
    this.onChange();
  }

  #steerBy(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || ['+', '=', '-'].includes(event.key))) return;
    event.preventDefault();
    if (!arrow) this.#controls.dollyIn(event.key === '-' ? 1 / ZOOM_STEP : ZOOM_STEP);
    else if (!event.shiftKey || this.#isFromTop) this.#controls.pan(-PAN_STEP * arrow[0], -PAN_STEP * arrow[1]);
    else if (arrow[0]) this.#controls.rotateLeft(-ORBIT_STEP * arrow[0]);
    else this.#controls.rotateUp(-ORBIT_STEP * arrow[1]);
    this.onSteer();
  }
}
