// The motion model of every drive that can turn on the spot. A move is such a turn, then a straight to the next portal.
//
// A state is a pose on a portal, at any yaw that the gate admits. Its key is the sector that it has just entered,
// because all portals into a sector lead on to the same places. From each state, a few yaws are tried for each gate:
// the present one, and the one that faces the heuristic's anchor. A drive that cannot move in every direction also
// tries the portal's middle and the limits of the gate.
import { FULL_TURN, wrap } from '../../base/angles.ts';
import type { Graph } from '../../navmesh/graph.ts';
import { ANCHOR_X, ANCHOR_Y, ANCHOR_YAW, type Heuristic, REMAINING, turnOntoLine } from '../heuristic.ts';
import { clampYaw, distance, leastSlowdownIn, slowdownIn, turnEffort } from '../motion.ts';
import type { Narrowness } from '../narrowness.ts';
import { Portal } from '../portal.ts';
import { goalKey, goalSectors, type MotionModel, type Query, type SearchSpace } from '../search.ts';
import { COST, NO_GATE, type PruningRules, SECTOR, type States, X, Y, YAW } from '../states.ts';

/** The heuristic leaves out side steps and some turns, so its time is weighted to make up for them. */
const HEURISTIC_WEIGHT = 1.4;
/** Where motions are banned, it matters where a sector is entered: it then has this many lanes from side to side. */
const LANES = 8;

export class TurnAndGo implements MotionModel {
  readonly pruning: PruningRules;
  readonly patience = 40_000;
  readonly #graph: Graph;
  readonly #states: States;
  readonly #heuristic: Heuristic;
  readonly #narrowness: Narrowness;
  readonly #query: Query;
  readonly #goalSectors: number[];
  readonly #portal = new Portal();
  /** Of the yaw of the state that is being expanded, since half of all moves keep it. */
  #cos = 0.5;
  #sin = 0.5;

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

  /** Crosses each gate of the state's sector, both without turning and facing along the line to the anchor. */
  #crossGates(state: number): void {
    const graph = this.#graph;
    const { gates, arcYaws } = graph;
    const { records } = this.#heuristic;
    const { movesFreely } = this.#query.costs;
    const { numbers, integers } = this.#states;
    const x = numbers[state + X];
    const y = numbers[state + Y];
    const sector = integers[state + SECTOR];
    this.#heuristic.expandAround(sector);
    this.#cos = Math.cos(numbers[state + YAW]);
    this.#sin = Math.sin(numbers[state + YAW]);

    for (let gate = gates.first(sector), end = gates.end(sector); gate < end; gate++) {
      const target = gates.targets[gate];
      const arc = gates.arcs[gate];
      const keptYaw = clampYaw(arcYaws, arc, numbers[state + YAW]);
      if (movesFreely && this.#states.isClosed(target, keptYaw)) continue;
      const record = this.#heuristic.recordOf(target);
      const anchorX = records[record + ANCHOR_X];
      const anchorY = records[record + ANCHOR_Y];
      const portal = this.#portal.between(graph, sector, target);
      portal.pickBetween(x, y, anchorX, anchorY);
      const isOnPortal = portal.x === x && portal.y === y;
      const bearing = isOnPortal ? Math.atan2(anchorY - y, anchorX - x) : Math.atan2(portal.y - y, portal.x - x);

      const facedYaw = this.#crossFacing(state, gate, record, bearing, keptYaw);
      if (facedYaw !== keptYaw) this.#cross(state, gate, record, keptYaw, false);
      if (movesFreely) continue;
      portal.pick((portal.low + portal.high) / 2);
      this.#crossFacing(state, gate, record, Math.atan2(portal.y - y, portal.x - x), keptYaw);
      // Steering to the limits of a narrow gate is how the robot changes lane.
      for (let side = -1; side <= 1 && arcYaws[2 * arc + 1] < Math.PI / 2; side += 2) {
        this.#cross(state, gate, record, clampYaw(arcYaws, arc, arcYaws[2 * arc] + (side * Math.PI) / 2), false);
      }
    }
  }

  /** Crosses facing along `bearing`, or against it if that is the nearer to `keptYaw`. Returns the yaw. */
  #crossFacing(state: number, gate: number, record: number, bearing: number, keptYaw: number): number {
    const { costs } = this.#query;
    const { gates, arcYaws } = this.#graph;
    const arc = gates.arcs[gate];
    const { x, y } = this.#portal;
    const isBackward = Math.abs(wrap(bearing - keptYaw)) > Math.PI / 2;
    const wanted = isBackward ? bearing + Math.PI : bearing;
    const yaw = clampYaw(arcYaws, arc, wanted);
    this.#cross(state, gate, record, yaw, yaw === wanted);
    const preferred = costs.preferredGear < 0 ? bearing + Math.PI : bearing;
    if (costs.preferredGear && preferred !== wanted && clampYaw(arcYaws, arc, preferred) === preferred) {
      this.#portal.pickBetween(x, y, x, y);
      this.#cross(state, gate, record, preferred, true);
    }
    return yaw;
  }

  /** Offers a move at `yaw` to the current portal: to its picked point, or else to where the heading points. */
  #cross(from: number, gate: number, record: number, yaw: number, isPicked: boolean): void {
    const graph = this.#graph;
    const states = this.#states;
    const { numbers, integers } = states;
    const { costs } = this.#query;
    const { records } = this.#heuristic;
    const portal = this.#portal;
    const isKept = yaw === numbers[from + YAW];
    const cos = isKept ? this.#cos : Math.cos(yaw);
    const sin = isKept ? this.#sin : Math.sin(yaw);
    if (!isPicked) portal.pickAlong(numbers[from + X], numbers[from + Y], cos, sin);
    const turn = isKept ? 0 : turnEffort(graph, integers[from + SECTOR], numbers[from + YAW], yaw);
    let move = costs.moveFacing(portal.x - numbers[from + X], portal.y - numbers[from + Y], cos, sin);
    move *= slowdownIn(graph, integers[from + SECTOR], yaw);
    if (costs.keepAway) {
      const metres = distance(portal.x - numbers[from + X], portal.y - numbers[from + Y]);
      move += metres * costs.secondsPerMetre * this.#narrowness.of(integers[from + SECTOR], costs.keepAway);
    }
    const cost = numbers[from + COST] + turn * costs.secondsPerRadian + move;
    if (cost === Infinity) return;

    const target = graph.gates.targets[gate];
    const dx = records[record + ANCHOR_X] - portal.x;
    const dy = records[record + ANCHOR_Y] - portal.y;
    const remaining =
      records[record + REMAINING] + distance(dx, dy) * costs.secondsPerMetre * leastSlowdownIn(graph, target);
    states.setPose(portal.x, portal.y, yaw, target);
    states.setOrigin(from, gate, target, cost, cost + remaining);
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
      const yaw = wanted === currentYaw ? currentYaw : clampYaw(graph.arcYaws, graph.sectorArcs[sector], wanted);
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
