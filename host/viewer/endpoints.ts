// The start and the goal, and the handles by which they are dragged.
import type { Point, Pose } from '../base/pose.ts';
import { cssOf } from '../navmesh/colours.ts';
import { circumradius } from '../robot/footprint.ts';
import { byId, drag, element, setText } from './dom.ts';
import type { LoadedMesh } from './loaded-mesh.ts';
import { LIFT } from './navmesh-view.ts';
import { bodyOf, placeAt } from './overlays.ts';
import type { Viewport } from './viewport.ts';

const ENDPOINTS = ['start', 'goal'] as const;
type Endpoint = (typeof ENDPOINTS)[number];

const COLOURS = { start: 0x14804a, goal: 0x6b3fc4 };
/** In pixels: how far from its endpoint a heading's knob is, and how far a drag must go to turn one. */
const KNOB_DISTANCE = 36;
const DEAD_ZONE = 6;
const HINT = 'Drag to orbit, right-drag to pan, scroll to zoom. Drag S or G to move it, and its dot to turn it.';

export class Endpoints {
  readonly poses: Partial<Record<Endpoint, Pose>> = {};
  onChange = () => {};
  readonly #viewport: Viewport;
  #loaded?: LoadedMesh;
  /** The endpoint that the next press on the ground sets. */
  #armed?: Endpoint;

  constructor(viewport: Viewport) {
    this.#viewport = viewport;
    for (const endpoint of ENDPOINTS) {
      byId(`set-${endpoint}`).onclick = () => this.#arm(this.#armed === endpoint ? undefined : endpoint);
      this.#addHandles(endpoint);
    }
    addEventListener('keydown', ({ key, target, ctrlKey, metaKey, altKey }) => {
      if (ctrlKey || metaKey || altKey || (target as Element).matches('select, [type=password], [type=number]')) return;
      if (['s', 'g', 'Escape'].includes(key)) this.#arm(ENDPOINTS.find((endpoint) => endpoint[0] === key));
    });
    // In the capturing phase, so that the camera does not get the press too.
    viewport.canvas.addEventListener('pointerdown', (event) => this.#press(event), { capture: true });
  }

  show(loaded: LoadedMesh | undefined, poses = this.poses): void {
    this.#loaded = loaded;
    for (const endpoint of ENDPOINTS) {
      this.poses[endpoint] = loaded && poses[endpoint];
      this.#draw(endpoint);
    }
    this.#arm(this.#armed);
  }

  #arm(endpoint?: Endpoint): void {
    this.#armed = this.#loaded && endpoint;
    for (const each of ENDPOINTS) byId(`set-${each}`).ariaPressed = `${each === this.#armed}`;
    this.#viewport.canvas.classList.toggle('armed', Boolean(this.#armed));
    const hint = endpoint ? `Press where the ${endpoint} is, and drag the way it faces. Esc cancels.` : HINT;
    setText('hint', this.#loaded ? hint : '');
  }

  #press(event: PointerEvent): void {
    const endpoint = this.#armed;
    if (!endpoint || event.button || !this.#moveTo(endpoint, event)) return;
    event.stopImmediatePropagation();
    drag(event, (moved) => this.#turnTo(endpoint, moved));
    this.#arm(endpoint === 'start' && !this.poses.goal ? 'goal' : undefined);
  }

  /** Over a wall or over nothing, the endpoint stays at its height. */
  #moveTo(endpoint: Endpoint, event: PointerEvent): boolean {
    const before = this.poses[endpoint];
    const hit = this.#viewport.pick(event);
    const point = hit?.isLevel || !before ? hit?.point : this.#viewport.pickAt(event, before.z + LIFT);
    if (!point) return false;
    const z = this.#loaded!.mesh.probe(point).z ?? (point === hit?.point ? point.z : before!.z);
    this.#set(endpoint, { x: point.x, y: point.y, z, yaw: before?.yaw ?? 0 });
    return true;
  }

  #turnTo(endpoint: Endpoint, event: PointerEvent): void {
    const pose = this.poses[endpoint]!;
    const point = this.#viewport.pickAt(event, pose.z + LIFT);
    if (point && this.#pixelsBetween(point, { ...pose, z: point.z }) > DEAD_ZONE)
      this.#set(endpoint, { ...pose, yaw: Math.atan2(point.y - pose.y, point.x - pose.x) });
  }

  #set(endpoint: Endpoint, pose: Pose): void {
    this.poses[endpoint] = pose;
    this.#draw(endpoint);
    this.onChange();
  }

  #draw(endpoint: Endpoint): void {
    const pose = this.poses[endpoint];
    this.#viewport.show(
      endpoint,
      pose && placeAt(bodyOf(this.#loaded!.mesh.robot, 0.03, COLOURS[endpoint], 0.6), pose),
    );
  }

  #addHandles(endpoint: Endpoint): void {
    const grip = element(
      'div',
      { id: endpoint, className: 'handle', title: `Move the ${endpoint}` },
      endpoint[0].toUpperCase(),
    );
    const knob = element('div', { id: `${endpoint}-heading`, className: 'handle knob', title: `Turn the ${endpoint}` });
    grip.onpointerdown = (event) => drag(event, (moved) => this.#moveTo(endpoint, moved));
    knob.onpointerdown = (event) => drag(event, (moved) => this.#turnTo(endpoint, moved));
    byId('handles').append(knob, grip);

    this.#viewport.beforeDrawing.push(() => {
      const pose = this.poses[endpoint];
      for (const handle of [grip, knob]) {
        const at = pose && this.#viewport.project(this.#ahead(pose, handle === knob ? this.#knobReach(pose) : 0));
        handle.hidden = !at;
        if (!at) continue;
        handle.classList.toggle('above', pose.z > this.#viewport.cut.constant);
        Object.assign(handle.style, { left: `${at.x}px`, top: `${at.y}px`, background: cssOf(COLOURS[endpoint]) });
      }
    });
  }

  /** In metres: past the footprint, and clear of the other handle however far away the camera is. */
  #knobReach(pose: Pose): number {
    const size = circumradius(this.#loaded!.mesh.graph.robot.footprint);
    return size * Math.max(1.2, KNOB_DISTANCE / this.#pixelsBetween(this.#ahead(pose, 0), this.#ahead(pose, size)));
  }

  #ahead({ x, y, z, yaw }: Pose, metres: number): Point {
    return { x: x + metres * Math.cos(yaw), y: y + metres * Math.sin(yaw), z: z + LIFT };
  }

  #pixelsBetween(a: Point, b: Point): number {
    const from = this.#viewport.project(a);
    const to = this.#viewport.project(b);
    return from && to ? from.distanceTo(to) : Infinity;
  }
}
