// The robot's limits as a survey takes them: in the grid's units.
import type { Settings } from '../../navmesh/settings.ts';
import { envelopeOf } from '../../robot/envelope.ts';
import { circumradius } from '../../robot/footprint.ts';
import { baseOf, baseParts, crouched, riseBetweenCells, type Robot } from '../../robot/robot.ts';
import { BIN, COLUMN, COLUMN_SIZE, inUnits } from '../evidence/grid.ts';

export interface Limits {
  step: number;
  /** The most that ground may rise from one column to the next, by a step or by a slope. */
  climb: number;
  /** The same from one of the mesh's cells to the next. */
  cellRise: number;
  /** What the steepest slope rises in a column, and the steepest stairs. */
  slopeRise: number;
  stairsRise: number;
  /** The least that can be in the way: a step, or what the belly clears. */
  lowestObstacle: number;
  /** The top of the body when it is upright, and when it also pitches. Then that of its base, as low as it goes. */
  height: number;
  overhead: number;
  leastHeight: number;
  /** Whether the body has no parts, and stays upright. */
  isOnePrism: boolean;
  /** In columns: how far the body may reach out beyond its base. */
  overhang: number;
  /** In columns: how far the base reaches, and how much more the mesh needs to hold the robot where it stands. */
  radius: number;
  margin: number;
  /** Whether the build adds no ground more than a column from that of the points. Most points are then in nothing's way. */
  hasAllGround: boolean;
}

/** In metres: the shortest tread that building codes allow. */
const SHORTEST_TREAD = 0.22;
/** In radians, for the error in a slope that is measured over four columns. */
const SLOPE_TOLERANCE = 0.03;

export function limitsFor(robot: Robot, { cellSize, clearance }: Settings, hasTriangles: boolean): Limits {
  const postures = [robot, crouched(robot)];
  const { lean, lift, ...envelope } = envelopeOf(robot, cellSize);
  const beyond = envelope.overhang + lean;
  const overhang = beyond && Math.ceil((beyond + cellSize) / COLUMN_SIZE);
  const baseTop = Math.min(...postures.flatMap(baseParts).map(({ top }) => top));
  return {
    step: inUnits(robot.maxStep) + 1,
    climb: inUnits(riseBetweenCells(robot, COLUMN_SIZE)) + 1,
    cellRise: inUnits(riseBetweenCells(robot, cellSize)),
    slopeRise: Math.tan(robot.maxSlope + SLOPE_TOLERANCE) * COLUMN,
    stairsRise: (robot.maxStep / SHORTEST_TREAD) * COLUMN,
    lowestObstacle: inUnits(Math.min(robot.maxStep, robot.groundClearance ?? Infinity)) + 1,
    height: inUnits(robot.height),
    overhead: inUnits(robot.height + lift),
    leastHeight: inUnits(Math.max(baseTop, 2 * robot.maxStep)),
    isOnePrism: !lift && postures.every(({ parts }) => !parts),
    overhang,
    radius: circumradius(baseOf(robot)) / COLUMN_SIZE,
    margin: Math.ceil((2 * cellSize + clearance) / COLUMN_SIZE),
    hasAllGround: !hasTriangles && cellSize <= COLUMN_SIZE && robot.maxGap <= 2 * COLUMN_SIZE && overhang <= BIN / 2,
  };
}
