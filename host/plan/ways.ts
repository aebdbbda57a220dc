// A *way* is a pose on the roadmap, and the straight leg from there to another way. A chain of them leads to the goal. This
// file prices them, and time-to-go.ts searches for the quickest.
//
// Between two neighbouring nodes there may be no straight leg, as in a tight bend. The mesh still joins them, so the time of
// that *hop* is estimated, and its motion is left to the search over sectors.
import { wrap } from '../base/angles.ts';
import type { LinkEdge } from '../navmesh/link-graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { distance, type Gear, leastSlowdownIn, turnCost } from './motion.ts';
import type { Setting } from './search-space.ts';

/** The share of a turn at a node that is counted. Nodes lie off the corners, and the smoother saves about the rest. */
export const NODE_TURN_SHARE = 0.7;
/** A hop against the only heading that fits counts as this many times its length. */
const WRONG_WAY = 100;

export class Way<Place extends MeshPose = MeshPose> implements MeshPose {
  readonly x: number;
  readonly y: number;
  readonly yaw: number;
  readonly sector: number;
  readonly place: Place;
  /** It is 0 at the goal, and at the entrance of a link. */
  readonly gear: Gear;
  /** Where its leg ends. The goal has none. */
  readonly next: Way<Place> | undefined;
  /** All that the planner charges from here to the goal, and the part of that which is its own leg's penalty. */
  seconds: number;
  penalty = 0;
  /** The first two are yet to be traced. If that fails, a hop takes the place of the second. */
  leg: 'offered' | 'to-neighbour' | 'traced' | 'hop' | LinkEdge = 'offered';
  /** Another way of the same place. */
  sibling: Way<Place> | undefined = undefined;

  constructor(place: Place, yaw: number, gear: Gear, seconds: number, next?: Way<Place>) {
    this.x = place.x;
    this.y = place.y;
    this.yaw = yaw;
    this.sector = place.sector;
    this.place = place;
    this.gear = gear;
    this.next = next;
    this.seconds = seconds;
  }
}

/** The seconds to the goal by way of a leg, without the leg's own: for its turns at both ends, and all that follows. */
export function secondsVia(
  { graph, costs }: Setting,
  place: MeshPose,
  leaving: number,
  arriving: number,
  gear: Gear,
  next: Way,
): number {
  const before = turnCost(graph, costs, place.sector, place.yaw, leaving);
  const after = turnCost(graph, costs, next.sector, arriving, next.yaw) * (next.gear ? NODE_TURN_SHARE : 1);
  return before + after + costs.cusp(gear, next.gear) + next.seconds;
}

/** A hop leaves and arrives as near to its line as the yaws allow, and swings as far the other way in between. */
export function hopFrom<Place extends MeshPose>(
  setting: Setting,
  place: Place,
  gear: Gear,
  next: Way<Place>,
): Way<Place> {
  const { graph, costs, penalties } = setting;
  const { arcYaws, sectorArcs } = graph;
  const dx = next.x - place.x;
  const dy = next.y - place.y;
  const metres = distance(dx, dy);
  const facing = Math.atan2(gear * dy, gear * dx);
  const leaving = arcYaws.clamp(sectorArcs[place.sector], facing);
  const arriving = arcYaws.clamp(sectorArcs[next.sector], facing);
  const offLeaving = Math.abs(wrap(leaving - facing));
  const offArriving = Math.abs(wrap(arriving - facing));

  const straight = costs.arc(gear * metres, 0);
  const swung =
    straight / Math.max(Math.cos(Math.max(offLeaving, offArriving)), 1 / WRONG_WAY) +
    costs.arc(0, 2 * (offLeaving + offArriving));
  const stepped = costs.move(dx, dy, leaving) + costs.arc(0, wrap(arriving - leaving));
  const slowdown = (leastSlowdownIn(graph, place.sector) + leastSlowdownIn(graph, next.sector)) / 2;
  const move = Math.min(swung, stepped) * slowdown + penalties.ofHop(place.sector, next.sector, metres, gear);

  const way = new Way(place, leaving, gear, move + secondsVia(setting, place, leaving, arriving, gear, next), next);
  way.leg = 'hop';
  way.penalty = move - straight;
  return way;
}
