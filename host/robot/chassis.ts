// A rigid chassis, which rests on four wheels, and pitches and rolls with them.
import { type Declarations, declaredIn, type Given, resolve } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { metres } from '../base/format.ts';
import { checkNumber } from '../base/validate.ts';
import { extentsOf, type Footprint } from './footprint.ts';

export const CHASSIS = {
  wheelbase: {
    about: 'From the rear axle to the front one. With a ground clearance, it makes the body rigid. At 0 it is not.',
    unit: 'm',
    range: [0, 20],
  },
  groundClearance: {
    about: 'From level ground up to the belly, the nose and the tail.',
    unit: 'm',
    range: [0.001, 10],
  },
  rearAxle: {
    about: 'The x of the rear axle. By default the axles are centred under the base.',
    unit: 'm',
    range: [-20, 20],
  },
  track: {
    about: "From the left wheels to the right ones. By default it is the base's width.",
    unit: 'm',
    range: [0.01, 20],
  },
} as const satisfies Declarations;

/** A robot has all of these or none. */
export type Chassis = Required<Given<typeof CHASSIS>>;

export const SHORTEST_WHEELBASE = 0.02;
/** For figures that were rounded, in metres. */
const SLACK = 1e-6;

/** `base` is the part of the body that the ground carries, and the clearance is at most `lowest`. */
export function chassisFrom(given: Partial<Chassis>, base: Footprint, lowest: number): Partial<Chassis> {
  const keys = Object.keys(declaredIn(CHASSIS, given));
  if (!keys.length || given.wheelbase === 0) return {};
  const { wheelbase, groundClearance, ...wheels } = resolve('bad-robot', CHASSIS, given);
  if (wheelbase === undefined || groundClearance === undefined) {
    const remedy = `give both, or remove ${keys.join(' and ')}`;
    throw new NavMeshError('bad-robot', `a rigid body needs a wheelbase and a groundClearance; ${remedy}`);
  }
  checkNumber('bad-robot', 'wheelbase', wheelbase, { min: SHORTEST_WHEELBASE, max: 20, unit: 'metres, or else 0' });
  const [[back, front], [right, left]] = extentsOf(base);
  const { rearAxle = (back + front - wheelbase) / 2, track = left - right } = wheels;
  if (rearAxle < back - SLACK || rearAxle + wheelbase > front + SLACK) {
    const axles = `the axles are at x = ${metres(rearAxle)} and ${metres(rearAxle + wheelbase)} m`;
    const remedy = `lower wheelbase or move rearAxle, so that both are from ${metres(back)} to ${metres(front)} m`;
    throw new NavMeshError('bad-robot', `${axles}, which is not under the base; ${remedy}`);
  }
  checkNumber('bad-robot', 'track', track, {
    min: 0,
    max: left - right + SLACK,
    unit: "metres, up to the base's width",
  });
  checkNumber('bad-robot', 'groundClearance', groundClearance, {
    min: 0,
    max: lowest,
    unit: 'metres, up to the height and to the bottom of any raised part',
  });
  return { wheelbase, groundClearance, rearAxle, track };
}
