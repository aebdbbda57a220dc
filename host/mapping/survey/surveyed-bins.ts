// The results of surveys, by the bin.
import type { Bounds } from '../../base/bounds.ts';
import { BIN, binKey, type BinPlace, byRow, COLUMN_SIZE } from '../evidence/grid.ts';
import type { LabelledArea } from './labelled-areas.ts';
import { inCellsOf } from './prisms.ts';
import type { BinSurvey } from './survey.ts';

/** What the engine takes for an area's object and arrays, roughly. */
const AREA_BYTES = 200;

export class SurveyedBins {
  readonly #cellSize: number;
  readonly #surveys = new Map<number, BinSurvey>();
  /** Each survey's prisms in the mesh's cells. */
  readonly #inCells = new WeakMap<BinSurvey, Int32Array>();

  constructor(cellSize: number) {
    this.#cellSize = cellSize;
  }

  get bytes(): number {
    let bytes = 0;
    for (const { starts, heights, prisms, labelledAreas } of this.#surveys.values())
      bytes += starts.byteLength + 2 * heights.byteLength + prisms.byteLength + AREA_BYTES * labelledAreas.length;
    return bytes;
  }

  get(x: number, y: number): BinSurvey | undefined {
    return this.#surveys.get(binKey(x, y));
  }

  set(survey: BinSurvey): void {
    if (survey.prisms.length || survey.labelledAreas.length) this.#surveys.set(binKey(survey.x, survey.y), survey);
    else this.#surveys.delete(binKey(survey.x, survey.y));
  }

  all(): BinSurvey[] {
    return [...this.#surveys.values()].sort(byRow);
  }

  /** Those that bear on a box in metres. */
  over(box: Bounds): BinSurvey[] {
    return binsOver(box).flatMap(({ x, y }) => this.get(x, y) ?? []);
  }

  /** For the build: all of them, or those that bear on a box. */
  prismsIn(box?: Bounds): Int32Array[] {
    return (box ? this.over(box) : this.all()).map((survey) => {
      if (!this.#inCells.has(survey)) this.#inCells.set(survey, inCellsOf(this.#cellSize, survey.prisms));
      return this.#inCells.get(survey)!;
    });
  }

  /** The slow and forbidden ground, likewise. */
  labelledAreasIn(box?: Bounds): LabelledArea[] {
    return (box ? this.over(box) : this.all()).flatMap(({ labelledAreas }) => labelledAreas);
  }
}

/** An obstacle can move up to two columns out of its bin. */
const SPILL = 2;

export function binsOver({ min, max }: Bounds): BinPlace[] {
  const binOf = (metres: number, columns: number) => Math.floor((metres / COLUMN_SIZE + columns) / BIN);
  const places: BinPlace[] = [];
  for (let y = binOf(min[1], -SPILL); y <= binOf(max[1], SPILL); y++) {
    for (let x = binOf(min[0], -SPILL); x <= binOf(max[0], SPILL); x++) places.push({ x, y });
  }
  return places;
}
