// The start and the goal, and the handles by which they are dragged.
import { cssOf } from '../navmesh/colours.ts';
import type { Point, Pose } from '../pose.ts';
import { circumradius } from '../robot/footprint.ts';
import { byId, drag, element, say } from './dom.ts';
import { bodyOf, standAt } from './figures.ts';
import { LIFT } from './ground.ts';
import type { Stage } from './stage.ts';
import type { Subject } from './subject.ts';

const ENDS = ['start', 'goal'] as const;
type End = (typeof ENDS)[number];

const COLOURS = { start: 0x14804a, goal: 0x6b3fc4 };
/** In pixels: how far from its end a heading's knob is, and how far a drag must go to turn one. */
const KNOB_DISTANCE = 36;
const DEAD_ZONE = 6;
const HINT = 'Drag to orbit, right-drag to pan, scroll to zoom. Drag S or G to move it, and its dot to turn it.';

export class Ends {
  readonly poses: Partial<Record<End, Pose>> = {};
  onChange = () => {};
  readonly #stage: Stage;
  #subject?: Subject;
  /** The end that the next press on the ground sets. */
  #armed?: End;

  constructor(stage: Stage) {
    this.#stage = stage;
    for (const end of ENDS) {
      byId(`set-${end}`).onclick = () => this.#arm(this.#armed === end ? undefined : end);
      this.#addHandles(end);
    }
    addEventListener('keydown', ({ key, target, ctrlKey, metaKey, altKey }) => {
      if (ctrlKey || metaKey || altKey || (target as Element).matches('select, [type=password], [type=number]')) return;
      if (['s', 'g', 'Escape'].includes(key)) this.#arm(ENDS.find((end) => end[0] === key));
    });
    // In the capturing phase, so that the camera does not get the press too.
    stage.canvas.addEventListener('pointerdown', (event) => this.#press(event), { capture: true });
  }

  show(subject: Subject | undefined, poses = this.poses): void {
    this.#subject = subject;
    for (const end of ENDS) {
      this.poses[end] = subject && poses[end];
      this.#draw(end);
    }
    this.#arm(this.#armed);
  }

  #arm(end?: End): void {
    this.#armed = this.#subject && end;
    for (const each of ENDS) byId(`set-${each}`).ariaPressed = `${each === this.#armed}`;
    this.#stage.canvas.classList.toggle('armed', Boolean(this.#armed));
    say(
      'hint',
      !this.#subject ? '' : end ? `Press where the ${end} is, and drag the way it faces. Esc cancels.` : HINT,
    );
  }

  #press(event: PointerEvent): void {
    const end = this.#armed;
    if (!end || event.button || !this.#moveTo(end, event)) return;
    event.stopImmediatePropagation();
    drag(event, (moved) => this.#turnTo(end, moved));
    this.#arm(end === 'start' && !this.poses.goal ? 'goal' : undefined);
  }

  /** Over a wall or over nothing, the end stays at its height. */
  #moveTo(end: End, event: PointerEvent): boolean {
    const before = this.poses[end];
    const hit = this.#stage.pick(event);
    const point = hit?.isLevel || !before ? hit?.point : this.#stage.pickAt(event, before.z + LIFT);
    if (!point) return false;
    const z = this.#subject!.mesh.probe(point).z ?? (point === hit?.point ? point.z : before!.z);
    this.#set(end, { x: point.x, y: point.y, z, yaw: before?.yaw ?? 0 });
    return true;
  }

  #turnTo(end: End, event: PointerEvent): void {
    const pose = this.poses[end]!;
    const point = this.#stage.pickAt(event, pose.z + LIFT);
    if (point && this.#pixelsBetween(point, { ...pose, z: point.z }) > DEAD_ZONE)
      this.#set(end, { ...pose, yaw: Math.atan2(point.y - pose.y, point.x - pose.x) });
  }

  #set(end: End, pose: Pose): void {
    this.poses[end] = pose;
    this.#draw(end);
    this.onChange();
  }

  #draw(end: End): void {
    const pose = this.poses[end];
    this.#stage.show(end, pose && standAt(bodyOf(this.#subject!.mesh.robot, 0.03, COLOURS[end], 0.6), pose));
  }

  #addHandles(end: End): void {
    const grip = element('div', { id: end, className: 'handle', title: `Move the ${end}` }, end[0].toUpperCase());
    const knob = element('div', { id: `${end}-heading`, className: 'handle knob', title: `Turn the ${end}` });
    grip.onpointerdown = (event) => drag(event, (moved) => this.#moveTo(end, moved));
    knob.onpointerdown = (event) => drag(event, (moved) => this.#turnTo(end, moved));
    byId('handles').append(knob, grip);

    this.#stage.beforeDrawing.push(() => {
      const pose = this.poses[end];
      for (const handle of [grip, knob]) {
        const at = pose && this.#stage.project(this.#ahead(pose, handle === knob ? this.#knobReach(pose) : 0));
        handle.hidden = !at;
        if (!at) continue;
        handle.classList.toggle('above', pose.z > this.#stage.cut.constant);
        Object.assign(handle.style, { left: `${at.x}px`, top: `${at.y}px`, background: cssOf(COLOURS[end]) });
      }
    });
  }

  /** In metres: past the footprint, and clear of the other handle however far away the camera is. */
  #knobReach(pose: Pose): number {
    const size = circumradius(this.#subject!.mesh.graph.robot.footprint);
    return size * Math.max(1.2, KNOB_DISTANCE / this.#pixelsBetween(this.#ahead(pose, 0), this.#ahead(pose, size)));
  }

  #ahead({ x, y, z, yaw }: Pose, metres: number): Point {
    return { x: x + metres * Math.cos(yaw), y: y + metres * Math.sin(yaw), z: z + LIFT };
  }

  #pixelsBetween(a: Point, b: Point): number {
    const [from, to] = [this.#stage.project(a), this.#stage.project(b)];
    return from && to ? from.distanceTo(to) : Infinity;
  }
}
