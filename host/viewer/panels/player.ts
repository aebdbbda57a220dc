// Plays the robot along a path.
import { Group, type Object3D } from 'three';
import { PATH } from '../../navmesh/colours.ts';
import { poseBetween, type TimedPose } from '../../plan/path.ts';
import { bodyParts, crouched, type Robot } from '../../robot/robot.ts';
import { byId, setText } from '../dom.ts';
import { partsFigure, placeAt } from '../view/overlays.ts';
import { CROUCHED_PATH } from '../view/palette.ts';
import type { Viewport } from '../view/viewport.ts';

/** A path plays in this many seconds, unless the robot itself is quicker. */
const DURATION = 12;

export class Player {
  readonly #viewport: Viewport;
  #poses: TimedPose[] = [];
  #body?: Object3D;
  /** When the last picture was drawn, while it plays. */
  #lastFrame?: number;

  constructor(viewport: Viewport) {
    this.#viewport = viewport;
    const clock = byId('clock');
    clock.oninput = () => this.#setPlaying(false);
    byId('play').onclick = () => {
      if (this.#isAtEnd()) clock.value = '0';
      this.#setPlaying(this.#lastFrame === undefined);
    };
    viewport.beforeDrawing.push((now) => {
      if (this.#lastFrame !== undefined) {
        clock.valueAsNumber += (Math.max(now - this.#lastFrame, 0) / 1000) * Math.max(Number(clock.max) / DURATION, 1);
        this.#lastFrame = now;
        if (this.#isAtEnd()) this.#setPlaying(false);
      }
      this.#showAt(clock.valueAsNumber);
      return this.#lastFrame !== undefined;
    });
  }

  show(robot?: Robot, poses: TimedPose[] = []): void {
    this.#poses = poses;
    this.#body = robot && poses.length ? bodiesOf(robot) : undefined;
    this.#viewport.show('robot', this.#body);
    byId('player').hidden = !this.#body;
    byId('clock').max = `${poses.at(-1)?.time ?? 0}`;
  }

  #isAtEnd(): boolean {
    return byId('clock').valueAsNumber > Number(byId('clock').max) - 1e-6;
  }

  #setPlaying(isPlaying: boolean): void {
    this.#lastFrame = isPlaying ? performance.now() : undefined;
    setText('play', isPlaying ? 'Pause' : 'Play');
    this.#viewport.redraw();
  }

  #showAt(time: number): void {
    if (!this.#body) return;
    const from = this.#poses.findLast((pose) => pose.time <= time)!;
    const to = this.#poses.find((pose) => pose.time > time);
    const pose = to ? poseBetween(from, to, (time - from.time) / (to.time - from.time)) : from;
    placeAt(this.#body, pose);
    this.#body.visible = time > 0;
    const [upright, low] = this.#body.children;
    upright.visible = !pose.crouch;
    low.visible = !upright.visible;
    setText('time', `${time.toFixed(1)} s`);
  }
}

/** The robot upright, and crouched. */
function bodiesOf(robot: Robot): Object3D {
  const upright = partsFigure(bodyParts(robot), PATH, 0.8);
  return new Group().add(upright, partsFigure(bodyParts(crouched(robot)), CROUCHED_PATH, 0.8));
}
