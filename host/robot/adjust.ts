import { cylinderAround } from './presets.ts';
import { resolveRobot, riseBetweenCells, type Robot, type RobotSpec } from './robot.ts';

export interface RobotChanges extends RobotSpec {
  /** Takes the cylinder around the robot, as a classical navmesh does. */
  cylinder?: boolean;
}

const SHAPE = ['length', 'width', 'radius', 'footprint'] as const;
const LIMITS = ['height', 'maxStep', 'maxSlope', 'maxGap', 'forwardSpeed', 'sidewaysSpeed', 'turnRate'] as const;
export const ROBOT_CHANGES = ['cylinder', ...SHAPE, ...LIMITS];

/** A robot with another shape or other limits. Keys of `changes` that are about something else are ignored. */
export function adjustRobot({ footprint, name, ...limits }: Robot, changes: RobotChanges): Robot {
  const given = (keys: readonly (keyof RobotSpec)[]) =>
    keys.filter((key) => changes[key] !== undefined).map((key) => [key, changes[key]]);
  const shape = given(SHAPE).length ? Object.fromEntries(given(SHAPE)) : { footprint, name };
  const robot = resolveRobot({ ...limits, ...Object.fromEntries(given(LIMITS)), ...shape });
  return changes.cylinder ? cylinderAround(robot) : robot;
}

/** The limits that cells of this size cannot hold the robot to. */
export function warningsFor(robot: Robot, cellSize: number): string[] {
  const rise = riseBetweenCells(robot, cellSize);
  if (rise <= robot.maxStep) return [];
  const remedy = `to hold it to ${robot.maxStep} m, lower --max-slope or --cell-size`;
  return [
    `Steps of up to ${+rise.toFixed(3)} m will pass, since the slope allows that much between two cells; ${remedy}.`,
  ];
}
