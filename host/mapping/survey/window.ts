// A rectangle of bins that is surveyed at once. It includes the bins around the wanted ones, which is as far as any step
// of a survey looks. So a bin's result is the same in any window.
import type { Bin } from '../evidence/bin.ts';
import type { Bins } from '../evidence/bins.ts';
import { BIN, BIN_COLUMNS, BIN_SHIFT, binKey, type BinPlace, byRow, columnInBin } from '../evidence/grid.ts';

/** So many empty columns all round spare every step a test for the window's sides. */
const GUARD = 8;
/** In bins. Wider windows save little on their borders, and no longer fit the processor's cache. */
const WIDEST = 20;

export class Window {
  readonly bins: Bins;
  readonly wanted: BinPlace[];
  /** Those in and around the wanted places. */
  readonly held: Bin[];
  /** The world's column at its low corner, and its size. Its own columns are numbered row by row. */
  readonly west: number;
  readonly south: number;
  readonly width: number;
  readonly columns: number;
  /** What a step to each of the four sides adds to a column's number. */
  readonly sides: number[];
  readonly #isWanted: Uint8Array;

  constructor(bins: Bins, wanted: BinPlace[]) {
    const [[west, east], [south, north]] = [rangeOf(wanted, 'x'), rangeOf(wanted, 'y')];
    this.bins = bins;
    this.wanted = wanted;
    this.west = (west - 1) * BIN - GUARD;
    this.south = (south - 1) * BIN - GUARD;
    this.width = (east - west + 3) * BIN + 2 * GUARD;
    this.columns = this.width * ((north - south + 3) * BIN + 2 * GUARD);
    this.sides = [1, this.width, -1, -this.width];
    this.held = withNeighbours(wanted)
      .sort(byRow)
      .flatMap(({ x, y }) => bins.get(x, y) ?? []);
    this.#isWanted = new Uint8Array(this.columns);
    for (const { x, y } of wanted) {
      for (let row = -1; row <= BIN; row++) {
        const first = this.columnAt(x * BIN - 1, y * BIN + row);
        this.#isWanted.fill(1, first, first + BIN + 2);
      }
    }
  }

  /** The window's number for a column of a bin. */
  columnOf({ x, y }: BinPlace, inBin: number): number {
    return this.columnAt(x * BIN + (inBin & (BIN - 1)), y * BIN + (inBin >> BIN_SHIFT));
  }

  columnAt(x: number, y: number): number {
    return (y - this.south) * this.width + x - this.west;
  }

  /** In the world's columns. */
  xOf(column: number): number {
    return this.west + (column % this.width);
  }

  yOf(column: number): number {
    return this.south + Math.floor(column / this.width);
  }

  /** Whether a column of the world lies within the window's guard. */
  holds(x: number, y: number): boolean {
    const [east, north] = [this.west + this.width, this.south + this.columns / this.width];
    return x >= this.west + GUARD && x < east - GUARD && y >= this.south + GUARD && y < north - GUARD;
  }

  /** As a bin has it. */
  lowestLayer(column: number, bottom: number, top: number, isSeen: boolean): number {
    const x = this.xOf(column);
    const y = this.yOf(column);
    return this.bins.around(x, y)?.lowestLayer(columnInBin(x, y), bottom, top, isSeen) ?? (isSeen ? top + 1 : bottom);
  }

  isAnyAirSeen(column: number, bottom: number, top: number): boolean {
    return this.lowestLayer(column, bottom, top, true) <= top;
  }

  isAllAirSeen(column: number, bottom: number, top: number): boolean {
    return this.lowestLayer(column, bottom, top, false) > top;
  }

  /** Visits the columns that have points, in the wanted bins and a column beyond them. */
  forEachWantedColumn(visit: (column: number, bin: Bin, inBin: number) => void): void {
    for (const bin of this.held) {
      for (let inBin = 0; bin.end && inBin < BIN_COLUMNS; inBin++) {
        const column = this.columnOf(bin, inBin);
        if (this.#isWanted[column] && bin.starts[inBin] < bin.starts[inBin + 1]) visit(column, bin, inBin);
      }
    }
  }
}

/** Shares some places out among windows, by halving the box around them until each is small. */
export function windowsOver(bins: Bins, places: BinPlace[]): Window[] {
  if (!places.length) return [];
  const [alongX, alongY] = [rangeOf(places, 'x'), rangeOf(places, 'y')];
  const [axis, [low, high]] =
    alongX[1] - alongX[0] > alongY[1] - alongY[0] ? (['x', alongX] as const) : (['y', alongY] as const);
  if (high - low < WIDEST) return [new Window(bins, places)];
  const halves = [true, false].map((isLow) => places.filter((place) => place[axis] < (low + high) / 2 === isLow));
  return halves.flatMap((half) => windowsOver(bins, half));
}

/** The bins that the evidence in some places bears on. */
export function withNeighbours(places: Iterable<BinPlace>): BinPlace[] {
  const found = new Map<number, BinPlace>();
  for (const { x, y } of places) {
    for (let row = y - 1; row <= y + 1; row++) {
      for (let place = x - 1; place <= x + 1; place++) found.set(binKey(place, row), { x: place, y: row });
    }
  }
  return [...found.values()];
}

function rangeOf(places: BinPlace[], axis: 'x' | 'y'): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const place of places) [low, high] = [Math.min(low, place[axis]), Math.max(high, place[axis])];
  return [low, high];
}
