// Finds where the points around one are densest, seen from above. Walls are upright, so the points of a column are first
// pooled in *stacks*, each a quarter of the column wide and four layers high.
import { IntegerList } from '../../base/arrays.ts';
import { COLUMN, COLUMN_SHIFT } from '../evidence/grid.ts';
import { quarterOf } from '../evidence/point.ts';
import { SPOT_RADIUS } from '../sensor-model.ts';
import type { Site } from './site.ts';

const LEVEL_SHIFT = COLUMN_SHIFT + 2;
/** A stack pulls on those within this distance: a little more than noise can spread a wall to either side. */
const REACH = 5 * SPOT_RADIUS;

/** A stack's record: the sum of its points' weights, their mean from the column's corner, and where that is drawn to. */
const MASS = 0;
const X = 1;
const Y = 2;
const CENTRE = 3;
const STACK_WORDS = 4;
const LEVEL_WORDS = 4 * STACK_WORDS;
const NOT_FOUND = -1;

export class Stacks {
  readonly #stacks = new IntegerList();
  #width = 0;
  /** For each column: where its stacks begin and end, and the level of the lowest. */
  #first: Int32Array = new Int32Array(0);
  #end: Int32Array = new Int32Array(0);
  #level: Int32Array = new Int32Array(0);

  clear({ window, scratch }: Site): void {
    this.#stacks.length = 0;
    this.#width = window.width;
    this.#first = scratch.uninitialized('first stack', window.columns).fill(0);
    this.#end = scratch.uninitialized('end of stacks', window.columns).fill(0);
    this.#level = scratch.uninitialized('lowest stack', window.columns).fill(0);
  }

  /** Points come column by column, from the bottom up. Returns the number of the point's stack. */
  add(column: number, x: number, y: number, z: number, weight: number): number {
    const stacks = this.#stacks;
    if (!this.#end[column]) {
      this.#first[column] = stacks.length;
      this.#level[column] = z >> LEVEL_SHIFT;
    }
    const start = this.#startOf(column, z >> LEVEL_SHIFT);
    while (stacks.length < start + LEVEL_WORDS) stacks.push(stacks.length % STACK_WORDS === CENTRE ? NOT_FOUND : 0);
    this.#end[column] = stacks.length;
    const stack = start + quarterOf(x, y) * STACK_WORDS;
    stacks.words[stack + MASS] += weight;
    stacks.words[stack + X] += weight * x;
    stacks.words[stack + Y] += weight * y;
    return stack;
  }

  /** After the last point. */
  average(): void {
    const { words, length } = this.#stacks;
    for (let stack = 0; stack < length; stack += STACK_WORDS) {
      if (!words[stack + MASS]) continue;
      words[stack + X] = Math.round(words[stack + X] / words[stack + MASS]);
      words[stack + Y] = Math.round(words[stack + Y] / words[stack + MASS]);
    }
  }

  /** Along x (0) or y (1), from the column's corner. `z` is that of any of the stack's points. */
  centreOf(stack: number, column: number, z: number, axis: number): number {
    const { words } = this.#stacks;
    if (words[stack + CENTRE] === NOT_FOUND) words[stack + CENTRE] = this.#findCentre(stack, column, z >> LEVEL_SHIFT);
    return ((words[stack + CENTRE] >> (16 * axis)) & 0xffff) - COLUMN;
  }

  #startOf(column: number, level: number): number {
    return this.#first[column] + (level - this.#level[column]) * LEVEL_WORDS;
  }

  /** One step of mean shift. The result has x and y from the corner of the columns around, in 16 bits each. */
  #findCentre(own: number, column: number, level: number): number {
    const { words } = this.#stacks;
    let total = 0;
    let sumX = 0;
    let sumY = 0;
    for (let row = -1; row <= 1; row++) {
      for (let place = -1; place <= 1; place++) {
        const other = column + row * this.#width + place;
        const start = this.#startOf(other, level);
        if (start < this.#first[other] || start >= this.#end[other]) continue;
        for (let stack = start; stack < start + LEVEL_WORDS; stack += STACK_WORDS) {
          const dx = place * COLUMN + words[stack + X] - words[own + X];
          const dy = row * COLUMN + words[stack + Y] - words[own + Y];
          const weight = words[stack + MASS] * Math.max(REACH * REACH - dx * dx - dy * dy, 0) ** 2;
          total += weight;
          sumX += weight * dx;
          sumY += weight * dy;
        }
      }
    }
    const x = words[own + X] + Math.round(sumX / total);
    const y = words[own + Y] + Math.round(sumY / total);
    return (x + COLUMN) | ((y + COLUMN) << 16);
  }
}
