// Stage 3 of ASA: a second A*, which keeps the positions of the straightened route and chooses a yaw for each leg.
import { wrap } from '../base/angles.ts';
import { NOWHERE, sectorFor } from '../navmesh/locate.ts';
import { distance, leastSlowdownIn, type Route, slowdownIn, turnCost } from './motion.ts';
import type { Setting } from './search-space.ts';
import { type Corridor, COST, KEY, NO_GATE, NO_STATE, SECTOR, YAW } from './states.ts';

/**
 * Returns nothing if no yaws make the route feasible, as when side steps are forbidden.
 * Time is concave in yaw between the directions of travel, so the best yaw for a leg is one of those, a limit of the
 * gate, or the yaw of a leg next to it. Any stretch may be walked facing the other way, if its polygons allow.
 */
export function searchYaws(
  { graph, states, costs }: Setting,
  { route, gates }: Corridor,
  goalYaw: number,
): Route | undefined {
  const last = route.length - 1;
  const remaining = new Float64Array(route.length);
  const bearings = new Float64Array(route.length + 1).fill(goalYaw);
  for (let i = last; i > 0; i--) {
    const dx = route[i].x - route[i - 1].x;
    const dy = route[i].y - route[i - 1].y;
    remaining[i - 1] =
      remaining[i] + distance(dx, dy) * costs.secondsPerMetre * leastSlowdownIn(graph, route[i - 1].sector);
    bearings[i] = dx || dy ? Math.atan2(dy, dx) : bearings[i + 1];
  }

  // Each pose of the route has two keys: for the corridor's own sector, and for another one of the same polygon.
  states.begin(2 * route.length, { secondsPerRadian: costs.secondsPerRadian, openYaw: 0, closedYaw: 0, lanes: 0 });
  states.setPose(route[0].x, route[0].y, route[0].yaw, route[0].sector);
  states.setOrigin(NO_STATE, NO_GATE, 0, 0, 0);
  states.open(0);

  /** Offers the next leg at the yaw nearest to `wanted` that the corridor admits, after a `flip` of 0 or π. */
  const offer = (state: number, index: number, wanted: number, flip: number) => {
    const from = route[index - 1];
    const to = route[index];
    // A leg that ends in no gate may cross many sectors, so it holds only as it was traced.
    if (gates[index] === NO_GATE && from.sector !== to.sector && (flip || wanted !== to.yaw)) return;
    const arc = gates[index] === NO_GATE ? graph.sectorArcs[to.sector] : graph.gates.arcs[gates[index]];
    const yaw = !flip && wanted === to.yaw ? wanted : flip + graph.arcYaws.clamp(arc, wanted - flip);
    if (!(Math.abs(wrap(yaw - wanted)) < Math.PI / 2)) return;
    const sector = flip ? sectorFor(graph, graph.polygonOf[to.sector], yaw, 0) : to.sector;
    if (sector === NOWHERE) return;
    let turns = turnCost(graph, costs, states.integers[state + SECTOR], states.numbers[state + YAW], yaw);
    if (index === last) turns += turnCost(graph, costs, sector, yaw, goalYaw);
    const cost =
      states.numbers[state + COST] +
      turns +
      costs.move(to.x - from.x, to.y - from.y, yaw) * slowdownIn(graph, from.sector, yaw);
    states.setPose(to.x, to.y, yaw, sector);
    const key = 2 * index + (sector === to.sector ? 0 : 1);
    states.setOrigin(state, NO_GATE, key, cost, cost);
    if (cost < Infinity && states.survivesPruning()) states.open(cost + remaining[index]);
  };

  while (true) {
    const state = states.next();
    if (state === NO_STATE) return undefined;
    const index = Math.floor(states.integers[state + KEY] / 2) + 1;
    if (index > last) return states.corridorTo(state).route;
    const currentYaw = states.numbers[state + YAW];
    offer(state, index, route[index].yaw, 0);
    const isSafe = gates[index] !== NO_GATE && graph.arcYaws.reachOf(graph.gates.arcs[gates[index]]) === Infinity;
    for (let flip = 0; flip <= (isSafe ? 0 : Math.PI); flip += Math.PI) {
      if (flip || currentYaw !== route[index].yaw) offer(state, index, currentYaw, flip);
      offer(state, index, bearings[index], flip);
      offer(state, index, bearings[index] + Math.PI, flip);
    }
  }
}
