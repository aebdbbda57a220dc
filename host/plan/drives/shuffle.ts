// A differential drive cannot step sideways, but one that may reverse can *shuffle*, as in parallel parking: it drives
// along its heading, and comes back at a slight angle. Every sector has some width in position and in yaw, so small
// enough shuffles follow any side step. That is why this drive reaches all that free motion does.
//
//   from o-------->.
//            . - '
//     to o<'
import { wrap } from '../../base/angles.ts';
import type { Graph } from '../../navmesh/graph.ts';
import { type MeshPose, NOWHERE } from '../../navmesh/locate.ts';
import type { Tracer } from '../../navmesh/tracer.ts';
import { type Costs, distance, isSameSurface, NEGLIGIBLE, type Route, routeCost } from '../motion.ts';

/** A side step is given up if not even this many metres of it can be shuffled. */
const SHORTEST_PIECE = 1e-8;
/** After each shuffle, a piece this many times as long is tried; after a miss, one as many times shorter. */
const GROWTH = 1.5;

/** The same route without side steps: itself if it has none, and nothing if one cannot be shuffled. */
export function shuffleSideSteps(graph: Graph, tracer: Tracer, costs: Costs, route: Route): Route | undefined {
  const isSideStep = (to: MeshPose, i: number) => i > 0 && Math.abs(offsetOf(route[i - 1], to).aside) > NEGLIGIBLE;
  if (!route.some(isSideStep)) return route;
  const shuffler = new Shuffler(graph, tracer, costs);
  const shuffled: Route = [];
  for (const [i, to] of route.entries()) {
    const legs = isSideStep(to, i) ? shuffler.follow(route[i - 1], to) : [to];
    if (!legs) return undefined;
    for (const leg of legs) shuffled.push(leg);
  }
  return shuffled;
}

class Shuffler {
  readonly #graph: Graph;
  readonly #tracer: Tracer;
  readonly #costs: Costs;
  /** The angles to try between the two legs of a shuffle. The least fits any channel, to one side or the other. */
  readonly #angles: number[] = [];

  constructor(graph: Graph, tracer: Tracer, costs: Costs) {
    this.#graph = graph;
    this.#tracer = tracer;
    this.#costs = costs;
    const halfChannel = Math.PI / graph.settings.channels;
    for (let angle = Math.min(0.95 * halfChannel, 1); angle < Math.PI / 2; angle *= 2) this.#angles.push(angle, -angle);
  }

  /** Follows one leg, in pieces that are as long as the room allows. */
  follow(from: MeshPose, to: MeshPose): Route | undefined {
    const legs: Route = [];
    let here = from;
    let piece = distance(to.x - from.x, to.y - from.y);
    while (piece > SHORTEST_PIECE) {
      const share = piece / distance(to.x - here.x, to.y - here.y);
      const isLast = share > 0.99;
      const next = isLast ? to : this.#move(here, to.yaw, share * (to.x - here.x), share * (to.y - here.y));
      const shuffle = next && this.#cheapestShuffle(here, next);
      if (!shuffle) {
        piece /= GROWTH;
        continue;
      }
      legs.push(...shuffle);
      if (isLast) return legs;
      here = next;
      piece *= GROWTH;
    }
    return undefined;
  }

  /** One leg along the heading of `to` and one at an angle to it, in either order, and then the turn back. */
  #cheapestShuffle(from: MeshPose, to: MeshPose): Route | undefined {
    const { ahead, aside } = offsetOf(from, to);
    let best: Route | undefined;
    let least = Infinity;
    for (const angle of [Math.atan(aside / ahead), ...this.#angles, ...this.#anglesWithin(from, to)]) {
      const slanted = { yaw: to.yaw + angle, metres: aside / Math.sin(angle) };
      const straight = { yaw: to.yaw, metres: ahead - aside / Math.tan(angle) };
      for (const [first, second] of [
        [slanted, straight],
        [straight, slanted],
      ]) {
        const middle = this.#drive(from, first);
        const end = middle && this.#drive(middle, second);
        if (!end || !isSameSurface(this.#graph, end.sector, to.sector)) continue;
        const arrival = { x: to.x, y: to.y, yaw: end.yaw, sector: end.sector };
        const cost = routeCost(this.#graph, this.#costs, [from, middle, arrival], to.yaw);
        if (!(cost < least)) continue;
        best = [middle, arrival, to];
        least = cost;
      }
    }
    return best;
  }

  /** Where less than a channel fits, the angles to the two ends of what does. */
  #anglesWithin(from: MeshPose, to: MeshPose): number[] {
    const { arcYaws, sectorArcs, settings } = this.#graph;
    return [from, to]
      .map(({ sector }) => sectorArcs[sector])
      .filter((arc) => arcYaws.reachOf(arc) < Math.PI / settings.channels)
      .flatMap((arc) => [-1, 1].map((side) => wrap(arcYaws.clamp(arc, arcYaws.middleOf(arc) + side) - to.yaw)));
  }

  #drive(from: MeshPose, { yaw, metres }: { yaw: number; metres: number }): MeshPose | undefined {
    return this.#move(from, yaw, metres * Math.cos(yaw), metres * Math.sin(yaw));
  }

  /** The pose after a turn on the spot and a straight move, if both stay on the mesh. */
  #move(from: MeshPose, yaw: number, dx: number, dy: number): MeshPose | undefined {
    if (this.#graph.arcYaws.turn(this.#graph.sectorArcs[from.sector], from.yaw, yaw) === Infinity) return undefined;
    const sector = this.#tracer.trace({ x: from.x, y: from.y, yaw, sector: from.sector }, dx, dy, 0);
    return sector === NOWHERE ? undefined : { x: from.x + dx, y: from.y + dy, yaw, sector };
  }
}

/** A leg's metres along and across the heading at which it is driven. */
function offsetOf(from: MeshPose, to: MeshPose): { ahead: number; aside: number } {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const cos = Math.cos(to.yaw);
  const sin = Math.sin(to.yaw);
  return { ahead: cos * dx + sin * dy, aside: cos * dy - sin * dx };
}
