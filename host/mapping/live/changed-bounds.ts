import { COLUMN, COLUMN_SHIFT } from '../../../engine/point-layout.ts';
import type { Bounds } from '../../base/bounds.ts';
import { mix } from '../../base/random.ts';
import { BIN_GROUND_WORDS, type BinGeometry } from '../points/classify.ts';
import { BIN } from '../points/grid.ts';

/** An obstacle can lie this many columns outside its bin. */
const SPILL = 2;
const SIDE = BIN + 2 * SPILL;

/** The box, in a bin's own units, around the columns in which the build would see a difference; or undefined. */
export function changedBounds(before: BinGeometry | undefined, after: BinGeometry | undefined): Bounds | undefined {
  // Each item adds two hashes of itself to its column, or takes them away. What is in both versions cancels out.
  const sums = new Int32Array(2 * SIDE * SIDE);
  let bottom = Infinity;
  let top = -Infinity;
  const add = (x: number, y: number, z: number, sign: number) => {
    const column = ((y >> COLUMN_SHIFT) + SPILL) * SIDE + (x >> COLUMN_SHIFT) + SPILL;
    const place = (x & (COLUMN - 1)) * COLUMN + (y & (COLUMN - 1)) + (Math.abs(sign) << (2 * COLUMN_SHIFT));
    sums[2 * column] += Math.imul(Math.sign(sign), mix(mix(z) + place));
    sums[2 * column + 1] += Math.imul(Math.sign(sign), mix(mix(place) ^ z));
    bottom = Math.min(bottom, z);
    top = Math.max(top, z);
  };
  // Most often, obstacles have only been added at the end.
  const sameObstacles = before && after ? 3 * Math.floor(commonLength(before.obstacles, after.obstacles) / 3) : 0;
  const addBin = ({ grounds, obstacles }: BinGeometry, sign: number) => {
    for (let at = 0; before?.grounds !== after?.grounds && at < grounds.length; at += BIN_GROUND_WORDS)
      add((grounds[at] % BIN) * COLUMN, Math.floor(grounds[at] / BIN) * COLUMN, grounds[at + 1], 2 * sign);
    for (let at = sameObstacles; at < obstacles.length; at += 3)
      add(obstacles[at], obstacles[at + 1], obstacles[at + 2], sign);
  };
  if (before) addBin(before, -1);
  if (after) addBin(after, 1);

  const box: Bounds = { min: [Infinity, Infinity, bottom], max: [-Infinity, -Infinity, top] };
  for (let column = 0; column < SIDE * SIDE; column++) {
    if (!sums[2 * column] && !sums[2 * column + 1]) continue;
    const place = [(column % SIDE) - SPILL, Math.floor(column / SIDE) - SPILL];
    for (const axis of [0, 1]) {
      box.min[axis] = Math.min(box.min[axis], place[axis] * COLUMN + 1);
      box.max[axis] = Math.max(box.max[axis], (place[axis] + 1) * COLUMN - 1);
    }
  }
  return box.min[0] < Infinity ? box : undefined;
}

function commonLength(a: Int32Array, b: Int32Array): number {
  let length = 0;
  while (length < a.length && length < b.length && a[length] === b[length]) length++;
  return length;
}
