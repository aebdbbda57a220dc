// A path through many stops.
//
// The times between the stops are estimated (travel-times.ts), and the best order is found for those. Its legs are then
// planned, which tells their true times. With these the order is found again, until it holds no leg that is only
// estimated. The estimates are made a little low, so that an order is not passed over for an error in them.
import type { Given, Resolved } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { count } from '../base/format.ts';
import type { Goal, Pose } from '../base/pose.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { metresFromMeshPose, startChoices } from './ends.ts';
import type { ResolvedPlanOptions, TOUR_OPTIONS } from './options.ts';
import { joinPaths } from './path.ts';
import { defineLazily, type Plan } from './plan.ts';
import type { Planner } from './planner.ts';
import { bestOrder, EXACT_STOPS } from './tour-order.ts';
import { snapInto, timeCosts, timesBetween } from './travel-times.ts';

/** The limits of the search hold for each leg. */
export interface TourOptions extends Given<typeof TOUR_OPTIONS> {
  /** Called with the share of the work that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
}

type ResolvedTourOptions = ResolvedPlanOptions & Resolved<typeof TOUR_OPTIONS> & Pick<TourOptions, 'onProgress'>;

/** Its status is `ok` if it reaches every stop, and `partial` if it reaches some, or cannot return. */
export interface Tour extends Plan {
  /** The stops that are visited, in order, and those that are not: as indices into the stops. */
  order: number[];
  skipped: number[];
  /** For each entry of `order`, the seconds from the start at which the robot is there. */
  arrivals: number[];
}

/** The share of an estimate that is counted: for a few stops, where nearly all are then under the truth, and for many. */
const UNDERESTIMATE = { few: 0.85, many: 1 };
/** For many stops, the order is found this many times. */
const ROUNDS = 3;
/** The seconds charged for a leg that cannot be walked. */
const BARRED = 1e7;
/** Finding an order takes the time between each pair of stops. */
const MAX_STOPS = { ordered: 1000, inOrder: 10_000 };

export function checkStopCount(stops: number, inOrder: boolean): void {
  if (!stops) throw new NavMeshError('bad-query', 'there are no stops; give one or more');
  if (stops <= (inOrder ? MAX_STOPS.inOrder : MAX_STOPS.ordered)) return;
  const limits = `a tour orders up to ${count(MAX_STOPS.ordered)}, or takes ${count(MAX_STOPS.inOrder)} with inOrder`;
  throw new NavMeshError('too-large', `there are ${count(stops)} stops, and ${limits}; split them into several tours`);
}

/** The work is done in steps of one search or plan each, so that a server can do other work between them. */
export function* planTour(
  planner: Planner,
  start: Pose,
  stops: readonly Goal[],
  options: ResolvedTourOptions,
): Generator<void, Tour> {
  const began = performance.now();
  const { graph } = planner.space;
  const links = planner.links.closing(options.closed);
  const { home, places } = snapAll(planner, links, start, stops, options.snap);
  const visited = home ? stopsToVisit(links, home, places, options) : [];
  const legPlanner = new LegPlanner(planner, options, start, stops);

  let planned: PlannedOrder | undefined;
  if (options.inOrder || visited.length < 2) planned = yield* legPlanner.follow(visited);
  else planned = yield* inBestOrder(legPlanner, links, [home!, ...visited.map((stop) => places[stop]!)], visited);

  const { order, legs, isComplete } = planned;
  const reached = new Set(order);
  const skipped = [...stops.keys()].filter((stop) => !reached.has(stop));
  options.onProgress?.(1);
  let time = 0;
  const tour: Tour = {
    status: !home ? 'start-off-mesh' : !order.length ? 'unreachable' : skipped.length || !isComplete ? 'partial' : 'ok',
    ...(order.length ? joinPaths(legs) : { cost: Infinity, length: Infinity, poses: [] }),
    clearance: 0,
    order,
    skipped,
    arrivals: order.map((_, i) => (time += legs[i].cost)),
    snapped: home ? { start: metresFromMeshPose(graph, home, start) } : {},
    ms: performance.now() - began,
  };
  defineLazily(tour, 'clearance', () => planner.mesh.clearanceOf(tour.poses));
  return tour;
}

/** Of the choices for the start, takes the first from which the most stops can be reached. */
function snapAll({ space: { graph } }: Planner, links: LinkGraph, start: Pose, stops: readonly Goal[], reach: number) {
  let best: { home?: MeshPose; places: (MeshPose | undefined)[] } = { places: [] };
  const reachedBy = ({ places }: typeof best) => places.filter(Boolean).length;
  for (const home of startChoices(graph, start, reach)) {
    const reached = links.componentsFrom(home.sector);
    const choice = { home, places: stops.map((stop) => snapInto(graph, reached, stop, reach)) };
    if (!best.home || reachedBy(choice) > reachedBy(best)) best = choice;
    if (reachedBy(best) === stops.length) break;
  }
  return best;
}

/** After a one-way link, some stops are out of reach for good. This finds the most stops that one tour can visit. */
function stopsToVisit(
  links: LinkGraph,
  home: MeshPose,
  places: (MeshPose | undefined)[],
  options: ResolvedTourOptions,
): number[] {
  const leads = (from: number, to: number) => links.leadsFrom(places[from]!.sector, places[to]!.sector);
  const stops = [...places.keys()].filter(
    (i) => places[i] && (!options.return || links.leadsFrom(places[i].sector, home.sector)),
  );
  // A stop that leads to another reaches all that the other does, so this order puts it first.
  const reach = new Map(stops.map((stop) => [stop, links.componentsFrom(places[stop]!.sector).size]));
  if (!options.inOrder) stops.sort((a, b) => reach.get(b)! - reach.get(a)!);

  // The longest chain that ends at each stop, as its length and the index before.
  const chains: { length: number; before: number }[] = [];
  for (const stop of stops) {
    let best = { length: 1, before: -1 };
    for (let i = chains.length - 1; i >= 0 && best.length <= i + 1; i--) {
      if (chains[i].length >= best.length && leads(stops[i], stop)) best = { length: chains[i].length + 1, before: i };
    }
    chains.push(best);
  }
  const lengths = chains.map(({ length }) => length);
  const chain: number[] = [];
  for (let i = lengths.indexOf(Math.max(...lengths)); i >= 0; i = chains[i].before) chain.unshift(stops[i]);
  return chain;
}

/** `places` are the start and then the stops, whose indices `stops` has. */
function* inBestOrder(
  legPlanner: LegPlanner,
  links: LinkGraph,
  places: MeshPose[],
  stops: number[],
): Generator<void, PlannedOrder> {
  const { planner, options } = legPlanner;
  const costs = timeCosts(planner.space.graph.robot, options);
  const isFew = stops.length <= EXACT_STOPS;
  const times: number[][] = [];
  for (const estimates of timesBetween(planner.space, links, costs, places)) {
    times.push(
      estimates.map((seconds) => Math.min(seconds * (isFew ? UNDERESTIMATE.few : UNDERESTIMATE.many), BARRED)),
    );
    yield legPlanner.countSearch();
  }

  const placeOf = new Map([[HOME, 0], ...stops.map((stop, i) => [stop, i + 1] as const)]);
  const measured = new Set<number>();
  let best: PlannedOrder | undefined;
  let order: number[] | undefined;
  for (let round = 0; isFew || round < ROUNDS; round++) {
    order = bestOrder(times, options.return, order);
    const known = measured.size;
    const planned = yield* legPlanner.follow(
      order.map((place) => stops[place - 1]),
      (from, to, seconds) => {
        times[placeOf.get(from)!][placeOf.get(to)!] = Math.min(seconds, BARRED);
        measured.add(placeOf.get(from)! * places.length + placeOf.get(to)!);
      },
    );
    if (!best || isBetter(planned, best)) best = planned;
    if (measured.size === known) break;
  }
  return best!;
}

interface PlannedOrder {
  order: number[];
  legs: Plan[];
  /** False if the way back is wanted, and was not found. */
  isComplete: boolean;
}

function isBetter(a: PlannedOrder, b: PlannedOrder): boolean {
  const timeOf = ({ legs }: PlannedOrder) => legs.reduce((sum, { cost }) => sum + cost, 0);
  return (b.order.length - a.order.length || Number(b.isComplete) - Number(a.isComplete) || timeOf(a) - timeOf(b)) < 0;
}

/** The start, where a stop's index is expected. */
const HOME = -1;

/** Plans the legs of orders, and remembers them. */
class LegPlanner {
  readonly planner: Planner;
  readonly options: ResolvedTourOptions;
  readonly #start: Pose;
  readonly #stops: readonly Goal[];
  readonly #plans = new Map<string, Plan>();
  #searches = 0;

  constructor(planner: Planner, options: LegPlanner['options'], start: Pose, stops: readonly Goal[]) {
    this.planner = planner;
    this.options = options;
    this.#start = start;
    this.#stops = stops;
  }

  /** A stop takes one search for its estimates, and at most about one in each round for its leg. */
  countSearch(): void {
    const most = (this.#stops.length + 1) * (this.options.inOrder ? 1 : 1 + ROUNDS);
    this.options.onProgress?.(Math.min(++this.#searches / most, 0.99));
  }

  /** Each leg begins at the pose at which the last one ended. A stop to which no path is found is left out. */
  *follow(stops: number[], onLeg?: (from: number, to: number, seconds: number) => void): Generator<void, PlannedOrder> {
    const planned: PlannedOrder = { order: [], legs: [], isComplete: true };
    for (const stop of this.options.return && stops.length ? [...stops, HOME] : stops) {
      const here = planned.legs.at(-1)?.poses.at(-1) ?? this.#start;
      const key = [here.x, here.y, here.z, here.yaw, stop].join();
      if (!this.#plans.has(key)) {
        this.#plans.set(key, this.planner.plan(here, this.#stops[stop] ?? this.#start, this.options));
        yield this.countSearch();
      }
      const leg = this.#plans.get(key)!;
      onLeg?.(planned.order.at(-1) ?? HOME, stop, leg.cost);
      if (leg.status === 'ok') planned.legs.push(leg);
      if (stop === HOME) planned.isComplete = leg.status === 'ok';
      else if (leg.status === 'ok') planned.order.push(stop);
    }
    return planned;
  }
}
