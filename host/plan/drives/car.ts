// The motion model of a robot that steers like a car, which makes the search a Hybrid A*. A move is a short arc or
// straight, forward or in reverse. Near the goal, each state also tries the Reeds-Shepp curves that end there exactly.
import { wrap } from '../../base/angles.ts';
import type { MeshPose } from '../../navmesh/locate.ts';
import { ANCHOR_X, ANCHOR_Y, ANCHOR_YAW, REMAINING } from '../heuristic.ts';
import { distance, type Gear, leastSlowdownIn, type Route, slowdownIn, turnEffort } from '../motion.ts';
import { crampedness, penaltyOf } from '../penalties.ts';
import { goalKey, type MotionModel, type Query, type SearchSpace } from '../search.ts';
import { type Corridor, COST, GATE, NO_GATE, SECTOR, X, Y, YAW } from '../states.ts';
import { type Arc, ArcTracer, CHORD_CELLS, CHORD_TURN } from './arc-tracer.ts';
import { Lattice } from './lattice.ts';
import { curvesBetween } from './reeds-shepp.ts';

/** A full move is this many chords of the tightest arc. */
const MOVE_CHORDS = 3;
/** A straight move, in cells. */
const STRAIGHT_CELLS = 4;
/** A blocked move is cut to this share of what was free, so that the next has room to begin. */
const CUT_SHARE = 0.85;
/** No move is cut shorter than this many cells. */
const SHORTEST_CELLS = 0.15;
/** The heuristic leaves out the room that a car needs to turn, so its time is weighted to make up for that. */
const HEURISTIC_WEIGHT = 1.5;
/** A state is delayed by the time for this many metres, for each earlier one in its coarse cell of the lattice. */
const DELAY_METRES = 0.3;
/** The share of the turn to the anchor's yaw that is counted. The rest is likely made on the way there. */
const ANCHOR_TURN_SHARE = 0.5;
/** No arc is shorter than this many metres. */
const SHORTEST_ARC = 1e-3;
/** Curves to the goal are tried within this many turning radii of it, and this many metres more. */
const SHOT_RADII = 4;
const SHOT_METRES = 1;
/** They are not tried if the way around obstacles is this many times that range. */
const SHOT_DETOUR = 3;
/** How many of those curves are traced from one state. */
const SHOTS = 3;

export class Car implements MotionModel {
  readonly pruning = { secondsPerRadian: 0, openYaw: Infinity, closedYaw: Infinity, lanes: 0 };
  readonly patience = 12_000;
  readonly #space: SearchSpace;
  readonly #query: Query;
  readonly #arcTracer: ArcTracer;
  readonly #radius: number;
  /** The turn of a full move. */
  readonly #fullTurn: number;
  /** The move that led to each state: an arc, or the legs of a curve to the goal. A state's gate indexes these. */
  readonly #moves: (Arc | Route)[] = [];
  /** The cost of the cheapest way to the goal so far. */
  #goalCost = Infinity;
  readonly #lattice: Lattice;
  readonly #from: MeshPose = { x: 0.5, y: 0.5, yaw: 0.5, sector: 0 };

  constructor(space: SearchSpace, query: Query) {
    const { robot, settings } = space.graph;
    this.#space = space;
    this.#query = query;
    this.#arcTracer = new ArcTracer(space.graph, space.tracer);
    this.#radius = robot.minTurningRadius;
    this.#fullTurn = MOVE_CHORDS * Math.min(CHORD_TURN, (CHORD_CELLS * settings.cellSize) / this.#radius);
    this.#lattice = new Lattice(space.graph, this.#fullTurn / 2);
  }

  expand(state: number): void {
    const { graph, states, heuristic } = this.#space;
    const { numbers, integers } = states;
    const from = this.#from;
    from.x = numbers[state + X];
    from.y = numbers[state + Y];
    from.yaw = numbers[state + YAW];
    from.sector = integers[state + SECTOR];
    const { records } = heuristic;
    const record = heuristic.recordOf(from.sector);
    const dx = records[record + ANCHOR_X] - from.x;
    const dy = records[record + ANCHOR_Y] - from.y;
    const metresLeft = distance(dx, dy) + records[record + REMAINING] / this.#query.costs.secondsPerMetre;
    const { goal } = this.#query;
    const shotRange = SHOT_RADII * this.#radius + SHOT_METRES;
    const isNearGoal = distance(goal.x - from.x, goal.y - from.y) < shotRange && metresLeft < SHOT_DETOUR * shotRange;
    if (isNearGoal || records[record + REMAINING] === 0) this.#reachGoal(state);

    for (const gear of this.#query.costs.gears) {
      this.#offer(state, gear * STRAIGHT_CELLS * graph.settings.cellSize, 0);
      this.#steer(state, gear, this.#fullTurn);
      this.#steer(state, gear, -this.#fullTurn);
      // Whole moves give few headings. These two add the ones that lead through a narrow place.
      const toAnchor = wrap(Math.atan2(gear * dy, gear * dx) - from.yaw);
      if (Math.abs(toAnchor) < this.#fullTurn) this.#steer(state, gear, toAnchor);
      const toMiddle = this.#turnToMiddle();
      if (Math.abs(toMiddle) < this.#fullTurn) this.#steer(state, gear, toMiddle);
    }
  }

  /** The legs of the moves along a corridor. */
  routeOf({ route: poses, gates }: Corridor): Route {
    const route = [poses[0]];
    for (let i = 1; i < poses.length; i++) {
      const move = this.#moves[gates[i]];
      if (Array.isArray(move)) route.push(...move);
      else this.#arcTracer.trace(poses[i - 1], move.length, move.turn, route);
    }
    return route;
  }

  /** The turn to the middle of the yaws that the sector admits, or infinity if it admits all. */
  #turnToMiddle(): number {
    const { arcYaws, sectorArcs } = this.#space.graph;
    const arc = sectorArcs[this.#from.sector];
    return arcYaws.reachOf(arc) === Infinity ? Infinity : wrap(arcYaws.middleOf(arc) - this.#from.yaw);
  }

  #steer(state: number, gear: Gear, turn: number): void {
    const metres = Math.abs(turn) * this.#radius;
    if (metres > SHORTEST_ARC) this.#offer(state, gear * metres, turn);
  }

  /** Offers an arc, or as much of it as is free. */
  #offer(state: number, length: number, turn: number): void {
    const arcTracer = this.#arcTracer;
    if (arcTracer.trace(this.#from, length, turn)) return this.#open(state, length, turn);
    const share = CUT_SHARE * arcTracer.reached;
    if (share * Math.abs(length) < SHORTEST_CELLS * this.#space.graph.settings.cellSize) return;
    if (arcTracer.trace(this.#from, share * length, share * turn)) this.#open(state, share * length, share * turn);
  }

  /** Opens the state at the end of the arc that was just traced. */
  #open(parent: number, length: number, turn: number): void {
    const { graph, tracer, states } = this.#space;
    const { costs } = this.#query;
    const { end } = this.#arcTracer;
    let cost = states.numbers[parent + COST] + costs.cusp(this.#gearAt(parent), length);
    const slowdown =
      (slowdownIn(graph, this.#from.sector, this.#from.yaw) + slowdownIn(graph, end.sector, end.yaw)) / 2;
    cost += costs.arc(length, turn) * slowdown;
    if (costs.keepAway) cost += costs.secondsPerMetre * Math.abs(length) * crampedness(tracer, end, costs.keepAway);
    const remaining = this.#remaining(end, Math.sign(length));
    const key = goalKey(graph) + 1 + this.#lattice.locate(end, Math.sign(length));
    states.setPose(end.x, end.y, end.yaw, end.sector);
    states.setOrigin(parent, this.#moves.length, key, cost, cost + remaining);
    if (!states.survivesPruning()) return;
    this.#moves.push({ length, turn });
    const delay = this.#lattice.count() * DELAY_METRES * costs.secondsPerMetre;
    states.open(cost + HEURISTIC_WEIGHT * remaining + delay);
  }

  /** An estimate of the seconds to the goal: the heuristic's, and the turn toward its anchor. */
  #remaining(pose: MeshPose, gear: Gear): number {
    const { graph, heuristic } = this.#space;
    const { costs } = this.#query;
    heuristic.extendTo(pose.sector);
    const { records } = heuristic;
    const record = heuristic.recordOf(pose.sector);
    const dx = records[record + ANCHOR_X] - pose.x;
    const dy = records[record + ANCHOR_Y] - pose.y;
    const metres = distance(dx, dy);
    // The bearing of an anchor that is close by says little.
    const secondsPerRadian = (costs.secondsPerRadian * metres) / (metres + this.#radius);
    const off = Math.abs(wrap(Math.atan2(dy, dx) - pose.yaw));
    const forward = off * secondsPerRadian + costs.cusp(gear, 1);
    const backward = (Math.PI - off) * secondsPerRadian + costs.cusp(gear, -1);
    const preferred = (costs.preferredGear > 0 ? off : Math.PI - off) * secondsPerRadian;
    const aim = costs.preferredGear ? preferred : Math.min(forward, backward);
    const forced = turnEffort(graph, pose.sector, pose.yaw, records[record + ANCHOR_YAW]) * costs.secondsPerRadian;
    const travel = metres * costs.secondsPerMetre * leastSlowdownIn(graph, pose.sector);
    return records[record + REMAINING] + travel + aim + ANCHOR_TURN_SHARE * forced;
  }

  /** Offers the cheapest curve to the goal that is free, if it beats those found so far. */
  #reachGoal(state: number): void {
    const { graph, tracer, states } = this.#space;
    const { goal, costs } = this.#query;
    const from = this.#from;
    const costSoFar = states.numbers[state + COST];
    const gear = this.#gearAt(state);
    const curves = curvesBetween(costs, {
      from,
      gear,
      to: goal,
      radius: this.#radius,
      budget: this.#goalCost - costSoFar,
    });
    for (const curve of curves.slice(0, SHOTS)) {
      const legs = this.#arcTracer.join(from, curve.arcs, goal);
      if (!legs) continue;
      const cost = costSoFar + curve.cost + penaltyOf(graph, tracer, costs, [from, ...legs]);
      if (cost >= this.#goalCost) continue;
      this.#goalCost = cost;
      states.setPose(goal.x, goal.y, goal.yaw, goal.sector);
      states.setOrigin(state, this.#moves.length, goalKey(graph), cost, cost);
      this.#moves.push(legs);
      states.open(cost);
      return;
    }
  }

  /** The state must not be the goal's. */
  #gearAt(state: number): Gear {
    const move = this.#space.states.integers[state + GATE];
    return move === NO_GATE ? 0 : Math.sign((this.#moves[move] as Arc).length);
  }
}
