// Adds returns to the map. Those in one voxel become one point, whether they come in one frame or in many.
import { IntegerList } from '../../base/arrays.ts';
import { GLASS_CONE } from '../sensor-model.ts';
import { type Bin, columnOfPlace } from './bin.ts';
import type { Bins } from './bins.ts';
import { BIN_WIDTH } from './grid.ts';
// prettier-ignore
import {
  FIRST_HIT, FROM_ABOVE, HEIGHT, HIT_SCORE, LABEL_BITS, LABEL_SHIFT, LAST_HIT, MAX_SCORE, MOVING, NO_LABEL, OPAQUE,
  packPlace, PIERCED, PLACE, POINT_WORDS, PRIOR, SCORE_BITS, sineBetween, STALE, STATE, TRAIL, TRODDEN, VIEW, WEIGHT_BITS, xOf, yOf,
} from './point.ts';

/** A hit is the first words of a point's record. */
const HIT_WORDS = VIEW + 1;
/** Hits are sorted as 64-bit numbers: their column, their voxel's key, and in these low bits their own number. */
const NUMBER_BITS = 26;
const KEY_BIAS = 2 ** 28;

export class Hits {
  readonly #bins: Bins;
  readonly #lists = new Map<Bin, IntegerList>();
  #lastBin?: Bin;
  #lastList!: IntegerList;

  constructor(bins: Bins) {
    this.#bins = bins;
  }

  /** The position is in units. `state` has a weight and flags. */
  add(x: number, y: number, z: number, state: number, view = 0, label = NO_LABEL): void {
    const bin = this.#bins.getOrAdd(Math.floor(x / BIN_WIDTH), Math.floor(y / BIN_WIDTH));
    if (bin !== this.#lastBin) {
      if (!this.#lists.has(bin)) this.#lists.set(bin, new IntegerList());
      this.#lastList = this.#lists.get(bin)!;
      this.#lastBin = bin;
    }
    const list = this.#lastList;
    list.push(packPlace(Math.floor(x) - bin.x * BIN_WIDTH, Math.floor(y) - bin.y * BIN_WIDTH) | (label << LABEL_SHIFT));
    list.push(Math.floor(z));
    list.push(state);
    list.push(view);
  }

  /** `onNew` is given the record of each point that the map did not have, and may change its state. */
  merge(clock = 0, onNew?: (bin: Bin, record: Int32Array) => void): void {
    const record = new Int32Array(POINT_WORDS);
    record[FIRST_HIT] = record[LAST_HIT] = clock;
    const [fresh, places] = [new IntegerList(), new IntegerList()];
    for (const [bin, list] of this.#lists) {
      const hits = list.values;
      const order = orderOf(hits, bin);
      fresh.length = places.length = 0;
      for (let next = 0; next < order.length;) {
        next = averageVoxel(hits, order, next, record);
        const column = columnOfPlace(record[PLACE]);
        const key = bin.voxelKey(record[PLACE], record[HEIGHT]);
        const at = bin.find(column, key);
        const { points } = bin;
        if (at < bin.starts[column + 1] && bin.voxelKey(points[at + PLACE], points[at + HEIGHT]) === key) {
          if (points[at + STATE] & TRAIL) this.#bins.noteArrival(bin, record);
          measureAgain(points, at, record);
          continue;
        }
        onNew?.(bin, record);
        for (let word = 0; word < POINT_WORDS; word++) fresh.push(record[word]);
        places.push(at);
      }
      bin.insert(fresh.values, places.values);
      this.#bins.changed.add(bin);
      this.#lists.delete(bin);
    }
    this.#lastBin = undefined;
  }
}

/** Two words for each hit, the low one first. */
function orderOf(hits: Int32Array, bin: Bin): Int32Array {
  const order = new Int32Array((2 * hits.length) / HIT_WORDS);
  for (let i = 0, at = 0; at < hits.length; i++, at += HIT_WORDS) {
    const key = bin.voxelKey(hits[at + PLACE], hits[at + HEIGHT]) + KEY_BIAS;
    order[2 * i] = (key << NUMBER_BITS) | i;
    order[2 * i + 1] = (columnOfPlace(hits[at + PLACE]) << (NUMBER_BITS - 3)) | (key >> (32 - NUMBER_BITS));
  }
  new BigUint64Array(order.buffer).sort();
  return order;
}

/** Makes a record of the hits in the voxel that begins at `first` in their order. Returns where the next one begins. */
function averageVoxel(hits: Int32Array, order: Int32Array, first: number, record: Int32Array): number {
  let x = 0;
  let y = 0;
  let z = 0;
  let weight = 0;
  let state = 0;
  let next = first;
  do {
    const at = (order[next] & (2 ** NUMBER_BITS - 1)) * HIT_WORDS;
    x += xOf(hits[at + PLACE]);
    y += yOf(hits[at + PLACE]);
    z += hits[at + HEIGHT];
    weight += hits[at + STATE] & WEIGHT_BITS;
    state |= hits[at + STATE];
    record[VIEW] = hits[at + VIEW];
    record[PLACE] = hits[at + PLACE] & LABEL_BITS;
    next += 2;
  } while (
    next < order.length &&
    order[next + 1] === order[first + 1] &&
    !((order[next] ^ order[first]) >>> NUMBER_BITS)
  );
  const count = (next - first) / 2;
  record[PLACE] |= packPlace(Math.round(x / count), Math.round(y / count));
  record[HEIGHT] = Math.round(z / count);
  record[STATE] = (state & ~WEIGHT_BITS) | Math.min(weight, WEIGHT_BITS);
  return next;
}

function measureAgain(points: Int32Array, at: number, hit: Int32Array): void {
  const state = points[at + STATE];
  // The body never overrules a measurement, and a measurement always overrules the body.
  if (hit[STATE] & TRODDEN && (!(state & TRODDEN) || state & PIERCED)) return;
  if (state & ~hit[STATE] & TRODDEN) return points.set(hit, at);

  const weight = Math.min((state & WEIGHT_BITS) + (hit[STATE] & WEIGHT_BITS), WEIGHT_BITS);
  const share = weight && (hit[STATE] & WEIGHT_BITS) / weight;
  const place = points[at + PLACE];
  const x = xOf(place) + Math.round(share * (xOf(hit[PLACE]) - xOf(place)));
  const y = yOf(place) + Math.round(share * (yOf(hit[PLACE]) - yOf(place)));
  points[at + PLACE] = packPlace(x, y) | (place & LABEL_BITS);
  points[at + HEIGHT] += Math.round(share * (hit[HEIGHT] - points[at + HEIGHT]));

  let flags =
    (state & ~(WEIGHT_BITS | SCORE_BITS | TRAIL | PIERCED | STALE)) | (hit[STATE] & (FROM_ABOVE | OPAQUE | PRIOR));
  if (!(flags & OPAQUE) && sineBetween(points[at + VIEW], hit[VIEW]) > Math.sin(2 * GLASS_CONE)) flags |= OPAQUE;
  if (state & TRAIL) {
    flags |= MOVING;
    points[at + FIRST_HIT] = hit[LAST_HIT];
  }
  points[at + STATE] = flags | weight | Math.min((state & SCORE_BITS) + HIT_SCORE, MAX_SCORE);
  points[at + LAST_HIT] = hit[LAST_HIT];
}
