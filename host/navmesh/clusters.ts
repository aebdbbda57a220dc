import { IntegerList } from '../arrays.ts';
import { DisjointSets } from '../disjoint-sets.ts';
import { arcsMeet } from './arcs.ts';
import type { Sectors } from './graph.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from './polygons.ts';
import { type Adjacency, adjacencyOf } from './portals.ts';

/** A coarse graph over the mesh. A *cluster* is the sectors of one slab that are connected within it. */
export class Clusters {
  readonly count: number;
  /** For each sector, its cluster. */
  readonly of: Int32Array;
  /** For each cluster, the x and y of its centre of area. */
  readonly centres: Float64Array;
  readonly neighbours: Adjacency;
  /** How many pairs of sectors meet. */
  readonly meetings: number;

  /** `portals` are pairs of polygons. */
  constructor(graph: Sectors, portals: Int32Array) {
    const { polygons, sectorStarts, sectorArcs, settings } = graph;
    const { slabOf } = polygons;
    const of = (this.of = new Int32Array(sectorArcs.length));
    const sets = new DisjointSets(of.length, of);
    const crossings = new IntegerList(portals.length);
    let meetings = 0;
    for (let i = 0; i < portals.length; i += 2) {
      const isWithin = slabOf[portals[i]] === slabOf[portals[i + 1]];
      for (let a = sectorStarts[portals[i]]; a < sectorStarts[portals[i] + 1]; a++) {
        for (let b = sectorStarts[portals[i + 1]]; b < sectorStarts[portals[i + 1] + 1]; b++) {
          if (!arcsMeet(sectorArcs[a], sectorArcs[b], settings.channels)) continue;
          meetings++;
          if (isWithin) sets.join(a, b);
          else {
            crossings.push(a);
            crossings.push(b);
          }
        }
      }
    }
    this.meetings = meetings;
    this.count = sets.number();

    const pairs = crossings.values;
    let kept = 0;
    // Most repeats of a pair come soon after it.
    const pairedWith = new Int32Array(this.count).fill(-1);
    for (let i = 0; i < pairs.length; i += 2) {
      if (pairedWith[of[pairs[i + 1]]] === of[pairs[i]]) continue;
      pairedWith[of[pairs[i + 1]]] = of[pairs[i]];
      pairs[kept++] = of[pairs[i]];
      pairs[kept++] = of[pairs[i + 1]];
    }
    this.neighbours = adjacencyOf(pairs.subarray(0, kept), this.count);
    this.centres = centresOf(graph, of, this.count);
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

function centresOf({ polygons, polygonOf }: Sectors, of: Int32Array, count: number): Float64Array {
  const { boxes } = polygons;
  const [centres, areas] = [new Float64Array(2 * count), new Float64Array(count)];
  for (let sector = 0; sector < of.length; sector++) {
    const box = 4 * polygonOf[sector];
    const area = polygons.area(polygonOf[sector]);
    areas[of[sector]] += area;
    centres[2 * of[sector]] += area * (boxes[box + MIN_X] + boxes[box + MAX_X]);
    centres[2 * of[sector] + 1] += area * (boxes[box + MIN_Y] + boxes[box + MAX_Y]);
  }
  return centres.map((moment, i) => moment / (2 * areas[i >> 1]));
}
