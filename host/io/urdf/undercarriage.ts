// What a URDF's robot stands on: wheels, legs or neither, and the chassis that its wheels make.
import { roundedDown } from '../../robot/bands.ts';
import { CHASSIS, type Chassis, SHORTEST_WHEELBASE } from '../../robot/chassis.ts';
import type { Joint } from './links.ts';
import type { Solid } from './solids.ts';

export interface Undercarriage {
  /** Casters included. */
  wheels: Solid[];
  legged: boolean;
}

/** In metres. Files often leave a caster a little above the ground. */
const TOUCHING = 0.02;
const WHEEL_NAME = /wheel|cast[eo]r|t[iy]re\b/i;

export function undercarriageOf(solids: Solid[], ground: number): Undercarriage {
  const touching = solids.filter(({ min }) => min[2] - ground < TOUCHING);
  const rolling = touching.filter((solid) => isRolling(solid) || WHEEL_NAME.test(solid.link.name));
  // Whatever else is on the ground, and no larger than a wheel, is a caster.
  const largest = Math.max(...rolling.map(sizeOf));
  const wheels = touching.filter((solid) => rolling.includes(solid) || sizeOf(solid) <= largest);
  return { wheels, legged: !wheels.length && touching.every(({ link }) => link.joints.some(isHinge)) };
}

/** The chassis and the solid that sets its clearance, or else why there is none. */
export function chassisOf(
  solids: Solid[],
  wheels: Solid[],
  ground: number,
): { chassis: Chassis; belly: Solid } | string {
  const [[rear, front], [right, left]] = [0, 1].map((axis) => {
    const middles = wheels.map(({ min, max }) => (min[axis] + max[axis]) / 2);
    return [Math.min(...middles), Math.max(...middles)].map((value) => Number(value.toFixed(4)) + 0);
  });
  if (Math.min(front - rear, left - right) < SHORTEST_WHEELBASE) return 'its wheels are in one line';
  const spinning = new Set(wheels.filter(isRolling).map(({ link }) => link.joints[0]));
  const body = solids.filter((solid) => !wheels.includes(solid) && !spinning.has(solid.link.joints[0]));
  if (!body.length) return 'it has nothing but wheels';
  const belly = body.reduce((a, b) => (b.min[2] < a.min[2] ? b : a));
  const groundClearance = roundedDown(belly.min[2] - ground);
  if (groundClearance < CHASSIS.groundClearance.range[0]) return `${belly.link.name} lies on the ground`;
  const [wheelbase, track] = [front - rear, left - right].map((value) => Number(value.toFixed(4)));
  return { chassis: { wheelbase, groundClearance, rearAxle: rear, track }, belly };
}

/** It spins freely about a level axis through its middle. */
function isRolling({ link: { joints }, min, max }: Solid): boolean {
  if (joints[0]?.type !== 'continuous' || !isHinge(joints[0])) return false;
  return Math.abs(joints[0].origin.z - (min[2] + max[2]) / 2) < 0.1 * (max[2] - min[2]);
}

/** It turns about an axis that is nearer to level than to upright. */
function isHinge({ type, axis }: Joint): boolean {
  return (type === 'revolute' || type === 'continuous') && Math.abs(axis.z) < Math.SQRT1_2;
}

function sizeOf({ min, max }: Solid): number {
  return Math.max(...max.map((high, axis) => high - min[axis]));
}
