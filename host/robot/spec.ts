// From a robot as people describe it to a checked `Robot`.
import { angleWithUnit } from '../base/angles.ts';
import { type Declarations, isAngle, resolve } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkChoice, checkKeys, checkNumber, checkText } from '../base/validate.ts';
import { ABILITIES, abilitiesFrom, type RobotAbilities } from './abilities.ts';
import { LIMITS, type RobotLimits } from './limits.ts';
import { ANYMAL, PRESETS } from './presets.ts';
import { type Robot, slopeWithRise } from './robot.ts';
import { footprintFrom, NAV2_SHAPE, SHAPE, type ShapeSpec } from './shape.ts';

/** A robot as people describe it: one shape, and the limits in which it differs from `anymal`. */
export interface RobotSpec extends ShapeSpec, Partial<RobotLimits>, RobotAbilities {
  name?: string;
}

const DECLARATIONS: Declarations = { ...SHAPE, ...NAV2_SHAPE, ...LIMITS, ...ABILITIES };
const KEYS = ['name', ...Object.keys(DECLARATIONS)];

/** The cell size, in metres, at which a low robot's default slope must hold it to its step. */
const USUAL_CELL_SIZE = 0.1;

export function resolveRobot(given: string | RobotSpec = 'anymal'): Robot {
  const isPreset = typeof given === 'string';
  const spec = inOwnWords(
    isPreset ? PRESETS[checkChoice('bad-robot', 'the robot', given, Object.keys(PRESETS))] : given,
  );
  const name = checkText('bad-robot', 'name', spec.name ?? 'custom', 'a string');
  const robot = { name, footprint: footprintFrom(spec), ...resolve('bad-robot', LIMITS, spec) };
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
    const isAngleText = isAngle(DECLARATIONS[key]) && typeof value === 'string';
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
