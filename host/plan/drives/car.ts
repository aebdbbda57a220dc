// The motion model of a robot that steers like a car, which makes the search a Hybrid A*. A move is a short arc or
// straight, forward or in reverse, or a Reeds-Shepp curve to a waypoint or to the goal. Curves take the car from waypoint to
// waypoint, so short moves are needed only where it must manoeuvre.
import { wrap } from '../../base/angles.ts';
import type { MeshPose } from '../../navmesh/locate.ts';
import { distance, type Gear, gearOf, grainOf, type Route } from '../motion.ts';
import type { Setting } from '../search-space.ts';
import { goalKey, HEURISTIC_WEIGHT, type MotionModel, type Query } from '../search.ts';
import { type Corridor, COST, GEAR, SCORE, SECTOR, X, Y, YAW } from '../states.ts';
import type { TimeToGo } from '../time-to-go.ts';
import { type Arc, ArcTracer, CHORD_TURN } from './arc-tracer.ts';
import { FINE_PARTS, Lattice } from './lattice.ts';
import { curvesBetween } from './reeds-shepp.ts';
import { TARGET_RADII } from './waypoints.ts';

/** A full move is this many chords of the tightest arc, or two of the longest if it is straight. */
const MOVE_CHORDS = 3;
/** A blocked move is cut to this share of what was free, so that the next has room to begin. */
const CUT_SHARE = 0.85;
/** From each state, curves are tried to this many targets. */
const TARGETS_TRIED = 3;

/** A waypoint or the goal. */
interface Target {
  pose: MeshPose;
  /** The estimated seconds from there to the goal, and those of the cheapest way there so far. */
  remaining: number;
  cost: number;
  next?: Target;
}

export class Car implements MotionModel {
  readonly pruning = { secondsPerRadian: 0, openYaw: Infinity, closedYaw: Infinity, lanes: 0 };
  readonly patience = 12_000;
  readonly #setting: Setting;
  readonly #timeToGo: TimeToGo;
  readonly #query: Query;
  readonly #arcTracer: ArcTracer;
  readonly #radius: number;
  /** The turn of a full move. */
  readonly #fullTurn: number;
  /** The move that led to each state: an arc, or the legs of a curve. A state's gate indexes these. */
  readonly #moves: (Arc | Route)[] = [];
  /** The goal, and then the waypoints from the last to the first. */
  readonly #targets: Target[];
  /** The waypoint that a state stands on, if any. */
  readonly #reached = new Map<number, Target>();
  readonly #lattice: Lattice;
  /** The state that is being expanded. */
  readonly #from = { state: 0, x: 0.5, y: 0.5, yaw: 0.5, sector: 0, cost: 0.5, gear: 0, cramped: 0.5 };

  constructor(setting: Setting, timeToGo: TimeToGo, query: Query, waypoints: MeshPose[]) {
    const { robot } = setting.graph;
    this.#setting = setting;
    this.#timeToGo = timeToGo;
    this.#query = query;
    this.#arcTracer = new ArcTracer(setting.graph, setting.tracer);
    this.#radius = robot.minTurningRadius;
    this.#fullTurn = MOVE_CHORDS * Math.min(CHORD_TURN, grainOf(setting.graph) / this.#radius);
    this.#lattice = new Lattice(setting.graph, this.#fullTurn / 2);
    this.#targets = [{ pose: query.goal, remaining: 0, cost: Infinity }];
    for (const pose of waypoints.toReversed()) {
      const next = this.#targets.at(-1)!;
      const length =
        gearOf(pose, { ...next.pose, yaw: pose.yaw }) * distance(next.pose.x - pose.x, next.pose.y - pose.y);
      const remaining = next.remaining + setting.costs.arc(length, wrap(next.pose.yaw - pose.yaw) || 0);
      this.#targets.push({ pose, remaining, cost: Infinity, next });
    }
  }

  expand(state: number): void {
    const { graph, states, costs, penalties } = this.#setting;
    const { numbers, integers } = states;
    const from = this.#from;
    from.state = state;
    from.x = numbers[state + X];
    from.y = numbers[state + Y];
    from.yaw = numbers[state + YAW];
    from.sector = integers[state + SECTOR];
    from.cost = numbers[state + COST];
    from.gear = integers[state + GEAR];
    from.cramped = penalties.crampedness(from);
    const anchor = this.#timeToGo.wayNear(from.sector, from.yaw).next!;
    this.#tryCurves(numbers[state + SCORE] - from.cost, !anchor.next);

    for (const gear of costs.gears) {
      this.#offer(gear * 2 * grainOf(graph), 0);
      this.#steer(gear, this.#fullTurn);
      this.#steer(gear, -this.#fullTurn);
      // Whole moves give few headings. These two add the ones that lead through a narrow place.
      this.#steer(gear, wrap(Math.atan2(gear * (anchor.y - from.y), gear * (anchor.x - from.x)) - from.yaw));
      this.#steer(gear, this.#turnToMiddle());
    }
  }

  /** The legs of the moves along a corridor. */
  routeOf({ route: poses, gates }: Corridor): Route {
    const route = [poses[0]];
    for (let i = 1; i < poses.length; i++) {
      const move = this.#moves[gates[i]] ?? [];
      if (Array.isArray(move)) route.push(...move);
      else this.#arcTracer.trace(poses[i - 1], move.length, move.turn, route);
    }
    return route;
  }

  /** The turn to the middle of the yaws that the sector admits, or infinity if it admits all. */
  #turnToMiddle(): number {
    const { arcYaws, sectorArcs } = this.#setting.graph;
    const arc = sectorArcs[this.#from.sector];
    return arcYaws.reachOf(arc) === Infinity ? Infinity : wrap(arcYaws.middleOf(arc) - this.#from.yaw);
  }

  #steer(gear: Gear, turn: number): void {
    const metres = Math.abs(turn) * this.#radius;
    if (Math.abs(turn) <= this.#fullTurn && metres > 1e-3) this.#offer(gear * metres, turn);
  }

  /** Offers an arc, or as much of it as is free. */
  #offer(length: number, turn: number): void {
    const arcTracer = this.#arcTracer;
    if (arcTracer.trace(this.#from, length, turn)) return this.#open(length, turn);
    const share = CUT_SHARE * arcTracer.reached;
    // A shorter move would hardly leave its fine cell of the lattice.
    if (share * Math.abs(length) < grainOf(this.#setting.graph) / FINE_PARTS / 2) return;
    if (arcTracer.trace(this.#from, share * length, share * turn)) this.#open(share * length, share * turn);
  }

  /** Opens the state at the end of the arc that was just traced. */
  #open(length: number, turn: number): void {
    const { graph, states, costs, penalties } = this.#setting;
    const from = this.#from;
    const { end } = this.#arcTracer;
    const gear = Math.sign(length);
    const cusp = costs.cusp(from.gear, gear) + penalties.ofCusp(from, from.gear, gear);
    const cost =
      from.cost +
      cusp +
      costs.arc(length, turn) +
      penalties.ofArc(from, end, length, from.cramped, penalties.crampedness(end));
    const remaining = this.#timeToGo.secondsFrom(end, this.#radius);
    states.setPose(end.x, end.y, end.yaw, end.sector, gear);
    states.setOrigin(
      from.state,
      this.#moves.length,
      goalKey(graph) + 1 + this.#lattice.locate(end, gear),
      cost,
      cost + remaining,
    );
    if (!states.survivesPruning()) return;
    this.#moves.push({ length, turn });
    states.open(cost + HEURISTIC_WEIGHT * remaining + costs.detour(this.#lattice.count() * grainOf(graph), 0));
  }

  /** Tries the farthest few targets that lie ahead and within range, and always the next one from a waypoint. */
  #tryCurves(remaining: number, seesGoal: boolean): void {
    const { costs } = this.#setting;
    const { x, y, state } = this.#from;
    const range = TARGET_RADII * this.#radius;
    const next = this.#reached.get(state)?.next;
    let tried = 0;
    for (const target of this.#targets) {
      if (target === next || tried === TARGETS_TRIED) break;
      // A target that is near, and yet much farther along the way, lies behind a wall.
      const gain = remaining - target.remaining;
      const isInRange =
        gain > 0 && gain < costs.detour(3 * range, 0) && distance(target.pose.x - x, target.pose.y - y) < range;
      if (!isInRange && !(seesGoal && !target.next)) continue;
      tried++;
      this.#curveTo(target);
    }
    if (next) this.#curveTo(next);
    if (distance(this.#query.goal.x - x, this.#query.goal.y - y) < range) this.#endNearGoal();
  }

  /** With a tolerance, the car may end where its line passes the goal, or at the goal with the heading that it comes at. */
  #endNearGoal(): void {
    const { goal, tolerance, costs } = this.#query;
    const from = this.#from;
    const ahead = (goal.x - from.x) * Math.cos(from.yaw) + (goal.y - from.y) * Math.sin(from.yaw);
    if (tolerance.metres && Math.abs(ahead) > 1e-3 && costs.gears.includes(Math.sign(ahead))) this.#offer(ahead, 0);
    if (!tolerance.radians || Number.isNaN(goal.yaw)) return;
    const to = { ...goal, yaw: NaN };
    for (const { arcs } of curvesBetween(costs, {
      from,
      gear: from.gear,
      to,
      radius: this.#radius,
      budget: Infinity,
    }).slice(0, 1))
      if (arcs.length) this.#offer(arcs[0].length, arcs[0].turn);
  }

  /** Offers the cheapest curve to a target that is free, if it beats those found so far. */
  #curveTo(target: Target): void {
    const { graph, penalties, states, costs } = this.#setting;
    const from = this.#from;
    const to = target.pose;
    let best: { legs: Route; gear: Gear } | undefined;
    for (const radius of penalties.radii) {
      const curves = curvesBetween(costs, { from, gear: from.gear, to, radius, budget: target.cost - from.cost });
      for (const { arcs, cost } of curves) {
        const slack = target.cost - from.cost - cost;
        const legs = slack > 0 && this.#arcTracer.join(from, arcs, to);
        const penalty = legs ? penalties.ofLegs(from, from.gear, legs, slack) : Infinity;
        if (!legs || penalty >= slack) continue;
        target.cost = from.cost + cost + penalty;
        best = { legs, gear: Math.sign(arcs.at(-1)?.length ?? from.gear) };
      }
    }
    if (!best) return;
    const key = goalKey(graph) + (target.next ? 1 + this.#lattice.locate(to, best.gear) : 0);
    this.#reached.set(states.candidate, target);
    states.setPose(to.x, to.y, to.yaw, to.sector, best.gear);
    states.setOrigin(from.state, this.#moves.length, key, target.cost, target.cost + target.remaining);
    this.#moves.push(best.legs);
    states.open(target.cost + HEURISTIC_WEIGHT * target.remaining);
  }
}
