// The order in which to visit stops: a travelling salesman's problem whose times may differ by direction.
import { seededRandom } from '../base/random.ts';

/** `times[a][b]` is the time from place a to place b. Place 0 is the start. */
export type Times = readonly (readonly number[])[];

/** Up to this many stops, every order is considered. */
export const EXACT_STOPS = 12;
/** A move joins a place only to one of this many nearest. */
const NEIGHBOURS = 8;
/** The longest run of stops that is moved elsewhere as one. */
const LONGEST_RUN = 3;
/** How often the best order is shaken and mended, for each stop, and over how many stops a shake reaches. */
const SHAKES_PER_STOP = 15;
const MAX_SHAKES = 4000;
const SHAKE_SPAN = 30;
const ROUNDING = 1e-6;

/** The places from 1 up, in the best order found. All times must be finite. `known` is an order to improve on. */
export function bestOrder(times: Times, returns: boolean, known?: number[]): number[] {
  // A tour that need not return is one whose way back is free.
  const closed = returns ? times : times.map((row) => row.with(0, 0));
  return times.length - 1 <= EXACT_STOPS ? exactOrder(closed) : searchedOrder(closed, known ?? nearestFirst(closed));
}

/** Held and Karp's method: the least time for each set of stops, and each last stop among them. */
function exactOrder(times: Times): number[] {
  const count = times.length - 1;
  const least = new Float64Array(count << count).fill(Infinity);
  const previous = new Int8Array(least.length);
  for (let stop = 0; stop < count; stop++) least[(count << stop) + stop] = times[0][stop + 1];
  for (let set = 1; set < 1 << count; set++) {
    for (let last = 0; last < count; last++) {
      const soFar = least[set * count + last];
      for (let next = 0; next < count && soFar < Infinity; next++) {
        const at = (set | (1 << next)) * count + next;
        const time = soFar + times[last + 1][next + 1];
        if (set & (1 << next) || time >= least[at]) continue;
        least[at] = time;
        previous[at] = last;
      }
    }
  }

  let set = (1 << count) - 1;
  const totals = Array.from({ length: count }, (_, last) => least[set * count + last] + times[last + 1][0]);
  const order: number[] = [];
  for (let last = totals.indexOf(Math.min(...totals)); set;) {
    order.unshift(last + 1);
    [last, set] = [previous[set * count + last], set & ~(1 << last)];
  }
  return order;
}

function nearestFirst(times: Times): number[] {
  const left = new Set(Array.from({ length: times.length - 1 }, (_, i) => i + 1));
  const order: number[] = [];
  while (left.size) {
    const row = times[order.at(-1) ?? 0];
    order.push([...left].reduce((a, b) => (row[b] < row[a] ? b : a)));
    left.delete(order.at(-1)!);
  }
  return order;
}

/** Iterated local search: two neighbouring runs of stops swap places, the round is mended, and is kept if it is better. */
function searchedOrder(times: Times, first: number[]): number[] {
  const random = seededRandom(1);
  const round = new Round(times);
  let best = round.improve([0, ...first, 0], first);
  let least = round.time;
  for (let shake = Math.min(SHAKES_PER_STOP * first.length, MAX_SHAKES); shake > 0; shake--) {
    const span = Math.min(SHAKE_SPAN, first.length);
    const offset = 1 + Math.floor(random() * (first.length - span + 1));
    const [a, b, c] = [0, 1, 2].map(() => offset + Math.floor(random() * (span + 1))).sort((x, y) => x - y);
    const shaken = [...best.slice(0, a), ...best.slice(b, c), ...best.slice(a, b), ...best.slice(c)];
    const mended = round.improve(
      shaken,
      [a, b, c].flatMap((cut) => [best[cut - 1], best[cut]]),
    );
    if (round.time >= least) continue;
    best = mended;
    least = round.time;
  }
  return best.slice(1, -1);
}

/** A round from place 0 back to it, under 2-opt and Or-opt moves. */
class Round {
  readonly #times: Times;
  readonly #nearest: number[][];
  #places: number[] = [];
  /** Each stop's index in `#places`. */
  readonly #indexOf: Int32Array;
  /** The time up to each index, as the round is walked and with each leg walked the other way. */
  readonly #forward: Float64Array;
  readonly #backward: Float64Array;

  constructor(times: Times) {
    this.#times = times;
    this.#nearest = times.map((row, from) =>
      [...row.keys()]
        .filter((to) => to !== from && to !== 0)
        .sort((a, b) => row[a] - row[b])
        .slice(0, NEIGHBOURS),
    );
    this.#indexOf = new Int32Array(times.length);
    this.#forward = new Float64Array(times.length + 1);
    this.#backward = new Float64Array(times.length + 1);
  }

  get time(): number {
    return this.#forward[this.#times.length];
  }

  /** Makes moves around some stops, and around those that the moves touch, until none saves time. */
  improve(places: number[], around: number[]): number[] {
    this.#set(places);
    const waiting = new Set(around);
    for (const stop of waiting) {
      waiting.delete(stop);
      for (const touched of this.#moveAround(stop)) waiting.add(touched);
    }
    return this.#places;
  }

  /** Makes one move that puts a stop beside a near one. Returns the stops at the legs that changed. */
  #moveAround(stop: number): number[] {
    const i = this.#indexOf[stop];
    const lastStop = this.#places.length - 2;
    for (const near of this.#nearest[stop]) {
      const j = this.#indexOf[near];
      const [low, high] = [Math.min(i, j), Math.max(i, j)];
      let touched = this.#reverse(low + 1, high) ?? this.#reverse(low, high - 1);
      for (let extra = 0; extra < LONGEST_RUN && !touched; extra++) {
        touched =
          this.#shift(i, i + extra, j, false) ??
          this.#shift(i, i + extra, j - 1, true) ??
          this.#shift(i - extra, i, j - 1, false) ??
          this.#shift(i - extra, i, j, true);
      }
      if (touched) return touched;
    }
    // The start and the end are nobody's neighbours.
    return this.#reverse(i, lastStop) ?? this.#reverse(1, i) ?? this.#shift(i, i, lastStop, false) ?? [];
  }

  /** Reverses the stops from one index to another, if that saves time. */
  #reverse(first: number, last: number): number[] | undefined {
    if (first < 1 || first >= last) return undefined;
    const places = this.#places;
    const added = this.#leg(first - 1, last) + this.#leg(first, last + 1) + this.#costOfReversing(first, last);
    if (added >= this.#leg(first - 1, first) + this.#leg(last, last + 1) - ROUNDING) return undefined;
    this.#set(places.toSpliced(first, last + 1 - first, ...places.slice(first, last + 1).reverse()));
    return [first - 1, first, last, last + 1].map((index) => places[index]);
  }

  /** Moves the stops from one index to another to just after a third, if that saves time. */
  #shift(first: number, last: number, after: number, isReversed: boolean): number[] | undefined {
    const places = this.#places;
    if (first < 1 || last > places.length - 2 || (after >= first - 1 && after <= last)) return undefined;
    const removed = this.#leg(first - 1, first) + this.#leg(last, last + 1) + this.#leg(after, after + 1);
    const joins = isReversed
      ? this.#leg(after, last) + this.#leg(first, after + 1) + this.#costOfReversing(first, last)
      : this.#leg(after, first) + this.#leg(last, after + 1);
    if (joins + this.#leg(first - 1, last + 1) >= removed - ROUNDING) return undefined;
    const run = places.slice(first, last + 1);
    const at = after < first ? after + 1 : after + 1 - run.length;
    this.#set(places.toSpliced(first, run.length).toSpliced(at, 0, ...(isReversed ? run.reverse() : run)));
    return [first - 1, first, last, last + 1, after, after + 1].map((index) => places[index]);
  }

  #leg(from: number, to: number): number {
    return this.#times[this.#places[from]][this.#places[to]];
  }

  #costOfReversing(first: number, last: number): number {
    return this.#backward[last] - this.#backward[first] - (this.#forward[last] - this.#forward[first]);
  }

  #set(places: number[]): void {
    this.#places = places;
    for (let i = 1; i < places.length; i++) {
      this.#indexOf[places[i - 1]] = i - 1;
      this.#forward[i] = this.#forward[i - 1] + this.#leg(i - 1, i);
      this.#backward[i] = this.#backward[i - 1] + this.#leg(i, i - 1);
    }
  }
}
