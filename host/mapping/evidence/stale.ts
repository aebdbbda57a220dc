// What a jump in the poses does to a map. What was sensed before it may be anywhere, so it is *stale*. It stays, to guide plans
// toward their goals, but its air is forgotten, so that no way over it is confirmed. It goes wherever the sensor looks again.
// A robot cannot look at the floor around itself, so what it has just seen of that moves with it.
import type { Point3 } from '../../base/bounds.ts';
import { metresBetween, type Pose } from '../../base/pose.ts';
import { LEVEL } from '../sensor-model.ts';
import { type Bin, OCCUPIED, positionOf } from './bin.ts';
import { type Bins, Removals } from './bins.ts';
import { carried } from './frame-fit.ts';
import { BIN_COLUMNS, COLUMN, columnOf, inUnits } from './grid.ts';
import { Hits } from './hits.ts';
import type { Jump } from './jumps.ts';
import {
  HEIGHT,
  labelAt,
  LAST_HIT,
  OPAQUE,
  PIERCED,
  PLACE,
  POINT_WORDS,
  PRIOR,
  STALE,
  STATE,
  TRODDEN,
  VIEW,
} from './point.ts';

/** In metres: how far apart the robot's milestones are, and how many are kept. */
const MILESTONE = 0.25;
const MILESTONES = 60;

export class StalePoints {
  readonly #bins: Bins;
  /** The robot's, in units, with a layer to spare. */
  readonly #height: number;
  /** The bins that may have some. */
  #watched: Set<Bin>;
  /** The newest first. Poses drift with the distance that is driven, and not with time. */
  readonly #milestones: { pose?: Pose; clock: number }[];

  constructor(bins: Bins, robotHeight: number, clock: number) {
    this.#bins = bins;
    this.#height = inUnits(robotHeight) + COLUMN;
    this.#watched = new Set(bins.all());
    this.#milestones = [{ clock }];
  }

  notePose(pose: Pose, clock: number): void {
    const [{ pose: last }] = this.#milestones;
    if (last && metresBetween(last, pose) < MILESTONE) return;
    if (this.#milestones.unshift({ pose, clock }) > MILESTONES) this.#milestones.pop();
  }

  /** What was seen within `reach` metres of the robot, while it drove twice that far, is carried along. */
  afterJump({ from, to }: Jump, reach: number, clock: number): void {
    const bins = this.#bins;
    const hits = new Hits(bins);
    const holes = from ? this.#holesAround(from, reach).map((hole) => carried(hole, from, to)) : [];
    const air = from ? this.#takeSurroundings(from, to, reach, hits) : [];
    this.#watched = new Set(bins.all());
    for (const bin of this.#watched) {
      for (let at = STATE; at < bin.end; at += POINT_WORDS) if (!(bin.points[at] & PRIOR)) bin.points[at] |= STALE;
      for (const words of bin.air.values()) words.fill(0, 0, OCCUPIED);
      bins.changed.add(bin);
    }
    bins.aside = bins.aside.filter((aside) => aside[2 + STATE] & PRIOR);
    for (const [x, y, z] of air) bins.markAirSeen(columnOf(x), columnOf(y), columnOf(z));
    this.dropWhereSeen();
    hits.merge(clock, (bin, record) => bin.markOccupied(record[PLACE], record[HEIGHT]));
    for (const [x, y, z] of holes)
      bins.forEachNear(x, y, COLUMN / 2, z - LEVEL, z + LEVEL, ({ points }, at) => (points[at + STATE] |= PIERCED));
  }

  /** After each frame, those go that have seen air within the robot's height over them. */
  dropWhereSeen(): void {
    const removals = new Removals(this.#bins);
    for (const bin of this.#watched) {
      if (!this.#bins.changed.has(bin)) continue;
      const { points, starts } = bin;
      let isAnyLeft = false;
      for (let column = 0; column < BIN_COLUMNS; column++) {
        for (let at = starts[column]; at < starts[column + 1]; at += POINT_WORDS) {
          if (!(points[at + STATE] & STALE)) continue;
          const top = columnOf(points[at + HEIGHT] + this.#height);
          if (bin.lowestLayer(column, columnOf(points[at + HEIGHT]), top, true) <= top) removals.add(bin, at);
          else isAnyLeft = true;
        }
      }
      if (!isAnyLeft) this.#watched.delete(bin);
    }
    removals.apply();
  }

  /** Where rays have gone through a prior's ground. That ground stays where it is, but the holes in it must move. */
  #holesAround(pose: Pose, reach: number): Point3[] {
    const [x, y, z, radius] = [pose.x, pose.y, pose.z, reach].map(inUnits);
    const holes = this.#bins.aside.flatMap((aside) =>
      aside[2 + STATE] & PIERCED ? [positionOf({ x: aside[0], y: aside[1] }, 2, aside)] : [],
    );
    this.#bins.forEachNear(x, y, radius, z - radius, z + radius, ({ points }, at, ...position) => {
      if (points[at + STATE] & PIERCED && points[at + STATE] & PRIOR) holes.push(position);
    });
    return holes.filter((hole) => Math.hypot(hole[0] - x, hole[1] - y, hole[2] - z) <= radius);
  }

  /** Adds the points to `hits` at their new places, and returns the new places of the seen air around them. */
  #takeSurroundings(from: Pose, to: Pose, reach: number, hits: Hits): Point3[] {
    const bins = this.#bins;
    const since = (this.#milestones[Math.ceil((2 * reach) / MILESTONE)] ?? this.#milestones.at(-1)!).clock;
    const [x, y, z] = [from.x, from.y, from.z].map(inUnits);
    // Stairs are no steeper than 45°.
    const [bottom, top] = [z - inUnits(reach), z + inUnits(reach) + this.#height];
    const columns = new Map<string, [number, number]>();
    bins.forEachNear(x, y, inUnits(reach), bottom, top, ({ points }, at, ...position) => {
      // Glass is seldom hit, so its age says nothing.
      const isOld = points[at + STATE] & (OPAQUE | TRODDEN) && ((points[at + LAST_HIT] - since) | 0) < 0;
      if (isOld || points[at + STATE] & (PRIOR | STALE)) return;
      const moved = carried(position, from, to);
      hits.add(...moved, points[at + STATE], points[at + VIEW], labelAt(points, at));
      for (let i = 0; i < 9; i++) {
        const column: [number, number] = [columnOf(moved[0]) + (i % 3) - 1, columnOf(moved[1]) + Math.floor(i / 3) - 1];
        columns.set(column.join(), column);
      }
    });
    return [...columns.values()].flatMap(([column, row]) => {
      const air: Point3[] = [];
      for (let layer = columnOf(bottom + inUnits(to.z) - z); layer <= columnOf(top + inUnits(to.z) - z); layer++) {
        const middle = [column, row, layer].map((index) => (index + 0.5) * COLUMN) as Point3;
        if (bins.isAirSeen(...(carried(middle, to, from).map(columnOf) as Point3))) air.push(middle);
      }
      return air;
    });
  }
}
