// A coarse graph over the mesh. A *cluster* is a set of sectors in one slab that are connected within that slab, and
// two clusters are neighbours if a gate joins them. There are far fewer clusters than sectors, so they give the
// connected components and the planner's coarse distances cheaply.
//
//   +-----------+-----------+
//   |  A  #  B  :           |     A wall (#) splits the left slab into clusters A and B.
//   |     #     :     C     |     B and C are neighbours.
//   +-----------+-----------+
import { IntegerList } from '../base/arrays.ts';
import { DisjointSets } from '../base/disjoint-sets.ts';
import { arcsMeet } from './arcs.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from './polygons.ts';
import { type Adjacency, adjacencyOf } from './portals.ts';
import type { Sectors } from './sectors.ts';

export class Clusters {
  readonly count: number;
  /** For each sector, its cluster. */
  readonly clusterOf: Int32Array;
  /** For each cluster, the x and y of its centre of area. */
  readonly centres: Float64Array;
  readonly neighbours: Adjacency;
  /** How many pairs of sectors share a portal and a yaw. */
  readonly joinedPairs: number;

  /** `portals` are pairs of polygons. */
  constructor(graph: Sectors, portals: Int32Array) {
    this.clusterOf = new Int32Array(graph.sectorArcs.length);
    const sets = new DisjointSets(graph.sectorArcs.length, this.clusterOf);
    const crossings = new IntegerList(portals.length);
    let joinedPairs = 0;
    for (let i = 0; i < portals.length; i += 2)
      joinedPairs += joinSectors(graph, portals[i], portals[i + 1], sets, crossings);
    this.joinedPairs = joinedPairs;
    this.count = sets.number();

    this.neighbours = neighboursOf(crossings.values, this.clusterOf, this.count);
    this.centres = centresOf(graph, this.clusterOf, this.count);
  }

  /** For each cluster, the least cluster that can be reached from it. */
  components(): Int32Array {
    const { starts, targets } = this.neighbours;
    const sets = new DisjointSets(this.count);
    for (let cluster = 0; cluster < this.count; cluster++)
      for (let i = starts[cluster]; i < starts[cluster + 1]; i++) sets.join(cluster, targets[i]);
    return Int32Array.from({ length: this.count }, (_, cluster) => sets.find(cluster));
  }
}

/** Of two neighbouring polygons. Those in different slabs are listed in `crossings`. Returns how many pairs share a yaw. */
function joinSectors(
  graph: Sectors,
  polygon: number,
  other: number,
  sets: DisjointSets,
  crossings: IntegerList,
): number {
  const { sectorStarts, sectorArcs } = graph;
  const { total } = graph.arcYaws;
  const isSameSlab = graph.polygons.slabOf[polygon] === graph.polygons.slabOf[other];
  const first = sectorStarts[other];
  const end = sectorStarts[other + 1];
  let joined = 0;
  for (let a = sectorStarts[polygon], endOfOwn = sectorStarts[polygon + 1]; a < endOfOwn; a++) {
    for (let b = first; b < end; b++) {
      if (!arcsMeet(sectorArcs[a], sectorArcs[b], total)) continue;
      joined++;
      if (isSameSlab) {
        sets.join(a, b);
      } else {
        crossings.push(a);
        crossings.push(b);
      }
    }
  }
  return joined;
}

/** Turns pairs of sectors into pairs of clusters, in place, and lists each cluster's neighbours. */
function neighboursOf(pairs: Int32Array, clusterOf: Int32Array, count: number): Adjacency {
  // Most repeats of a pair come soon after it, so remembering one partner drops nearly all of them.
  const lastPartner = new Int32Array(count).fill(-1);
  let kept = 0;
  for (let i = 0; i < pairs.length; i += 2) {
    const a = clusterOf[pairs[i]];
    const b = clusterOf[pairs[i + 1]];
    if (lastPartner[b] === a) continue;
    lastPartner[b] = a;
    pairs[kept++] = a;
    pairs[kept++] = b;
  }
  return adjacencyOf(pairs.subarray(0, kept), count);
}

function centresOf({ polygons, polygonOf }: Sectors, clusterOf: Int32Array, count: number): Float64Array {
  const { boxes } = polygons;
  const moments = new Float64Array(2 * count);
  const areas = new Float64Array(count);
  for (let sector = 0; sector < clusterOf.length; sector++) {
    const cluster = clusterOf[sector];
    const box = 4 * polygonOf[sector];
    const area = polygons.area(polygonOf[sector]);
    areas[cluster] += area;
    moments[2 * cluster] += area * (boxes[box + MIN_X] + boxes[box + MAX_X]);
    moments[2 * cluster + 1] += area * (boxes[box + MIN_Y] + boxes[box + MAX_Y]);
  }
  for (let i = 0; i < moments.length; i++) moments[i] /= 2 * areas[i >> 1];
  return moments;
}
