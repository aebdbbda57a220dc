// docs/robots.md says where each figure comes from.
import { defaultsOf } from '../base/declarations.ts';
import { circle, circumradius, rectangle } from './footprint.ts';
import { LIMITS } from './limits.ts';
import type { Robot } from './robot.ts';

const DEGREE = Math.PI / 180;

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
    height: 0.4,
    maxStep: 0.1,
    maxIncline: 30 * DEGREE,
    sidewaysSpeed: 0,
  },
};

/** The robot as a classical navmesh sees it. */
export function cylinderAround(robot: Robot): Robot {
  return { ...robot, name: `${robot.name}-cylinder`, footprint: circle(circumradius(robot.footprint)) };
}
