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
import { polygonize } from './polygons.ts';
import { cellsBySlab, type SlabCells } from './slab-cells.ts';

/** The job's slabs that hold any polygons. */
export function slabsOf(job: Job, heightfield: Heightfield, config: BuildConfig, scratch: Scratch): Slab[] {
  const { tileSize, channels } = config.settings;
  const layer = new Layer(heightfield, new ChannelSetTable(channels, config.period), tileSize);
  const pinchGraph = new PinchGraph(heightfield, config);
  const kept = scratch.uninitialized('kept', heightfield.data.channels.length).fill(0);
  const windowFloor = Math.round(job.corner[2] * CELL);

  const polygonsOf = (cells: SlabCells, floor: number) => {
    pinchGraph.load(cells);
    if (pinchGraph.refinedCount) selectPassages(pinchGraph, kept, scratch);
    const records: number[] = [];
    let remaining = cells;
    while (remaining.length) {
      remaining = layer.fill(remaining, kept, floor);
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
      for (const [z, cells] of cellsBySlab(heightfield, { west, south, size: tileSize, windowFloor })) {
        if (z < min[2] || z > max[2]) continue;
        const records = polygonsOf(cells, slabFloor(z, tileSize) * CELL - windowFloor);
        if (records.length) slabs.push({ x, y, z, polygons: new Int32Array(records) });
      }
    }
  }
  return slabs;
}
