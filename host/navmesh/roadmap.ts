// The roadmap: a graph of a few positions, on which routes are chosen. Most sectors are slivers along walls, and a route
// needs only the open ground and the passages. There are three kinds of *node*:
//
//     o     o  ######  o          o  the peak of a region (regions.ts)
//              ######             x  a bottleneck between two regions
//     o   +- - - x - - -+   o     +  the end of a lane through a bottleneck (lanes.ts)
//              ######
//
// It connects exactly what the mesh does, since the regions do. A node is placed when a search first comes to it.
import type { Graph } from './graph.ts';
import { laneEnds } from './lanes.ts';
import type { MeshPose } from './locate.ts';
import { NO_END } from './regions.ts';
import { NO_BOTTLENECK } from './tile-regions.ts';
import { Tracer } from './tracer.ts';

/** A position, at any yaw of its sector. Its own `yaw` is NaN. */
export interface RoadmapNode extends MeshPose {
  /** Nodes are numbered in the order in which they are made. */
  readonly id: number;
  readonly kind: 'peak' | 'bottleneck' | 'lane';
  /** Whether the robot can turn on the spot there. */
  readonly isOpen: boolean;
  /** For a lane's end, the other one. For any other node, the ends of its lane. */
  lane: RoadmapNode[] | undefined;
  neighbours: RoadmapNode[] | undefined;
}

type Point = Pick<MeshPose, 'x' | 'y'>;

export class Roadmap {
  readonly nodes: RoadmapNode[] = [];
  readonly #graph: Graph;
  readonly #tracer: Tracer;
  /** For each region and then for each pass, one more than the number of its node, or 0 until that is placed. */
  readonly #ids: Int32Array;

  constructor(graph: Graph) {
    this.#graph = graph;
    this.#tracer = new Tracer(graph);
    this.#ids = new Int32Array(graph.regions.count + graph.regions.bottlenecks.length);
  }

  /** The peak of a sector's region. */
  nodeOf(sector: number): RoadmapNode {
    return this.#peakOf(this.#graph.regions.of(sector));
  }

  neighboursOf(node: RoadmapNode): RoadmapNode[] {
    return (node.neighbours ??= node.kind === 'lane' ? this.#aroundLaneEnd(node) : this.#aroundPeak(node));
  }

  #aroundLaneEnd(end: RoadmapNode): RoadmapNode[] {
    const peak = this.nodeOf(end.sector);
    return [...end.lane!, peak, ...this.neighboursOf(peak).filter(({ kind }) => kind === 'peak')];
  }

  #aroundPeak(peak: RoadmapNode): RoadmapNode[] {
    const { regions } = this.#graph;
    const beside: RoadmapNode[] = [];
    for (let end = regions.firstEnds[regions.of(peak.sector)]; end !== NO_END; end = regions.nextEnds[end]) {
      const other = this.#peakOf(regions.regionAt[end ^ 1]);
      const node = regions.bottlenecks[end >> 1] === NO_BOTTLENECK ? other : this.#bottleneckOf(end >> 1);
      beside.push(node, ...(node.lane ??= this.#laneThrough(node)));
    }
    return beside;
  }

  #peakOf(region: number): RoadmapNode {
    const { regions, polygons } = this.#graph;
    if (!this.#ids[region]) {
      polygons.read(regions.tileOf[region]);
      this.#ids[region] = this.#add('peak', regions.peaks[region], this.#cornerOf(regions.peaks[region])).id + 1;
    }
    return this.nodes[this.#ids[region] - 1];
  }

  #bottleneckOf(pass: number): RoadmapNode {
    const { count, regionAt, bottlenecks } = this.#graph.regions;
    if (!this.#ids[count + pass]) {
      const neighbours = [this.#peakOf(regionAt[2 * pass]), this.#peakOf(regionAt[2 * pass + 1])];
      this.#ids[count + pass] = Object.assign(this.#add('bottleneck', bottlenecks[pass]), { neighbours }).id + 1;
    }
    return this.nodes[this.#ids[count + pass] - 1];
  }

  #laneThrough(node: RoadmapNode): RoadmapNode[] {
    const ends = laneEnds(this.#graph, this.#tracer, node).map((end) => this.#add('lane', end.sector, end));
    ends.forEach((end, i) => (end.lane = [ends[1 - i]]));
    return ends;
  }

  /** On open ground, the place in a sector that is nearest to the slivers and the slower ground around it. Routes bend there. */
  #cornerOf(sector: number): Point | undefined {
    const graph = this.#graph;
    const { gates, polygons, polygonOf, slowdowns } = graph;
    if (!graph.isOpen(sector)) return undefined;
    const slivers = gates
      .targetsOf(sector)
      .filter((other) => !graph.isOpen(other) || (slowdowns && slowdowns.least[other] > slowdowns.least[sector]));
    if (!slivers.length) return undefined;
    const [west, south, east, north] = polygons.box(polygonOf[sector]);
    const mean = (of: (polygon: number) => number, low: number, high: number) => {
      const inset = Math.min((high - low) / 2, this.#graph.settings.cellSize / 2);
      const sum = slivers.reduce(
        (total, other) => total + Math.min(Math.max(of(polygonOf[other]), low + inset), high - inset),
        0,
      );
      return sum / slivers.length;
    };
    return { x: mean((p) => polygons.centreX(p), west, east), y: mean((p) => polygons.centreY(p), south, north) };
  }

  /** By default it lies at the centre of its sector. */
  #add(kind: RoadmapNode['kind'], sector: number, at?: Point): RoadmapNode {
    const { polygons, polygonOf } = this.#graph;
    const [x, y] = at ? [at.x, at.y] : [polygons.centreX(polygonOf[sector]), polygons.centreY(polygonOf[sector])];
    const id = this.nodes.length;
    this.nodes.push({
      x,
      y,
      yaw: NaN,
      sector,
      id,
      kind,
      isOpen: this.#graph.isOpen(sector),
      lane: undefined,
      neighbours: undefined,
    });
    return this.nodes[id];
  }
}
