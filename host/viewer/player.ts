// Plays the robot along a path.
import type { Object3D } from 'three';
import { PATH } from '../navmesh/colours.ts';
import { poseBetween, type TimedPose } from '../plan/path.ts';
import type { Robot } from '../robot/robot.ts';
import { byId, say } from './dom.ts';
import { bodyOf, standAt } from './figures.ts';
import type { Stage } from './stage.ts';

/** A path plays in this many seconds, unless the robot itself is quicker. */
const DURATION = 12;

export class Player {
  readonly #stage: Stage;
  #poses: TimedPose[] = [];
  #body?: Object3D;
  /** When the last picture was drawn, while it plays. */
  #last?: number;

  constructor(stage: Stage) {
    this.#stage = stage;
    const clock = byId('clock');
    clock.oninput = () => this.#setPlaying(false);
    byId('play').onclick = () => {
      if (this.#isAtEnd()) clock.value = '0';
      this.#setPlaying(this.#last === undefined);
    };
    stage.beforeDrawing.push((now) => {
      if (this.#last !== undefined) {
        clock.valueAsNumber += (Math.max(now - this.#last, 0) / 1000) * Math.max(Number(clock.max) / DURATION, 1);
        this.#last = now;
        if (this.#isAtEnd()) this.#setPlaying(false);
      }
      this.#stand(clock.valueAsNumber);
      return this.#last !== undefined;
    });
  }

  show(robot?: Robot, poses: TimedPose[] = []): void {
    this.#poses = poses;
    this.#body = robot && poses.length ? bodyOf(robot, robot.height, PATH, 0.8) : undefined;
    this.#stage.show('robot', this.#body);
    byId('player').hidden = !this.#body;
    byId('clock').max = `${poses.at(-1)?.time ?? 0}`;
  }

  #isAtEnd(): boolean {
    return byId('clock').valueAsNumber > Number(byId('clock').max) - 1e-6;
  }

  #setPlaying(isPlaying: boolean): void {
    this.#last = isPlaying ? performance.now() : undefined;
    say('play', isPlaying ? 'Pause' : 'Play');
    this.#stage.redraw();
  }

  #stand(time: number): void {
    if (!this.#body) return;
    const from = this.#poses.findLast((pose) => pose.time <= time)!;
    const to = this.#poses.find((pose) => pose.time > time);
    standAt(this.#body, to ? poseBetween(from, to, (time - from.time) / (to.time - from.time)) : from).visible =
      time > 0;
    say('time', `${time.toFixed(1)} s`);
  }
}
