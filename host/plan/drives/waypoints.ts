// Poses for a car to aim at. They lie on the legs of a route with turns on the spot, where an arc round each corner would
// begin and end, and at growing distances from the route's two ends, where the car joins and leaves it.
import { wrap } from '../../base/angles.ts';
import type { MeshPose } from '../../navmesh/locate.ts';
import type { Tracer } from '../../navmesh/tracer.ts';
import { tangentOf } from '../following.ts';
import { distance, type Route } from '../motion.ts';

/** A car aims at what lies within this many turning radii. */
export const TARGET_RADII = 6;

/** In the route's order. */
export function waypointsOn(tracer: Tracer, route: Route, radius: number): MeshPose[] {
  const lengths = route.map((to, i) => (i ? distance(to.x - route[i - 1].x, to.y - route[i - 1].y) : 0));
  const total = lengths.reduce((sum, metres) => sum + metres);
  const joins: number[] = [];
  for (let radii = 1; radii < TARGET_RADII; radii *= 2) joins.push(radii * radius, total - radii * radius);
  const tangentAt = (i: number) => (i && route[i + 1] ? tangentOf(radius, wrap(route[i + 1].yaw - route[i].yaw)) : 0);
  let passed = 0;
  return route.slice(1).flatMap((to, i) => {
    const [from, length, begin] = [route[i], lengths[i + 1], passed];
    passed += length;
    const [head, tail] = [tangentAt(i), tangentAt(i + 1)];
    const inner = joins.map((metres) => metres - begin).filter((metres) => metres > head && metres < length - tail);
    const ends = head + tail < length ? [head, length - tail] : [(length * head) / (head + tail)];
    return [...ends, ...inner]
      .filter((metres) => metres > 0 && metres < length)
      .sort((a, b) => a - b)
      .flatMap(
        (metres) => tracer.moved({ ...from, yaw: to.yaw }, metres, Math.atan2(to.y - from.y, to.x - from.x)) ?? [],
      );
  });
}
