// A robot's shape and limits, once they have been checked.
import type { RobotAbilities } from './abilities.ts';
import type { Footprint } from './footprint.ts';
import type { RobotLimits } from './limits.ts';

/** A robot as a mesh records it. */
export interface Robot extends Readonly<RobotLimits>, Readonly<RobotAbilities> {
  readonly name: string;
  readonly footprint: Footprint;
}

/** The robot with its body as low as it goes. */
export function crouched(robot: Robot): Robot {
  return robot.crouch ? { ...robot, height: robot.crouch.height, crouch: undefined } : robot;
}

/** From a cell's centre to the farthest corner of the next cell, in cells. */
const CENTRE_TO_FAR_CORNER = Math.hypot(1.5, 0.5);

/** The most that walkable ground rises from a cell's centre to the farthest corner of the next cell, in metres. */
export function riseBetweenCells({ maxStep, maxSlope }: Robot, cellSize: number): number {
  return Math.max(maxStep, CENTRE_TO_FAR_CORNER * cellSize * Math.tan(maxSlope));
}

/** The slope at which ground rises by so many metres between cells. */
export function slopeWithRise(rise: number, cellSize: number): number {
  return Math.atan(rise / (CENTRE_TO_FAR_CORNER * cellSize));
}
