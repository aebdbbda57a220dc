// docs/robots.md says where each figure comes from.
import { DEGREE } from '../base/angles.ts';
import { defaultsOf, keysOf, omit } from '../base/declarations.ts';
import { CHASSIS } from './chassis.ts';
import { circle, circumradius, rectangle } from './footprint.ts';
import { LIMITS } from './limits.ts';
import { crouched, type Robot } from './robot.ts';

export const ANYMAL: Robot = {
  name: 'anymal',
  footprint: rectangle(0.93, 0.53),
  ...defaultsOf(LIMITS),
};

export const PRESETS: Readonly<Record<string, Robot>> = {
  anymal: ANYMAL,
  'anymal-cylinder': cylinderAround(ANYMAL),
  spot: { ...ANYMAL, name: 'spot', footprint: rectangle(1.1, 0.5), height: 0.84, maxStep: 0.3 },
  go2: { ...ANYMAL, name: 'go2', footprint: rectangle(0.7, 0.31), height: 0.4, maxStep: 0.15, maxIncline: 40 * DEGREE },
  husky: {
    ...ANYMAL,
    name: 'husky',
    footprint: rectangle(0.99, 0.67),
    height: 0.39,
    maxStep: 0.1,
    maxIncline: 30 * DEGREE,
    sidewaysSpeed: 0,
    wheelbase: 0.512,
    groundClearance: 0.13,
    rearAxle: -0.256,
    track: 0.555,
  },
};

/** The robot as a classical navmesh sees it. */
export function cylinderAround(robot: Robot): Robot {
  const { crouch, ...others } = omit(robot, 'parts', ...keysOf(CHASSIS));
  const footprint = circle(Math.max(circumradius(robot.footprint), circumradius(crouched(robot).footprint)));
  return { ...others, name: `${robot.name}-cylinder`, footprint, ...(crouch && { crouch: omit(crouch, 'parts') }) };
}
