// The roadmap: a graph of a few positions, on which routes are chosen. Most sectors are slivers along walls, and a route
// needs only the open ground and the passages. There are three kinds of *node*:
//
//     o     o  ######  o          o  the peak of a region (regions.ts)
//              ######             x  a pinch point between two regions
//     o   +- - - x - - -+   o     +  the end of a lane through a pinch point (lanes.ts)
//              ######
//
// Regions are neighbours if a gate joins them, so the roadmap connects exactly what the mesh does. Its parts are made when a
// search first comes to them.
import { arcsMeet, countOf } from './arcs.ts';
import type { Graph } from './graph.ts';
import { laneEnds } from './lanes.ts';
import type { MeshPose } from './locate.ts';
import { peaksOf, PINCH_SHARE } from './regions.ts';
import { Tracer } from './tracer.ts';

/** A position, at any yaw of its sector. Its own `yaw` is NaN. */
export interface RoadmapNode extends MeshPose {
  /** Nodes are numbered in the order in which they are made. */
  readonly id: number;
  readonly kind: 'peak' | 'pinch' | 'lane';
  /** For a peak, the sectors of its region. */
  readonly members: number[];
  /** For a lane's end, the other one. For any other node, the ends of its lane. */
  lane: RoadmapNode[] | undefined;
  neighbours: RoadmapNode[] | undefined;
}

/** A gate from one region into another, and the narrower of its two sectors. */
interface Pass {
  arc: number;
  sector: number;
}

type Point = Pick<MeshPose, 'x' | 'y'>;

export class Roadmap {
  readonly nodes: RoadmapNode[] = [];
  readonly #graph: Graph;
  readonly #tracer: Tracer;
  /** For each sector, one more than the number of its region's node, or 0 until its slab is cut. */
  readonly #regions: Int32Array;
  /** By their sector and their two regions. */
  readonly #pinches = new Map<string, RoadmapNode>();

  constructor(graph: Graph) {
    this.#graph = graph;
    this.#tracer = new Tracer(graph);
    this.#regions = new Int32Array(graph.sectors);
  }

  /** The peak of a sector's region. */
  nodeOf(sector: number): RoadmapNode {
    if (!this.#regions[sector]) this.#cutSlabOf(sector);
    return this.nodes[this.#regions[sector] - 1];
  }

  neighboursOf(node: RoadmapNode): RoadmapNode[] {
    return (node.neighbours ??= node.kind === 'lane' ? this.#aroundLaneEnd(node) : this.#aroundPeak(node));
  }

  #aroundLaneEnd(end: RoadmapNode): RoadmapNode[] {
    const peak = this.nodeOf(end.sector);
    return [...end.lane!, peak, ...this.neighboursOf(peak).filter(({ kind }) => kind === 'peak')];
  }

  #aroundPeak(peak: RoadmapNode): RoadmapNode[] {
    const beside = new Set<RoadmapNode>();
    for (const [other, passes] of this.#passesFrom(peak)) {
      const yaws = Math.min(this.#yawsOf(peak.sector), this.#yawsOf(other.sector));
      for (const { arc, sector } of this.#widestOf(passes))
        beside.add(countOf(arc) < PINCH_SHARE * yaws ? this.#pinchAt(sector, peak, other) : other);
    }
    return [...beside, ...[...beside].flatMap((node) => (node.lane ??= this.#laneThrough(node)))];
  }

  /** By the region that they lead to. */
  #passesFrom(peak: RoadmapNode): Map<RoadmapNode, Pass[]> {
    const { gates } = this.#graph;
    const passes = new Map<RoadmapNode, Pass[]>();
    for (const own of peak.members) {
      for (let gate = gates.first(own), end = gates.end(own); gate < end; gate++) {
        const target = gates.targets[gate];
        const other = this.nodeOf(target);
        if (other === peak) continue;
        if (!passes.has(other)) passes.set(other, []);
        const isNarrower = (this.#yawsOf(own) - this.#yawsOf(target) || own - target) < 0;
        passes.get(other)!.push({ arc: gates.arcs[gate], sector: isNarrower ? own : target });
      }
    }
    return passes;
  }

  /** The widest, and the widest with other yaws: a robot may pass facing either way. */
  #widestOf(passes: Pass[]): Pass[] {
    const { polygons, polygonOf, arcYaws } = this.#graph;
    const areaOf = ({ sector }: Pass) => polygons.area(polygonOf[sector]);
    const [widest] = passes.sort(
      (a, b) => countOf(b.arc) - countOf(a.arc) || areaOf(b) - areaOf(a) || a.sector - b.sector,
    );
    const turned = passes.find(({ arc }) => !arcsMeet(arc, widest.arc, arcYaws.total));
    return turned ? [widest, turned] : [widest];
  }

  #pinchAt(sector: number, ...peaks: RoadmapNode[]): RoadmapNode {
    const key = [sector, ...peaks.sort((a, b) => a.sector - b.sector).map(({ id }) => id)].join();
    if (!this.#pinches.has(key))
      this.#pinches.set(key, Object.assign(this.#add('pinch', sector), { neighbours: peaks }));
    return this.#pinches.get(key)!;
  }

  #laneThrough(node: RoadmapNode): RoadmapNode[] {
    const ends = laneEnds(this.#graph, this.#tracer, node).map((end) => this.#add('lane', end.sector, end));
    ends.forEach((end, i) => (end.lane = [ends[1 - i]]));
    return ends;
  }

  #cutSlabOf(anySector: number): void {
    const { slabs, polygons, polygonOf, sectorStarts } = this.#graph;
    const regions = this.#regions;
    const slab = polygons.slabOf[polygonOf[anySector]];
    const [first, end] = [sectorStarts[polygons.slabStarts[slab]], sectorStarts[polygons.slabStarts[slab + 1]]];
    const peaks = peaksOf(this.#graph, slabs[slab], first, end);
    for (let sector = first; sector < end; sector++) {
      const peak = first + peaks[sector - first];
      regions[sector] = regions[peak] ||= this.#add('peak', peak, this.#cornerOf(peak)).id + 1;
      this.nodes[regions[sector] - 1].members.push(sector);
    }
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
    this.nodes.push({ x, y, yaw: NaN, sector, id, kind, members: [], lane: undefined, neighbours: undefined });
    return this.nodes[id];
  }

  #yawsOf(sector: number): number {
    return countOf(this.#graph.sectorArcs[sector]);
  }
}
