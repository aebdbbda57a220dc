// Changes to a robot, as flags and requests make them, and the warnings that a robot deserves.
import { FULL_TURN } from '../base/angles.ts';
import { checkValue, type Declarations, declaredIn, type Given, keysOf, omit } from '../base/declarations.ts';
import { ABILITIES } from './abilities.ts';
import { CHASSIS } from './chassis.ts';
import { LIMITS, WHEELED } from './limits.ts';
import { PARTS, withHeight } from './parts.ts';
import { ANYMAL, cylinderAround } from './presets.ts';
import type { Robot } from './robot.ts';
import { SHAPE } from './shape.ts';
import { hasWheels, inOwnWords, LEGGED, resolveRobot, type RobotSpec } from './spec.ts';

const BODY = { ...SHAPE, ...PARTS };
const BESIDES_BODY = { ...LIMITS, ...CHASSIS, ...LEGGED, ...ABILITIES };

/** What is left out stays as the robot has it. */
export const ROBOT_CHANGES = {
  ...BODY,
  ...BESIDES_BODY,
  cylinder: { about: 'Takes the cylinder around the robot, as a classical navmesh does.', default: false },
} as const satisfies Declarations;

export type RobotChanges = Given<typeof ROBOT_CHANGES>;

/**
 * A robot with another body or other limits. It keeps the limits that it states, and the rest get their defaults anew.
 * Keys of `changes` that are about something else are ignored.
 */
export function adjustRobot(given: RobotSpec, changes: RobotChanges): Robot {
  const spec = inOwnWords(given);
  const before = resolveRobot(spec);
  const body = hasNewBody(changes) ? newBody(before, changes) : oldBody(before, changes.height);
  const { height } = resolveRobot(body);
  const kept = omit(declaredIn(BESIDES_BODY, spec), 'height', 'rearAxle', 'track');
  // A robot keeps its wheels when it learns to move sideways.
  if (hasWheels(spec)) kept.legged = false;

  // A robot that is made too low for its old step takes the step and the slope of a low robot.
  if (changes.maxStep === undefined && (kept.maxStep ?? 0) > height / 2) {
    const low = resolveRobot(body);
    kept.maxStep = low.maxStep;
    kept.maxSlope = Math.min(before.maxSlope, low.maxSlope);
  }
  // Allowing a steeper slope would be of no use if the old incline still forbade it.
  kept.maxIncline = Math.max(before.maxIncline, changes.maxSlope ?? 0);
  if (before.crouch) {
    const crouch = hasNewBody(changes) ? omit(before.crouch, 'parts') : before.crouch;
    kept.crouch = crouch.height > height ? undefined : crouch;
  }
  const changed = { ...kept, ...declaredIn(BESIDES_BODY, changes), ...body };
  const robot = resolveRobot({ ...wheelsKept(before, resolveRobot(changed)), ...changed });
  return changes.cylinder ? cylinderAround(robot) : robot;
}

/** What the changes apply to when no robot is named: the one that was saved, or else ANYmal's body with no limits stated. */
export function unnamedRobot(changes: RobotChanges, saved?: Robot): RobotSpec {
  if (!saved) return { name: ANYMAL.name, footprint: ANYMAL.footprint };
  if (!hasNewBody(changes) || !hasWheels(changes) || hasWheels(saved)) return saved;
  // This is another robot, which must not climb as the saved one does.
  return omit(saved, ...keysOf(LIMITS).filter((key) => saved[key] > ((WHEELED as RobotSpec)[key] ?? Infinity)));
}

/** Values that are probably mistakes. */
export function warningsFor({ turnRate }: Robot): string[] {
  if (turnRate <= FULL_TURN) return [];
  return [
    `The turnRate is ${turnRate} radians a second, which is over a full turn; for degrees, write ${turnRate}deg.`,
  ];
}

function hasNewBody(changes: RobotChanges): boolean {
  return Object.keys(declaredIn(BODY, changes)).length > 0;
}

function newBody(before: Robot, changes: RobotChanges): RobotSpec {
  return { ...declaredIn(BODY, changes), height: changes.height ?? (changes.parts ? undefined : before.height) };
}

function oldBody({ name, footprint, parts, height }: Robot, newHeight = height): RobotSpec {
  if (!parts) return { name, footprint, height: newHeight };
  return { name, parts: withHeight(parts, checkValue('bad-robot', 'height', newHeight, LIMITS.height)) };
}

/** `usual` has its wheels where the defaults put them. Those that were elsewhere stay there, as far as the base is wide. */
function wheelsKept(before: Robot, usual: Robot): RobotSpec {
  if (!before.wheelbase || !usual.wheelbase) return {};
  const { rearAxle, track } = resolveRobot(omit(before, 'rearAxle', 'track'));
  return {
    rearAxle: before.rearAxle === rearAxle ? undefined : before.rearAxle,
    track: before.track === track ? undefined : Math.min(before.track!, usual.track!),
  };
}
