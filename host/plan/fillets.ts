// Rounds the corners of a route of turns on the spot and straight moves, so that a wheeled robot need not stop at them.
//
//        o - - - o . . +      The arc, or *fillet*, touches both legs. It takes at most half of a leg that
//                  ' . .      it shares with the next corner.
//                      o
import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { type MeshPose, NOWHERE } from '../navmesh/locate.ts';
import { ArcTracer } from './drives/arc-tracer.ts';
import { distance, gearOf, isSameSurface, NEGLIGIBLE, type Route, sideStepOf } from './motion.ts';
import { CORNER_METRES } from './priced-route.ts';
import type { Setting } from './search-space.ts';

/** A corner stays if no arc fits, or if the robot changes direction there. So do the first and the last turn. */
export function roundCorners(setting: Setting, route: Route, radius: number): Route {
  const rounded = [route[0]];
  for (let i = 1; i < route.length - 1; i++) {
    const isLast = i === route.length - 2;
    rounded.push(...(filletOf(setting, rounded.at(-1)!, route[i], route[i + 1], radius, isLast) ?? [route[i]]));
  }
  return route.length > 1 ? [...rounded, route.at(-1)!] : route;
}

/** The legs from `from` to the end of the best fillet. */
function filletOf(
  setting: Setting,
  from: MeshPose,
  corner: MeshPose,
  to: MeshPose,
  radius: number,
  isLast: boolean,
): Route | undefined {
  const { graph, tracer, costs, penalties } = setting;
  const gear = gearOf(from, corner);
  const turn = graph.arcYaws.turn(graph.sectorArcs[corner.sector], corner.yaw, to.yaw);
  const [before, after] = [distance(corner.x - from.x, corner.y - from.y), distance(to.x - corner.x, to.y - corner.y)];
  if (!gear || gear !== gearOf(corner, to) || !(Math.abs(turn) > 1e-6 && Math.abs(turn) < Math.PI)) return undefined;
  if (Math.abs(sideStepOf(from, corner)) + Math.abs(sideStepOf(corner, to)) > NEGLIGIBLE / 10) return undefined;

  const slope = Math.tan(Math.abs(turn) / 2);
  const widest = Math.min(radius * slope, 0.99 * before, (isLast ? 0.99 : 0.5) * after);
  const arcTracer = new ArcTracer(graph, tracer);
  const start = { x: from.x, y: from.y, yaw: corner.yaw, sector: from.sector };
  let best: Route | undefined;
  let least = Infinity;
  // Each halving of the arc is charged as a corner is, for each radian. None is much shorter than a subcell.
  for (
    let halvings = 0, tangent = widest;
    !halvings || tangent > graph.settings.cellSize / SUBCELLS_ACROSS / 2;
    halvings++, tangent /= 2
  ) {
    let price = costs.detour(halvings * CORNER_METRES * Math.abs(turn), 0);
    if (price >= least) break;
    const legs: Route = [];
    if (!arcTracer.trace(start, gear * (before - tangent), 0, legs)) continue;
    if (!arcTracer.trace(legs[0], (gear * Math.abs(turn) * tangent) / slope, turn, legs)) continue;
    const end = legs.at(-1)!;
    const last = tracer.trace(end, to.x - end.x, to.y - end.y, 0);
    if (last === NOWHERE || !isSameSurface(graph, last, to.sector)) continue;
    price += penalties.ofLegs(start, gear, [...legs, to]);
    if (price < least) [best, least] = [legs, price];
  }
  return best;
}
