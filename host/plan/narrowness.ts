// How `keepAway` chooses the route. The search must not shun a wall that the smoother can simply move away from, so it
// charges only for passages that lack the room on both sides together. A sector's *narrowness* is the crampedness that
// would be left in the middle of the passage that it lies in.
import type { Graph } from '../navmesh/graph.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { centreXOf, centreYOf } from './motion.ts';
import { chargeForRoom, roomBeside } from './penalties.ts';

/** Where the robot can turn freely, a passage may run along any of these. */
const HEADINGS = [0, 1, 2, 3].map((eighths) => (eighths * Math.PI) / 4);

export class Narrowness {
  readonly #graph: Graph;
  readonly #tracer: Tracer;
  /** For each sector, or NaN until it is asked for. They are kept for as long as `keepAway` stays the same. */
  #values = new Float32Array(0);
  #keepAway = 0;

  constructor(graph: Graph, tracer: Tracer) {
    this.#graph = graph;
    this.#tracer = tracer;
  }

  /** The extra metres charged for each metre driven in a sector. */
  of(sector: number, keepAway: number): number {
    if (keepAway !== this.#keepAway) {
      this.#values = new Float32Array(this.#graph.sectors).fill(NaN);
      this.#keepAway = keepAway;
    }
    if (Number.isNaN(this.#values[sector])) this.#values[sector] = this.#measure(sector);
    return this.#values[sector];
  }

  #measure(sector: number): number {
    const { arcYaws, sectorArcs } = this.#graph;
    const x = centreXOf(this.#graph, sector);
    const y = centreYOf(this.#graph, sector);
    const arc = sectorArcs[sector];
    const wanted = 2 * this.#keepAway;
    let width = 1;
    for (const yaw of arcYaws.reachOf(arc) === Infinity ? HEADINGS : [arcYaws.middleOf(arc)]) {
      const pose = { x, y, yaw, sector };
      // Room beyond the least width so far is of no interest, and tracing is slow.
      const left = width * roomBeside(this.#tracer, pose, width * wanted);
      const missing = width - left;
      if (missing > 0) width = left + missing * roomBeside(this.#tracer, pose, -missing * wanted);
    }
    return 2 * chargeForRoom(width);
  }
}
