// Stage 1 of ASA: A* from the start to the goal. Its heuristic is the time to go on the roadmap, and
// the loop is the same for every drive. A *motion model*, from drives/, says which moves lead on from a state.
//
// A robot that moves freely can reach every sector of its component, so its search always ends at the goal. Any other
// can be held up at a place that the heuristic takes for open, and A* would then flood all the ground before it. Such a
// search grows greedier while it makes no progress, which keeps it working at that place, and in the end it gives up.
import { wrap } from '../base/angles.ts';
import { VERTICAL_REACH } from '../base/pose.ts';
import type { Graph } from '../navmesh/graph.ts';
import { type MeshPose, pointOf } from '../navmesh/locate.ts';
import { type Costs, distance, grainOf, NEGLIGIBLE } from './motion.ts';
import type { Setting } from './search-space.ts';
import {
  type Corridor,
  COST,
  KEY,
  NO_GATE,
  NO_STATE,
  type PruningRules,
  RECORD,
  SCORE,
  SECTOR,
  X,
  Y,
  YAW,
} from './states.ts';
import { CLOCK_INTERVAL } from './time-to-go.ts';

/** The time to go leaves out side steps, some turns and the room that a car needs, so it is weighted to make up for them. */
export const HEURISTIC_WEIGHT = 1.5;
/** Ending short of the goal is charged this many times the time that the rest would take, if nothing were in the way. */
const MISS_WEIGHT = 2;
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

export interface Tolerance {
  metres: number;
  radians: number;
}

export const EXACTLY: Tolerance = { metres: 0, radians: 0 };

export interface Query {
  start: MeshPose;
  /** A yaw of NaN leaves the heading free. */
  goal: MeshPose;
  /** How far from the goal a route may end. */
  tolerance: Tolerance;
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
  /** The heading to turn to at its end, or NaN. */
  lastYaw: number;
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
  const { start = query.start, goal = query.goal, tolerance = query.tolerance } = changes;
  const { costs = query.costs, partial = query.partial } = changes;
  return { start, goal, tolerance, costs, limits: query.limits, partial };
}

/** Smaller keys are sectors. A motion model may make greater ones for itself. */
export function goalKey(graph: Graph): number {
  return graph.sectors;
}

/** The start and the goal must be in one component. */
export function search(setting: Setting, model: MotionModel, query: Query): Outcome {
  const { graph, states, costs } = setting;
  const { start, goal, tolerance, limits } = query;
  const outcome = (end: Ending, state: number, lastYaw = NaN) => ({ end, corridor: states.corridorTo(state), lastYaw });
  /** The states that end near the goal, and not at it. */
  const misses = new Set<number>();
  states.begin(goalKey(graph) + 1, model.pruning);
  states.setPose(start.x, start.y, start.yaw, start.sector);
  states.setOrigin(NO_STATE, NO_GATE, start.sector, 0, Infinity);
  states.open(0);

  let judged = 0;
  let nearest = 0;
  let leastRemaining = Infinity;
  let nextProgress = Infinity;
  let stalled = 0;
  for (let expansions = 0; stalled < model.patience; expansions++) {
    const state = states.next();
    if (state === NO_STATE) break;
    const { numbers, integers } = states;
    if (integers[state + KEY] === goalKey(graph))
      return outcome('goal', state, misses.has(state) && !Number.isNaN(goal.yaw) ? numbers[state + YAW] : goal.yaw);
    const remaining = numbers[state + SCORE] - numbers[state + COST];
    if (remaining < leastRemaining) {
      nearest = state;
      leastRemaining = remaining;
    }
    if (limits.expansions++ >= limits.maxExpansions) return outcome('max-expansions', nearest);
    if (expansions % CLOCK_INTERVAL === 0 && performance.now() > limits.deadline) return outcome('time-limit', nearest);
    model.expand(state);
    // The time to go may be long from a pose that is just beside the goal, so each is judged as soon as it is opened.
    for (const end = states.candidate; (tolerance.metres || tolerance.radians) && judged < end; judged += RECORD)
      if (states.integers[judged + KEY] !== goalKey(graph) && endNearGoal(setting, query, judged))
        misses.add(states.candidate - RECORD);

    if (costs.movesFreely) continue;
    if (remaining < nextProgress) {
      nextProgress = remaining - costs.detour(grainOf(graph), 0);
      stalled = 0;
    } else if (++stalled % Math.ceil(model.patience / DISCOUNTS) === 0) {
      states.discountCosts(DISCOUNT_SHARE);
    }
  }
  return outcome('gave-up', nearest);
}

/** If a state is within the goal's tolerance, opens a last one there, after any turn on the spot. Returns whether it did. */
function endNearGoal({ graph, states, costs }: Setting, { goal, tolerance }: Query, state: number): boolean {
  const { numbers, integers } = states;
  const here = {
    x: numbers[state + X],
    y: numbers[state + Y],
    yaw: numbers[state + YAW],
    sector: integers[state + SECTOR],
  };
  const metres = distance(goal.x - here.x, goal.y - here.y);
  if (metres > tolerance.metres + NEGLIGIBLE) return false;
  const arc = graph.sectorArcs[here.sector];
  const yaw = graph.robot.minTurningRadius || Number.isNaN(goal.yaw) ? here.yaw : graph.arcYaws.clamp(arc, goal.yaw);
  const radians = Math.abs(wrap(goal.yaw - yaw)) || 0;
  const isOnStorey = Math.abs(pointOf(graph, here).z - pointOf(graph, goal).z) <= VERTICAL_REACH + metres;
  if (!(radians <= tolerance.radians + NEGLIGIBLE && isOnStorey && Number.isFinite(yaw))) return false;
  const turn = costs.arc(0, graph.arcYaws.turn(arc, here.yaw, yaw));
  const cost = numbers[state + COST] + turn + MISS_WEIGHT * (costs.detour(metres, 0) + costs.arc(0, radians));
  states.setPose(here.x, here.y, yaw, here.sector);
  states.setOrigin(state, NO_GATE, goalKey(graph), cost, cost);
  states.open(cost);
  return true;
}
