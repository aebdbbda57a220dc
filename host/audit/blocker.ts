// Where the kernels found the obstacle that keeps the robot from a spot.
import {
  CELL,
  FROM_A,
  GUARD_CHANNELS,
  HEIGHT_BITS,
  MASK_WORDS,
  NO_SPAN,
  SOMEWHERE,
  STEP_MASKS,
  STEP_WORDS,
  SUBCELLS,
  SUBCELLS_ACROSS,
  SUBCELL_OFFSET,
  WORD_CHANNELS,
} from '../../engine/layout.ts';
import { runStages, type StageBuffers } from '../../fallback-cpu/backend.ts';
import type { WasmInstance } from '../../fallback-cpu/wasm-instance.ts';
import type { Point3 } from '../base/bounds.ts';
import { type Goal, type Point, VERTICAL_REACH } from '../base/pose.ts';
import { soupOf } from '../base/scene.ts';
import { channelOf } from '../navmesh/channels.ts';
import { slabAt } from '../navmesh/slab.ts';
import { type BuildConfig, withSubcellHeights } from '../pipeline/config.ts';
import type { Scratch } from '../pipeline/scratch.ts';
import { addMarkings, type Marked } from '../pipeline/tiles/markings.ts';
import { quantize } from '../pipeline/tiles/quantize.ts';
import { batchOf, type Job, type Schedule, scheduleOf } from '../pipeline/tiles/schedule.ts';
import type { CollisionScene } from './collision-scene.ts';

/** A window on which the stages have been run. */
interface Rebuilt {
  config: BuildConfig;
  job: Job;
  wasm: WasmInstance;
  buffers: StageBuffers;
}

/**
 * Runs the kernels again around the spot, and returns the nearest obstacle that rules out its yaw, or any yaw if it
 * has none. The point's height is that of the ground just before the obstacle. If the spot has no ground, the result
 * is the spot itself. If nothing is in the way, it is undefined.
 */
export function findBlocker(
  solid: CollisionScene,
  scratch: Scratch,
  given: BuildConfig,
  spot: Goal,
  marked: Marked = {},
): Point | undefined {
  const rebuilt = rebuildAround(solid, scratch, given, spot, marked);
  const start = rebuilt ? spanUnder(rebuilt, spot) : NO_SPAN;
  return rebuilt && start !== NO_SPAN ? nearestObstacle(rebuilt, start, spot) : spot;
}

/** Likewise, the nearest place under the footprint that is blocked only because it is not confirmed. */
export function findDoubt(solid: CollisionScene, scratch: Scratch, config: BuildConfig, spot: Goal): Point | undefined {
  const rebuilt = rebuildAround(solid, scratch, config, spot, {});
  const confirmed = rebuilt?.buffers.confirmed;
  const start = confirmed ? spanUnder(rebuilt, spot) : NO_SPAN;
  if (!confirmed || start === NO_SPAN) return undefined;
  const doubts = rebuilt.wasm.view(confirmed.blocked);
  rebuilt.wasm.view(rebuilt.buffers.blocked).forEach((subcells, at) => (doubts[at] &= ~subcells));
  return nearestObstacle({ ...rebuilt, buffers: { ...rebuilt.buffers, blocked: confirmed.blocked } }, start, spot);
}

function rebuildAround(
  solid: CollisionScene,
  scratch: Scratch,
  given: BuildConfig,
  spot: Point,
  marked: Marked,
): Rebuilt | undefined {
  const config = marked.faces?.length ? withSubcellHeights(given) : given;
  const schedule = scheduleAround(solid, scratch, config, spot, marked);
  const [job] = schedule.jobs;
  const wasm = scratch.wasm('blocker');
  return job && { config, job, wasm, buffers: runStages(wasm, batchOf(schedule, job, config, scratch)) };
}

function nearestObstacle(rebuilt: Rebuilt, start: number, spot: Goal): Point | undefined {
  let nearest: Point | undefined;
  let leastDistance = Infinity;
  for (const point of obstaclesAround(rebuilt, start, spot)) {
    const distance = Math.hypot(point.x - spot.x, point.y - spot.y);
    if (distance >= leastDistance) continue;
    nearest = point;
    leastDistance = distance;
  }
  return nearest;
}

/** Schedules the spot's slab and those above and below it, with only the triangles that can affect the spot. */
function scheduleAround(
  solid: CollisionScene,
  scratch: Scratch,
  config: BuildConfig,
  spot: Point,
  marked: Marked,
): Schedule {
  const { cellSize, tileSize } = config.settings;
  const sideways = cellSize * config.border;
  const vertical = cellSize * config.verticalBorder;
  const min: Point3 = [spot.x - sideways, spot.y - sideways, spot.z - vertical];
  const max: Point3 = [spot.x + sideways, spot.y + sideways, spot.z + vertical];
  const scene = soupOf(Float64Array.from(solid.trianglesIn({ min, max }).flat(2)));
  const geometry = quantize(scene, cellSize, config.robot.maxSlope, scratch);
  const prisms = solid.cloud?.prismsIn({ min, max });

  const x = Math.floor(spot.x / cellSize / tileSize);
  const y = Math.floor(spot.y / cellSize / tileSize);
  const z = slabAt(spot.z / cellSize, tileSize);
  const schedule = scheduleOf(geometry, config, { prisms, slabs: { min: [x, y, z - 1], max: [x, y, z + 1] } });
  addMarkings(schedule.jobs, schedule.origin, marked, config, scratch);
  return schedule;
}

/** The span in the spot's column that is nearest to it in height, or `NO_SPAN` if none is within reach. */
function spanUnder(rebuilt: Rebuilt, spot: Point): number {
  const { config, job, wasm, buffers } = rebuilt;
  const { columnsX, columnsY } = job.window;
  const x = Math.floor(spot.x / config.settings.cellSize) - job.corner[0];
  const y = Math.floor(spot.y / config.settings.cellSize) - job.corner[1];
  if (x < 0 || y < 0 || x >= columnsX || y >= columnsY) return NO_SPAN;

  const columnStarts = wasm.view(buffers.columnStarts);
  const column = y * columnsX + x;
  let nearest = NO_SPAN;
  let leastGap = VERTICAL_REACH;
  for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
    const gap = Math.abs(heightOf(rebuilt, span) - spot.z);
    if (gap > leastGap) continue;
    nearest = span;
    leastGap = gap;
  }
  return nearest;
}

/** Walks the footprint from a span, and yields the centre of each blocked subcell that rules out the spot's yaw. */
function* obstaclesAround(rebuilt: Rebuilt, start: number, spot: Goal): Generator<Point> {
  const { config, wasm, buffers } = rebuilt;
  const { footprint, settings } = config;
  const count = wasm.kernels.walkFootprint({ ...buffers, start, distance: 0 });
  const steps = wasm.view(buffers.obstacleSteps).subarray(0, count);
  const obstacles = wasm.view(buffers.obstacles);

  const channel = spot.yaw === undefined ? undefined : channelOf(spot.yaw, settings.channels) % config.period;
  const rulesOutYaw = (step: number, subcell: number) => {
    if (channel === undefined) return true;
    const entry = STEP_MASKS * (Math.floor(channel / WORD_CHANNELS) * buffers.walkLength + step) + subcell;
    const bit = 1 << (GUARD_CHANNELS + (channel % WORD_CHANNELS));
    return (footprint.masks[MASK_WORDS * entry + SOMEWHERE] & bit) !== 0;
  };
  const side = footprint.patchMaskSide;
  /** Along one axis, from a place in the table of subcell offsets, whose middle is the first subcell of the spot's cell. */
  const toMetres = (spotCoordinate: number, place: number) => {
    const cell = Math.floor(spotCoordinate / settings.cellSize);
    return (cell + (place - (side >> 1) + 0.5) / SUBCELLS_ACROSS) * settings.cellSize;
  };

  for (const [i, step] of steps.entries()) {
    const z = heightOf(rebuilt, groundBefore(rebuilt, step));
    for (let subcell = 0; subcell < SUBCELLS; subcell++) {
      const isBlocked = obstacles[2 * i + (subcell >> 5)] & (1 << subcell);
      if (!isBlocked || !rulesOutYaw(step, subcell)) continue;
      const offset = footprint.walk[STEP_WORDS * step + SUBCELL_OFFSET] + (subcell >> 3) * side + (subcell & 7);
      yield { x: toMetres(spot.x, offset % side), y: toMetres(spot.y, Math.floor(offset / side)), z };
    }
  }
}

/** The last span that the walk stood on before it took a step. */
function groundBefore(rebuilt: Rebuilt, step: number): number {
  const previous = step === 0 ? 0 : rebuilt.config.footprint.walk[STEP_WORDS * step + FROM_A] >> 2;
  const span = rebuilt.wasm.view(rebuilt.buffers.visited)[previous];
  return span === NO_SPAN ? groundBefore(rebuilt, previous) : span;
}

/** In metres. */
function heightOf({ config, job, wasm, buffers }: Rebuilt, span: number): number {
  const units = wasm.view(buffers.surfaces)[span] & HEIGHT_BITS;
  return (job.corner[2] + units / CELL) * config.settings.cellSize;
}
