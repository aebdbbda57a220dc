// A spatial index from a cell of the grid to the polygons over it. A query sees little of a large mesh, so each tile is
// indexed when it is first asked for.
import { doubled } from '../base/arrays.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y, type Polygons } from './polygons.ts';
import { SUBCELL_BITS } from './slab.ts';
import { NO_TILE, type Tiles } from './tiles.ts';

/** The polygons over each cell, on all storeys: `polygons[starts[slot]]` up to the next slot's start. */
export class CellIndex {
  /** `slot` may replace these two by longer ones. */
  starts = new Int32Array(1024);
  polygons = new Int32Array(1024);
  /** The size of the indexed area in cells, from the mesh's origin. */
  readonly cellsX: number;
  readonly cellsY: number;
  readonly #tiles: Tiles;
  readonly #all: Polygons;
  /** For each tile, the slot of its first cell, or 0 until it is indexed. */
  readonly #firstSlots: Int32Array;
  #slotCount = 1;
  /** Most lookups are in the tile of the one before. This is its low corner, and its first slot. */
  readonly #last = { west: -Infinity, south: -Infinity, slot: 0 };

  constructor(all: Polygons) {
    const { tiles } = all;
    const extent = (places: number[]) => tiles.cells * places.reduce((most, place) => Math.max(most, place + 1), 0);
    this.cellsX = extent(tiles.xs);
    this.cellsY = extent(tiles.ys);
    this.#tiles = tiles;
    this.#all = all;
    this.#firstSlots = new Int32Array(tiles.xs.length);
  }

  /** A cell's entry in `starts`. Slot 0 is empty, and stands for every cell outside the tiles. */
  slot(x: number, y: number): number {
    if (!(x >= 0 && y >= 0 && x < this.cellsX && y < this.cellsY)) return 0;
    const last = this.#last;
    const side = this.#tiles.cells;
    if (x < last.west || x >= last.west + side || y < last.south || y >= last.south + side) {
      last.west = x - (x % side);
      last.south = y - (y % side);
      const tile = this.#tiles.at(last.west / side, last.south / side);
      last.slot = tile === NO_TILE ? 0 : (this.#firstSlots[tile] ||= this.#index(tile));
    }
    return last.slot && (last.slot + (y - last.south) * side + x - last.west) | 0;
  }

  /** A counting sort of the tile's polygons by cell, into the next slots. Returns the first of those. */
  #index(tile: number): number {
    this.#all.read(tile);
    const first = this.#slotCount;
    const end = first + this.#tiles.cells ** 2;
    this.#slotCount = end;
    while (this.starts.length <= end) this.starts = doubled(this.starts);
    // The first slot already holds the end of the tile before, so the running sum goes on from there.
    const { starts } = this;
    this.#enter(tile, first);
    for (let slot = first + 1; slot <= end; slot++) starts[slot] += starts[slot - 1];
    while (this.polygons.length < starts[end]) this.polygons = doubled(this.polygons);
    this.#enter(tile, first, this.polygons);
    return first;
  }

  /** Counts the polygons over each cell; or, once the counts are added up, lists them. */
  #enter(tile: number, firstSlot: number, polygons?: Int32Array): void {
    const { starts } = this;
    const { subcells } = this.#all;
    const { cells: side, xs, ys, starts: firstPolygons } = this.#tiles;
    const origin = firstSlot - side * (side * ys[tile] + xs[tile]);
    for (let polygon = firstPolygons[tile + 1] - 1; polygon >= firstPolygons[tile]; polygon--) {
      const box = 4 * polygon;
      const west = subcells[box + MIN_X] >> SUBCELL_BITS;
      const east = (subcells[box + MAX_X] - 1) >> SUBCELL_BITS;
      for (let y = subcells[box + MIN_Y] >> SUBCELL_BITS; y << SUBCELL_BITS < subcells[box + MAX_Y]; y++) {
        for (let slot = origin + y * side + west; slot <= origin + y * side + east; slot++) {
          if (polygons) polygons[--starts[slot]] = polygon;
          else starts[slot]++;
        }
      }
    }
  }
}
