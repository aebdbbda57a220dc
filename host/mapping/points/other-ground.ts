import type { Scene } from '../../base/scene.ts';
import { BIN, binKey, type PointGrid } from './grid.ts';

/** The build extends and bridges ground by less than this many columns, unless the grid keeps all points anyway. */
const MARGIN = 4;
/** A triangle over more bins than this is remembered by its box. */
const MANY_BINS = 64;

/** The bins over which some triangles may give the robot ground. No point there is known to be out of its reach. */
export class OtherGround {
  readonly #isEverywhere: boolean;
  readonly #bins = new Set<number>();
  readonly #boxes: { west: number; south: number; east: number; north: number }[] = [];

  constructor({ columnSize, keepsAll }: PointGrid, scenes: Scene[]) {
    this.#isEverywhere = keepsAll;
    const binOf = (metres: number, margin: number) => Math.floor((metres / columnSize + margin) / BIN);
    for (const { positions, indices } of scenes) {
      for (let at = 0; at < indices.length; at += 3) {
        const xs = [0, 1, 2].map((corner) => positions[3 * indices[at + corner]]);
        const ys = [0, 1, 2].map((corner) => positions[3 * indices[at + corner] + 1]);
        const facesUp = (xs[1] - xs[0]) * (ys[2] - ys[0]) > (ys[1] - ys[0]) * (xs[2] - xs[0]);
        if (!facesUp) continue;
        this.#add(
          binOf(Math.min(...xs), -MARGIN),
          binOf(Math.min(...ys), -MARGIN),
          binOf(Math.max(...xs), MARGIN),
          binOf(Math.max(...ys), MARGIN),
        );
      }
    }
  }

  isIn(x: number, y: number): boolean {
    if (this.#isEverywhere || this.#bins.has(binKey(x, y))) return true;
    return this.#boxes.some(({ west, south, east, north }) => x >= west && x <= east && y >= south && y <= north);
  }

  #add(west: number, south: number, east: number, north: number): void {
    if ((east - west + 1) * (north - south + 1) > MANY_BINS) return void this.#boxes.push({ west, south, east, north });
    for (let y = south; y <= north; y++) for (let x = west; x <= east; x++) this.#bins.add(binKey(x, y));
  }
}
