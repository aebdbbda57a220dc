// A robot's shape and limits, once they have been checked.
import type { Footprint } from './footprint.ts';

export interface RobotLimits {
  /** From the ground to the top of the body, in metres. */
  height: number;
  /** The highest step, up or down, in metres. At most half the height. */
  maxStep: number;
  /** The steepest slope, in radians. */
  maxSlope: number;
  /** The steepest plane through the ground under the footprint, in radians. It tells stairs from a ladder. */
  maxIncline: number;
  /** The most that this plane may lean across the heading, in radians. A right angle is no limit. */
  maxRoll: number;
  /** The widest hole in the ground that is stepped across, in metres. */
  maxGap: number;
  /** In metres a second, forward or backward. */
  forwardSpeed: number;
  /** In metres a second; 0 for a differential drive. */
  sidewaysSpeed: number;
  /** In radians a second. */
  turnRate: number;
  /** In metres. Over 0, the robot steers like a car: it never moves sideways or turns on the spot. */
  minTurningRadius: number;
}

/** What only some robots have. */
export interface RobotAbilities {
  /** It can lower itself to this height, in metres, and then moves at this share of its speeds. */
  crouch?: { height: number; speed: number };
  /** The share of its speeds on ground with each label. At 0, no part of the footprint may be over that ground. */
  terrain?: Record<string, number>;
}

/** A robot as a mesh records it. */
export interface Robot extends Readonly<RobotLimits>, Readonly<RobotAbilities> {
  readonly name: string;
  readonly footprint: Footprint;
}

/** As an incline or a roll. */
export const NO_LIMIT = Math.PI / 2;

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
