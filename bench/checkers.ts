// The paper's two state checkers. Each returns the height of the ground under a valid pose, and else NaN.
import { CELL, FROM_A, FROM_B, HEIGHT_BITS, NO_SPAN, STEP_WORDS, SUBCELL_OFFSET } from '../engine/layout.ts';
import { patchMaskSide } from '../engine/contract.ts';
import { runKernels } from '../fallback-cpu/backend.ts';
import { Machine } from '../fallback-cpu/machine.ts';
import { Scratch } from '../host/pipeline/scratch.ts';
import type { NavMesh, Point, Pose, Scene } from '../host/index.ts';
import { channelOf } from '../host/navmesh/channels.ts';
import { heightUnder, NOWHERE, sectorAt, VERTICAL_REACH } from '../host/navmesh/locate.ts';
import { batchOf, scheduleOf } from '../host/pipeline/batches.ts';
import { quantize } from '../host/pipeline/quantize.ts';
import { recipeFor } from '../host/pipeline/recipe.ts';
import { isolatedMask } from '../host/robot/masks.ts';
import { resolveSettings } from '../host/settings.ts';

export type Checker = (pose: Pose) => number;

/** Isolated-yaw masks are made beforehand, for every degree. */
const YAWS = 360;

export function meshChecker({ graph }: NavMesh): Checker {
  return (pose) => {
    const sector = sectorAt(graph, pose, pose.yaw);
    return sector === NOWHERE ? NaN : heightUnder(graph, sector, pose);
  };
}

/** Tests the mask of the pose's own yaw against walkable voxels. `ground` is the centres of those voxels. */
export function voxelChecker(
  scene: Scene,
  { robot, settings: { cellSize } }: NavMesh,
): { check: Checker; ground: Point[] } {
  const recipe = recipeFor(robot, resolveSettings({ cellSize, method: 'plain' }));
  const scratch = new Scratch();
  const schedule = scheduleOf(quantize(scene, cellSize, robot.maxSlope, scratch), recipe);
  const [job, ...more] = schedule.jobs;
  if (more.length) throw new Error('the voxel checker takes scenes of one batch, about 35 m across');
  const machine = new Machine();
  runKernels(machine, batchOf(schedule, job, recipe, scratch));
  const [columnStarts, surfaces, links, blocked] = ['columnStarts', 'surfaces', 'links', 'blocked'].map((name) =>
    machine.view(name),
  );
  const { columnsX, columnsY } = job.window;
  const heightOf = (span: number) => (job.corner[2] + (surfaces[span] & HEIGHT_BITS) / CELL) * cellSize;

  const ground: Point[] = [];
  for (let column = 0; column < columnsX * columnsY; column++) {
    const [x, y] = [column % columnsX, Math.floor(column / columnsX)].map(
      (cell, axis) => (job.corner[axis] + cell + 0.5) * cellSize,
    );
    for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++)
      if (!blocked[2 * span]) ground.push({ x, y, z: heightOf(span) });
  }

  const { walk, reach } = recipe.footprint;
  const side = patchMaskSide(reach);
  const visited = new Int32Array(walk.length / STEP_WORDS);
  const masks = Array.from({ length: YAWS }, (_, degree) => {
    const mask = isolatedMask(robot.footprint, (2 * Math.PI * degree) / YAWS, {
      pitch: cellSize,
      halfSide: cellSize / 2,
      radius: reach,
    });
    const offsetOf = (step: number) => walk[STEP_WORDS * step + SUBCELL_OFFSET];
    return visited.map(
      (_, step) => mask[(Math.floor(offsetOf(step) / side) >> 3) * (2 * reach + 1) + ((offsetOf(step) % side) >> 3)],
    );
  });

  const fits = (start: number, mask: Int32Array) => {
    visited[0] = start;
    for (let step = 1; step < mask.length; step++) {
      const [a, b] = [walk[STEP_WORDS * step + FROM_A], walk[STEP_WORDS * step + FROM_B]];
      visited[step] = links[4 * visited[a >> 2] + (a & 3)] || links[4 * visited[b >> 2] + (b & 3)];
      if (mask[step] && blocked[2 * visited[step]]) return false;
    }
    return start !== NO_SPAN && !blocked[2 * start];
  };
  const check: Checker = ({ x, y, z, yaw }) => {
    const column = (Math.floor(y / cellSize) - job.corner[1]) * columnsX + Math.floor(x / cellSize) - job.corner[0];
    for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
      if (Math.abs(heightOf(span) - z) <= VERTICAL_REACH && fits(span, masks[channelOf(yaw, YAWS)]))
        return heightOf(span);
    }
    return NaN;
  };
  return { check, ground };
}
