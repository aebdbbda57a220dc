// From a robot as people describe it to a checked `Robot`.
import { angleWithUnit } from '../base/angles.ts';
import { type Declarations, declaredIn, type Given, isAngle, resolve } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkChoice, checkKeys, checkNumber, checkText } from '../base/validate.ts';
import { ABILITIES, abilitiesFrom, type AbilitiesSpec } from './abilities.ts';
import { CHASSIS, type Chassis, chassisFrom } from './chassis.ts';
import { LIMITS, type RobotLimits, WHEELED } from './limits.ts';
import { PARTS, partsFrom } from './parts.ts';
import { ANYMAL, PRESETS } from './presets.ts';
import { baseOf, bodyOf, bodyParts, crouched, type Robot, slopeWithRise } from './robot.ts';
import { footprintFrom, NAV2_SHAPE, SHAPE, type ShapeSpec } from './shape.ts';

export const LEGGED = {
  legged: {
    about: "It has legs, and so ANYmal's step, slope and gap, although it cannot move sideways.",
    default: false,
  },
} as const satisfies Declarations;

/** A robot as people describe it: one shape or its parts, and the limits in which it differs from the defaults. */
export interface RobotSpec
  extends ShapeSpec, Given<typeof PARTS & typeof LEGGED>, Partial<RobotLimits & Chassis>, AbilitiesSpec {
  name?: string;
}

const DECLARATIONS: Declarations = {
  ...SHAPE,
  ...NAV2_SHAPE,
  ...PARTS,
  ...LIMITS,
  ...CHASSIS,
  ...LEGGED,
  ...ABILITIES,
};
const KEYS = ['name', ...Object.keys(DECLARATIONS)];

/** The cell size, in metres, at which a low robot's default slope must hold it to its step. */
const USUAL_CELL_SIZE = 0.1;

export function resolveRobot(given: string | RobotSpec = 'anymal'): Robot {
  const isPreset = typeof given === 'string';
  const spec = inOwnWords(
    isPreset ? PRESETS[checkChoice('bad-robot', 'the robot', given, Object.keys(PRESETS))] : given,
  );
  const name = checkText('bad-robot', 'name', spec.name ?? 'custom', 'a string');
  const { footprint, height, parts } = shapeFrom(spec);
  const body = { name, footprint, ...limitsFrom({ ...spec, height }), ...(parts && { parts }) };
  const robot = { ...body, ...abilitiesFrom(spec, body) };
  return { ...robot, ...chassisFrom(spec, baseOf(robot), lowestOverGround(robot)) };
}

/** The most that the ground clearance can be: no part that is off the ground may hang lower. */
function lowestOverGround(robot: Robot): number {
  const raised = bodyParts(robot).filter(({ bottom }) => bottom > robot.maxStep);
  return Math.min(crouched(robot).height, ...raised.map(({ bottom }) => bottom));
}

/** Unless it says whether it has legs, a robot has wheels if it cannot move sideways, or has a wheelbase. */
export function hasWheels({ legged, sidewaysSpeed, minTurningRadius, wheelbase }: RobotSpec): boolean {
  if (legged !== undefined) return !resolve('bad-robot', LEGGED, { legged }).legged;
  return sidewaysSpeed === 0 || Boolean(minTurningRadius || wheelbase);
}

function shapeFrom(spec: RobotSpec): Pick<Robot, 'footprint' | 'parts'> & { height?: number } {
  if (!spec.parts) return { footprint: footprintFrom(spec), height: spec.height };
  const body = bodyOf(partsFrom('parts', spec.parts, spec.footprint_padding));
  // A checked robot has the outline and the height of its parts beside them.
  const isChecked = typeof spec.footprint === 'object' && spec.footprint !== null && 'outline' in spec.footprint;
  const [shape] = isChecked ? [] : Object.keys(declaredIn({ ...SHAPE, robot_radius: NAV2_SHAPE.robot_radius }, spec));
  const extra = shape ?? ((spec.height ?? body.height) !== body.height && 'height');
  if (extra) throw new NavMeshError('bad-robot', `the robot has both parts and a ${extra}; remove one of the two`);
  return body;
}

function limitsFrom(spec: RobotSpec): RobotLimits {
  const given = resolve('bad-robot', LIMITS, spec);
  const { maxStep, maxSlope, maxGap } = hasWheels(spec) ? WHEELED : ANYMAL;
  const usual = { maxStep, maxSlope, ...limitsForLowRobot(given.height, { maxStep, maxSlope }, spec.maxStep) };
  const limits = {
    ...given,
    maxStep: spec.maxStep ?? usual.maxStep,
    maxSlope: spec.maxSlope ?? usual.maxSlope,
    maxGap: spec.maxGap ?? maxGap,
  };
  const steps = { min: 0, max: limits.height / 2, unit: 'metres, up to half the height' };
  checkNumber('bad-robot', 'maxStep', limits.maxStep, steps);
  return { ...limits, maxIncline: spec.maxIncline ?? Math.max(limits.maxIncline, limits.maxSlope) };
}

/** The same description, with snake_case keys in camelCase and angles in radians. */
export function inOwnWords(given: RobotSpec): RobotSpec {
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
 * No step or slope may rise by over half the height from one cell to the next. Where the usual ones would, the step is the
 * same share of the height as ANYmal's, and the slope one that keeps to that step, or to the robot's own.
 */
function limitsForLowRobot(
  height: number,
  usual: Pick<RobotLimits, 'maxStep' | 'maxSlope'>,
  ownStep?: number,
): Partial<RobotLimits> {
  const isStepTooHigh = typeof ownStep !== 'number' && usual.maxStep > height / 2;
  const isSlopeTooSteep = slopeWithRise(height / 2, USUAL_CELL_SIZE) < usual.maxSlope;
  if (!isStepTooHigh && !isSlopeTooSteep) return {};
  const maxStep = Number(((height * ANYMAL.maxStep) / ANYMAL.height).toFixed(3));
  const wholeDegrees = Math.floor((slopeWithRise(Math.max(ownStep ?? 0, maxStep), USUAL_CELL_SIZE) * 180) / Math.PI);
  return { maxStep, maxSlope: Math.min((wholeDegrees * Math.PI) / 180, usual.maxSlope) };
}
