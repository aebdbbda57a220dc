// The state space that the sampling planners share.
import { wrap } from '../host/base/angles.ts';
import type { Point, Pose, Robot } from '../host/index.ts';
import { VERTICAL_REACH } from '../host/base/pose.ts';
import { Costs } from '../host/plan/motion.ts';
import type { Checker } from './checkers.ts';

/** Motions are checked this many metres apart, counting a radian as `METRES_PER_RADIAN`. */
const RESOLUTION = 0.05;
const METRES_PER_RADIAN = 0.5;
const BUCKET = 0.5;

export class Space {
  readonly random: () => number;
  readonly #check: Checker;
  readonly #ground: Point[];
  readonly #cellSize: number;
  readonly #costs: Costs;

  constructor(check: Checker, ground: Point[], cellSize: number, robot: Robot, random: () => number) {
    this.#check = check;
    this.#ground = ground;
    this.#cellSize = cellSize;
    this.#costs = Costs.of(robot);
    this.random = random;
  }

  /** A valid pose. It is drawn on walkable ground, which wastes far fewer draws than the scene's box would. */
  sample(): Pose {
    for (;;) {
      const { x, y, z } = this.#ground[Math.floor(this.random() * this.#ground.length)];
      const jitter = () => (this.random() - 0.5) * this.#cellSize;
      const pose = { x: x + jitter(), y: y + jitter(), z, yaw: 2 * Math.PI * this.random() };
      if (!Number.isNaN(this.#check(pose))) return pose;
    }
  }

  /** The pose after a share of the straight motion, following the ground, if all of that is valid. */
  steer(from: Pose, to: Pose, share = 1): Pose | undefined {
    const turn = wrap(to.yaw - from.yaw);
    const steps = Math.ceil((share * separation(from, to)) / RESOLUTION);
    const pose = { ...from };
    for (let step = 1; step <= steps; step++) {
      pose.x = from.x + ((to.x - from.x) * share * step) / steps;
      pose.y = from.y + ((to.y - from.y) * share * step) / steps;
      pose.yaw = from.yaw + (turn * share * step) / steps;
      pose.z = this.#check(pose);
      if (Number.isNaN(pose.z)) return undefined;
    }
    return pose;
  }

  connects(from: Pose, to: Pose): boolean {
    return Math.abs((this.steer(from, to)?.z ?? Infinity) - to.z) <= VERTICAL_REACH;
  }

  /** The travel time of the straight motion. It is the same both ways. */
  cost(from: Pose, to: Pose): number {
    const turn = wrap(to.yaw - from.yaw);
    const parts = Math.ceil(Math.abs(turn) / 0.2) || 1;
    let cost = Math.abs(turn) * this.#costs.secondsPerRadian;
    for (let part = 0.5; part < parts; part++)
      cost += this.#costs.move(to.x - from.x, to.y - from.y, from.yaw + (turn * part) / parts) / parts;
    return cost;
  }
}

export function separation(a: Pose, b: Pose): number {
  return (
    Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2) +
    METRES_PER_RADIAN * Math.abs(wrap(a.yaw - b.yaw))
  );
}

/** Poses in square buckets, searched ring by ring. */
export class Neighbours<T extends Pose> {
  size = 0;
  readonly #buckets = new Map<number, T[]>();

  add(pose: T): void {
    const key = keyOf(Math.floor(pose.x / BUCKET), Math.floor(pose.y / BUCKET));
    if (!this.#buckets.get(key)?.push(pose)) this.#buckets.set(key, [pose]);
    this.size++;
  }

  nearest(to: Pose, count: number): T[] {
    const best: [number, T][] = [];
    const x = Math.floor(to.x / BUCKET);
    const y = Math.floor(to.y / BUCKET);
    const wanted = Math.min(count, this.size);
    const limit = () => (best.length < wanted ? Infinity : (best.at(-1)?.[0] ?? -Infinity));
    for (let ring = 0; (ring - 1) * BUCKET < limit(); ring++) {
      for (let j = -ring; j <= ring; j++) {
        for (let i = -ring; i <= ring; i += Math.abs(j) === ring ? 1 : 2 * ring) {
          for (const pose of this.#buckets.get(keyOf(x + i, y + j)) ?? []) {
            const distance = separation(pose, to);
            if (distance >= limit()) continue;
            best.splice(best.findLastIndex(([other]) => other <= distance) + 1, 0, [distance, pose]);
            best.length = Math.min(best.length, wanted);
          }
        }
      }
    }
    return best.map(([, pose]) => pose);
  }
}

/** Each coordinate gets this many bits of a bucket's key, so that the key is a small integer. */
const KEY_BITS = 14;
const KEY_MASK = 2 ** KEY_BITS - 1;

function keyOf(x: number, y: number): number {
  return ((y & KEY_MASK) << KEY_BITS) | (x & KEY_MASK);
}
