import { riseBetweenCells, type Robot } from '../robot/robot.ts';
import { type ArcYaws, countOf } from './arcs.ts';
import { CellIndex } from './cell-index.ts';
import { Clusters } from './clusters.ts';
import type { MeshData } from './format.ts';
import { Gates } from './gates.ts';
import { Polygons } from './polygons.ts';
import { adjacencyOf, findPortals } from './portals.ts';
import { ownersOf, type Sectors } from './sectors.ts';
import type { Settings } from './settings.ts';
import type { Slab } from './slab.ts';
import { Slowdowns } from './slowdowns.ts';

/**
 * The mesh as the planner sees it. Its nodes are sectors (sectors.ts), which are polygons with one arc of yaws
 * (arcs.ts). Its edges are gates (gates.ts), and clusters (clusters.ts) are a coarser graph over it.
 */
export class Graph implements Sectors {
  readonly robot: Robot;
  readonly settings: Settings;
  readonly slabs: readonly Slab[];
  readonly polygons: Polygons;
  readonly index: CellIndex;
  /** Only if the robot is slowed or must crouch somewhere. */
  readonly slowdowns?: Slowdowns;

  /** How many sectors there are. */
  readonly sectors: number;
  /** For each polygon, its first sector, and one entry more for the end of the last. */
  readonly sectorStarts: Int32Array;
  readonly polygonOf: Int32Array;
  readonly sectorArcs: Int32Array;
  readonly arcYaws: ArcYaws;

  readonly gates: Gates;
  readonly clusters: Clusters;
  readonly #components: Int32Array;

  constructor({ slabs, robot, settings }: MeshData) {
    const { cellSize } = settings;
    this.robot = robot;
    this.settings = settings;
    this.slabs = slabs;
    const polygons = new Polygons(slabs, settings);
    this.polygons = polygons;
    this.index = new CellIndex(polygons);

    const { starts, arcs, arcYaws } = polygons.sets;
    this.sectors = arcs.length;
    this.sectorStarts = starts;
    this.polygonOf = ownersOf(starts);
    this.sectorArcs = arcs;
    this.arcYaws = arcYaws;
    this.slowdowns = polygons.attributes && new Slowdowns(this, robot.crouch?.speed);

    // Each plane may be off by a quarter of a cell, and is followed for half a cell past its last cell's centre.
    const rise = riseBetweenCells(robot, cellSize) + cellSize * (0.5 + Math.tan(robot.maxSlope));
    const portals = findPortals(polygons, cellSize, rise);
    this.clusters = new Clusters(this, portals);
    this.#components = this.clusters.components();
    // A joined pair of sectors has at most two gates each way.
    this.gates = new Gates(this, adjacencyOf(portals, polygons.count), 4 * this.clusters.joinedPairs);
  }

  /** A number that a sector shares with all that can be reached from it, and with no other. */
  componentOf(sector: number): number {
    return this.#components[this.clusters.clusterOf[sector]];
  }

  /** Whether every yaw fits in a sector, so that the robot can turn on the spot there. */
  isOpen(sector: number): boolean {
    return countOf(this.sectorArcs[sector]) === this.arcYaws.total;
  }

  sectorsOf(polygon: number): number[] {
    const first = this.sectorStarts[polygon];
    return Array.from({ length: this.sectorStarts[polygon + 1] - first }, (_, run) => first + run);
  }

  /** The component of each of a polygon's sectors, in their order. */
  componentsOf(polygon: number): number[] {
    return this.sectorsOf(polygon).map((sector) => this.componentOf(sector));
  }

  /** The area of each component, under its number. A polygon counts once for each component that it is in. */
  componentAreas(): Map<number, number> {
    const areas = new Float64Array(this.clusters.count);
    const counted = new Int32Array(areas.length).fill(-1);
    for (let sector = 0; sector < this.sectors; sector++) {
      const component = this.componentOf(sector);
      if (counted[component] !== this.polygonOf[sector]) areas[component] += this.polygons.area(this.polygonOf[sector]);
      counted[component] = this.polygonOf[sector];
    }
    const byComponent = new Map<number, number>();
    areas.forEach((area, component) => area && byComponent.set(component, area));
    return byComponent;
  }
}
