// Changes to a robot, as flags and requests make them, and the warnings that a robot deserves.
import { FULL_TURN } from '../base/angles.ts';
import { type Declarations, declaredIn, type Given } from '../base/declarations.ts';
import { ABILITIES } from './abilities.ts';
import { LIMITS } from './limits.ts';
import { cylinderAround } from './presets.ts';
import type { Robot } from './robot.ts';
import { SHAPE } from './shape.ts';
import { resolveRobot, type RobotSpec } from './spec.ts';

/** What is left out stays as the robot has it. */
export const ROBOT_CHANGES = {
  ...SHAPE,
  ...LIMITS,
  ...ABILITIES,
  cylinder: { about: 'Takes the cylinder around the robot, as a classical navmesh does.', default: false },
} as const satisfies Declarations;

export type RobotChanges = Given<typeof ROBOT_CHANGES>;

/** A robot with another shape or other limits. Keys of `changes` that are about something else are ignored. */
export function adjustRobot({ footprint, name, ...limits }: Robot, changes: RobotChanges): Robot {
  const newShape = declaredIn(SHAPE, changes);
  const shape = Object.keys(newShape).length ? newShape : { footprint, name };

  // A robot that is made too low for its old step takes the step and the slope of a low robot.
  const inherited: RobotSpec = { ...limits };
  if (changes.maxStep === undefined && limits.maxStep > (changes.height ?? Infinity) / 2) {
    const low = resolveRobot({ footprint, height: changes.height });
    inherited.maxStep = low.maxStep;
    inherited.maxSlope = Math.min(limits.maxSlope, low.maxSlope);
  }
  // Allowing a steeper slope would be of no use if the old incline still forbade it.
  inherited.maxIncline = Math.max(limits.maxIncline, changes.maxSlope ?? 0);
  if (limits.crouch && limits.crouch.height > (changes.height ?? Infinity)) inherited.crouch = undefined;
  const robot = resolveRobot({ ...inherited, ...declaredIn({ ...LIMITS, ...ABILITIES }, changes), ...shape });
  return changes.cylinder ? cylinderAround(robot) : robot;
}

/** Values that are probably mistakes. */
export function warningsFor({ turnRate }: Robot): string[] {
  if (turnRate <= FULL_TURN) return [];
  return [
    `The turnRate is ${turnRate} radians a second, which is over a full turn; for degrees, write ${turnRate}deg.`,
  ];
}
