// The paper's two state checkers. Each returns the height of the ground under a valid pose, and else NaN.
import { CELL, FROM_A, FROM_B, HEIGHT_BITS, NO_SPAN, STEP_WORDS, SUBCELL_OFFSET } from '../engine/layout.ts';
import { runStages } from '../fallback-cpu/backend.ts';
import { WasmInstance } from '../fallback-cpu/wasm-instance.ts';
import type { NavMesh, Point, Pose, Scene } from '../host/index.ts';
import { channelOf } from '../host/navmesh/channels.ts';
import { VERTICAL_REACH } from '../host/base/pose.ts';
import { heightUnder, NOWHERE, sectorAt } from '../host/navmesh/locate.ts';
import { resolveSettings } from '../host/navmesh/settings.ts';
import { SUBCELL_BITS } from '../host/navmesh/slab.ts';
import { buildConfigFor } from '../host/pipeline/config.ts';
import { Scratch } from '../host/pipeline/scratch.ts';
import { quantize } from '../host/pipeline/tiles/quantize.ts';
import { batchOf, scheduleOf } from '../host/pipeline/tiles/schedule.ts';
import { sweptMask } from '../host/robot/masks.ts';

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
  const config = buildConfigFor(robot, resolveSettings({ cellSize, method: 'plain' }));
  const scratch = new Scratch();
  const schedule = scheduleOf(quantize(scene, cellSize, robot.maxSlope, scratch), config);
  const [job, ...more] = schedule.jobs;
  if (more.length) throw new Error('the voxel checker takes scenes of one batch, about 35 m across');
  const wasm = new WasmInstance();
  const buffers = runStages(wasm, batchOf(schedule, job, config, scratch));
  const columnStarts = wasm.view(buffers.columnStarts);
  const surfaces = wasm.view(buffers.surfaces);
  const connections = wasm.view(buffers.connections);
  const blocked = wasm.view(buffers.blocked);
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

  const { walk, reach, patchMaskSide: side } = config.footprint;
  const visited = new Int32Array(walk.length / STEP_WORDS);
  const masks = Array.from({ length: YAWS }, (_, degree) => {
    const mask = sweptMask(robot.footprint, (2 * Math.PI * degree) / YAWS, 0, {
      pitch: cellSize,
      halfSide: cellSize / 2,
      radius: reach,
    });
    const offsetOf = (step: number) => walk[STEP_WORDS * step + SUBCELL_OFFSET];
    return visited.map((_, step) => {
      const row = Math.floor(offsetOf(step) / side) >> SUBCELL_BITS;
      const column = (offsetOf(step) % side) >> SUBCELL_BITS;
      return mask[row * (2 * reach + 1) + column];
    });
  });

  const fits = (start: number, mask: Int32Array) => {
    visited[0] = start;
    for (let step = 1; step < mask.length; step++) {
      // Each names an earlier step, and in its low two bits the direction of the connection from there.
      const a = walk[STEP_WORDS * step + FROM_A];
      const b = walk[STEP_WORDS * step + FROM_B];
      visited[step] = connections[4 * visited[a >> 2] + (a & 3)] || connections[4 * visited[b >> 2] + (b & 3)];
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
