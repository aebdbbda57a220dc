// Sorts a field's cells into slabs, and hands each storey of a slab to the polygon maker.
import { CELL, CELL_SHIFT, OWN_CHANNELS } from '../../engine/layout.ts';
import { type Slab, slabAt, slabFloor } from '../navmesh/slab.ts';
import type { Job } from './batches.ts';
import { selectPassages } from './passages.ts';
import { PinchGraph } from './pinch-graph.ts';
import { Layer, polygonize } from './polygons.ts';
import type { Recipe } from './recipe.ts';
import type { Scratch } from './scratch.ts';
import { SetTable } from './set-table.ts';
import type { Terrain } from './terrain.ts';

/** The job's slabs that hold any polygons. */
export function slabsOf(job: Job, terrain: Terrain, recipe: Recipe, scratch: Scratch): Slab[] {
  const { tileSize, channels } = recipe.settings;
  const sets = new SetTable(channels, recipe.period);
  const layer = new Layer(tileSize, terrain.refinement);
  const floorUnits = Math.round(job.corner[2] * CELL);
  const pinches = new PinchGraph(terrain, recipe);
  const kept = scratch.dirty('kept', terrain.field.channels.length).fill(0);
  const slabs: Slab[] = [];

  for (let y = job.slabs.min[1]; y <= job.slabs.max[1]; y++) {
    for (let x = job.slabs.min[0]; x <= job.slabs.max[0]; x++) {
      const [west, south] = [(x * tileSize - job.corner[0]) | 0, (y * tileSize - job.corner[1]) | 0];
      const slabOf = (span: number) => slabAt(Math.floor((floorUnits + terrain.height(span)) / CELL), tileSize);
      for (const [z, cells] of cellsBySlab(terrain, west, south, tileSize, slabOf)) {
        if (z < job.slabs.min[2] || z > job.slabs.max[2]) continue;
        const floor = slabFloor(z, tileSize) * (1 << CELL_SHIFT) - floorUnits;
        pinches.load(cells);
        if (pinches.refined) selectPassages(pinches, terrain.refinement, kept, scratch);
        const records: number[] = [];
        for (let rest = cells; rest.length;) {
          rest = fillLayer(layer, rest, terrain, kept, sets, floor);
          polygonize(layer, terrain, sets, recipe.robot.maxSlope, records);
        }
        if (records.length) slabs.push({ x, y, z, polygons: new Int32Array(records) });
      }
    }
  }
  return slabs;
}

/** For each slab over a tile, the span, column and place in the tile of each cell in which the robot may fit. */
function cellsBySlab(
  terrain: Terrain,
  west: number,
  south: number,
  tileSize: number,
  slabOf: (span: number) => number,
): Map<number, number[]> {
  const { columnStarts, channels, detailOf } = terrain.field;
  const { words, columnsX, columnsY } = terrain;
  const bySlab = new Map<number, number[]>();
  let last: number | undefined;
  let cells: number[] = [];
  for (let row = Math.max(south, 0); row < Math.min(south + tileSize, columnsY); row++) {
    for (let cell = Math.max(west, 0); cell < Math.min(west + tileSize, columnsX); cell++) {
      const column = row * columnsX + cell;
      for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
        let any = detailOf[span];
        for (let word = 0; word < words; word++) any |= channels[span * words + word] & OWN_CHANNELS;
        if (!any) continue;
        const z = slabOf(span);
        if (z !== last) cells = bySlab.get((last = z)) ?? bySlab.set(z, []).get(z)!;
        cells.push(span, column, (row - south) * tileSize + cell - west);
      }
    }
  }
  return bySlab;
}

/** Puts the lowest cell of each column into the layer, and returns the others. */
function fillLayer(
  layer: Layer,
  cells: number[],
  terrain: Terrain,
  kept: Int32Array,
  sets: SetTable,
  floor: number,
): number[] {
  const { words } = terrain;
  const rest: number[] = [];
  for (let i = 0; i < cells.length; i += 3) {
    const span = cells[i];
    const place = cells[i + 2];
    if (i && place === cells[i - 1]) {
      rest.push(span, cells[i + 1], place);
      continue;
    }
    layer.spans[place] = span;
    layer.columns[place] = cells[i + 1];
    layer.heights[place] = terrain.height(span) - floor;

    let isCut = 0;
    for (let word = 0; word < words; word++) {
      sets.words[word] = terrain.whole(span, word);
      isCut |= kept[span * words + word] & ~sets.words[word];
    }
    if (!isCut) {
      layer.cellSets[place] = sets.intern();
      continue;
    }
    layer.hasPatches = true;
    for (let patch = 0; patch < terrain.patches; patch++) {
      for (let word = 0; word < words; word++) {
        sets.words[word] = terrain.whole(span, word) | (terrain.patch(span, word, patch) & kept[span * words + word]);
      }
      layer.patchSets[layer.patchAt(place, patch)] = sets.intern();
    }
  }
  return rest;
}
