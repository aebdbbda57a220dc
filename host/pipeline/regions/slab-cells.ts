// Sorts the spans of a tile into its slabs.
import { CELL, OWN_CHANNELS } from '../../../engine/layout.ts';
import { slabAt } from '../../navmesh/slab.ts';
import type { Heightfield } from './heightfield.ts';

/** The cells of a slab in which the robot may fit, in order of row, column and height. Each has three entries. */
export type SlabCells = number[];
export const CELL_ENTRIES = 3;
export const SPAN = 0;
/** The cell's column in the window. */
export const COLUMN = 1;
/** The cell's number within its tile, row by row. */
export const PLACE = 2;

/** Where a tile lies in a window. */
export interface Tile {
  /** Its low corner, in the window's cells. */
  west: number;
  south: number;
  /** Its side, in cells. */
  size: number;
  /** The height of the window's floor in the world, in units. */
  windowFloor: number;
}

/** The cells of each slab over a tile, by the slab's z. There is a heightfield for each posture. */
export function cellsBySlab(
  [heightfield, upright]: Heightfield[],
  { west, south, size, windowFloor }: Tile,
): Map<number, SlabCells> {
  const { columnStarts, channels, patchSlots } = heightfield.data;
  const { words, columnsX, columnsY } = heightfield;
  const bySlab = new Map<number, SlabCells>();
  let lastZ: number | undefined;
  let cells: SlabCells = [];
  for (let y = Math.max(south, 0); y < Math.min(south + size, columnsY); y++) {
    for (let x = Math.max(west, 0); x < Math.min(west + size, columnsX); x++) {
      const column = y * columnsX + x;
      for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
        let mayFit = patchSlots[span];
        for (let word = 0; word < words; word++) mayFit |= channels[span * words + word] & OWN_CHANNELS;
        // The robot fits crouched wherever it fits upright, but its pinch points differ.
        if (!mayFit && !upright?.data.patchSlots[span]) continue;
        const z = slabAt(Math.floor((windowFloor + heightfield.height(span)) / CELL), size);
        if (z !== lastZ) {
          lastZ = z;
          cells = bySlab.get(z) ?? [];
          bySlab.set(z, cells);
        }
        cells.push(span, column, (y - south) * size + x - west);
      }
    }
  }
  return bySlab;
}
