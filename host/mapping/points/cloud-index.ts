// A cloud's points and ground in metres, for exact questions about one place at a time.
import { COLUMN } from '../../../engine/point-layout.ts';
import type { SolidCloud } from '../../audit/collision-scene.ts';
import type { Bounds, Point3 } from '../../base/bounds.ts';
import { prismsOfBin } from './bin-prisms.ts';
import { BIN_GROUND_WORDS, type BinGeometry, unpackX, unpackY } from './classify.ts';
import type { CloudBin } from './cloud-bins.ts';
import type { CloudGeometry } from './cloud-geometry.ts';
import { BIN, BIN_SHIFT, BIN_WIDTH, binKey, binsOver, type PointGrid } from './grid.ts';
import type { BinPlace } from './windows.ts';

export class CloudIndex implements SolidCloud {
  readonly columnSize: number;
  readonly #grid: PointGrid;
  readonly #bins: Map<number, BinGeometry>;
  readonly #measured: Map<number, CloudBin>;

  constructor({ grid, bins, measured }: CloudGeometry) {
    this.columnSize = grid.columnSize;
    this.#grid = grid;
    this.#bins = new Map(bins.map((bin) => [binKey(bin.x, bin.y), bin]));
    this.#measured = measured;
  }

  groundsIn(box: Bounds): Point3[] {
    return this.#gather(this.#bins, box, ({ grounds }, add) => {
      for (let at = 0; at < grounds.length; at += BIN_GROUND_WORDS)
        add(((grounds[at] % BIN) + 0.5) * COLUMN, ((grounds[at] >> BIN_SHIFT) + 0.5) * COLUMN, grounds[at + 1]);
    });
  }

  obstaclesIn(box: Bounds): Point3[] {
    return this.#gather(this.#bins, box, ({ obstacles }, add) => {
      for (let at = 0; at < obstacles.length; at += 3)
        add(obstacles[at] + 0.5, obstacles[at + 1] + 0.5, obstacles[at + 2]);
    });
  }

  measuredIn(box: Bounds): Point3[] {
    return this.#gather(this.#measured, box, ({ words }, add) => {
      for (let at = 0; at < words.length; at += 2) add(unpackX(words[at]), unpackY(words[at]), words[at + 1]);
    });
  }

  prismsIn(box: Bounds): Int32Array[] {
    return binsOver(box, this.#bins, this.#grid).map((bin) => prismsOfBin(bin, this.#grid));
  }

  /** `list` adds each point of a bin, in the bin's own units. Those in the box are returned. */
  #gather<Bin extends BinPlace>(
    bins: Map<number, Bin>,
    box: Bounds,
    list: (bin: Bin, add: (x: number, y: number, z: number) => void) => void,
  ): Point3[] {
    const { min, max } = box;
    const unit = this.columnSize / COLUMN;
    const found: Point3[] = [];
    for (const bin of binsOver(box, bins, this.#grid)) {
      list(bin, (fromWest, fromSouth, height) => {
        const x = (bin.x * BIN_WIDTH + fromWest) * unit;
        const y = (bin.y * BIN_WIDTH + fromSouth) * unit;
        const z = height * unit;
        if (x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1] && z >= min[2] && z <= max[2])
          found.push([x, y, z]);
      });
    }
    return found;
  }
}
