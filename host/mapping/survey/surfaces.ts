// The grounds of a whole cloud, joined into *surfaces*: pieces of floor, ramp or ceiling without a step in them.
import { DisjointSets } from '../../base/disjoint-sets.ts';
import { BIN, BIN_COLUMNS, BIN_SHIFT, binKey, columnInBin } from '../evidence/grid.ts';
import { EDGE, WALL_FOOT } from './grounds.ts';
import type { Limits } from './limits.ts';
import type { BinSurvey } from './survey.ts';

/** Grounds are numbered bin by bin. */
export class Surfaces {
  readonly count: number;
  readonly surfaceOf: Int32Array;
  readonly heights: Int32Array;
  readonly flags: Int32Array;
  /** Pairs of surfaces that are a step apart, the lower first. Ledges that are a column or two wide are no steps. */
  readonly steps: [number, number][] = [];
  readonly #bins = new Map<number, { survey: BinSurvey; first: number }>();

  constructor(surveys: BinSurvey[], { climb, slopeRise }: Limits) {
    const total = surveys.reduce((sum, { heights }) => sum + heights.length, 0);
    const heights = (this.heights = new Int32Array(total));
    const flags = (this.flags = new Int32Array(total));
    let first = 0;
    for (const survey of surveys) {
      this.#bins.set(binKey(survey.x, survey.y), { survey, first });
      heights.set(survey.heights, first);
      flags.set(survey.flags, first);
      first += survey.heights.length;
    }

    const sets = new DisjointSets(total, (this.surfaceOf = new Int32Array(total)));
    const isAttached = new Uint8Array(total);
    const steps: [number, number][] = [];
    this.#forEachAdjacent((a, b) => {
      const rise = Math.abs(heights[a] - heights[b]);
      const [isFaceA, isFaceB] = [flags[a] & WALL_FOOT, flags[b] & WALL_FOOT];
      if (rise > climb || (isFaceA && isFaceB)) return;
      // Where a wall meets a surface it belongs to that one alone, or its ledges would make a ladder to the ceiling.
      const face = isFaceA ? a : isFaceB ? b : -1;
      if (rise <= slopeRise && (face < 0 || !isAttached[face]++)) sets.join(a, b);
      else if (face < 0 && !((flags[a] | flags[b]) & EDGE)) steps.push(heights[a] < heights[b] ? [a, b] : [b, a]);
    });
    this.count = sets.number();
    this.steps = steps.map(([lower, upper]) => [this.surfaceOf[lower], this.surfaceOf[upper]]);
  }

  /** The range of grounds in a column of the world. */
  groundsIn(x: number, y: number): [first: number, end: number] {
    const bin = this.#bins.get(binKey(x >> BIN_SHIFT, y >> BIN_SHIFT));
    const column = columnInBin(x, y);
    return bin ? [bin.first + bin.survey.starts[column], bin.first + bin.survey.starts[column + 1]] : [0, 0];
  }

  /** Visits each column that has grounds. They run from the lowest up. */
  forEachColumn(visit: (first: number, end: number, x: number, y: number) => void): void {
    for (const { survey, first } of this.#bins.values()) {
      const { x, y, starts } = survey;
      for (let column = 0; column < BIN_COLUMNS; column++) {
        if (starts[column] === starts[column + 1]) continue;
        visit(
          first + starts[column],
          first + starts[column + 1],
          x * BIN + (column % BIN),
          y * BIN + (column >> BIN_SHIFT),
        );
      }
    }
  }

  #forEachAdjacent(visit: (a: number, b: number) => void): void {
    this.forEachColumn((first, end, x, y) => {
      for (const [from, to] of [this.groundsIn(x + 1, y), this.groundsIn(x, y + 1)]) {
        for (let a = first; a < end; a++) for (let b = from; b < to; b++) visit(a, b);
      }
    });
  }
}
