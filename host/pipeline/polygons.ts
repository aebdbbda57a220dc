// The `polygons` stage: from a window's heightfield to its slabs. The work is in fallback-cpu/kernels/polygons/.
import { type Batch, type HeightfieldData, paramsOf } from '../../engine/contract.ts';
import { CELL, SLAB_HEADER_WORDS } from '../../engine/layout.ts';
import type { Point3 } from '../base/bounds.ts';
import { type Slab, slabFloor } from '../navmesh/slab.ts';
import type { BuildConfig } from './config.ts';
import type { Scratch } from './scratch.ts';
import type { Job } from './tiles/schedule.ts';

/** Where the robot fits as low as it goes, and if it crouches, where it fits upright. */
export interface Heightfields {
  low: HeightfieldData;
  upright?: Pick<HeightfieldData, 'channels' | 'patchSlots' | 'patchChannels'>;
}

/** The job's slabs that hold any polygons. */
export function slabsOf(job: Job, batch: Batch, fields: Heightfields, config: BuildConfig, scratch: Scratch): Slab[] {
  const wasm = scratch.wasm('polygons');
  const { low, upright } = fields;
  const copyIn = (array?: Int32Array) => wasm.copyIn(array ?? new Int32Array(0));
  const buffers = {
    params: copyIn(paramsOf(batch)),
    tiling: copyIn(tilingOf(job, fields, config)),
    columnStarts: copyIn(low.columnStarts),
    surfaces: copyIn(low.surfaces),
    speedLosses: copyIn(low.speedLosses),
    channels: copyIn(low.channels),
    patchSlots: copyIn(low.patchSlots),
    patchChannels: copyIn(low.patchChannels),
    uprightChannels: copyIn(upright?.channels),
    uprightPatchSlots: copyIn(upright?.patchSlots),
    uprightPatchChannels: copyIn(upright?.patchChannels),
    slabs: wasm.free,
  };
  const words = wasm.kernels.makePolygons(buffers);
  return readSlabs(wasm.view({ ...buffers.slabs, words }), job.slabs.min);
}

/** The fields of `Tiling` in make-polygons.ts, in order. */
function tilingOf(
  { slabs: { min, max }, corner }: Job,
  { low, upright }: Heightfields,
  config: BuildConfig,
): Int32Array {
  const { tileSize, channels, refinement } = config.settings;
  const slotWords = config.footprint.words * refinement ** 2;
  return Int32Array.of(
    min[0] * tileSize - corner[0],
    min[1] * tileSize - corner[1],
    slabFloor(min[2], tileSize) * CELL - Math.round(corner[2] * CELL),
    ...max.map((last, axis) => last - min[axis] + 1),
    tileSize,
    channels,
    config.period,
    Math.ceil(Math.tan(config.robot.maxSlope) * CELL),
    Number(Boolean(upright)),
    Number(low.speedLosses.length > 0),
    low.patchChannels.length / slotWords,
    (upright?.patchChannels.length ?? 0) / slotWords,
  );
}

/** Each slab gets memory of its own, since it may outlive the others. */
function readSlabs(words: Int32Array, first: Point3): Slab[] {
  const slabs: Slab[] = [];
  for (let at = 0; at < words.length;) {
    const start = at + SLAB_HEADER_WORDS;
    const middle = start + words[at + 3];
    const end = middle + words[at + 4];
    const slab = {
      x: first[0] + words[at],
      y: first[1] + words[at + 1],
      z: first[2] + words[at + 2],
      polygons: words.slice(start, middle),
    };
    slabs.push(end > middle ? { ...slab, attributes: words.slice(middle, end) } : slab);
    at = end;
  }
  return slabs;
}
