// Finds the points that the robot's body could meet, and takes out their noise. A point that is noise of some ground is put
// at its height. Any other moves sideways to where the points around it are densest, by no more than the noise explains.
// So a noisy wall gets thin again, and a pole or a wire stays where it is.
import { OBSTACLE, SUSPECT } from '../../../engine/layout.ts';
import type { IntegerList } from '../../base/arrays.ts';
import { type Bin, positionOf } from '../evidence/bin.ts';
import { COLUMN, COLUMN_SHIFT } from '../evidence/grid.ts';
import { HEIGHT, HOLE, PLACE, POINT_WORDS, STATE, TRAIL, TRODDEN, WEIGHT_BITS, xOf, yOf } from '../evidence/point.ts';
import { LEAST_NOISE, LEVEL, MOST_NOISE, NOISE_BOUND, SAME_THING } from '../sensor-model.ts';
import { DENSE, MEASURED, NO_GROUND } from './grounds.ts';
import { type PrismList, subcellOf } from './prisms.ts';
import type { Site } from './site.ts';
import type { Stacks } from './stacks.ts';

/** A single return with no other point this near is a stray, if the ground under it was seen densely. */
const STRAY_DISTANCE = 2 * SAME_THING;

/** A record for each point that is in the way. x and y are from its column's corner. */
const X = 0;
const Y = 1;
const Z = 2;
/** The number of its stack, or one of the kinds below, which stay where they are. */
const STACK = 3;
const RECORD_WORDS = 4;
const ON_GROUND = -1;
const IN_TRAIL = -2;
const STRAY = -3;

export class Obstacles {
  readonly #site: Site;
  readonly #points: IntegerList;
  readonly #stacks: Stacks;
  /** For each column: where its points begin and end, and the most noise of any ground around it. */
  readonly #first: Int32Array;
  readonly #end: Int32Array;
  readonly #noise: Int32Array;
  /** The grounds in and around the column at hand, from the lowest up, and how many they are. */
  readonly #around: number[] = [];
  #count = 0;

  /** `points` and `stacks` are working memory. */
  constructor(site: Site, overhung: ReadonlyMap<number, unknown>, points: IntegerList, stacks: Stacks) {
    const { window, scratch } = site;
    this.#site = site;
    this.#points = points;
    this.#stacks = stacks;
    this.#first = scratch.uninitialized('first obstacle', window.columns).fill(0);
    this.#end = scratch.uninitialized('end of obstacles', window.columns).fill(0);
    this.#noise = scratch.uninitialized('noise of obstacles', window.columns);
    points.length = 0;
    stacks.clear(site);
    window.forEachWantedColumn((column, bin, inBin) =>
      this.#findIn(column, bin, inBin, site.limits.hasAllGround && !overhung.has(column)),
    );
    stacks.average();
  }

  /** Adds those of one column, and returns how many of them are strays. */
  addTo(prisms: PrismList, column: number): number {
    const points = this.#points.words;
    const farthest = (NOISE_BOUND - 1) * this.#noise[column];
    const west = this.#site.window.xOf(column);
    const south = this.#site.window.yOf(column);
    let strays = 0;
    for (let at = this.#first[column]; at < this.#end[column]; at += RECORD_WORDS) {
      const z = points[at + Z];
      const stack = points[at + STACK];
      let x = points[at + X];
      let y = points[at + Y];
      if (stack >= 0) {
        const dx = this.#stacks.centreOf(stack, column, z, 0) - x;
        const dy = this.#stacks.centreOf(stack, column, z, 1) - y;
        const share = Math.min(farthest / Math.sqrt(dx * dx + dy * dy), 1);
        x += Math.round(share * dx);
        y += Math.round(share * dy);
      }
      if (stack === STRAY) strays++;
      const role = stack < ON_GROUND ? SUSPECT : OBSTACLE;
      prisms.addPoint(west + (x >> COLUMN_SHIFT), south + (y >> COLUMN_SHIFT), z, role, subcellOf(x, y));
    }
    return strays;
  }

  /** With `hasAllGround`, the body can be in the column only on the grounds in and around it. */
  #findIn(column: number, bin: Bin, inBin: number, hasAllGround: boolean): void {
    const { grounds, limits } = this.#site;
    const { points } = bin;
    const around = this.#around;
    const count = this.#gatherGrounds(column);
    this.#first[column] = this.#points.length;
    for (let at = bin.starts[inBin], lowest = 0; at < bin.starts[inBin + 1]; at += POINT_WORDS) {
      const z = points[at + HEIGHT];
      if (points[at + STATE] & HOLE) this.#addHole(column, bin, at);
      // `lowest` is the lowest ground from which the body reaches this point, or one that is a little lower in its voxel.
      while (lowest < count && grounds.height[around[lowest]] + limits.overhead + COLUMN < z) lowest++;
      if (hasAllGround && lowest === count) break;
      const knee = hasAllGround ? grounds.height[around[lowest]] + (limits.lowestObstacle >> 1) : -Infinity;
      if (z <= knee || points[at + STATE] & TRODDEN) continue;
      const ground = this.#groundThatExplains(column, z, lowest);
      if (ground === NO_GROUND || grounds.height[ground] > knee) this.#add(column, bin, at, ground);
    }
    this.#end[column] = this.#points.length;
  }

  #gatherGrounds(column: number): number {
    const { window, grounds } = this.#site;
    const around = this.#around;
    let length = 0;
    let noise = 0;
    for (let row = column - window.width; row <= column + window.width; row += window.width) {
      for (let other = row - 1; other <= row + 1; other++) {
        for (let ground = grounds.first[other]; ground !== NO_GROUND; ground = grounds.next[ground]) {
          let at = length++;
          for (; at > 0 && grounds.height[around[at - 1]] > grounds.height[ground]; at--) around[at] = around[at - 1];
          around[at] = ground;
          noise = Math.max(noise, grounds.noise[ground]);
        }
      }
    }
    this.#noise[column] = noise || LEAST_NOISE;
    return (this.#count = length);
  }

  /** The nearest of the grounds around, from `first` on, of which a point may be noise. Its own column's needs to be only near. */
  #groundThatExplains(column: number, z: number, first: number): number {
    const { height, noise, column: columns } = this.#site.grounds;
    const around = this.#around;
    let found = NO_GROUND;
    let least = Infinity;
    for (let i = this.#count - 1; i >= first && height[around[i]] >= z - NOISE_BOUND * MOST_NOISE; i--) {
      const off = Math.abs(z - height[around[i]]);
      if (columns[around[i]] === column && 2 * off <= NOISE_BOUND * noise[around[i]]) return around[i];
      if (off > least || off > NOISE_BOUND * noise[around[i]]) continue;
      found = around[i];
      least = off;
    }
    return found;
  }

  #add(column: number, bin: Bin, at: number, ground: number): void {
    const x = xOf(bin.points[at + PLACE]) & (COLUMN - 1);
    const y = yOf(bin.points[at + PLACE]) & (COLUMN - 1);
    const z = ground === NO_GROUND ? this.#inReach(column, bin.points[at + HEIGHT]) : this.#site.grounds.height[ground];
    const weight = bin.points[at + STATE] & WEIGHT_BITS;
    const points = this.#points;
    points.push(x);
    points.push(y);
    points.push(z);
    if (bin.points[at + STATE] & TRAIL) points.push(IN_TRAIL);
    else if (weight === 1 && this.#isStray(column, bin, at)) points.push(STRAY);
    else if (ground !== NO_GROUND) points.push(ON_GROUND);
    else points.push(this.#stacks.add(column, x, y, z, weight));
  }

  /** The way over it is assumed, unless the floor has been seen in its column, or on both sides of it. */
  #addHole(column: number, { points }: Bin, at: number): void {
    const { window, grounds, limits } = this.#site;
    const isSeen = (offset: number) =>
      grounds.flags[grounds.near(column + offset, points[at + HEIGHT], limits.climb)] & MEASURED;
    if ([0, 1, window.width].some((side) => isSeen(side) && isSeen(-side))) return;
    for (const word of [COLUMN / 2, COLUMN / 2, points[at + HEIGHT] + limits.climb + LEVEL, IN_TRAIL])
      this.#points.push(word);
  }

  /** The build steps over all that a slope could explain. For a robot whose step is less, a low thing is lifted into its way. */
  #inReach(column: number, z: number): number {
    const { grounds, limits } = this.#site;
    const ground = limits.step < limits.climb ? grounds.near(column, z, limits.climb) : NO_GROUND;
    const isTooHigh = ground !== NO_GROUND && z - grounds.height[ground] > limits.step + limits.slopeRise / 2;
    return isTooHigh ? grounds.height[ground] + limits.climb + 1 : z;
  }

  /** Over sparse ground, one point may be all that was seen of a real thing, unless it is so low that it may be the ground's. */
  #isStray(column: number, bin: Bin, at: number): boolean {
    const { window, intervals, grounds, limits, keepsStrays } = this.#site;
    const z = bin.points[at + HEIGHT];
    const own = intervals.meeting(column, z, z);
    if (keepsStrays || own < 0 || intervals.top[own] !== z || intervals.bottom[own] < z - 2 * SAME_THING) return false;
    const ground = grounds.near(column, z - (limits.height + SAME_THING) / 2, (limits.height + SAME_THING) / 2);
    if (ground === NO_GROUND) return false;
    const rise = z - grounds.height[ground];
    if (rise > SAME_THING && !(grounds.flags[ground] & DENSE)) return false;
    const [x, y] = positionOf(bin, at, bin.points);
    let count = 0;
    window.bins.forEachNear(
      x,
      y,
      STRAY_DISTANCE,
      z - (rise > SAME_THING ? STRAY_DISTANCE : rise / 4),
      z + STRAY_DISTANCE,
      () => count++,
    );
    return count === 1;
  }
}
