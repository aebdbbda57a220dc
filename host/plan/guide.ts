import type { Graph } from '../navmesh/graph.ts';
import type { Place } from '../navmesh/locate.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from '../navmesh/polygons.ts';
import { clampYaw, type Costs, distance, turnSize } from './motion.ts';
import { Portal } from './portal.ts';
import { Queue } from './queue.ts';
import { Survey } from './survey.ts';

/**
 * A sector's record: its anchor; the yaw from which the least turning remains, or NaN for any; and the seconds that
 * remain from the anchor, and from the sector's centre.
 */
export const [ANCHOR_X, ANCHOR_Y, ANCHOR_YAW, REST] = [0, 1, 2, 3];
const TOTAL = 4;
const RECORD = 5;
/** How strongly the search is drawn toward the start. More than 1 trades a little accuracy for fewer sectors. */
const PULL = 1.15;

/**
 * The time to the goal around obstacles, with the turns that narrow places force. It bounds the search far better
 * than the straight line. Each sector has an anchor: the goal, or the next corner on the way. A search from the goal
 * finds them as far as the start.
 */
export class Guide {
  readonly records: Float64Array;
  readonly #graph: Graph;
  /** For each sector, twice the number of the query that last reached it, plus one once it is settled. */
  readonly #marks: Float64Array;
  readonly #queue = new Queue();
  readonly #portal = new Portal();
  readonly #survey: Survey;
  #reached = 0;
  #costs!: Costs;

  constructor(graph: Graph) {
    this.#graph = graph;
    this.#survey = new Survey(graph.clusters);
    this.records = new Float64Array(RECORD * graph.sectors);
    this.#marks = new Float64Array(graph.sectors);
  }

  /** All the goal's sectors must be connected to the start. */
  begin(start: Place, goal: Place, goalSectors: number[], costs: Costs): void {
    this.#costs = costs;
    this.#reached += 2;
    this.#survey.begin(start);
    this.#queue.size = 0;
    for (const sector of goalSectors) {
      this.records.set([goal.x, goal.y, goal.yaw, 0, 0], RECORD * sector);
      this.#marks[sector] = this.#reached;
      this.#queue.push(sector, 0);
    }
    while (this.#marks[start.sector] <= this.#reached) this.#settle(this.#queue.pop());
  }

  /**
   * Makes sure that the sectors next to this one have records. It must be the start's, or have one itself. Beside the
   * best way, a record is taken as it stands: settling those in order would flood the mesh.
   */
  lookAround(sector: number): void {
    this.#settle(sector);
  }

  /** Where the sector's record begins. */
  recordOf(sector: number): number {
    return RECORD * sector;
  }

  #settle(sector: number): void {
    const graph = this.#graph;
    const { gates, arcYaws, polygonOf } = graph;
    const { boxes } = graph.polygons;
    const { records } = this;
    const { pace, perRadian } = this.#costs;
    const marks = this.#marks;
    const reached = this.#reached;
    if (marks[sector] > reached) return;
    marks[sector] = reached + 1;

    for (let gate = gates.first(sector), end = gates.end(sector); gate < end; gate++) {
      const target = gates.targets[gate];
      if (marks[target] > reached) continue;
      const box = 4 * polygonOf[target];
      const centreX = (boxes[box + MIN_X] + boxes[box + MAX_X]) / 2;
      const centreY = (boxes[box + MIN_Y] + boxes[box + MAX_Y]) / 2;
      let x = records[RECORD * sector + ANCHOR_X];
      let y = records[RECORD * sector + ANCHOR_Y];
      let rest = records[RECORD * sector + REST];
      const portal = this.#portal.between(graph, sector, target);
      const isBehind = ((portal.isUpright ? x : y) - portal.level) * (portal.isRising ? 1 : -1) > 0;
      if (!portal.pickBetween(centreX, centreY, x, y) || isBehind) {
        rest += pace * distance(portal.x - x, portal.y - y);
        x = portal.x;
        y = portal.y;
      }
      const later = records[RECORD * sector + ANCHOR_YAW];
      const yaw = Number.isNaN(later) ? later : clampYaw(arcYaws, gates.arcs[gate], later);
      if (yaw !== later) rest += perRadian * turnSize(graph, sector, yaw, later);
      const total = rest + pace * distance(centreX - x, centreY - y);
      const at = RECORD * target;
      if (marks[target] === reached && total >= records[at + TOTAL]) continue;
      marks[target] = reached;
      records[at + ANCHOR_X] = x;
      records[at + ANCHOR_Y] = y;
      records[at + ANCHOR_YAW] = yaw;
      records[at + REST] = rest;
      records[at + TOTAL] = total;
      this.#queue.push(target, total + PULL * pace * this.#survey.metresTo(target, centreX, centreY));
    }
  }
}
