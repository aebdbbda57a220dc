// Where the kernels found the obstacle that keeps the robot from a spot.
import {
  CELL,
  FROM_A,
  HEIGHT_BITS,
  MASK_WORDS,
  NO_SPAN,
  SOMEWHERE,
  STEP_MASKS,
  STEP_WORDS,
  SUBCELL_OFFSET,
  SUBCELLS,
  SUBCELLS_ACROSS,
} from '../../engine/layout.ts';
import { patchMaskSide } from '../../engine/contract.ts';
import { runKernels } from '../../fallback-cpu/backend.ts';
import { channelOf } from '../navmesh/channels.ts';
import { VERTICAL_REACH } from '../navmesh/locate.ts';
import { slabAt } from '../navmesh/slab.ts';
import { batchOf, scheduleOf } from '../pipeline/batches.ts';
import { quantize } from '../pipeline/quantize.ts';
import type { Recipe } from '../pipeline/recipe.ts';
import type { Scratch } from '../pipeline/scratch.ts';
import { bitOf, wordOf } from '../pipeline/terrain.ts';
import type { Goal, Point } from '../pose.ts';
import { type Point3, soupOf } from '../scene.ts';
import type { Solid } from './solid.ts';

/**
 * Runs the kernels again around the spot. Returns the nearest obstacle that rules out its yaw, or any yaw if it has
 * none, with the height of the ground before it; the spot itself if it has no ground; nothing if nothing is in the way.
 */
export function findBlocker(solid: Solid, scratch: Scratch, recipe: Recipe, spot: Goal): Point | undefined {
  const { cellSize, tileSize, channels } = recipe.settings;
  const { footprint } = recipe;
  const around = (sign: number) =>
    [spot.x, spot.y, spot.z].map(
      (value, axis) => value + sign * cellSize * (axis < 2 ? recipe.border : recipe.verticalBorder),
    ) as Point3;
  const scene = soupOf(Float64Array.from(solid.trianglesIn({ min: around(-1), max: around(1) }).flat(2)));
  const slab: Point3 = [
    Math.floor(spot.x / cellSize / tileSize),
    Math.floor(spot.y / cellSize / tileSize),
    slabAt(spot.z / cellSize, tileSize),
  ];
  const schedule = scheduleOf(quantize(scene, cellSize, recipe.robot.maxSlope, scratch), recipe, {
    slabs: { min: slab.with(2, slab[2] - 1) as Point3, max: slab.with(2, slab[2] + 1) as Point3 },
  });
  const [job] = schedule.jobs;
  if (!job) return spot;

  const machine = scratch.machine('kernels');
  runKernels(machine, batchOf(schedule, job, recipe, scratch));
  const [columnStarts, surfaces, visited, steps, obstacles] = [
    'columnStarts',
    'surfaces',
    'visited',
    'steps',
    'obstacles',
  ].map((name) => machine.view(name));
  const { columnsX, columnsY } = job.window;
  const heightOf = (span: number) => (job.corner[2] + (surfaces[span] & HEIGHT_BITS) / CELL) * cellSize;
  const [cellX, cellY] = [Math.floor(spot.x / cellSize), Math.floor(spot.y / cellSize)];
  const [x, y] = [cellX - job.corner[0], cellY - job.corner[1]];
  if (x < 0 || y < 0 || x >= columnsX || y >= columnsY) return spot;
  let start = NO_SPAN;
  for (
    let span = columnStarts[y * columnsX + x], least = VERTICAL_REACH;
    span < columnStarts[y * columnsX + x + 1];
    span++
  ) {
    if (Math.abs(heightOf(span) - spot.z) <= least) [start, least] = [span, Math.abs(heightOf(span) - spot.z)];
  }
  if (start === NO_SPAN) return spot;

  const channel = spot.yaw === undefined ? undefined : channelOf(spot.yaw, channels) % recipe.period;
  const side = patchMaskSide(footprint.reach);
  const found = machine.run('walkFrom', 'walk links blocked visited steps obstacles', start, 0);
  const groundBefore = (step: number): number => {
    const before = step && footprint.walk[STEP_WORDS * step + FROM_A] >> 2;
    return visited[before] === NO_SPAN ? groundBefore(before) : visited[before];
  };
  let nearest: Point | undefined;
  let least = Infinity;
  for (const [i, step] of steps.subarray(0, found).entries()) {
    for (let subcell = 0; subcell < SUBCELLS; subcell++) {
      if (!(obstacles[2 * i + (subcell >> 5)] & (1 << subcell))) continue;
      const entry = MASK_WORDS * (STEP_MASKS * (wordOf(channel ?? 0) * visited.length + step) + subcell);
      if (channel !== undefined && !(footprint.masks[entry + SOMEWHERE] & bitOf(channel))) continue;
      const offset = footprint.walk[STEP_WORDS * step + SUBCELL_OFFSET] + (subcell >> 3) * side + (subcell & 7);
      const place = (cell: number, subcells: number) =>
        (cell + (subcells - (side >> 1) + 0.5) / SUBCELLS_ACROSS) * cellSize;
      const point = {
        x: place(cellX, offset % side),
        y: place(cellY, Math.floor(offset / side)),
        z: heightOf(groundBefore(step)),
      };
      const distance = Math.hypot(point.x - spot.x, point.y - spot.y);
      if (distance < least) [nearest, least] = [point, distance];
    }
  }
  return nearest;
}
