// Takes the spans of a tile slab by slab, from the bottom up.
import { HEIGHT_BITS, OWN_CHANNELS } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { List } from '../common/containers';
import { clamp, Words } from '../common/words';
import { Heightfield } from './heightfield';
import { Postures } from './postures';

/** A slab's cells are listed in order of row, column and height. Each has three entries. */
export const CELL_ENTRIES = 3;
export const SPAN = 0;
/** The cell's column in the window. */
export const COLUMN = 1;
/** The cell's number within its tile, row by row. */
export const PLACE = 2;

/** The choice of a slab's exits looks this many cells beyond it. */
const EXIT_REACH = 2;

/** Above all spans. */
export const ABOVE_ALL = i32.MAX_VALUE;

@unmanaged
@final
export class Tile {
  heightfield: Heightfield;
  /** Its side, its low corner in the window's cells, and the part of it that lies in the window. */
  size: i32;
  west: i32;
  south: i32;
  firstX: i32;
  firstY: i32;
  endX: i32;
  endY: i32;
  spanCount: i32;
  /** For each place, its first span that has not been taken. */
  nextSpans: Words;
  /** No span that is left is lower than this. */
  lowest: i32;

  static make(arena: Arena, heightfield: Heightfield, size: i32, west: i32, south: i32): Tile {
    const params = heightfield.params;
    const tile = arena.make<Tile>();
    tile.heightfield = heightfield;
    tile.size = size;
    tile.west = west;
    tile.south = south;
    tile.firstX = max(west, 0);
    tile.firstY = max(south, 0);
    tile.endX = max(min(west + size, params.columnsX), tile.firstX);
    tile.endY = min(south + size, params.columnsY);
    tile.nextSpans = arena.words(size * size);
    for (let y = tile.firstY; y < tile.endY; y++) {
      const starts = heightfield.columnStarts.from(y * params.columnsX);
      for (let x = tile.firstX; x < tile.endX; x++) tile.nextSpans[(y - south) * size + x - west] = starts[x];
      tile.spanCount += starts[tile.endX] - starts[tile.firstX];
    }
    return tile;
  }

  /** If not, the confirmed postures would only repeat the others. */
  isInDoubt(postures: Postures): bool {
    const params = this.heightfield.params;
    const west = clamp(this.firstX - EXIT_REACH, 0, params.columnsX);
    const east = min(this.endX + EXIT_REACH, params.columnsX);
    for (let y = max(this.firstY - EXIT_REACH, 0); y < min(this.endY + EXIT_REACH, params.columnsY); y++) {
      const starts = this.heightfield.columnStarts.from(y * params.columnsX);
      if (postures.areInDoubt(starts[west], starts[east])) return true;
    }
    return false;
  }

  /** Takes the spans below `top`, and lists in `cells` those in which the robot may fit, in any posture. */
  takeBelow(top: i32, postures: Postures, cells: List): void {
    const heightfield = this.heightfield;
    const surfaces = heightfield.surfaces;
    const words = heightfield.params.words;
    const channels = postures.at(0).channels;
    const areRefined = postures.areRefined;
    const width = this.endX - this.firstX;
    let lowest = ABOVE_ALL;
    let entry = cells.items;
    for (let y = this.firstY; y < this.endY; y++) {
      const firstColumn = y * heightfield.params.columnsX + this.firstX;
      const firstPlace = (y - this.south) * this.size + this.firstX - this.west;
      const ends = heightfield.columnStarts.from(firstColumn + 1);
      const nextSpans = this.nextSpans.from(firstPlace);
      for (let x = 0; x < width; x++) {
        let span = nextSpans[x];
        for (const end = ends[x]; span < end; span++) {
          let anyChannel = channels[span * words];
          for (let word = 1; word < words; word++) anyChannel |= channels[span * words + word];
          // The first posture fits wherever another does, but their pinch points differ.
          if (!((anyChannel & OWN_CHANNELS) | areRefined[span])) continue;
          const height = surfaces[span] & HEIGHT_BITS;
          if (height >= top) {
            lowest = min(lowest, height);
            break;
          }
          entry[SPAN] = span;
          entry[COLUMN] = firstColumn + x;
          entry[PLACE] = firstPlace + x;
          entry = entry.from(CELL_ENTRIES);
        }
        nextSpans[x] = span;
      }
    }
    cells.length = (changetype<i32>(entry) - changetype<i32>(cells.items)) >> 2;
    this.lowest = lowest;
  }
}
