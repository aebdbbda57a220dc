// The motion model of every drive that can turn on the spot. A move is such a turn, then a straight to the next portal.
//
// A state is a pose on a portal, at any yaw that the gate admits. Its key is the sector that it has just entered,
// because all portals into a sector lead on to the same places. From each state, a few yaws are tried for each gate:
// the present one, and the one that faces the heuristic's anchor. A drive that cannot move in every direction also
// tries the portal's middle and the limits of the gate.
import { FULL_TURN, wrap } from '../../base/angles.ts';
import type { Graph } from '../../navmesh/graph.ts';
import { ANCHOR_X, ANCHOR_Y, ANCHOR_YAW, type Heuristic, REMAINING, turnOntoLine } from '../heuristic.ts';
import { distance, leastSlowdownIn, slowdownIn, turnEffort } from '../motion.ts';
import type { Narrowness } from '../narrowness.ts';
import { Portal } from '../portal.ts';
import { goalKey, goalSectors, type MotionModel, type Query, type SearchSpace } from '../search.ts';
import { COST, NO_GATE, type PruningRules, SECTOR, type States, X, Y, YAW } from '../states.ts';

/** The heuristic leaves out side steps and some turns, so its time is weighted to make up for them. */
const HEURISTIC_WEIGHT = 1.4;
/** Where motions are banned, it matters where a sector is entered: it then has this many lanes from side to side. */
const LANES = 8;
const SAME_YAW = 1e-11;
/** In states without progress. */
export const PATIENCE = 40_000;

export class TurnAndGo implements MotionModel {
  readonly pruning: PruningRules;
  readonly patience = PATIENCE;
  readonly #graph: Graph;
  readonly #states: States;
  readonly #heuristic: Heuristic;
  readonly #narrowness: Narrowness;
  readonly #query: Query;
  readonly #goalSectors: number[];
  readonly #portal = new Portal();
  /**
   * The state that is being expanded, and the move that is being tried from it. V8 allocates each number that is passed
   * to a function which it has not inlined, so these are fields. They start as fractions to be stored as doubles.
   */
  readonly #from = { state: 0, sector: 0, x: 0.5, y: 0.5, yaw: 0.5, cos: 0.5, sin: 0.5, cost: 0.5 };
  readonly #move = { gate: 0, record: 0, keptYaw: 0.5, yaw: 0.5, cos: 0.5, sin: 0.5 };
  /** From that state to the point that it is to face. */
  readonly #aim = { dx: 0.5, dy: 0.5 };

  constructor({ graph, states, heuristic, narrowness }: SearchSpace, query: Query) {
    this.#graph = graph;
    this.#states = states;
    this.#heuristic = heuristic;
    this.#narrowness = narrowness;
    this.#query = query;
    this.#goalSectors = goalSectors(graph, query.goal);
    this.pruning = {
      secondsPerRadian: query.costs.secondsPerRadian,
      openYaw: FULL_TURN / graph.settings.channels / 2,
      // Later stages mend a poor yaw, so a sector is expanded at most once facing each way.
      closedYaw: Math.PI / 2,
      lanes: query.costs.movesFreely ? 0 : LANES,
    };
  }

  expand(state: number): void {
    if (this.#goalSectors.includes(this.#states.integers[state + SECTOR])) this.#reachGoal(state);
    this.#crossGates(state);
  }

  #crossGates(state: number): void {
    const { gates } = this.#graph;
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
    this.#heuristic.expandAround(from.sector);
    for (let gate = gates.first(from.sector), end = gates.end(from.sector); gate < end; gate++) this.#crossGate(gate);
  }

  /** Crosses a gate both without turning and facing along the line to the anchor. */
  #crossGate(gate: number): void {
    const graph = this.#graph;
    const from = this.#from;
    const move = this.#move;
    const { movesFreely } = this.#query.costs;
    const target = graph.gates.targets[gate];
    move.keptYaw = graph.arcYaws.clamp(graph.gates.arcs[gate], from.yaw);
    if (movesFreely && this.#states.isClosed(target, move.keptYaw)) return;
    move.gate = gate;
    move.record = this.#heuristic.recordOf(target);
    const anchorX = this.#heuristic.records[move.record + ANCHOR_X];
    const anchorY = this.#heuristic.records[move.record + ANCHOR_Y];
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
    const { preferredGear } = this.#query.costs;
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
    const { costs } = this.#query;
    const from = this.#from;
    const { yaw, cos, sin } = this.#move;
    const { x, y } = this.#portal;
    const turn = yaw === from.yaw ? 0 : turnEffort(graph, from.sector, from.yaw, yaw);
    let seconds = costs.moveFacing(x - from.x, y - from.y, cos, sin) * slowdownIn(graph, from.sector, yaw);
    if (costs.keepAway) {
      const metres = distance(x - from.x, y - from.y);
      seconds += metres * costs.secondsPerMetre * this.#narrowness.of(from.sector, costs.keepAway);
    }
    const states = this.#states;
    states.numbers[states.candidate + COST] = from.cost + turn * costs.secondsPerRadian + seconds;
    if (turn + seconds < Infinity) this.#offerCandidate();
  }

  /** Completes the candidate state, whose cost is set, and opens it unless another dominates it. */
  #offerCandidate(): void {
    const graph = this.#graph;
    const states = this.#states;
    const { costs } = this.#query;
    const { records } = this.#heuristic;
    const { gate, record, yaw, cos, sin } = this.#move;
    const { x, y } = this.#portal;
    const cost = states.numbers[states.candidate + COST];
    const target = graph.gates.targets[gate];
    const dx = records[record + ANCHOR_X] - x;
    const dy = records[record + ANCHOR_Y] - y;
    const remaining =
      records[record + REMAINING] + distance(dx, dy) * costs.secondsPerMetre * leastSlowdownIn(graph, target);
    states.setPose(x, y, yaw, target);
    states.setOrigin(this.#from.state, gate, target, cost, cost + remaining);
    if (!states.survivesPruning()) return;
    // Being off the line to the anchor costs a turn onto it, and likely one back.
    const aside = turnOntoLine(dx, dy, cos, sin);
    const turns = turnEffort(graph, target, yaw, records[record + ANCHOR_YAW]);
    const weighted = HEURISTIC_WEIGHT * (remaining + turns * costs.secondsPerRadian);
    states.open(cost + weighted + 2 * aside * costs.secondsPerRadian);
  }

  /** Offers the last move, within the goal's sector, and the last turn. */
  #reachGoal(from: number): void {
    const graph = this.#graph;
    const states = this.#states;
    const { goal, costs } = this.#query;
    const { numbers, integers } = states;
    const dx = goal.x - numbers[from + X];
    const dy = goal.y - numbers[from + Y];
    const currentYaw = numbers[from + YAW];
    const sector = integers[from + SECTOR];
    const bearing = Math.atan2(dy, dx);
    for (const wanted of [currentYaw, bearing, bearing + Math.PI, goal.yaw]) {
      if (Number.isNaN(wanted)) continue;
      const yaw = wanted === currentYaw ? currentYaw : graph.arcYaws.clamp(graph.sectorArcs[sector], wanted);
      const turns = turnEffort(graph, sector, currentYaw, yaw) + turnEffort(graph, sector, yaw, goal.yaw);
      const cost =
        numbers[from + COST] +
        turns * costs.secondsPerRadian +
        costs.move(dx, dy, yaw) * slowdownIn(graph, sector, yaw);
      if (cost === Infinity) continue;
      states.setPose(goal.x, goal.y, yaw, sector);
      states.setOrigin(from, NO_GATE, goalKey(graph), cost, cost);
      states.open(cost);
    }
  }
}
