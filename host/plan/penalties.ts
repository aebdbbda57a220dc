// What a leg costs beyond its motion: for slow ground and crouching, and with `keepAway` for a lack of room on either side.
import type { Graph } from '../navmesh/graph.ts';
import { type MeshPose, NOWHERE } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { type Costs, distance, type Route, type Waypoint } from './motion.ts';
import { meanSlowdown, stretchesOf } from './stretches.ts';

/** Room is measured at points this many metres apart. */
const SPACING = 0.2;
/** A leg with no room on one side is charged this many times its length. */
const WEIGHT = 2;

/** The extra seconds charged to a valid route. */
export function penaltyOf(graph: Graph, tracer: Tracer, costs: Costs, route: Route): number {
  let penalty = 0;
  for (let i = 1; i < route.length; i++) penalty += legPenalty(graph, tracer, costs, route[i - 1], route[i]);
  return penalty;
}

/** The extra seconds charged to a valid leg. Past `enough`, the count may stop short. */
export function legPenalty(
  graph: Graph,
  tracer: Tracer,
  costs: Costs,
  from: MeshPose,
  to: Waypoint,
  enough = Infinity,
): number {
  const delay = graph.slowdowns ? costs.leg(from, to) * (meanSlowdown(stretchesOf(graph, tracer, from, to)) - 1) : 0;
  if (!costs.keepAway) return delay;
  return delay + costs.secondsPerMetre * keepAwayCost(tracer, from, to, costs.keepAway, enough / costs.secondsPerMetre);
}

/** The extra metres charged for each metre driven at a pose, for having less than `keepAway` to either side. */
export function crampedness(tracer: Tracer, pose: MeshPose, keepAway: number): number {
  return chargeForRoom(roomBeside(tracer, pose, keepAway)) + chargeForRoom(roomBeside(tracer, pose, -keepAway));
}

/** The share of some metres to the left that the robot could step aside. Negative metres are to the right. */
export function roomBeside(tracer: Tracer, pose: MeshPose, metres: number): number {
  tracer.trace(pose, -metres * Math.sin(pose.yaw), metres * Math.cos(pose.yaw), 0);
  return tracer.reached;
}

/** The extra metres charged for each metre driven with this share of the wanted room on one side. */
export function chargeForRoom(share: number): number {
  return WEIGHT * (1 - share) ** 2;
}

/** The crampedness, summed along a leg. */
function keepAwayCost(tracer: Tracer, from: MeshPose, to: Waypoint, keepAway: number, enough: number): number {
  const { yaw } = to;
  const length = distance(to.x - from.x, to.y - from.y);
  if (to.isSteered) return length * crampedness(tracer, to, keepAway);
  const samples = Math.ceil(length / SPACING);
  const sample = { x: from.x, y: from.y, yaw, sector: from.sector };
  let metres = 0;
  for (let i = 0.5; i < samples && metres <= enough; i++) {
    const x = from.x + ((to.x - from.x) * i) / samples;
    const y = from.y + ((to.y - from.y) * i) / samples;
    sample.sector = tracer.trace(sample, x - sample.x, y - sample.y, 0);
    if (sample.sector === NOWHERE) return WEIGHT * length;
    sample.x = x;
    sample.y = y;
    metres += (crampedness(tracer, sample, keepAway) * length) / samples;
  }
  return metres;
}
