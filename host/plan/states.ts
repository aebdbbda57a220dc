// The open and closed states of an A* search over key × yaw. Both of ASA's searches use it, each with its own keys.
//
// Positions and yaws are continuous, so no two states are ever equal. Instead, the states under one key are linked in
// a list, and a new *candidate* is compared with each of them. One state dominates another if it could turn to the
// other's yaw and still score no worse. A dominated state is dropped.
//
//   #latest[key] -> state -> state -> NO_STATE     (linked by PREVIOUS_IN_KEY)
//
// To add a state, call `setPose` and `setOrigin`, ask `survivesPruning`, and then call `open`. States are records in
// two flat arrays, which are kept from search to search.
import FlatQueue from 'flatqueue';
import { doubled } from '../base/arrays.ts';
import type { Graph } from '../navmesh/graph.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from '../navmesh/polygons.ts';
import type { Route } from './motion.ts';

export const NO_STATE = -1;
export const NO_GATE = -1;

// The fields of a state in `numbers`.
export const X = 0;
export const Y = 1;
export const YAW = 2;
/** Seconds from the start. */
export const COST = 3;
/** The cost plus an estimate of what remains. States under one key are compared by it. */
export const SCORE = 4;
/** The motion model's estimate of the whole way, by which open states are ordered. */
const ESTIMATE = 5;

// The fields of a state in `integers`.
export const SECTOR = 0;
/** The gate that the state stands in. A motion model that does not stop at gates numbers its moves here. */
export const GATE = 1;
export const KEY = 2;
const PARENT = 3;
const PREVIOUS_IN_KEY = 4;
/** The gear in which the robot came here, or 0 if it has not moved. */
export const GEAR = 5;
const STATUS = 6;

// The values of `STATUS`.
const OPEN = 0;
const CLOSED = 1;
const DOMINATED = 2;

/** A state is known by the index at which its record begins, which is the same in both arrays. */
export const RECORD = 7;
/** Enough states for most searches, since the first growth has V8 compile the search again. */
const FIRST_CAPACITY = 4096;

/** When two states under one key count as one. */
export interface PruningRules {
  /** The price of the turn by which one state could take another's yaw. */
  secondsPerRadian: number;
  /** Within this many radians, only the better of two open states is kept. */
  openYaw: number;
  /** Within this many radians, a closed state is not opened again. */
  closedYaw: number;
  /** States are compared only within one of this many parts of their sector's width and depth; 0 for anywhere. */
  lanes: number;
}

export class States {
  numbers = new Float64Array(FIRST_CAPACITY * RECORD);
  integers = new Int32Array(FIRST_CAPACITY * RECORD);
  /** The state to fill in before `survivesPruning` and `open`. */
  candidate = 0;
  readonly #graph: Graph;
  readonly #queue = new FlatQueue();
  /** For each key, its latest state. An entry from an earlier search is known by its state's key. */
  #latest = new Int32Array(0);
  #rules!: PruningRules;
  /** The share of a state's cost that is left out of its place in the open list. */
  #discount = 0;

  constructor(graph: Graph) {
    this.#graph = graph;
  }

  begin(keys: number, rules: PruningRules): void {
    if (this.#latest.length < keys) this.#latest = new Int32Array(keys);
    this.#queue.clear();
    this.candidate = 0;
    this.#rules = rules;
    this.#discount = 0;
  }

  setPose(x: number, y: number, yaw: number, sector: number, gear = 0): void {
    const { numbers, candidate } = this;
    numbers[candidate + X] = x;
    numbers[candidate + Y] = y;
    numbers[candidate + YAW] = yaw;
    this.integers[candidate + SECTOR] = sector;
    this.integers[candidate + GEAR] = gear;
  }

  setOrigin(parent: number, gate: number, key: number, cost: number, score: number): void {
    const { numbers, integers, candidate } = this;
    while (key >= this.#latest.length) this.#latest = doubled(this.#latest);
    integers[candidate + PARENT] = parent;
    integers[candidate + GATE] = gate;
    integers[candidate + KEY] = key;
    integers[candidate + PREVIOUS_IN_KEY] = this.#latestUnder(key);
    numbers[candidate + COST] = cost;
    numbers[candidate + SCORE] = score;
  }

  /** Whether a closed state under the key has about this yaw, wherever it stands. */
  isClosed(key: number, yaw: number): boolean {
    const { arcYaws, sectorArcs } = this.#graph;
    const { numbers, integers } = this;
    for (let other = this.#latestUnder(key); other !== NO_STATE; other = integers[other + PREVIOUS_IN_KEY]) {
      if (integers[other + STATUS] !== CLOSED) continue;
      if (
        Math.abs(arcYaws.turn(sectorArcs[integers[other + SECTOR]], numbers[other + YAW], yaw)) < this.#rules.closedYaw
      )
        return true;
    }
    return false;
  }

  /** Whether no state under its key dominates the candidate. Drops the open states that the candidate dominates. */
  survivesPruning(): boolean {
    const { numbers, integers, candidate } = this;
    const { secondsPerRadian, openYaw, closedYaw, lanes } = this.#rules;
    const { arcYaws, sectorArcs } = this.#graph;
    for (
      let other = integers[candidate + PREVIOUS_IN_KEY];
      other !== NO_STATE;
      other = integers[other + PREVIOUS_IN_KEY]
    ) {
      const status = integers[other + STATUS];
      if (status === DOMINATED) continue;
      if (lanes && !this.#sharesLane(other)) continue;
      const turn = Math.abs(
        arcYaws.turn(sectorArcs[integers[candidate + SECTOR]], numbers[other + YAW], numbers[candidate + YAW]),
      );
      const excess = numbers[candidate + SCORE] - numbers[other + SCORE];
      const turnCost = turn < openYaw ? 0 : turn * secondsPerRadian;
      if (excess >= turnCost - 1e-9 || (status === CLOSED && turn < closedYaw)) return false;
      if (status === OPEN && -excess >= turnCost) integers[other + STATUS] = DOMINATED;
    }
    return true;
  }

  /** Adds the candidate to the open list, which is ordered by `estimate`. */
  open(estimate: number): void {
    const { integers, candidate } = this;
    integers[candidate + STATUS] = OPEN;
    this.#latest[integers[candidate + KEY]] = candidate;
    this.numbers[candidate + ESTIMATE] = estimate;
    this.#queue.push(candidate, estimate - this.#discount * this.numbers[candidate + COST]);
    this.candidate += RECORD;
    if (this.candidate < integers.length) return;
    this.numbers = doubled(this.numbers);
    this.integers = doubled(integers);
  }

  /** Makes the search greedier: from now on, the cost so far counts only this share of what it did. */
  discountCosts(share: number): void {
    const { numbers, integers } = this;
    this.#discount = 1 - share * (1 - this.#discount);
    this.#queue.clear();
    for (let state = 0; state < this.candidate; state += RECORD) {
      if (integers[state + STATUS] !== OPEN) continue;
      this.#queue.push(state, numbers[state + ESTIMATE] - this.#discount * numbers[state + COST]);
    }
  }

  /** Closes and returns the open state with the least estimate. */
  next(): number {
    while (this.#queue.length) {
      const state = this.#queue.pop()!;
      if (this.integers[state + STATUS] !== OPEN) continue;
      this.integers[state + STATUS] = CLOSED;
      return state;
    }
    return NO_STATE;
  }

  /** The poses from the first state to this one, and the gates that they stand in. */
  corridorTo(last: number): Corridor {
    const { numbers, integers } = this;
    const route: Route = [];
    const gates: number[] = [];
    for (let state = last; state !== NO_STATE; state = integers[state + PARENT]) {
      route.push({
        x: numbers[state + X],
        y: numbers[state + Y],
        yaw: numbers[state + YAW],
        sector: integers[state + SECTOR],
      });
      gates.push(integers[state + GATE]);
    }
    return { route: route.reverse(), gates: gates.reverse() };
  }

  /** Whether a state stands within a lane's width of the candidate. */
  #sharesLane(other: number): boolean {
    const { numbers, integers, candidate } = this;
    const { lanes } = this.#rules;
    const { boxes } = this.#graph.polygons;
    const box = 4 * this.#graph.polygonOf[integers[candidate + SECTOR]];
    return (
      lanes * Math.abs(numbers[other + X] - numbers[candidate + X]) <= boxes[box + MAX_X] - boxes[box + MIN_X] &&
      lanes * Math.abs(numbers[other + Y] - numbers[candidate + Y]) <= boxes[box + MAX_Y] - boxes[box + MIN_Y]
    );
  }

  #latestUnder(key: number): number {
    const latest = this.#latest[key];
    return latest < this.candidate && this.integers[latest + KEY] === key ? latest : NO_STATE;
  }
}

/** A route, and the gate that each of its poses stands in. The start and the goal stand in none. */
export interface Corridor {
  route: Route;
  gates: number[];
}
