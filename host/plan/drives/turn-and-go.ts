// The motion model of every drive that can turn on the spot. A move is such a turn, and then a straight.
//
// On a way of the roadmap whose leg was traced, that leg is the only move. Elsewhere the robot heads for its region's way if
// it can, and also crosses each gate of its sector. Such a state is a pose on a portal, at any yaw that the gate admits. Its
// key is the sector that it has just entered, because all portals into a sector lead on to the same places. A few yaws are
// tried for each gate: the present one, and the one that faces the *anchor*, where the region's way leads. A drive that cannot
// move in every direction also tries the portal's middle and the limits of the gate.
import { FULL_TURN, wrap } from '../../base/angles.ts';
import type { Graph } from '../../navmesh/graph.ts';
import { NOWHERE } from '../../navmesh/locate.ts';
import {
  type Costs,
  distance,
  type Gear,
  gearOf,
  grainOf,
  isSameSurface,
  leastSlowdownIn,
  NEGLIGIBLE,
  sectorsOfGoal,
  slowdownIn,
  turnCost,
} from '../motion.ts';
import { Portal } from '../portal.ts';
import type { Setting } from '../search-space.ts';
import { goalKey, HEURISTIC_WEIGHT, type MotionModel, type Query } from '../search.ts';
import type { TimeToGo } from '../time-to-go.ts';
import type { Way } from '../ways.ts';
import { COST, GEAR, NO_GATE, type PruningRules, SECTOR, type States, X, Y, YAW } from '../states.ts';

/** Where motions are banned, it matters where a sector is entered: it then has this many lanes from side to side. */
const LANES = 8;
const SAME_YAW = 1e-11;
/** In states without progress. */
export const PATIENCE = 40_000;

export class TurnAndGo implements MotionModel {
  readonly pruning: PruningRules;
  readonly patience: number;
  readonly #graph: Graph;
  readonly #states: States;
  readonly #setting: Setting;
  readonly #costs: Costs;
  readonly #timeToGo: TimeToGo;
  /** The way that a state stands on, if any, and all the ways that some state does. */
  readonly #ways = new Map<number, Way>();
  readonly #taken = new Set<Way>();
  readonly #query: Query;
  readonly #goalSectors: number[];
  readonly #portal = new Portal();
  /**
   * The state that is being expanded, and the move that is being tried from it. V8 allocates each number that is passed
   * to a function which it has not inlined, so these are fields. They start as fractions to be stored as doubles.
   */
  readonly #from = { state: 0, sector: 0, x: 0.5, y: 0.5, yaw: 0.5, cos: 0.5, sin: 0.5, cost: 0.5, gear: 0 };
  readonly #move = { gate: 0, keptYaw: 0.5, yaw: 0.5, cos: 0.5, sin: 0.5 };
  /** The way of the region behind the gate. */
  #guide!: Way;
  /** From that state to the point that it is to face. */
  readonly #aim = { dx: 0.5, dy: 0.5 };

  constructor(setting: Setting, timeToGo: TimeToGo, query: Query, patience: number) {
    this.patience = patience;
    const { graph, costs } = setting;
    this.#setting = setting;
    this.#graph = graph;
    this.#states = setting.states;
    this.#costs = costs;
    this.#timeToGo = timeToGo;
    this.#query = query;
    this.#goalSectors = sectorsOfGoal(graph, query.goal);
    this.#ways.set(0, timeToGo.wayFromStart()!);
    this.pruning = {
      secondsPerRadian: costs.secondsPerRadian,
      openYaw: FULL_TURN / graph.settings.channels / 2,
      // Later stages mend a poor yaw, so a sector is expanded at most once facing each way.
      closedYaw: Math.PI / 2,
      lanes: costs.movesFreely ? 0 : LANES,
    };
  }

  expand(state: number): void {
    const { numbers, integers } = this.#states;
    const from = this.#from;
    from.state = state;
    from.sector = integers[state + SECTOR];
    from.x = numbers[state + X];
    from.y = numbers[state + Y];
    from.yaw = numbers[state + YAW];
    from.cos = Math.cos(from.yaw);
    from.sin = Math.sin(from.yaw);
    from.cost = numbers[state + COST];
    from.gear = integers[state + GEAR];

    const way = this.#ways.get(state);
    if (way?.leg === 'traced' && this.#join(way.next!, way.yaw)) return;
    if (this.#goalSectors.includes(from.sector)) this.#reachGoal(state);
    const guide = this.#timeToGo.wayNear(from.sector, from.yaw);
    if (!this.#headFor(guide.next!, guide.gear) && guide.leg === 'traced') this.#headFor(guide, guide.gear);
    const { gates } = this.#graph;
    for (let gate = gates.first(from.sector), end = gates.end(from.sector); gate < end; gate++) this.#crossGate(gate);
  }

  /** Goes straight to a way, if that leg is free. Returns whether it is. */
  #headFor(way: Way, gear: Gear): boolean {
    const { x, y, yaw: fromYaw, sector } = this.#from;
    if (this.#taken.has(way)) return false;
    const yaw = Math.atan2(gear * (way.y - y), gear * (way.x - x));
    const { arcYaws, sectorArcs } = this.#graph;
    if (arcYaws.turn(sectorArcs[sector], fromYaw, yaw) === Infinity) return false;
    if (arcYaws.clamp(sectorArcs[way.sector], yaw) !== yaw) return false;
    const end = this.#setting.tracer.trace({ x, y, yaw, sector }, way.x - x, way.y - y, 0);
    if (end === NOWHERE || !isSameSurface(this.#graph, end, way.sector)) return false;
    return this.#join(way, yaw);
  }

  /** Opens the state that stands on a way, after a leg that is known to be free. Returns whether the drive can make it. */
  #join(way: Way, yaw: number): boolean {
    const { graph, states, costs } = this.#setting;
    const from = this.#from;
    const turn = turnCost(graph, costs, from.sector, from.yaw, yaw);
    const gear = gearOf(from, { x: way.x, y: way.y, yaw, sector: way.sector }) || from.gear;
    const cost = from.cost + turn + costs.move(way.x - from.x, way.y - from.y, yaw) + costs.cusp(from.gear, gear);
    if (cost === Infinity) return false;
    this.#taken.add(way);
    this.#ways.set(states.candidate, way);
    states.setPose(way.x, way.y, yaw, way.sector, gear);
    states.setOrigin(from.state, NO_GATE, way.next ? way.sector : goalKey(graph), cost, cost + way.seconds);
    states.open(cost + HEURISTIC_WEIGHT * way.seconds + turnCost(graph, costs, way.sector, yaw, way.yaw));
    return true;
  }

  /** Crosses a gate both without turning and facing along the line to the anchor. */
  #crossGate(gate: number): void {
    const graph = this.#graph;
    const from = this.#from;
    const move = this.#move;
    const { movesFreely } = this.#costs;
    const target = graph.gates.targets[gate];
    move.keptYaw = graph.arcYaws.clamp(graph.gates.arcs[gate], from.yaw);
    if (movesFreely && this.#states.isClosed(target, move.keptYaw)) return;
    move.gate = gate;
    this.#guide = this.#timeToGo.wayNear(target, move.keptYaw);
    const { x: anchorX, y: anchorY } = this.#guide.next!;
    const portal = this.#portal.between(graph, from.sector, target);
    portal.pickBetween(from.x, from.y, anchorX, anchorY);
    const isOnPortal = portal.x === from.x && portal.y === from.y;
    this.#aim.dx = (isOnPortal ? anchorX : portal.x) - from.x;
    this.#aim.dy = (isOnPortal ? anchorY : portal.y) - from.y;
    if (!this.#crossFacing()) {
      move.yaw = move.keptYaw;
      this.#crossAtYaw();
    }
    if (!movesFreely) this.#changeLane();
  }

  /** Heads for the portal's middle, and steers to the limits of a narrow gate. */
  #changeLane(): void {
    const { arcYaws, gates } = this.#graph;
    const portal = this.#portal;
    const move = this.#move;
    const arc = gates.arcs[move.gate];
    portal.pick((portal.low + portal.high) / 2);
    this.#aim.dx = portal.x - this.#from.x;
    this.#aim.dy = portal.y - this.#from.y;
    this.#crossFacing();
    for (let side = -1; side <= 1 && arcYaws.reachOf(arc) < Math.PI / 2; side += 2) {
      move.yaw = arcYaws.clamp(arc, arcYaws.middleOf(arc) + (side * Math.PI) / 2);
      this.#crossAtYaw();
    }
  }

  /**
   * Crosses at the picked point, facing along the aim, or against it if that is nearer to the kept yaw.
   * Returns whether that was the kept yaw.
   */
  #crossFacing(): boolean {
    const { preferredGear } = this.#costs;
    const { gates, arcYaws } = this.#graph;
    const from = this.#from;
    const move = this.#move;
    const { keptYaw } = move;
    const { x, y } = this.#portal;
    const { dx, dy } = this.#aim;
    const length = distance(dx, dy);
    const cos = length ? dx / length : 1;
    const sin = length ? dy / length : 0;
    // On its way to one anchor, the robot keeps facing it, and rounding should not make that a second move.
    const isOnLine = keptYaw === from.yaw && Math.abs(cos * from.sin - sin * from.cos) < SAME_YAW;
    const bearing = isOnLine ? keptYaw + (cos * from.cos + sin * from.sin < 0 ? Math.PI : 0) : Math.atan2(sin, cos);
    const gear = Math.abs(wrap(bearing - keptYaw)) > Math.PI / 2 ? -1 : 1;
    const wanted = isOnLine ? keptYaw : gear < 0 ? bearing + Math.PI : bearing;
    const yaw = arcYaws.clamp(gates.arcs[move.gate], wanted);
    move.yaw = yaw;
    move.cos = gear * cos;
    move.sin = gear * sin;
    if (yaw === wanted) this.#cross();
    else this.#crossAtYaw();

    const turned = wanted + Math.PI;
    if (preferredGear === -gear && arcYaws.clamp(gates.arcs[move.gate], turned) === turned) {
      this.#portal.pickBetween(x, y, x, y);
      move.yaw = turned;
      move.cos = -gear * cos;
      move.sin = -gear * sin;
      this.#cross();
    }
    return yaw === keptYaw;
  }

  /** Crosses where the move's yaw points. */
  #crossAtYaw(): void {
    const from = this.#from;
    const move = this.#move;
    move.cos = move.yaw === from.yaw ? from.cos : Math.cos(move.yaw);
    move.sin = move.yaw === from.yaw ? from.sin : Math.sin(move.yaw);
    this.#portal.pickAlong(from.x, from.y, move.cos, move.sin);
    this.#cross();
  }

  /** Offers the move, to the portal's picked point. */
  #cross(): void {
    const graph = this.#graph;
    const costs = this.#costs;
    const from = this.#from;
    const { yaw, cos, sin } = this.#move;
    const { x, y } = this.#portal;
    const turn = yaw === from.yaw ? 0 : turnCost(graph, costs, from.sector, from.yaw, yaw);
    const seconds = costs.moveFacing(x - from.x, y - from.y, cos, sin) * slowdownIn(graph, from.sector, yaw);
    const ahead = (x - from.x) * cos + (y - from.y) * sin;
    const gear = Math.abs(ahead) > NEGLIGIBLE ? Math.sign(ahead) : from.gear;
    const states = this.#states;
    states.numbers[states.candidate + COST] = from.cost + turn + seconds + costs.cusp(from.gear, gear);
    if (turn + seconds < Infinity) this.#offerCandidate(gear);
  }

  /** Completes the candidate state, whose cost is set, and opens it unless another dominates it. */
  #offerCandidate(gear: Gear): void {
    const graph = this.#graph;
    const states = this.#states;
    const costs = this.#costs;
    const guide = this.#guide;
    const anchor = guide.next!;
    const { gate, yaw, cos, sin } = this.#move;
    const { x, y } = this.#portal;
    const cost = states.numbers[states.candidate + COST];
    const target = graph.gates.targets[gate];
    const dx = anchor.x - x;
    const dy = anchor.y - y;
    const nearer = distance(anchor.x - guide.x, anchor.y - guide.y) - distance(dx, dy);
    const remaining = guide.seconds - nearer * costs.secondsPerMetre * leastSlowdownIn(graph, target);
    states.setPose(x, y, yaw, target, gear);
    states.setOrigin(this.#from.state, gate, target, cost, cost + remaining);
    if (!states.survivesPruning()) return;
    // Being off the line to the anchor costs a turn onto it, and likely one back. Close to it, its bearing says little.
    const aside = Math.abs(cos * dy - sin * dx) / (distance(dx, dy) + grainOf(graph));
    const turns = Math.abs(wrap(guide.yaw - yaw));
    const weighted = HEURISTIC_WEIGHT * (remaining + turns * costs.secondsPerRadian);
    states.open(cost + weighted + costs.cusp(gear, guide.gear) + 2 * aside * costs.secondsPerRadian);
  }

  /** Offers the last move, within the goal's sector, and the last turn. */
  #reachGoal(from: number): void {
    const graph = this.#graph;
    const states = this.#states;
    const { goal } = this.#query;
    const costs = this.#costs;
    const { numbers, integers } = states;
    const dx = goal.x - numbers[from + X];
    const dy = goal.y - numbers[from + Y];
    const currentYaw = numbers[from + YAW];
    const sector = integers[from + SECTOR];
    const bearing = Math.atan2(dy, dx);
    for (const wanted of [currentYaw, bearing, bearing + Math.PI, goal.yaw]) {
      if (Number.isNaN(wanted)) continue;
      const yaw = wanted === currentYaw ? currentYaw : graph.arcYaws.clamp(graph.sectorArcs[sector], wanted);
      const turns = turnCost(graph, costs, sector, currentYaw, yaw) + turnCost(graph, costs, sector, yaw, goal.yaw);
      const cost = numbers[from + COST] + turns + costs.move(dx, dy, yaw) * slowdownIn(graph, sector, yaw);
      if (cost === Infinity) continue;
      states.setPose(goal.x, goal.y, yaw, sector);
      states.setOrigin(from, NO_GATE, goalKey(graph), cost, cost);
      states.open(cost);
    }
  }
}
