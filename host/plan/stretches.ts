// A leg may cross slow ground, or pass under something low. A *stretch* is a part of it with one speed and one posture.
import { wrap } from '../base/angles.ts';
import type { Graph } from '../navmesh/graph.ts';
import { EPSILON, type MeshPose } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { distance, type Waypoint } from './motion.ts';

export interface Stretch {
  /** The share of the leg at which it ends, and the sector in which it does. */
  end: number;
  sector: number;
  slowdown: number;
  isCrouched: boolean;
}

/** The tracer runs a little past each sector. A shorter part, in metres or radians, is only that, and a valid path may stray so far. */
const OVERRUN = EPSILON / 2;

/** The stretches of a valid leg, after any turn on the spot. The last ends at 1. */
export function stretchesOf(graph: Graph, tracer: Tracer, from: MeshPose, to: Waypoint): Stretch[] {
  const { slowdowns } = graph;
  const whole = { end: 1, sector: to.sector, slowdown: 1, isCrouched: false };
  if (!slowdowns) return [whole];
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const turn = to.isSteered ? wrap(to.yaw - from.yaw) : 0;
  const yaw = to.yaw - turn;
  tracer.trace({ x: from.x, y: from.y, yaw, sector: from.sector }, dx, dy, turn);
  const size = distance(dx, dy) + Math.abs(turn);

  const stretches: Stretch[] = [];
  for (let i = 0, begin = 0; i < tracer.steps; i++) {
    const [sector, end] = [tracer.sectors[i], tracer.shares[i]];
    if ((end - begin) * size < OVERRUN && (stretches.length || i + 1 < tracer.steps)) continue;
    const isCrouched = slowdowns.mustCrouch(sector, yaw + begin * turn, (end - begin) * turn);
    const slowdown = slowdowns.of(sector, isCrouched);
    const last = stretches.at(-1);
    if (last?.slowdown === slowdown && last.isCrouched === isCrouched) stretches.pop();
    stretches.push({ end, sector, slowdown, isCrouched });
    begin = end;
  }
  return [...stretches.slice(0, -1), { ...whole, ...stretches.at(-1), end: 1 }];
}

/** How many times as long the whole leg takes. */
export function meanSlowdown(stretches: Stretch[]): number {
  return stretches.reduce((sum, { end, slowdown }, i) => sum + (end - (stretches[i - 1]?.end ?? 0)) * slowdown, 0);
}
