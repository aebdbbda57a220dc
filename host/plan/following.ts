// How a real controller strays from a path, and what that is charged where room is short. The model is pure pursuit, which
// steers for a point ahead on the path. It cuts each corner, takes a while to settle after it, changes direction before it
// has reached a cusp, and cannot make up for any of that while a car's steering is at full lock.
import { wrap } from '../base/angles.ts';
import type { Graph } from '../navmesh/graph.ts';
import { type MeshPose, NOWHERE } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { type Gear, gearOf, NEGLIGIBLE, type Route } from './motion.ts';
import { type Room, TOUCHING } from './room.ts';

/** In metres: how far before a corner a controller begins to turn. It has settled three times as far beyond. */
export const LOOKAHEAD = 0.7;
export const SETTLING = 3 * LOOKAHEAD;
/** In metres: how far before a cusp it changes direction. */
export const RUN_OUT = 0.2;
/** With room wanted, a car's arcs are this many times as wide as they could be. */
export const STEERING_IN_HAND = 1.1;
/** The poses at which a cut corner is judged, evenly along it. */
const CUT_POSES = 2;

/** The metres before and after a corner at which an arc of some radius begins and ends. A hairpin takes two such arcs. */
export function tangentOf(radius: number, turn: number): number {
  return radius * Math.tan(Math.min(Math.abs(turn), (2 * Math.PI) / 3) / 2);
}

/** The pose at the end of a leg, and how the robot travels along that leg. */
export interface LegEnd extends MeshPose {
  gear: Gear;
  /** In a side step, the radians by which the line of travel lies to the left of the heading. */
  slipAngle: number;
}

/** A controller looks past a short side step, so that has a smaller angle. */
export function slipAngleOf(gear: Gear, ahead: number, aside: number): number {
  return Math.abs(aside) > NEGLIGIBLE ? Math.atan((gear * aside) / Math.max(Math.abs(ahead), LOOKAHEAD)) : 0;
}

/** The radians of a corner: those of the turn, or of the bend in the line of travel if that is more. */
export function sharpnessOf(turn: number, before: LegEnd, after: LegEnd): number {
  return Math.max(Math.abs(turn), Math.abs(wrap(turn + after.slipAngle - before.slipAngle)));
}

/** The mean crampedness of the curve on which a corner is cut. */
export function crampednessOfCut(
  { robot }: Graph,
  tracer: Tracer,
  room: Room,
  corner: LegEnd,
  turn: number,
  after: LegEnd,
): number {
  const tangent = Math.max(LOOKAHEAD, tangentOf(STEERING_IN_HAND * robot.minTurningRadius, turn));
  const backX = -corner.gear * tangent * Math.cos(corner.yaw + corner.slipAngle);
  const backY = -corner.gear * tangent * Math.sin(corner.yaw + corner.slipAngle);
  const onX = after.gear * tangent * Math.cos(corner.yaw + turn + after.slipAngle);
  const onY = after.gear * tangent * Math.sin(corner.yaw + turn + after.slipAngle);
  let sum = 0;
  for (let i = 1; i <= CUT_POSES; i++) {
    // A quadratic Bézier curve.
    const share = i / (CUT_POSES + 1);
    const dx = (1 - share) * (1 - share) * backX + share * share * onX;
    const dy = (1 - share) * (1 - share) * backY + share * share * onY;
    const sector = tracer.trace(corner, dx, dy, share * turn);
    const pose = { x: corner.x + dx, y: corner.y + dy, yaw: corner.yaw + share * turn, sector };
    // Off the mesh, the charge goes on rising, so that the smoother can tell which way is better.
    sum +=
      sector === NOWHERE ? TOUCHING * (3 - tracer.reached) : room.inTurn(pose, Math.abs(turn) / (2 * CUT_POSES + 2));
  }
  return sum / CUT_POSES;
}

/** A car's route that runs straight on at each cusp, and back. It takes at most half of the room that there is. */
export function withRunOuts(tracer: Tracer, route: Route): Route {
  return route.flatMap((pose, i) => {
    const gear = i && route[i + 1] ? gearOf(route[i - 1], pose) : 0;
    if (!gear || gear !== -gearOf(pose, route[i + 1])) return pose;
    const beyond = tracer.moved(pose, (gear * tracer.run(pose, 2 * gear * RUN_OUT)) / 2);
    return beyond ? [pose, beyond, { ...pose, isSteered: false }] : pose;
  });
}
