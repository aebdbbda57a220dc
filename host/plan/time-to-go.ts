// The time to the goal from the nodes of the roadmap, and the way (ways.ts) that takes it. This is what chooses the route.
//
// The search is a Lazy Theta* that runs backward from the goal. A node is offered the ways of its neighbours, and the ways that
// those lead to, so legs are as long as the ground allows. A leg is traced only when it is the next best. Since turning takes
// time, a node keeps each way that is quicker than turning to another.
import FlatQueue from 'flatqueue';
import { wrap } from '../base/angles.ts';
import type { LinkEdge, LinkGraph } from '../navmesh/link-graph.ts';
import { type MeshPose, NOWHERE } from '../navmesh/locate.ts';
import type { RoadmapNode } from '../navmesh/roadmap.ts';
import { distance, grainOf, isSameSurface, ROUNDING, sectorsOfGoal } from './motion.ts';
import type { Setting } from './search-space.ts';
import { hopFrom, NODE_TURN_SHARE, secondsVia, Way } from './ways.ts';

/** The clock is read once in this many steps. */
export const CLOCK_INTERVAL = 64;

/** What wants a way: a node of the roadmap, or a *start*, which has a yaw and takes only one. */
class Place implements MeshPose {
  readonly x: number;
  readonly y: number;
  readonly yaw: number;
  readonly sector: number;
  readonly node: RoadmapNode | undefined;
  /** The first of its ways. */
  ways: Way<Place> | undefined = undefined;
  /** The way that was last offered to it past a neighbour. Many of its neighbours lead to the same one. */
  offered: Way<Place> | undefined = undefined;
  /** The last of its legs that was found blocked. */
  blocked: Way<Place> | undefined = undefined;
  /** The starts in its region and beside it. */
  starts: Place[] | undefined = undefined;
  /** The link of which it is the exit. */
  exitOf: LinkEdge | undefined = undefined;
  /** From the start that draws the search: the straight line, and the metres around walls. */
  metres = NaN;
  bearing = NaN;
  around = NaN;
  /** The least radians by which a way must bend to be that much longer than the line. */
  bend = NaN;

  constructor({ x, y, yaw }: MeshPose, sector: number, node?: RoadmapNode) {
    this.x = x;
    this.y = y;
    this.yaw = yaw;
    this.sector = sector;
    this.node = node;
  }
}

export class TimeToGo {
  readonly #setting: Setting;
  readonly #places: (Place | undefined)[];
  readonly #queue = new FlatQueue<Way<Place>>();
  readonly #starts: Place[];
  /** If there is only one start, it draws the search. */
  readonly #toward: Place | undefined;
  readonly #hasLinks: boolean;
  /** Ways within this many seconds of each other are as good. The nodes are no more exact than that. */
  readonly #tie: number;
  #hasNodeWay = false;

  /** Each start must lead to the goal, by the `links` if there are any. */
  constructor(setting: Setting, starts: readonly MeshPose[], goal: MeshPose, links?: LinkGraph) {
    this.#setting = setting;
    this.#places = new Array<Place | undefined>(setting.roadmap.nodes.length);
    this.#tie = setting.costs.detour(grainOf(setting.graph), 0);
    this.#starts = starts.map((start) => this.#addStart(start));
    this.#toward = starts.length === 1 ? this.#starts[0] : undefined;
    this.#hasLinks = Boolean(links?.edges.length);
    if (this.#toward) setting.coarseDistance.begin(this.#toward, goal, links, 1 / setting.costs.secondsPerMetre);
    for (const edge of links?.edges ?? []) this.#addStart(edge.to).exitOf = edge;
    for (const sector of sectorsOfGoal(setting.graph, goal))
      this.#spreadFrom(new Way(new Place(goal, sector), goal.yaw, 0, 0));
  }

  /** The quickest way from the first start. There is none if the deadline comes first. */
  wayFromStart(deadline = Infinity): Way | undefined {
    const [place] = this.#starts;
    for (let steps = 1; !place.ways; steps++) {
      if (steps % CLOCK_INTERVAL === 0 && performance.now() > deadline) return undefined;
      this.#step();
    }
    return place.ways;
  }

  /** The quickest way from each start, with its index, nearest first. The search goes only as far as it is asked to. */
  *nearestFirst(): Generator<[number, Way]> {
    for (let found = 0; found < this.#starts.length; found++) {
      let start = -1;
      while (start < 0) {
        const place = this.#step();
        if (place && !place.node) start = this.#starts.indexOf(place);
      }
      yield [start, this.#starts[start].ways!];
    }
  }

  /** The way of a sector's region that suits a yaw best. Ask this only after `wayFromStart`. */
  wayNear(sector: number, yaw: number): Way {
    const place = this.#placeOf(this.#setting.roadmap.nodeOf(sector));
    if (!place.ways) this.#extendTo(place);
    let best = place.ways!;
    for (let way = best.sibling; way; way = way.sibling) {
      const moreTurning = Math.abs(wrap(yaw - best.yaw)) - Math.abs(wrap(yaw - way.yaw)) || 0;
      if (best.seconds + moreTurning * this.#setting.costs.secondsPerRadian > way.seconds) best = way;
    }
    return best;
  }

  /** An estimate for any pose, which heads for the end of its region's way. Within `near` metres of that, bearings count little. */
  secondsFrom({ x, y, yaw, sector }: MeshPose, near = 0): number {
    const { costs } = this.#setting;
    const { gear, penalty, next } = this.wayNear(sector, yaw);
    const metres = distance(next!.x - x, next!.y - y);
    const facing = Math.atan2(gear * (next!.y - y), gear * (next!.x - x));
    const aimed = (Math.abs(wrap(facing - yaw)) || 0) + (Math.abs(wrap(next!.yaw - facing)) || 0);
    const least = Math.abs(wrap(next!.yaw - yaw)) || 0;
    const turn = least + ((aimed - least) * metres) / (metres + near || 1);
    return next!.seconds + penalty + costs.arc(gear * metres, turn) + costs.cusp(gear, next!.gear);
  }

  /** Returns the place that got a way, if any did. */
  #step(): Place | undefined {
    const way = this.#queue.pop()!;
    if (!this.#settle(way)) return undefined;
    const { node, exitOf } = way.place;
    if (node && node.kind !== 'lane') this.#hasNodeWay = true;
    if (node) this.#spreadFrom(way);
    if (!exitOf) return way.place;
    const { from, time } = exitOf;
    this.#spreadFrom(
      Object.assign(new Way(new Place(from, from.sector), from.yaw, 0, way.seconds + time, way), { leg: exitOf }),
    );
    return way.place;
  }

  /** Gives a way to its place, unless that has a better one or the way's leg is not what it seemed. */
  #settle(way: Way<Place>): boolean {
    if (this.#isBeaten(way.place, way.yaw, way.seconds)) return false;
    if ((way.leg === 'offered' || way.leg === 'to-neighbour') && !this.#trace(way)) return false;
    way.sibling = way.place.ways;
    way.place.ways = way;
    return true;
  }

  /** Whether a leg is free, at no penalty. If not, what remains of it is queued again. */
  #trace(way: Way<Place>): boolean {
    const { graph, tracer, penalties } = this.#setting;
    const next = way.next!;
    // The ways of one place come at about the same time, and a leg is as blocked to one as to another.
    const isKnown = way.place.blocked?.next!.place === next.place && way.place.blocked.yaw === way.yaw;
    const end = isKnown ? NOWHERE : tracer.trace(way, next.x - way.x, next.y - way.y, 0);
    if (end === NOWHERE || !isSameSurface(graph, end, next.sector)) {
      way.place.blocked = way;
      if (way.leg === 'to-neighbour') this.#push(hopFrom(this.#setting, way.place, way.gear, next));
      return false;
    }
    way.leg = 'traced';
    way.penalty = penalties.ofPassages(way, next.x - way.x, next.y - way.y, way.gear);
    if (way.penalty < ROUNDING) return true;
    way.seconds += way.penalty;
    this.#push(way);
    return false;
  }

  /** Offers a way to the places around it. The goal and a link's entrance lie somewhere in a region, and not at its node. */
  #spreadFrom(way: Way<Place>): void {
    const { roadmap } = this.#setting;
    const isAtNode = way.place.node !== undefined;
    const node = way.place.node ?? roadmap.nodeOf(way.sector);
    const own = isAtNode ? way.place : this.#placeOf(node);
    if (!isAtNode) this.#offer(own, way, true);
    for (const neighbour of roadmap.neighboursOf(node)) {
      if (isAtNode) this.#offerAndBeyond(this.#placeOf(neighbour), way);
      else this.#offer(this.#placeOf(neighbour), way, false);
      // A wide region's node may lie in a nook, far off a leg that passes through the region.
      if (!isAtNode || neighbour.kind !== 'peak' || !neighbour.isOpen) continue;
      for (const far of roadmap.neighboursOf(neighbour))
        if (far.kind === 'peak' && far !== node) this.#offerBeyond(this.#placeOf(far), way);
    }
    for (const start of own.starts ?? NONE) {
      const isInRegion = roadmap.nodeOf(start.sector) === node;
      this.#offer(start, way, isInRegion);
      if (isAtNode) this.#offer(start, way.next!, isInRegion);
    }
    // The start's heading may favour a way that none of the nodes around it has taken.
    const isBehindWall = way.place.around > way.place.metres;
    if (this.#toward && !isBehindWall && !own.starts?.includes(this.#toward)) this.#offer(this.#toward, way, false);
  }

  /** A lane is of use only as a straight leg, so no hop leads to or from its ends. */
  #offerAndBeyond(place: Place, neighbours: Way<Place>): void {
    this.#offer(place, neighbours, place.node!.kind !== 'lane' && neighbours.place.node!.kind !== 'lane');
    this.#offerBeyond(place, neighbours);
  }

  #offerBeyond(place: Place, { next }: Way<Place>): void {
    if (place.offered !== next) this.#offer(place, (place.offered = next!), false);
  }

  /** Queues the straight leg from a place to a way, in each gear. With `mayHop`, a hop stands in for one that does not fit. */
  #offer(place: Place, next: Way<Place>, mayHop: boolean): void {
    const setting = this.#setting;
    const { costs } = setting;
    const { arcYaws, sectorArcs } = setting.graph;
    const dx = next.x - place.x;
    const dy = next.y - place.y;
    const metres = distance(dx, dy);
    if (place === next.place || this.#isBeaten(place, next.yaw, next.seconds + metres * costs.secondsPerMetre)) return;
    const bearing = Math.atan2(dy, dx);
    const isInTheOpen = place.node?.isOpen && next.place.node?.isOpen && setting.graph.isOpen(next.next!.sector);
    for (let i = 0; i < costs.gears.length; i++) {
      const gear = costs.gears[i];
      const facing = gear < 0 ? bearing + Math.PI : bearing;
      // To turn round and change gear is of use only at the ends of open ground.
      const off = wrap(next.yaw - facing);
      if (isInTheOpen && gear !== next.gear && Math.abs(off) > Math.PI / 2) continue;
      // Where a side step is quicker than a turn, or is all that fits, the robot does not face along its leg.
      const wanted = costs.prefersSideStep(metres, off) ? next.yaw : facing;
      const yaw = arcYaws.clamp(sectorArcs[place.sector], arcYaws.clamp(sectorArcs[next.sector], wanted));
      if (yaw !== wanted) {
        const isInGear = Math.abs(wrap(yaw - facing)) <= Math.PI / 2;
        if (mayHop && (isInGear || i === costs.gears.length - 1)) this.#push(hopFrom(setting, place, gear, next));
        // A shuffle is so slow that it is of use only as far as a neighbour.
        if (!isInGear || (costs.shuffles && !mayHop) || arcYaws.clamp(sectorArcs[next.sector], yaw) !== yaw) continue;
      }
      const move = yaw === facing ? costs.arc(gear * metres, 0) : costs.move(dx, dy, yaw);
      const seconds = move + secondsVia(setting, place, yaw, yaw, gear, next);
      if (this.#isBeaten(place, yaw, seconds)) continue;
      const way = new Way(place, yaw, gear, seconds, next);
      if (mayHop && yaw === wanted) way.leg = 'to-neighbour';
      this.#push(way);
    }
  }

  /** Whether a place has a way that is as quick, even after turning to it from a yaw. */
  #isBeaten(place: Place, yaw: number, seconds: number): boolean {
    if (seconds === Infinity || !place.node) return seconds === Infinity || place.ways !== undefined;
    const secondsPerRadian = NODE_TURN_SHARE * this.#setting.costs.secondsPerRadian;
    for (let way = place.ways; way; way = way.sibling)
      if (way.seconds + (Math.abs(wrap(yaw - way.yaw)) || 0) * secondsPerRadian <= seconds + this.#tie) return true;
    return false;
  }

  /** Ways are queued by their time, and by about the least that it takes to get to them from the start. */
  #push(way: Way<Place>): void {
    const { costs, coarseDistance } = this.#setting;
    const { place } = way;
    const start = this.#toward;
    if (way.seconds === Infinity) return;
    if (!start || !place.node) return this.#queue.push(way, way.seconds);
    if (Number.isNaN(place.metres)) {
      place.metres = distance(place.x - start.x, place.y - start.y);
      place.bearing = Math.atan2(place.y - start.y, place.x - start.x);
      place.around = coarseDistance.leastMetresTo(place);
      place.bend = place.around > place.metres ? 2 * Math.acos(place.metres / place.around) : 0;
    }
    // A link may be quicker than any motion, and may turn the robot.
    const direct = this.#hasLinks ? 0 : costs.leastMove(place.metres, place.bearing, start.yaw, way.yaw);
    const turn = this.#hasLinks ? 0 : place.bend + (Math.abs(wrap(way.yaw - start.yaw)) || 0);
    this.#queue.push(way, way.seconds + Math.max(direct, place.around * costs.secondsPerMetre + costs.arc(0, turn)));
  }

  /** Gives ways to the nodes between a place and the nearest that has one. To resume the search would flood the roadmap. */
  #extendTo(place: Place): void {
    // A search that ended with its first leg has given a way to no node.
    while (!this.#hasNodeWay) this.#step();
    const cameFrom = new Map<Place, Place | undefined>([[place, undefined]]);
    let from = place;
    for (from of cameFrom.keys()) {
      if (from.ways) break;
      for (const neighbour of this.#setting.roadmap.neighboursOf(from.node!))
        if (neighbour.kind !== 'lane' && !cameFrom.has(this.#placeOf(neighbour)))
          cameFrom.set(this.#placeOf(neighbour), from);
    }
    this.#queue.clear();
    for (let to = cameFrom.get(from); to; from = to, to = cameFrom.get(from)) {
      to.offered = undefined;
      // The search came to no node along the start's own leg.
      this.#offerBeyond(to, this.#starts[0].ways!);
      for (let way = from.ways; way; way = way.sibling) this.#offerAndBeyond(to, way);
      while (this.#queue.length) this.#settle(this.#queue.pop()!);
    }
  }

  #addStart(pose: MeshPose): Place {
    const { roadmap } = this.#setting;
    const start = new Place(pose, pose.sector);
    const node = roadmap.nodeOf(pose.sector);
    for (const near of [node, ...roadmap.neighboursOf(node)]) (this.#placeOf(near).starts ??= []).push(start);
    return start;
  }

  #placeOf(node: RoadmapNode): Place {
    return (this.#places[node.id] ??= new Place(node, node.sector, node));
  }
}

const NONE: readonly Place[] = [];
