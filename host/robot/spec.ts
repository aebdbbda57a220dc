// From a robot as people describe it to a checked `Robot`.
import { angleWithUnit } from '../base/angles.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkChoice, checkKeys, checkNumber, type Range, show } from '../base/validate.ts';
import { abilitiesFrom, ABILITY_KEYS } from './abilities.ts';
import { ANYMAL, PRESETS } from './presets.ts';
import { NO_LIMIT, type Robot, type RobotAbilities, type RobotLimits, slopeWithRise } from './robot.ts';
import { footprintFrom, SHAPE_KEYS, type ShapeSpec } from './shape.ts';

/** A robot as people describe it: one shape, and the limits in which it differs from `anymal`. */
export interface RobotSpec extends ShapeSpec, Partial<RobotLimits>, RobotAbilities {
  name?: string;
}

const SPEED: Range = { min: 0.001, max: 100, unit: 'metres a second' };
const TILT: Range = { min: 0, max: NO_LIMIT, unit: 'radians, or degrees written as 30deg' };
const LIMITS: Record<keyof RobotLimits, Range> = {
  height: { min: 0.05, max: 20, unit: 'metres' },
  maxStep: { min: 0, max: 10, unit: 'metres' },
  maxSlope: { min: 0, max: Math.PI / 3, unit: 'radians, or degrees written as 30deg' },
  maxIncline: TILT,
  maxRoll: TILT,
  maxGap: { min: 0, max: 2, unit: 'metres' },
  forwardSpeed: SPEED,
  sidewaysSpeed: { ...SPEED, min: 0 },
  turnRate: { min: 0.001, max: 100, unit: 'radians a second, or degrees written as 45deg' },
  minTurningRadius: { min: 0, max: 100, unit: 'metres' },
};
export const LIMIT_KEYS = Object.keys(LIMITS) as (keyof RobotLimits)[];
const ANGLE_KEYS: readonly string[] = ['maxSlope', 'maxIncline', 'maxRoll', 'turnRate'];
const KEYS: readonly string[] = ['name', ...SHAPE_KEYS, ...LIMIT_KEYS, ...ABILITY_KEYS];

/** The cell size, in metres, at which a low robot's default slope must hold it to its step. */
const USUAL_CELL_SIZE = 0.1;

export function resolveRobot(given: string | RobotSpec = 'anymal'): Robot {
  const isPreset = typeof given === 'string';
  const spec = inOwnWords(
    isPreset ? PRESETS[checkChoice('bad-robot', 'the robot', given, Object.keys(PRESETS))] : given,
  );
  const { name = 'custom' } = spec;
  if (typeof name !== 'string') throw new NavMeshError('bad-robot', `name is ${show(name)}; give a string`);

  const robot = { ...ANYMAL, name, footprint: footprintFrom(spec) };
  for (const key of LIMIT_KEYS) robot[key] = checkNumber('bad-robot', key, spec[key] ?? ANYMAL[key], LIMITS[key]);
  Object.assign(robot, limitsForLowRobot(robot, spec));
  robot.maxIncline = spec.maxIncline ?? Math.max(robot.maxIncline, robot.maxSlope);
  const steps = { min: 0, max: robot.height / 2, unit: 'metres, up to half the height' };
  checkNumber('bad-robot', 'maxStep', robot.maxStep, steps);
  return { ...robot, ...abilitiesFrom(spec, robot) };
}

/** The same description, with snake_case keys in camelCase and angles in radians. */
function inOwnWords(given: RobotSpec): RobotSpec {
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    checkKeys('bad-robot', 'the robot', given, KEYS);
  const plain = (key: string) => key.replace(/[_-]/g, '').toLowerCase();
  const entries = new Map<string, unknown>();
  for (const [written, value] of Object.entries(given)) {
    const key = KEYS.find((known) => plain(known) === plain(written)) ?? written;
    if (entries.has(key)) throw new NavMeshError('bad-robot', `${key} is given twice, once as ${written}; remove one`);
    const isAngleText = ANGLE_KEYS.includes(key) && typeof value === 'string';
    entries.set(key, (isAngleText ? angleWithUnit(value) : undefined) ?? value);
  }
  const spec = Object.fromEntries(entries);
  checkKeys('bad-robot', 'the robot', spec, KEYS);
  return spec;
}

/**
 * No step or slope may rise by over half the height from one cell to the next. Where ANYmal's would, and the robot has
 * none of its own, its step is the same share of its height as ANYmal's, and its slope one that keeps to that step.
 */
function limitsForLowRobot({ height, maxStep }: Robot, spec: RobotSpec): Partial<RobotLimits> {
  const isStepTooHigh = typeof spec.maxStep !== 'number' && maxStep > height / 2;
  const isSlopeTooSteep = slopeWithRise(height / 2, USUAL_CELL_SIZE) < ANYMAL.maxSlope;
  if (!isStepTooHigh && !isSlopeTooSteep) return {};
  const scaledStep = Number(((height * ANYMAL.maxStep) / ANYMAL.height).toFixed(3));
  const step = spec.maxStep ?? scaledStep;
  const wholeDegrees = Math.floor((slopeWithRise(Math.max(step, scaledStep), USUAL_CELL_SIZE) * 180) / Math.PI);
  return { maxStep: step, maxSlope: spec.maxSlope ?? Math.min((wholeDegrees * Math.PI) / 180, ANYMAL.maxSlope) };
}
