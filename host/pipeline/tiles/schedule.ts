// Splits a scene into windows that the kernels can take whole. Space without ground is in none of them.
import { type Batch, maxColumnsFor, maxVoxels, type Window } from '../../../engine/contract.ts';
import { CELL, CELL_SHIFT, TRIANGLE_WORDS } from '../../../engine/layout.ts';
import { type Bounds, boundsFrom, overlap, type Point3, unite } from '../../base/bounds.ts';
import { NavMeshError } from '../../base/errors.ts';
import { slabAt, slabFloor } from '../../navmesh/slab.ts';
import type { BuildConfig } from '../config.ts';
import type { Scratch } from '../scratch.ts';
import { blocksOfPrisms } from './prism-blocks.ts';
import type { Geometry } from './quantize.ts';
import { addGround, type Block, blocksOf, gather, hasGround, noGround } from './triangle-blocks.ts';

/** A window, and the slabs that it is run for. */
export interface Job {
  window: Window;
  /** Both ends included. */
  slabs: Bounds;
  /** The world cell at the window's low corner. Its height need not be whole. */
  corner: Point3;
  /** The box from which it needs triangles, their blocks' parts of the runs, and how many those hold. */
  surroundings: Bounds;
  parts: number[];
  triangles: number;
  /** The numbers of its chunks of prisms. */
  chunks: number[];
  markings?: Int32Array;
}

/** All that a thread needs to do any of the jobs. Without `runs`, there is one job at most, for all triangles. */
export interface Schedule {
  jobs: Job[];
  /** The world cell at which the windows' coordinates are zero. */
  origin: Point3;
  triangles: Int32Array;
  runs?: Int32Array;
  prisms: readonly Int32Array[];
}

export interface Extent {
  /** What was found among points, in chunks that each lie close together as seen from above. */
  prisms?: readonly Int32Array[];
  /** The slabs to build. */
  slabs?: Bounds;
  /** The mesh is the same however the scene is split; this is a parameter so that that can be tested. */
  maxColumns?: number;
}

const EVERYWHERE: Bounds = { min: [-Infinity, -Infinity, -Infinity], max: [Infinity, Infinity, Infinity] };
/** A window of over this many columns is split further if its ground is sparse, or to share out its triangles. */
const SMALL_WINDOW = 1 << 15;
const LEAST_FILL = 0.25;
const MANY_TRIANGLES = 1 << 19;

export function scheduleOf(geometry: Geometry, config: BuildConfig, extent: Extent = {}): Schedule {
  const { triangles } = geometry;
  const { prisms = [] } = extent;
  const { origin, blocks: ofPrisms } = blocksOfPrisms(prisms, geometry, config.settings.cellSize);
  const { kernelSettings, footprint, border } = config;
  const { tileSize } = config.settings;
  const oneTile = (tileSize + 2 * border) ** 2;
  const { slabs: all = EVERYWHERE, maxColumns = Math.max(maxColumnsFor(kernelSettings), oneTile) } = extent;
  const mended = Math.max(kernelSettings.bridgeCells, kernelSettings.overhangCells) + kernelSettings.overhangCells;

  const slabOf = (units: number, axis: number) => {
    const cell = origin[axis] + (units >> CELL_SHIFT);
    return axis === 2 ? slabAt(cell, tileSize) : Math.floor(cell / tileSize);
  };
  const around = (slabs: Bounds) => surroundingsOf(slabs, origin, config);
  const near = (blocks: Block[], slabs: Bounds) => {
    const box = around(slabs);
    return blocks.filter(({ reach }) => overlap(reach, box));
  };

  /** One job for the wanted slabs that have ground, however large it is. */
  function jobFor(blocks: Block[], wanted: Bounds): (Job & { fits: boolean }) | undefined {
    const box = around(wanted);
    const grounds = blocks
      .filter((block) => hasGround(block) && overlap(block.ground, box))
      .map(({ ground }) => intersect(ground, box));
    if (!grounds.length) return undefined;
    const ground = grow(grounds.reduce(unite), mended);
    const slabs = intersect(
      wanted,
      boundsFrom((axis) => [slabOf(ground.min[axis], axis), slabOf(ground.max[axis], axis)]),
    );
    if (slabs.min.some((first, axis) => first > slabs.max[axis])) return undefined;

    // The kernels leave a margin of the window empty, so it reaches that much past the ground.
    const surroundings = around(slabs);
    const window = windowOver(intersect(surroundings, grow(ground, mended)), origin, kernelSettings.levelShift);
    const count = blocks.reduce((sum, block) => sum + block.triangles, 0);
    const columns = window.columnsX * window.columnsY;
    const fill =
      grounds.reduce((sum, { min, max }) => sum + (max[0] - min[0]) * (max[1] - min[1]), 0) / CELL ** 2 / columns;
    const isWasteful =
      columns > Math.max(SMALL_WINDOW, (4 * (border + tileSize)) ** 2) && (fill < LEAST_FILL || count > MANY_TRIANGLES);
    const fits = columns <= maxColumns && columns * 32 * window.columnWords <= maxVoxels(footprint) && !isWasteful;
    return {
      window,
      slabs,
      corner: cornerOf(window),
      surroundings,
      parts: blocks.flatMap(({ from, to }) => [from, to]),
      triangles: count,
      chunks: blocks.flatMap(({ chunk }) => chunk ?? []),
      fits,
    };
  }

  function split(blocks: Block[], wanted: Bounds): Job[] {
    const nearby = near(blocks, wanted);
    const job = jobFor(nearby, wanted);
    if (!job || job.fits) return job ? [job] : [];
    return halvesOf(job.slabs).flatMap((half) => split(nearby, half));
  }

  const count = triangles.length / TRIANGLE_WORDS;
  if (count <= MANY_TRIANGLES) {
    const ground = geometry.ground ?? addGround(noGround(), triangles, 0, count);
    const job = jobFor([{ reach: EVERYWHERE, ground, triangles: count, from: 0, to: 0 }, ...near(ofPrisms, all)], all);
    if (!job || job.fits) return { jobs: job ? [job] : [], origin, triangles, prisms };
  }
  const { blocks, runs } = blocksOf(triangles);
  return { jobs: split([...blocks, ...ofPrisms], all), origin, triangles, runs, prisms };
}

/** Two jobs for the same triangles, prisms and markings, each with half of the slabs and the part of the window that those need. */
export function halveJob(job: Job, config: BuildConfig): Job[] {
  const { originX, originY, originZ } = job.window;
  const origin = [originX, originY, originZ].map((units, axis) => job.corner[axis] - units / CELL) as Point3;
  const { min, max } = boxOfWindow(job, config);
  const whole = { min, max: max.map((end) => end - 1) as Point3 };
  return halvesOf(job.slabs).map((slabs) => {
    const window = windowOver(
      intersect(surroundingsOf(slabs, origin, config), whole),
      origin,
      config.kernelSettings.levelShift,
    );
    return { ...job, slabs, window, corner: cornerOf(window) };
  });
}

/** In units. */
export function boxOfWindow({ window }: Job, { kernelSettings }: BuildConfig): Bounds {
  const min: Point3 = [window.originX, window.originY, window.originZ];
  const size = [window.columnsX * CELL, window.columnsY * CELL, (32 * window.columnWords) << kernelSettings.levelShift];
  return boundsFrom((axis) => [min[axis], min[axis] + size[axis]]);
}

/** It is valid until `scratch` is next used for a batch. */
export function batchOf(
  { triangles, runs, prisms }: Schedule,
  job: Job,
  { kernelSettings, footprint }: BuildConfig,
  scratch: Scratch,
): Batch {
  const own =
    runs &&
    gather(
      triangles,
      runs,
      job.parts,
      job.surroundings,
      scratch.uninitialized('batch', job.triangles * TRIANGLE_WORDS),
    );
  return {
    window: job.window,
    kernelSettings,
    footprint,
    triangles: own ?? triangles,
    prisms: joined(
      job.chunks.map((chunk) => prisms[chunk]),
      scratch,
    ),
    markings: job.markings ?? new Int32Array(0),
  };
}

function joined(chunks: Int32Array[], scratch: Scratch): Int32Array {
  const all = scratch.uninitialized(
    'batch prisms',
    chunks.reduce((words, { length }) => words + length, 0),
  );
  let at = 0;
  for (const chunk of chunks) {
    all.set(chunk, at);
    at += chunk.length;
  }
  return all;
}

/** Cuts a box of slabs across its longest side. */
function halvesOf({ min, max }: Bounds): Bounds[] {
  const sizes = max.map((last, axis) => last - min[axis] + 1);
  const axis = sizes.indexOf(Math.max(...sizes));
  if (sizes[axis] === 1)
    throw new NavMeshError('too-large', 'one tile and its border exceed a batch; use larger cells or smaller tiles');
  const middle = min[axis] + (sizes[axis] >> 1);
  return [
    { min, max: max.with(axis, middle - 1) as Point3 },
    { min: min.with(axis, middle) as Point3, max },
  ];
}

/** A box of slabs with its border, in units from the geometry's origin. */
function surroundingsOf(
  { min, max }: Bounds,
  origin: Point3,
  { border, verticalBorder, settings }: BuildConfig,
): Bounds {
  const { tileSize } = settings;
  return boundsFrom((axis) => {
    const unitsOf = (slab: number) =>
      ((axis === 2 ? slabFloor(slab, tileSize) : slab * tileSize) - origin[axis]) * CELL;
    const margin = (axis === 2 ? verticalBorder : border) * CELL;
    return [unitsOf(min[axis]) - margin, unitsOf(max[axis] + 1) + margin - 1];
  });
}

function cornerOf({ worldX, worldY, worldZ }: Window): Point3 {
  return [worldX, worldY, worldZ / CELL];
}

function windowOver({ min, max }: Bounds, origin: Point3, levelShift: number): Window {
  const [columnsX, columnsY] = [0, 1].map((axis) =>
    Math.max((max[axis] >> CELL_SHIFT) - (min[axis] >> CELL_SHIFT) + 1, 1),
  );
  const originZ = min[2] & -(1 << levelShift);
  return {
    originX: min[0] & -CELL,
    originY: min[1] & -CELL,
    originZ,
    worldX: origin[0] + (min[0] >> CELL_SHIFT),
    worldY: origin[1] + (min[1] >> CELL_SHIFT),
    worldZ: origin[2] * CELL + originZ,
    columnsX,
    columnsY,
    columnWords: (Math.max((max[2] >> levelShift) - (min[2] >> levelShift), 0) >> 5) + 1,
  };
}

/** Widens a box sideways. */
function grow({ min, max }: Bounds, cells: number): Bounds {
  return boundsFrom((axis) =>
    axis === 2 ? [min[axis], max[axis]] : [min[axis] - cells * CELL, max[axis] + cells * CELL],
  );
}

function intersect(a: Bounds, b: Bounds): Bounds {
  return boundsFrom((axis) => [Math.max(a.min[axis], b.min[axis]), Math.min(a.max[axis], b.max[axis])]);
}
