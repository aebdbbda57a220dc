import { IntegerList } from '../arrays.ts';
import { DisjointSets } from '../disjoint-sets.ts';
import type { Graph } from './graph.ts';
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

  constructor(graph: Pick<Graph, 'polygons' | 'sectorStarts' | 'polygonOf' | 'gateStarts' | 'gateTargets'>) {
    const { polygons, sectorStarts, polygonOf, gateStarts, gateTargets } = graph;
    const of = (this.of = new Int32Array(polygonOf.length).fill(-1));
    const pairs = new IntegerList();
    const open = new Int32Array(polygonOf.length);
    /** For each cluster, the last one that was paired with it. */
    const pairedWith = new Int32Array(polygonOf.length);
    let count = 0;
    for (let slab = 0, seed = 0; seed < of.length; seed++) {
      if (of[seed] >= 0) continue;
      while (seed >= sectorStarts[polygons.slabEnds[slab]]) slab++;
      const end = sectorStarts[polygons.slabEnds[slab]];
      const cluster = (of[(open[0] = seed)] = count++);
      for (let size = 1; size;) {
        const sector = open[--size];
        for (let gate = gateStarts[sector]; gate < gateStarts[sector + 1]; gate++) {
          const target = gateTargets[gate];
          const other = of[target];
          if (other === cluster || target >= end) continue;
          if (other < 0) of[(open[size++] = target)] = cluster;
          else if (pairedWith[other] !== cluster) {
            pairs.push((pairedWith[other] = cluster));
            pairs.push(other);
          }
        }
      }
    }
    this.count = count;
    this.neighbours = adjacencyOf(pairs.values, count);
    this.centres = centresOf(graph, of, count);
  }

  /** For each sector, the least cluster that can be reached from it. */
  components(): Int32Array {
    const { starts, targets } = this.neighbours;
    const sets = new DisjointSets(this.count);
    for (let cluster = 0; cluster < this.count; cluster++)
      for (let i = starts[cluster]; i < starts[cluster + 1]; i++) sets.join(cluster, targets[i]);
    const components = this.of.slice();
    for (let sector = 0; sector < components.length; sector++) components[sector] = sets.find(components[sector]);
    return components;
  }
}

function centresOf(
  { polygons, polygonOf }: Pick<Graph, 'polygons' | 'polygonOf'>,
  of: Int32Array,
  count: number,
): Float64Array {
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
