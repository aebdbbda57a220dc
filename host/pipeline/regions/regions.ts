// The `polygons` stage: turns a window's heightfield into the polygons of its slabs.
import { CELL } from '../../../engine/layout.ts';
import { type Slab, slabFloor } from '../../navmesh/slab.ts';
import type { BuildConfig } from '../config.ts';
import type { Scratch } from '../scratch.ts';
import type { Job } from '../tiles/schedule.ts';
import { ChannelSetTable } from './channel-set-table.ts';
import type { Heightfield } from './heightfield.ts';
import { Layer } from './layer.ts';
import { selectPassages } from './passages.ts';
import { PinchGraph } from './pinch-graph.ts';
import { polygonize, type Records } from './polygons.ts';
import { cellsBySlab, type SlabCells } from './slab-cells.ts';

/** The job's slabs that hold any polygons. There is a heightfield for each posture, the lowest first. */
export function slabsOf(job: Job, heightfields: Heightfield[], config: BuildConfig, scratch: Scratch): Slab[] {
  const { tileSize, channels } = config.settings;
  const postures = heightfields.map((heightfield, i) => ({
    heightfield,
    pinchGraph: new PinchGraph(heightfield, config),
    kept: scratch.uninitialized(`kept ${i}`, heightfield.data.channels.length).fill(0),
  }));
  const layer = new Layer(postures, new ChannelSetTable(channels, config.period, postures.length), tileSize);
  const windowFloor = Math.round(job.corner[2] * CELL);

  const recordsOf = (cells: SlabCells, floor: number) => {
    for (const { pinchGraph, kept } of postures) {
      pinchGraph.load(cells);
      if (pinchGraph.refinedCount) selectPassages(pinchGraph, kept, scratch);
    }
    const records: Records = { polygons: [], sets: [] };
    let remaining = cells;
    while (remaining.length) {
      remaining = layer.fill(remaining, floor);
      polygonize(layer, config.robot.maxSlope, records);
    }
    return records;
  };

  const { min, max } = job.slabs;
  const slabs: Slab[] = [];
  for (let y = min[1]; y <= max[1]; y++) {
    for (let x = min[0]; x <= max[0]; x++) {
      const west = (x * tileSize - job.corner[0]) | 0;
      const south = (y * tileSize - job.corner[1]) | 0;
      for (const [z, cells] of cellsBySlab(heightfields, { west, south, size: tileSize, windowFloor })) {
        if (z < min[2] || z > max[2]) continue;
        const { polygons, sets } = recordsOf(cells, slabFloor(z, tileSize) * CELL - windowFloor);
        if (sets.length) slabs.push({ x, y, z, polygons: new Int32Array(polygons), ...layer.sets.attributesOf(sets) });
      }
    }
  }
  return slabs;
}
