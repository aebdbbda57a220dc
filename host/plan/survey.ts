import type { Clusters } from '../navmesh/clusters.ts';
import type { Place } from '../navmesh/locate.ts';
import { distance } from './motion.ts';
import { Queue } from './queue.ts';

/** A cluster's record: a point on the way back to the start, the metres from there, and those from its own centre. */
const [VIA_X, VIA_Y, REST, TOTAL, RECORD] = [0, 1, 2, 3, 4];

/**
 * Roughly how far each place is from the start, around walls and across storeys. It keeps the guide out of rooms that
 * lead nowhere. A search over the clusters finds the distances as they are asked for.
 */
export class Survey {
  readonly #clusters: Clusters;
  readonly #records: Float64Array;
  /** As the guide's. */
  readonly #marks: Float64Array;
  readonly #queue = new Queue();
  #reached = 0;

  constructor(clusters: Clusters) {
    this.#clusters = clusters;
    this.#records = new Float64Array(RECORD * clusters.count);
    this.#marks = new Float64Array(clusters.count);
  }

  begin({ x, y, sector }: Place): void {
    const { of, centres } = this.#clusters;
    const cluster = of[sector];
    this.#marks[cluster] = this.#reached += 2;
    this.#records.set([x, y, 0, distance(centres[2 * cluster] - x, centres[2 * cluster + 1] - y)], RECORD * cluster);
    this.#queue.size = 0;
    this.#queue.push(cluster, 0);
  }

  /** For a point in a sector that is connected to the start. */
  metresTo(sector: number, x: number, y: number): number {
    const cluster = this.#clusters.of[sector];
    while (this.#marks[cluster] <= this.#reached) this.#settle(this.#queue.pop());
    const records = this.#records;
    const at = RECORD * cluster;
    return records[at + REST] + distance(x - records[at + VIA_X], y - records[at + VIA_Y]);
  }

  /** Each way skips every other centre, so that a diagonal across square slabs is not counted as a staircase. */
  #settle(cluster: number): void {
    const { centres, neighbours } = this.#clusters;
    const records = this.#records;
    const marks = this.#marks;
    const reached = this.#reached;
    if (marks[cluster] > reached) return;
    marks[cluster] = reached + 1;
    const own = RECORD * cluster;
    for (let i = neighbours.starts[cluster]; i < neighbours.starts[cluster + 1]; i++) {
      const next = neighbours.targets[i];
      if (marks[next] > reached) continue;
      const x = centres[2 * next];
      const y = centres[2 * next + 1];
      const total = records[own + REST] + distance(x - records[own + VIA_X], y - records[own + VIA_Y]);
      const at = RECORD * next;
      if (marks[next] === reached && total >= records[at + TOTAL]) continue;
      marks[next] = reached;
      records[at + VIA_X] = centres[2 * cluster];
      records[at + VIA_Y] = centres[2 * cluster + 1];
      records[at + REST] = records[own + TOTAL];
      records[at + TOTAL] = total;
      this.#queue.push(next, total);
    }
  }
}
