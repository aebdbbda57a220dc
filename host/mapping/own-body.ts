// What the robot's own pose tells the map: where its body is there is nothing else, and where it stands there is ground.
import type { Pose } from '../base/pose.ts';
import { circumradius, footprintTest } from '../robot/footprint.ts';
import type { Robot } from '../robot/robot.ts';
import type { MapSettings } from './options.ts';
import { fitPlane } from './surfels/plane-fit.ts';
import {
  BLOCK_SHIFT,
  EVIDENCE,
  FLAGS,
  HAS_PLANE,
  MEAN,
  NO_SURFEL,
  NORMAL,
  RECORD,
  SEEN_FROM_ABOVE,
  type Surfels,
  UNIT,
  WEIGHT,
} from './surfels/surfels.ts';

/** The body's filter is this many metres wider and taller than the robot, and begins this far above the ground. */
const BODY_MARGIN = 0.05;
/** Ground under the robot may rise this steeply from its position, as on stairs. */
const STEEPEST_GROUND = 1;
/** Ground is level if at most this share of it is over so many metres above or below the robot's position. */
const MOST_UNEVEN = 0.05;
const LEVEL = 0.05;

/** Whether a point is on the robot itself. */
export function bodyTest(robot: Robot, pose: Pose): (x: number, y: number, z: number) => boolean {
  const isOver = footprintTest(robot.footprint, pose, BODY_MARGIN);
  return (x, y, z) => z > pose.z + BODY_MARGIN && z < pose.z + robot.height + BODY_MARGIN && isOver(x, y);
}

/** Removes what was seen where the body now is, such as a person who stood there. What the robot may stand on stays. */
export function clearBody(surfels: Surfels, pose: Pose, { robot, voxelSize }: MapSettings): void {
  const isOver = footprintTest(robot.footprint, pose, 0);
  const floor = Math.floor(pose.z / voxelSize);
  const normal = new Float64Array(3);
  const isInBody = (x: number, y: number, z: number) => {
    const height = z - pose.z;
    if (height <= BODY_MARGIN || height >= robot.height + BODY_MARGIN || !isOver(x, y)) return false;
    if (height > robot.maxStep + BODY_MARGIN + STEEPEST_GROUND * Math.hypot(x - pose.x, y - pose.y)) return true;
    // This low, it may be part of a stair, unless it stands on the robot's own floor and is not level.
    const [i, j, k] = [x, y, z].map((metres) => Math.floor(metres / voxelSize));
    const hasFloor = (dx: number, dy: number) => hasSurfelBetween(surfels, i + dx, j + dy, floor - 1, floor);
    const standsOnFloor = [-1, 0, 1].some((dy) => [-1, 0, 1].some((dx) => hasFloor(dx, dy)));
    return standsOnFloor && !(fitPlane(surfels, i, j, k, 1, normal) && Math.abs(normal[2]) > Math.SQRT1_2);
  };

  const reach = circumradius(robot.footprint);
  const blockOf = (metres: number) => Math.floor(metres / voxelSize) >> BLOCK_SHIFT;
  for (let y = blockOf(pose.y - reach); y <= blockOf(pose.y + reach); y++) {
    for (let x = blockOf(pose.x - reach); x <= blockOf(pose.x + reach); x++) {
      for (let z = blockOf(pose.z); z <= blockOf(pose.z + robot.height + BODY_MARGIN); z++) {
        const block = surfels.block(x, y, z);
        for (let at = (block?.end ?? 0) - RECORD; block && at >= 0; at -= RECORD) {
          const metres = (axis: number) => block.position(at, axis) * voxelSize;
          if (isInBody(metres(0), metres(1), metres(2))) surfels.remove(block, at);
        }
      }
    }
  }
}

function hasSurfelBetween(surfels: Surfels, x: number, y: number, bottom: number, top: number): boolean {
  for (let z = bottom; z <= top; z++) {
    if ((surfels.around(x, y, z)?.find(x, y, z) ?? NO_SURFEL) !== NO_SURFEL) return true;
  }
  return false;
}

/**
 * Lays weak, level surfels where the robot stands and nothing has been seen, with the margin that a cell's mask needs.
 * If what has been seen under the robot is not level, as on stairs, they would be false steps, and none are laid.
 */
export function addFooting(surfels: Surfels, pose: Pose, { robot, settings, voxelSize }: MapSettings): void {
  const margin = settings.cellSize + settings.clearance;
  const isInMargin = footprintTest(robot.footprint, pose, margin);
  const isUnder = footprintTest(robot.footprint, pose, 0);
  const reach = Math.ceil((circumradius(robot.footprint) + margin) / voxelSize);
  const middleX = Math.floor(pose.x / voxelSize);
  const middleY = Math.floor(pose.y / voxelSize);
  const z = Math.floor(pose.z / voxelSize);
  const level = Math.ceil(LEVEL / voxelSize);
  const unseen: [number, number][] = [];
  let seen = 0;
  let uneven = 0;
  for (let y = middleY - reach; y <= middleY + reach; y++) {
    for (let x = middleX - reach; x <= middleX + reach; x++) {
      const [east, north] = [(x + 0.5) * voxelSize, (y + 0.5) * voxelSize];
      // On stairs, what has been seen under the robot's ends is over a step higher or lower than its position.
      const rise = Math.ceil(robot.maxStep / voxelSize + STEEPEST_GROUND * Math.hypot(x - middleX, y - middleY)) + 1;
      if (hasSurfelBetween(surfels, x, y, z - level, z + level)) seen++;
      else if (hasSurfelBetween(surfels, x, y, z - rise, z + rise)) uneven += Number(isUnder(east, north));
      else if (isInMargin(east, north)) unseen.push([x, y]);
    }
  }
  if (uneven > MOST_UNEVEN * (seen + uneven)) return;

  for (const [x, y] of unseen) {
    const block = surfels.blockOrNew(x >> BLOCK_SHIFT, y >> BLOCK_SHIFT, z >> BLOCK_SHIFT);
    const at = block.add(x, y, z);
    block.records.set([UNIT / 2, UNIT / 2, (pose.z / voxelSize - z) * UNIT], at + MEAN);
    block.records[at + WEIGHT] = 1;
    block.records[at + EVIDENCE] = 1;
    block.records[at + NORMAL + 2] = UNIT;
    block.records[at + FLAGS] = HAS_PLANE | SEEN_FROM_ABOVE;
    surfels.listener?.onAdded(block, at);
  }
}
