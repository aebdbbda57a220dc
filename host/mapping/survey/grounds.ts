// The ground of a window. A *ground* is one height in one column, and each storey has its own.
import { doubled } from '../../base/arrays.ts';
import type { Scratch } from '../../pipeline/scratch.ts';

export const NO_GROUND = -1;

/** The column has points at its level. */
export const MEASURED = 1;
/** Something stands on it that is in the robot's way. */
export const WALL_FOOT = 2;
/** A face runs down from it, by more than a step. */
export const RIM = 4;
/** It has more points close under it, or was filled from ground that has, as a deck has its underside. */
export const OVERHANG = 8;
/** It is, or was filled from, ground that the robot has stood on. */
export const TRACK = 16;
/** Each quarter of the column has a point at its level. */
export const DENSE = 32;
/** It lacks a link to one of its sides. */
export const EDGE = 64;
/** It is filled, and has spread from dense ground in a saved cloud. */
export const FROM_DENSE = 128;
/** It is, or was filled from, the ground of a finished cloud. */
export const ON_PRIOR = 256;
/** It leads from one sheet of a doubled floor to the other. */
export const SEAM = 512;
/** It has turned out to be a ceiling, or a mirror image. */
export const NO_FLOOR = 1024;

export class Grounds {
  count = 0;
  column = new Int32Array(1024);
  /** In units: its height, and the standard deviation of the points about it. */
  height = new Int32Array(1024);
  noise = new Int32Array(1024);
  flags = new Int32Array(1024);
  /** How many columns it was filled over. */
  distance = new Int32Array(1024);
  /** The grounds of a column are a linked list, from the lowest up. */
  next = new Int32Array(1024);
  first: Int32Array = new Int32Array(0);
  /** Once `link` has been called: for each ground, the one beside it to the east, north, west and south. */
  links: Int32Array = new Int32Array(0);

  clear(columns: number, scratch: Scratch): void {
    this.count = 0;
    this.first = scratch.uninitialized('first ground', columns).fill(NO_GROUND);
  }

  add(column: number, height: number, noise: number, flags: number, distance: number): void {
    if (this.count === this.column.length) {
      for (const key of ['column', 'height', 'noise', 'flags', 'distance', 'next'] as const)
        this[key] = doubled(this[key]);
    }
    const ground = this.count++;
    this.column[ground] = column;
    this.height[ground] = height;
    this.noise[ground] = noise;
    this.flags[ground] = flags;
    this.distance[ground] = distance;
    let below = NO_GROUND;
    let above = this.first[column];
    for (; above !== NO_GROUND && this.height[above] < height; above = this.next[above]) below = above;
    this.next[ground] = above;
    if (below === NO_GROUND) this.first[column] = ground;
    else this.next[below] = ground;
  }

  /** It keeps its number, but is no longer in its column. */
  remove(ground: number): void {
    const column = this.column[ground];
    let before = this.first[column];
    if (before === ground) this.first[column] = this.next[ground];
    else {
      while (this.next[before] !== ground) before = this.next[before];
      this.next[before] = this.next[ground];
    }
  }

  /** `sides` are the window's. */
  link(sides: number[], climb: number, scratch: Scratch): void {
    const links = (this.links = scratch.uninitialized('links', 4 * this.count));
    for (let at = 0; at < links.length; at++) {
      links[at] = this.beside(at >> 2, sides[at & 3], climb);
      if (links[at] === NO_GROUND) this.flags[at >> 2] |= EDGE;
    }
  }

  /** The ground of a column that is nearest to a height, if it is within `reach`. */
  near(column: number, height: number, reach: number): number {
    let found = NO_GROUND;
    for (let ground = this.first[column]; ground !== NO_GROUND; ground = this.next[ground]) {
      const off = Math.abs(this.height[ground] - height);
      if (off > reach) continue;
      found = ground;
      reach = off - 1;
    }
    return found;
  }

  isAnyBetween(column: number, bottom: number, top: number): boolean {
    let ground = this.first[column];
    while (ground !== NO_GROUND && this.height[ground] < bottom) ground = this.next[ground];
    return ground !== NO_GROUND && this.height[ground] <= top;
  }

  /** The ground that a robot would come to, so far on in the numbering of columns. */
  beside(ground: number, offset: number, climb: number): number {
    return this.near(this.column[ground] + offset, this.height[ground], climb);
  }
}
