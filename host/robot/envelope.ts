// The room that a body may take beyond its usual place over the ground, for those who must look that far.
import { circumradius, convexParts, type Footprint, isWithin, overhangOf } from './footprint.ts';
import { baseParts, bodyParts, crouched, riseBetweenCells, type Robot, wheelsOf } from './robot.ts';

/** In metres, upright or crouched. */
export interface Envelope {
  /** From the robot's position to the farthest point of any part, or to a wheel. */
  radius: number;
  /** How far a part reaches out beyond the base. */
  overhang: number;
  /** For a rigid body: how far its top may lean out, and how far a part may rise or sink over the ground. Else both are 0. */
  lean: number;
  lift: number;
}

export function envelopeOf(robot: Robot, cellSize: number): Envelope {
  const bodies = [robot, crouched(robot)];
  const radius = Math.max(
    ...bodies.map(({ footprint }) => circumradius(footprint)),
    ...wheelsOf(robot).map((wheel) => Math.hypot(...wheel)),
  );
  const overhang = Math.max(...bodies.map(overhangBeyondBase));
  if (!robot.wheelbase) return { radius, overhang, lean: 0, lift: 0 };
  const slope = Math.tan(steepestTiltOf(robot));
  const lean = slope * robot.height;
  return { radius, overhang, lean, lift: riseBetweenCells(robot, cellSize) + slope * (radius + lean / 2) };
}

/** A chassis tilts most with one side a step up, on the steepest slope. */
export function steepestTiltOf({ maxIncline, maxSlope, maxStep, wheelbase, track }: Robot): number {
  if (!wheelbase) return maxIncline;
  return Math.min(maxIncline, Math.atan(Math.tan(maxSlope) + maxStep / Math.min(wheelbase, track!)));
}

/** Over a concave base, a part may overhang between its own corners. */
function overhangBeyondBase(robot: Robot): number {
  const beyond = (part: Footprint, base: Footprint) =>
    isWithin(part, base) ? 0 : convexParts(base).length > 1 ? circumradius(robot.footprint) : overhangOf(part, base);
  const bases = baseParts(robot);
  return Math.max(
    ...bodyParts(robot).map((part) => Math.min(...bases.map((base) => beyond(part.footprint, base.footprint)))),
  );
}
