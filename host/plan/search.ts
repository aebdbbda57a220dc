// Stage 1 of ASA: A* from the start to the goal. The loop and its heuristic are the same for every drive. A *motion
// model*, from drives/, says which moves lead on from a state.
//
// A robot that moves freely can reach every sector of its component, so its search always ends at the goal. Any other
// can be held up at a place that the heuristic takes for open, and A* would then flood all the ground before it. Such a
// search grows greedier while it makes no progress, which keeps it working at that place, and in the end it gives up.
import type { Graph } from '../navmesh/graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import type { Heuristic } from './heuristic.ts';
import type { Costs } from './motion.ts';
import type { Narrowness } from './narrowness.ts';
import { type Corridor, COST, KEY, NO_GATE, NO_STATE, type PruningRules, SCORE, type States } from './states.ts';

/** The clock is read once in this many expansions. */
const CLOCK_INTERVAL = 64;
/** Coming this many metres nearer to the goal is progress. */
const PROGRESS_METRES = 0.2;
/** Before it gives up, a search grows greedier this many times. Each time, the cost so far counts a share less. */
const DISCOUNTS = 25;
const DISCOUNT_SHARE = 0.7;

/** What all the searches of a query may spend together. */
export interface Limits {
  /** As `performance.now` counts. */
  deadline: number;
  maxExpansions: number;
  /** How many states they have expanded so far. */
  expansions: number;
}

export interface Query {
  start: MeshPose;
  /** A yaw of NaN leaves the heading free. */
  goal: MeshPose;
  costs: Costs;
  limits: Limits;
  /** Whether a route that falls short of the goal is wanted. */
  partial: boolean;
}

export type Ending = 'goal' | 'time-limit' | 'max-expansions' | 'gave-up';

interface Outcome {
  end: Ending;
  /** To the goal, or else to the state that came nearest. */
  corridor: Corridor;
}

/** The memory of a search, which is kept from query to query and shared with the motion models. */
export interface SearchSpace {
  graph: Graph;
  tracer: Tracer;
  narrowness: Narrowness;
  states: States;
  heuristic: Heuristic;
}

export interface MotionModel {
  readonly pruning: PruningRules;
  /** The search gives up after this many expansions without progress, unless the robot moves freely. */
  readonly patience: number;
  /** Opens the states that one move leads to. A move that ends at the goal opens a state under `goalKey`. */
  expand(state: number): void;
}

/** A copy with changes. A spread would give it another hidden class, and V8 would compile the hot loops again. */
export function queryWith(query: Query, changes: Partial<Query>): Query {
  const { start = query.start, goal = query.goal, costs = query.costs, partial = query.partial } = changes;
  return { start, goal, costs, limits: query.limits, partial };
}

/** Smaller keys are sectors. A motion model may make greater ones for itself. */
export function goalKey(graph: Graph): number {
  return graph.sectors;
}

/** The start and the goal must be in one component. */
export function search({ graph, states, heuristic }: SearchSpace, model: MotionModel, query: Query): Outcome {
  const { start, goal, costs, limits } = query;
  heuristic.begin(goal, goalSectors(graph, goal), costs, { start });
  heuristic.settleUpTo(start.sector);
  states.begin(goalKey(graph) + 1, model.pruning);
  states.setPose(start.x, start.y, start.yaw, start.sector);
  states.setOrigin(NO_STATE, NO_GATE, start.sector, 0, Infinity);
  states.open(0);

  let nearest = 0;
  let leastRemaining = Infinity;
  let nextProgress = Infinity;
  let stalled = 0;
  for (let expansions = 0; stalled < model.patience; expansions++) {
    const state = states.next();
    if (state === NO_STATE) break;
    const { numbers, integers } = states;
    if (integers[state + KEY] === goalKey(graph)) return { end: 'goal', corridor: states.corridorTo(state) };
    const remaining = numbers[state + SCORE] - numbers[state + COST];
    if (remaining < leastRemaining) {
      nearest = state;
      leastRemaining = remaining;
    }
    if (limits.expansions++ >= limits.maxExpansions)
      return { end: 'max-expansions', corridor: states.corridorTo(nearest) };
    if (expansions % CLOCK_INTERVAL === 0 && performance.now() > limits.deadline) {
      return { end: 'time-limit', corridor: states.corridorTo(nearest) };
    }
    model.expand(state);

    if (costs.movesFreely) continue;
    if (remaining < nextProgress) {
      nextProgress = remaining - PROGRESS_METRES * costs.secondsPerMetre;
      stalled = 0;
    } else if (++stalled % Math.ceil(model.patience / DISCOUNTS) === 0) {
      states.discountCosts(DISCOUNT_SHARE);
    }
  }
  return { end: 'gave-up', corridor: states.corridorTo(nearest) };
}

/** A goal without a yaw may be reached in any sector of its polygon that is in its component. */
export function goalSectors(graph: Graph, goal: MeshPose): number[] {
  const sectors = [goal.sector];
  if (!Number.isNaN(goal.yaw)) return sectors;
  const end = graph.sectorStarts[graph.polygonOf[goal.sector] + 1];
  for (let sector = goal.sector + 1; sector < end; sector++) {
    if (graph.componentOf(sector) === graph.componentOf(goal.sector)) sectors.push(sector);
  }
  return sectors;
}
