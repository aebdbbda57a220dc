// A pose in the view: its footprint, a grip that moves it and a knob that turns it, by pointer or by arrow keys.
import type { Object3D, Plane } from 'three';
import { wrap } from '../../base/angles.ts';
import type { Goal, Point } from '../../base/pose.ts';
import { cssOf } from '../../navmesh/colours.ts';
import { circumradius } from '../../robot/footprint.ts';
import { bodyParts, crouched, type Robot } from '../../robot/robot.ts';
import { byId, drag, element } from '../dom.ts';
import type { Page } from '../page.ts';
import { ARROWS } from '../view/camera.ts';
import { LIFT } from '../view/navmesh-view.ts';
import { bodyOf, partsFigure, placeAt } from '../view/overlays.ts';
import { CROUCHED_PATH } from '../view/palette.ts';
import type { Pixel, Viewport } from '../view/viewport.ts';
import { rounded } from './rounding.ts';

/** In pixels: how far from its pose the knob is at least, and how far a drag must go to turn a pose. */
const KNOB_DISTANCE = 40;
const DEAD_ZONE = 8;
/** What an arrow key does, in metres and radians. */
const MOVE_STEP = 0.1;
const TURN_STEP = Math.PI / 12;

export interface MarkerStyle {
  id: string;
  /** On the grip, and in speech. */
  letter: string;
  name: string;
  colour: number;
}

/** The pose, turned to face a pixel, unless that is too near to tell. */
export function facing(viewport: Viewport, pose: Goal, pixel: Pixel): Goal {
  const point = viewport.pointAt(pixel, pose.z + LIFT);
  const at = viewport.project({ ...pose, z: pose.z + LIFT });
  if (!point || !at || Math.hypot(at.x - pixel.x, at.y - pixel.y) <= DEAD_ZONE) return pose;
  return rounded({ ...pose, yaw: Math.atan2(point.y - pose.y, point.x - pose.x) });
}

/** A prism is shown by its footprint, which hides less of the mesh. Any other body is shown whole, and crouched too. */
function figureOf(robot: Robot, colour: number, cut: Plane): Object3D {
  if (!robot.parts && !robot.crouch?.parts) return bodyOf(robot, 0.03, colour, 0.6, cut);
  const figure = partsFigure(bodyParts(robot), colour, 0.35, cut);
  return robot.crouch?.parts ? figure.add(partsFigure(bodyParts(crouched(robot)), CROUCHED_PATH, 0.15, cut)) : figure;
}

export class PoseMarker {
  /** Called when the user has moved or turned it. */
  onChange = () => {};
  #pose?: Goal;
  readonly #page: Page;
  readonly #style: MarkerStyle;
  readonly #grip: HTMLElement;
  readonly #knob: HTMLElement;

  constructor(page: Page, style: MarkerStyle) {
    this.#page = page;
    this.#style = style;
    const { id, letter, name } = style;
    const follow = (act: (pixel: Pixel) => void) => (event: PointerEvent) =>
      drag(event, (moved) => act(page.viewport.pixelOf(moved)));
    this.#grip = this.#handle({ id, className: 'handle', title: `Move ${name}`, textContent: letter });
    this.#knob = this.#handle({ id: `${id}-heading`, className: 'handle knob', title: `Turn ${name}` });
    this.#grip.onpointerdown = follow((pixel) => this.moveTo(pixel));
    this.#knob.onpointerdown = follow((pixel) => this.turnTo(pixel));
    this.#grip.onkeydown = (event) => this.#onArrow(event, (right, down) => this.#nudged(right, down));
    this.#knob.onkeydown = (event) =>
      this.#onArrow(event, (right, down) => ({
        ...this.#pose!,
        yaw: wrap(this.#pose!.yaw! - TURN_STEP * (right + down)),
      }));
    page.viewport.beforeDrawing.push(this.#place);
  }

  get pose(): Goal | undefined {
    return this.#pose;
  }

  /** Without a yaw, it has no footprint and no knob. */
  set pose(pose: Goal | undefined) {
    this.#pose = pose;
    const { viewport, shown } = this.#page;
    const robot = pose?.yaw !== undefined && shown.value?.robot;
    const body = robot ? figureOf(robot, this.#style.colour, viewport.cut) : undefined;
    viewport.show(this.#style.id, body && placeAt(body, { yaw: 0, ...pose! }));
    viewport.redraw();
  }

  /** Says whether there is ground to move to. */
  moveTo(pixel: Pixel): boolean {
    const point = this.#page.viewport.groundAt(pixel, this.#pose?.z);
    if (point) this.#change({ ...this.#pose, x: point.x, y: point.y, z: point.z });
    return Boolean(point);
  }

  turnTo(pixel: Pixel): void {
    const turned = this.#pose && facing(this.#page.viewport, this.#pose, pixel);
    if (turned !== this.#pose) this.#change(turned!);
  }

  remove(): void {
    const { beforeDrawing } = this.#page.viewport;
    this.pose = undefined;
    beforeDrawing.splice(beforeDrawing.indexOf(this.#place), 1);
    for (const handle of [this.#grip, this.#knob]) handle.remove();
  }

  #change(pose: Goal): void {
    this.pose = rounded(pose);
    this.onChange();
  }

  #handle(properties: Partial<HTMLButtonElement>): HTMLElement {
    const handle = element('button', { ...properties, ariaLabel: properties.title, hidden: true });
    handle.style.background = cssOf(this.#style.colour);
    return byId('handles').appendChild(handle);
  }

  #onArrow(event: KeyboardEvent, poseAfter: (right: number, down: number) => Goal): void {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    event.preventDefault();
    this.#change(poseAfter(...arrow));
  }

  /** A step along the axis that looks most like that direction on the screen. */
  #nudged(right: number, down: number): Goal {
    const { viewport } = this.#page;
    const pose = this.#pose!;
    const quarters = Math.round((Math.atan2(-down, right) - viewport.camera.bearing) / (Math.PI / 2));
    const point = this.#ahead({ ...pose, yaw: (quarters * Math.PI) / 2 }, MOVE_STEP);
    return { ...pose, x: point.x, y: point.y, z: viewport.groundUnder(point) ?? pose.z };
  }

  readonly #place = (): void => {
    const { viewport } = this.#page;
    const pose = this.#pose;
    const points = [
      pose && this.#ahead(pose, 0),
      pose?.yaw === undefined ? undefined : this.#ahead(pose, this.#knobReach(pose)),
    ];
    [this.#grip, this.#knob].forEach((handle, i) => {
      const at = points[i] && viewport.project(points[i]);
      handle.hidden = !at;
      if (!at) return;
      handle.classList.toggle('above', pose!.z > viewport.cut.constant);
      Object.assign(handle.style, { left: `${at.x}px`, top: `${at.y}px` });
    });
  };

  /** In metres: past the footprint, and clear of the grip however far away the camera is. */
  #knobReach(pose: Goal): number {
    const { viewport, shown } = this.#page;
    const size = circumradius(shown.value!.robot.footprint);
    const [from, to] = [0, size].map((metres) => viewport.project(this.#ahead(pose, metres)));
    return size * Math.max(1.2, from && to ? KNOB_DISTANCE / from.distanceTo(to) : 0);
  }

  #ahead({ x, y, z, yaw = 0 }: Goal, metres: number): Point {
    return { x: x + metres * Math.cos(yaw), y: y + metres * Math.sin(yaw), z: z + LIFT };
  }
}
