// The `polygons` stage: from a window's heightfield to its slabs. The work is in fallback-cpu/kernels/polygons/.
import { type Batch, FIT_ARRAYS, type FitData, type HeightfieldData, paramsOf } from '../../engine/contract.ts';
import { CELL, SLAB_HEADER_WORDS } from '../../engine/layout.ts';
import { packStruct, PARAMS, TILING } from '../../engine/params.ts';
import type { Point3 } from '../base/bounds.ts';
import { SECTIONS, type Slab, slabFloor } from '../navmesh/slab.ts';
import type { BuildConfig } from './config.ts';
import type { Scratch } from './scratch.ts';
import type { Job } from './tiles/schedule.ts';

/** Where the robot fits as low as it goes, and if it crouches, where it fits upright. */
export interface Heightfields {
  low: HeightfieldData;
  upright?: FitData & Pick<HeightfieldData, 'confirmed'>;
}

/** The job's slabs that hold any polygons. */
export function slabsOf(job: Job, batch: Batch, fields: Heightfields, config: BuildConfig, scratch: Scratch): Slab[] {
  const wasm = scratch.wasm('polygons');
  const { low, upright } = fields;
  const heights = upright ? [low, upright] : [low];
  const confirmed = heights.some((fits) => fits.confirmed) ? heights.map((fits) => fits.confirmed ?? fits) : [];
  const patches = config.settings.refinement ** 2;
  // In the layout of fits.ts.
  const sourceOf = (fits: FitData) => [
    ...FIT_ARRAYS.map((name) => wasm.copyIn(fits[name]).address),
    fits.patchChannels.length / patches / config.footprint.words,
    fits.subchannels.length / patches,
  ];
  const counts = {
    hasSpeeds: Number(low.speedLosses.length > 0),
    heights: heights.length,
    postures: heights.length + confirmed.length,
  };
  const buffers = {
    params: wasm.copyIn(packStruct(PARAMS, paramsOf(batch))),
    tiling: wasm.copyIn(packStruct(TILING, { ...tilingOf(job, config), ...counts })),
    columnStarts: wasm.copyIn(low.columnStarts),
    surfaces: wasm.copyIn(low.surfaces),
    speedLosses: wasm.copyIn(low.speedLosses),
    postures: wasm.copyIn(Int32Array.from([...heights, ...confirmed].flatMap(sourceOf))),
    slabs: wasm.free,
  };
  const words = wasm.kernels.makePolygons(buffers);
  return readSlabs(wasm.view({ ...buffers.slabs, words }), job.slabs.min);
}

function tilingOf({ slabs: { min, max }, corner }: Job, { settings, robot }: BuildConfig) {
  const { tileSize } = settings;
  const [slabsX, slabsY, slabsZ] = max.map((last, axis) => last - min[axis] + 1);
  const [west, south] = [0, 1].map((axis) => min[axis] * tileSize - corner[axis]);
  const floor = slabFloor(min[2], tileSize) * CELL - Math.round(corner[2] * CELL);
  const maxRise = Math.ceil(Math.tan(robot.maxSlope) * CELL);
  return { west, south, floor, slabsX, slabsY, slabsZ, tileSize, maxRise, isCar: Number(robot.minTurningRadius > 0) };
}

/** Each slab gets memory of its own, since it may outlive the others. */
function readSlabs(words: Int32Array, first: Point3): Slab[] {
  const slabs: Slab[] = [];
  let at = 0;
  const take = (length: number) => words.slice(at, (at += length));
  while (at < words.length) {
    const [x, y, z, polygonWords, ...lengths] = take(SLAB_HEADER_WORDS);
    const slab = { x: first[0] + x, y: first[1] + y, z: first[2] + z, polygons: take(polygonWords) };
    SECTIONS.forEach((name, i) => lengths[i] && Object.assign(slab, { [name]: take(lengths[i]) }));
    slabs.push(slab);
  }
  return slabs;
}
