import { NOWHERE, type Place } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { distance } from './motion.ts';

/** Room is measured this many metres apart. With none on one side, a leg counts `WEIGHT` more times its length. */
const SPACING = 0.2;
const WEIGHT = 2;

/** The metres that a valid leg counts for, beyond its own, for having less than `keepAway` to either side. */
export function crowding(tracer: Tracer, from: Place, to: Place, keepAway: number): number {
  const { yaw } = to;
  const length = distance(to.x - from.x, to.y - from.y);
  const samples = Math.ceil(length / SPACING);
  let at = { ...from, yaw };
  let lack = 0;
  for (let i = 0.5; i < samples; i++) {
    const [x, y] = [from.x + ((to.x - from.x) * i) / samples, from.y + ((to.y - from.y) * i) / samples];
    at = { x, y, yaw, sector: tracer.trace(at, x - at.x, y - at.y, 0) };
    if (at.sector === NOWHERE) return WEIGHT * length;
    for (const side of [keepAway, -keepAway]) {
      tracer.trace(at, -side * Math.sin(yaw), side * Math.cos(yaw), 0);
      lack += (1 - tracer.reached) ** 2 / samples;
    }
  }
  return WEIGHT * lack * length;
}
