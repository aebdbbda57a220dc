// Stage 1: A* over portal × yaw. An edge is a turn on the spot, then a straight move to the next portal.
import { FULL_TURN, wrap } from '../navmesh/channels.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { Place } from '../navmesh/locate.ts';
import { ANCHOR_X, ANCHOR_Y, ANCHOR_YAW, Guide, REST } from './guide.ts';
import { clampYaw, type Costs, distance, turnSize } from './motion.ts';
import { Portal } from './portal.ts';
import { type Corridor, COST, KEY, NO_GATE, NO_STATE, SCORE, SECTOR, type States, X, Y, YAW } from './states.ts';

/** The guide leaves out side steps and some turns, so its time is weighted to make up for them. */
const GUIDE_WEIGHT = 1.3;
/** Within about this many metres of an anchor, being off its line costs a side step and not a turn. */
const NEAR_ANCHOR = 0.2;
/** Where motions are banned, it matters where a sector is entered: it then has this many lanes from side to side. */
const LANES = 8;

export interface Query {
  start: Place;
  /** A yaw of NaN leaves the heading free. */
  goal: Place;
  costs: Costs;
  /** As `performance.now` counts. */
  deadline: number;
  maxExpansions: number;
}

export interface Outcome {
  end: 'goal' | 'limit' | 'exhausted';
  /** To the goal, or else to the state that came nearest. */
  corridor: Corridor;
}

/** States are filed under the sector that they have just entered, since its portals all lead on to the same places. */
export class Search {
  readonly #graph: Graph;
  readonly #states: States;
  readonly #guide: Guide;
  readonly #portal = new Portal();
  #query!: Query;

  constructor(graph: Graph, states: States) {
    this.#graph = graph;
    this.#states = states;
    this.#guide = new Guide(graph);
  }

  /** The start and the goal must be in one component. */
  run(query: Query): Outcome {
    const { start, goal, costs, deadline, maxExpansions } = (this.#query = query);
    const graph = this.#graph;
    const { polygonOf, sectorStarts, settings, sectors: goalKey } = graph;
    const states = this.#states;
    const goalSectors = [goal.sector];
    if (Number.isNaN(goal.yaw)) {
      for (let sector = goal.sector + 1; sector < sectorStarts[polygonOf[goal.sector] + 1]; sector++)
        if (graph.componentOf(sector) === graph.componentOf(start.sector)) goalSectors.push(sector);
    }
    this.#guide.begin(start, goal, goalSectors, costs);
    // Later stages mend a poor yaw, so a place is expanded once facing each way at most.
    const yaws = { openYaw: FULL_TURN / settings.channels / 2, closedYaw: Math.PI / 2 };
    states.begin(goalKey + 1, { perRadian: costs.perRadian, ...yaws, lanes: costs.isHolonomic ? 0 : LANES });
    states.setPose(start.x, start.y, start.yaw, start.sector);
    states.setOrigin(NO_STATE, NO_GATE, start.sector, 0, Infinity);
    states.open(0);

    let nearest = 0;
    for (let expansions = 0, state; (state = states.next()) !== NO_STATE; expansions++) {
      const { numbers, integers } = states;
      if (integers[state + KEY] === goalKey) return { end: 'goal', corridor: states.corridorTo(state) };
      if (numbers[state + SCORE] - numbers[state + COST] < numbers[nearest + SCORE] - numbers[nearest + COST])
        nearest = state;
      if (expansions >= maxExpansions || (expansions % 64 === 0 && performance.now() > deadline)) {
        return { end: 'limit', corridor: states.corridorTo(nearest) };
      }
      if (goalSectors.includes(integers[state + SECTOR])) this.#finish(state, goalKey);
      this.#expand(state);
    }
    return { end: 'exhausted', corridor: states.corridorTo(nearest) };
  }

  /** Crosses each gate without turning, and along the line to the guide's anchor. */
  #expand(state: number): void {
    const graph = this.#graph;
    const { gates, arcYaws } = graph;
    const { records } = this.#guide;
    const { isHolonomic } = this.#query.costs;
    const { numbers, integers } = this.#states;
    const x = numbers[state + X];
    const y = numbers[state + Y];
    const sector = integers[state + SECTOR];
    this.#guide.lookAround(sector);

    for (let gate = gates.first(sector), end = gates.end(sector); gate < end; gate++) {
      const target = gates.targets[gate];
      const arc = gates.arcs[gate];
      const kept = clampYaw(arcYaws, arc, numbers[state + YAW]);
      if (isHolonomic && this.#states.isClosed(target, kept)) continue;
      const record = this.#guide.recordOf(target);
      const anchorX = records[record + ANCHOR_X];
      const anchorY = records[record + ANCHOR_Y];
      const portal = this.#portal.between(graph, sector, target);
      portal.pickBetween(x, y, anchorX, anchorY);
      const isThere = portal.x === x && portal.y === y;
      const bearing = isThere ? Math.atan2(anchorY - y, anchorX - x) : Math.atan2(portal.y - y, portal.x - x);

      const faced = this.#face(state, gate, record, bearing, kept);
      if (faced !== kept) this.#cross(state, gate, record, kept, false);
      if (isHolonomic) continue;
      portal.pick((portal.low + portal.high) / 2);
      this.#face(state, gate, record, Math.atan2(portal.y - y, portal.x - x), kept);
      // Steering to the limits of a narrow gate is how the robot changes lane.
      for (let side = -1; side <= 1 && arcYaws[2 * arc + 1] < Math.PI / 2; side += 2) {
        this.#cross(state, gate, record, clampYaw(arcYaws, arc, arcYaws[2 * arc] + (side * Math.PI) / 2), false);
      }
    }
  }

  /** Crosses facing along `bearing`, or against it if that is the nearer to `kept`. Returns the yaw. */
  #face(state: number, gate: number, record: number, bearing: number, kept: number): number {
    const { costs } = this.#query;
    const { gates, arcYaws } = this.#graph;
    const arc = gates.arcs[gate];
    const { x, y } = this.#portal;
    const isBackward = Math.abs(wrap(bearing - kept)) > Math.PI / 2;
    const wanted = isBackward ? bearing + Math.PI : bearing;
    const yaw = clampYaw(arcYaws, arc, wanted);
    this.#cross(state, gate, record, yaw, yaw === wanted);
    if (isBackward && costs.avoidsReverse && clampYaw(arcYaws, arc, bearing) === bearing) {
      this.#portal.pickBetween(x, y, x, y);
      this.#cross(state, gate, record, bearing, true);
    }
    return yaw;
  }

  /** Offers a move at `yaw` to the current portal: to its picked point, or else to where the heading points. */
  #cross(from: number, gate: number, record: number, yaw: number, isPicked: boolean): void {
    const graph = this.#graph;
    const states = this.#states;
    const { numbers, integers } = states;
    const { costs } = this.#query;
    const { records } = this.#guide;
    const portal = this.#portal;
    const cos = Math.cos(yaw);
    const sin = Math.sin(yaw);
    if (!isPicked) portal.pickAlong(numbers[from + X], numbers[from + Y], cos, sin);
    const turn = turnSize(graph, integers[from + SECTOR], numbers[from + YAW], yaw);
    let move = costs.moveFacing(portal.x - numbers[from + X], portal.y - numbers[from + Y], cos, sin);
    if (graph.slowZones)
      move *= graph.slowdown(integers[from + SECTOR], numbers[from + X], numbers[from + Y], portal.x, portal.y);
    const cost = numbers[from + COST] + turn * costs.perRadian + move;
    if (cost === Infinity) return;

    const target = graph.gates.targets[gate];
    const dx = records[record + ANCHOR_X] - portal.x;
    const dy = records[record + ANCHOR_Y] - portal.y;
    const toAnchor = distance(dx, dy);
    const rest = records[record + REST] + toAnchor * costs.pace;
    states.setPose(portal.x, portal.y, yaw, target);
    states.setOrigin(from, gate, target, cost, cost + rest);
    if (!states.isWorthwhile()) return;
    // Being off the line to the anchor costs a turn onto it, and likely one back.
    const aside = Math.abs(cos * dy - sin * dx) / (toAnchor + NEAR_ANCHOR);
    const turns = turnSize(graph, target, yaw, records[record + ANCHOR_YAW]);
    states.open(cost + GUIDE_WEIGHT * (rest + turns * costs.perRadian) + 2 * aside * costs.perRadian);
  }

  /** Offers the last move, within the goal's sector, and the last turn. */
  #finish(from: number, goalKey: number): void {
    const graph = this.#graph;
    const states = this.#states;
    const { goal, costs } = this.#query;
    const { numbers, integers } = states;
    const [dx, dy, own, sector] = [
      goal.x - numbers[from + X],
      goal.y - numbers[from + Y],
      numbers[from + YAW],
      integers[from + SECTOR],
    ];
    const bearing = Math.atan2(dy, dx);
    const slowdown = graph.slowdown(sector, numbers[from + X], numbers[from + Y], goal.x, goal.y);
    for (const wanted of [own, bearing, bearing + Math.PI, goal.yaw]) {
      if (Number.isNaN(wanted)) continue;
      const yaw = wanted === own ? own : clampYaw(graph.arcYaws, graph.sectorArcs[sector], wanted);
      const turns = turnSize(graph, sector, own, yaw) + turnSize(graph, sector, yaw, goal.yaw);
      const cost = numbers[from + COST] + turns * costs.perRadian + costs.move(dx, dy, yaw) * slowdown;
      if (cost === Infinity) continue;
      states.setPose(goal.x, goal.y, yaw, sector);
      states.setOrigin(from, NO_GATE, goalKey, cost, cost);
      states.open(cost);
    }
  }
}
