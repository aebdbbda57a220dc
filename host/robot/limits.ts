// A robot's limits. The defaults are ANYmal's, except on wheels, and a mesh records them in this order.
import type { Declarations, Resolved } from '../base/declarations.ts';

/** As an incline or a roll. */
export const NO_LIMIT = Math.PI / 2;

export const LIMITS = {
  height: {
    about: 'From the ground to the top of the body.',
    unit: 'm',
    range: [0.05, 20],
    default: 0.89,
  },
  maxStep: {
    about: 'The highest step up, down or over. It is at most half the height.',
    unit: 'm',
    range: [0, 10],
    default: 0.25,
  },
  maxSlope: {
    about: 'The steepest face that is ground.',
    unit: 'rad',
    range: [0, Math.PI / 3],
    default: Math.PI / 6,
  },
  maxIncline: {
    about: 'The steepest ground under the whole footprint, as on stairs.',
    unit: 'rad',
    range: [0, NO_LIMIT],
    default: Math.PI / 4,
  },
  maxRoll: {
    about: 'The most that the ground may lean across the heading. A right angle is no limit.',
    unit: 'rad',
    range: [0, NO_LIMIT],
    default: NO_LIMIT,
  },
  maxGap: {
    about: 'The widest hole that is bridged.',
    unit: 'm',
    range: [0, 2],
    default: 0.1,
  },
  forwardSpeed: {
    about: 'The speed forward and backward.',
    unit: 'm/s',
    range: [0.001, 100],
    default: 0.5,
  },
  sidewaysSpeed: {
    about: 'The speed of side steps. It is 0 for a differential drive.',
    unit: 'm/s',
    range: [0, 100],
    default: 0.1,
  },
  turnRate: {
    about: 'The speed of turning.',
    unit: 'rad/s',
    range: [0.001, 100],
    default: 0.5,
  },
  minTurningRadius: {
    about: 'Over 0, the robot steers like a car: it never moves sideways or turns on the spot.',
    unit: 'm',
    range: [0, 100],
    default: 0,
  },
} as const satisfies Declarations;

/** The defaults of a robot on wheels. */
export const WHEELED = { maxStep: 0.03, maxSlope: Math.PI / 18, maxGap: 0.05 } as const;

export type RobotLimits = Resolved<typeof LIMITS>;
