// A rough distance from the start to anywhere, around walls and across storeys. The search on the roadmap runs from
// the goal toward the start, and uses this distance to stay out of rooms that lead nowhere.
//
// It is an A* over the regions toward the goal, which is resumed for as long as the questions need. A region is measured in a
// straight line from the centre two steps back, so that a diagonal across square tiles is not counted as a staircase:
//
//   via o . . . o centre of the region before
//         \     .
//            \  .
//               o centre of this region
import FlatQueue from 'flatqueue';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkGraph } from '../navmesh/link-graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import { NO_END, type Regions } from '../navmesh/regions.ts';
import { distance } from './motion.ts';

// The fields of a region's record.
/** A point on the way back to the start, and the metres from that point to the start. */
const VIA_X = 0;
const VIA_Y = 1;
const VIA_METRES = 2;
/** The metres from the region's own centre to the start. */
const CENTRE_METRES = 3;
/** `#reached` once this query has reached it, and one more once it is settled. */
const MARK = 4;
const RECORD = 5;
/**
 * Turns and tight spots add to a long way, and this distance knows nothing of them. So its far part counts a tenth more, as in a
 * weighted A*, or the search would try every street of a site.
 */
const FAR = { metres: 50, extra: 0.1 };

export class CoarseDistance {
  readonly #regions: Regions;
  /** The centres may lie a tile off the shortest way. */
  readonly #error: number;
  readonly #records: Float64Array;
  readonly #queue = new FlatQueue();
  /** Grows by 2 with each query, so that the marks need no clearing. */
  #reached = 0;
  #goal!: MeshPose;
  #links?: LinkGraph;
  #metresPerSecond = 0;

  constructor({ regions, settings }: Graph) {
    this.#error = settings.tileSize * settings.cellSize;
    this.#regions = regions;
    this.#records = new Float64Array(RECORD * regions.count);
  }

  /** A link counts for the metres that could be walked in its time. */
  begin({ x, y, sector }: MeshPose, goal: MeshPose, links: LinkGraph | undefined, metresPerSecond: number): void {
    this.#goal = goal;
    this.#links = links?.edges.length ? links : undefined;
    this.#metresPerSecond = metresPerSecond;
    this.#reached += 2;
    this.#queue.clear();
    this.#offer(this.#regions.of(sector), x, y, 0, 0);
  }

  /** About the least metres from the start to a pose. They are infinite if no way leads there. */
  leastMetresTo(pose: MeshPose): number {
    const region = this.#regions.of(pose.sector);
    while (this.#records[RECORD * region + MARK] <= this.#reached) {
      if (!this.#queue.length) return Infinity;
      this.#settle(this.#queue.pop()!);
    }
    const metres = this.#metresBy(region, pose.x, pose.y);
    return metres - this.#error + FAR.extra * Math.max(metres - FAR.metres, 0);
  }

  /** Fixes a region's distance, and offers its neighbours a way through it. */
  #settle(region: number): void {
    const { centres, firstEnds, nextEnds, regionAt } = this.#regions;
    const records = this.#records;
    if (records[RECORD * region + MARK] > this.#reached) return;
    records[RECORD * region + MARK] = this.#reached + 1;
    for (let end = firstEnds[region]; end !== NO_END; end = nextEnds[end]) {
      const next = regionAt[end ^ 1];
      if (records[RECORD * next + MARK] > this.#reached) continue;
      const total = this.#metresBy(region, centres[2 * next], centres[2 * next + 1]);
      this.#offer(next, centres[2 * region], centres[2 * region + 1], records[RECORD * region + CENTRE_METRES], total);
    }
    if (!this.#links) return;
    for (const { from, to, time } of this.#links.leavingRegion(region)) {
      const metres = this.#metresBy(region, from.x, from.y) + time * this.#metresPerSecond;
      this.#offer(this.#regions.of(to.sector), to.x, to.y, metres, metres);
    }
  }

  /** A way by a point that is some metres from the start, and `total` metres long at the region's centre. */
  #offer(region: number, x: number, y: number, metres: number, total: number): void {
    const { centres } = this.#regions;
    const records = this.#records;
    const at = RECORD * region;
    if (
      records[at + MARK] > this.#reached ||
      (records[at + MARK] === this.#reached && total >= records[at + CENTRE_METRES])
    )
      return;
    records[at + MARK] = this.#reached;
    records[at + VIA_X] = x;
    records[at + VIA_Y] = y;
    records[at + VIA_METRES] = metres;
    records[at + CENTRE_METRES] = total;
    // A link may be shorter than the straight line.
    const rest = this.#links ? 0 : distance(centres[2 * region] - this.#goal.x, centres[2 * region + 1] - this.#goal.y);
    this.#queue.push(region, total + rest);
  }

  #metresBy(region: number, x: number, y: number): number {
    const records = this.#records;
    const at = RECORD * region;
    return records[at + VIA_METRES] + distance(x - records[at + VIA_X], y - records[at + VIA_Y]);
  }
}
