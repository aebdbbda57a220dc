// A rough distance from the start to anywhere, around walls and across storeys. The search on the roadmap runs from
// the goal toward the start, and uses this distance to stay out of rooms that lead nowhere.
//
// It is Dijkstra's algorithm over the clusters, run only as far as the questions need. A cluster is measured in a
// straight line from the centre two steps back, so that a diagonal across square slabs is not counted as a staircase:
//
//   via o . . . o centre of the cluster before
//         \     .
//            \  .
//               o centre of this cluster
import FlatQueue from 'flatqueue';
import type { Clusters } from '../navmesh/clusters.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { distance } from './motion.ts';

// The fields of a cluster's record.
/** A point on the way back to the start, and the metres from that point to the start. */
const VIA_X = 0;
const VIA_Y = 1;
const VIA_METRES = 2;
/** The metres from the cluster's own centre to the start. */
const CENTRE_METRES = 3;
const RECORD = 4;
/** A cluster's centre may lie a tile off the shortest way, at each end. */
const ERROR_TILES = 2;
/**
 * Turns and tight spots add to a long way, and this distance knows nothing of them. Unless its far part is counted higher, the search
 * tries every street of a site.
 */
const FAR = { metres: 50, extra: 0.1 };

export class CoarseDistance {
  readonly #clusters: Clusters;
  readonly #error: number;
  readonly #records: Float64Array;
  /** For each cluster, `#reached` once this query has reached it, and one more once it is settled. */
  readonly #marks: Float64Array;
  readonly #queue = new FlatQueue();
  /** Grows by 2 with each query, so that the marks need no clearing. */
  #reached = 0;
  #links?: LinkGraph;
  #metresPerSecond = 0;

  constructor({ clusters, settings }: Graph) {
    this.#error = ERROR_TILES * settings.tileSize * settings.cellSize;
    this.#clusters = clusters;
    this.#records = new Float64Array(RECORD * clusters.count);
    this.#marks = new Float64Array(clusters.count);
  }

  /** A link counts for the metres that could be walked in its time. */
  begin({ x, y, sector }: MeshPose, links: LinkGraph | undefined, metresPerSecond: number): void {
    this.#links = links;
    this.#metresPerSecond = metresPerSecond;
    const { clusterOf, centres } = this.#clusters;
    const cluster = clusterOf[sector];
    this.#reached += 2;
    this.#marks[cluster] = this.#reached;
    const toCentre = distance(centres[2 * cluster] - x, centres[2 * cluster + 1] - y);
    this.#records.set([x, y, 0, toCentre], RECORD * cluster);
    this.#queue.clear();
    this.#queue.push(cluster, 0);
  }

  /** About the least metres from the start to a pose, or more if it is far. They are infinite if no way leads there. */
  leastMetresTo({ sector, x, y }: MeshPose): number {
    const metres = this.#metresTo(sector, x, y);
    return metres - this.#error + FAR.extra * Math.max(metres - FAR.metres, 0);
  }

  #metresTo(sector: number, x: number, y: number): number {
    const cluster = this.#clusters.clusterOf[sector];
    while (this.#marks[cluster] <= this.#reached) {
      if (!this.#queue.length) return Infinity;
      this.#settle(this.#queue.pop()!);
    }
    const records = this.#records;
    const at = RECORD * cluster;
    return records[at + VIA_METRES] + distance(x - records[at + VIA_X], y - records[at + VIA_Y]);
  }

  /** Fixes a cluster's distance, and offers its neighbours a way through it. */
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
      const total = records[own + VIA_METRES] + distance(x - records[own + VIA_X], y - records[own + VIA_Y]);
      const at = RECORD * next;
      if (marks[next] === reached && total >= records[at + CENTRE_METRES]) continue;
      marks[next] = reached;
      records[at + VIA_X] = centres[2 * cluster];
      records[at + VIA_Y] = centres[2 * cluster + 1];
      records[at + VIA_METRES] = records[own + CENTRE_METRES];
      records[at + CENTRE_METRES] = total;
      this.#queue.push(next, total);
    }
    if (this.#links) this.#offerLinks(cluster, this.#links);
  }

  #offerLinks(cluster: number, links: LinkGraph): void {
    const { centres, clusterOf } = this.#clusters;
    for (const { from, to, time } of links.leavingCluster(cluster)) {
      const next = clusterOf[to.sector];
      const metres = this.#metresTo(from.sector, from.x, from.y) + time * this.#metresPerSecond;
      const total = metres + distance(centres[2 * next] - to.x, centres[2 * next + 1] - to.y);
      const mark = this.#marks[next];
      if (mark > this.#reached || (mark === this.#reached && total >= this.#records[RECORD * next + CENTRE_METRES]))
        continue;
      this.#marks[next] = this.#reached;
      this.#records.set([to.x, to.y, metres, total], RECORD * next);
      this.#queue.push(next, total);
    }
  }
}
