import { type Robot, riseBetweenCells } from '../robot/robot.ts';
import type { Settings } from '../settings.ts';
import { arcOf, yawsOfArcs } from './arcs.ts';
import { CellIndex } from './cell-index.ts';
import { Clusters } from './clusters.ts';
import type { MeshData } from './format.ts';
import { Gates } from './gates.ts';
import { Polygons } from './polygons.ts';
import { adjacencyOf, findPortals } from './portals.ts';
import { SlowZones } from './zones.ts';

/** The parts of a graph that the rest is made from. */
export type Sectors = Pick<Graph, 'settings' | 'polygons' | 'polygonOf' | 'sectorStarts' | 'sectorArcs'>;

/**
 * The mesh as the planner sees it. A *sector* is a polygon with one run of its channels, so it is convex in position
 * and yaw. A *gate* leads out of a sector through a portal, within a run of channels that both sides have.
 */
export class Graph {
  readonly robot: Robot;
  readonly settings: Settings;
  readonly polygons: Polygons;
  readonly index: CellIndex;
  readonly slowZones?: SlowZones;

  readonly sectors: number;
  /** For each polygon, its first sector, and one entry more for the end of the last. */
  readonly sectorStarts: Int32Array;
  readonly polygonOf: Int32Array;
  /** For each sector, its arc: an entry of `arcYaws`. */
  readonly sectorArcs: Int32Array;

  /** For each arc, the middle of its yaws and how far they reach to either side: infinitely, if it is a full turn. */
  readonly arcYaws: Float64Array;
  readonly gates: Gates;
  readonly clusters: Clusters;
  readonly #components: Int32Array;

  constructor({ slabs, robot, settings, slowZones }: MeshData) {
    const { cellSize, channels } = settings;
    this.robot = robot;
    this.settings = settings;
    const polygons = (this.polygons = new Polygons(slabs, settings));
    this.slowZones = slowZones?.length ? new SlowZones(slowZones, polygons.origin) : undefined;
    this.index = new CellIndex(polygons);

    const sectorStarts = (this.sectorStarts = new Int32Array(polygons.count + 1));
    for (let polygon = 0; polygon < polygons.count; polygon++) {
      sectorStarts[polygon + 1] = sectorStarts[polygon] + polygons.sets[polygon].runs.length;
    }
    const sectors = (this.sectors = sectorStarts[polygons.count]);
    const polygonOf = (this.polygonOf = new Int32Array(sectors));
    const sectorArcs = (this.sectorArcs = new Int32Array(sectors));
    for (let polygon = 0, sector = 0; polygon < polygons.count; polygon++) {
      for (const { first, count } of polygons.sets[polygon].runs) {
        sectorArcs[sector] = arcOf(first, count);
        polygonOf[sector++] = polygon;
      }
    }
    this.arcYaws = yawsOfArcs(channels);

    // Each plane may be off by a quarter of a cell, and is followed for half a cell past its last cell's centre.
    const rise = riseBetweenCells(robot, cellSize) + cellSize * (0.5 + Math.tan(robot.maxSlope));
    const portals = findPortals(polygons, this.index, cellSize, rise);
    this.clusters = new Clusters(this, portals);
    this.#components = this.clusters.components();
    // Sectors that meet have a gate each way, or two.
    this.gates = new Gates(this, adjacencyOf(portals, polygons.count), 4 * this.clusters.meetings);
  }

  /** A number that a sector shares with all that can be reached from it, and with no other. */
  componentOf(sector: number): number {
    return this.#components[this.clusters.of[sector]];
  }

  /** Those of a polygon's sectors, in their order. */
  componentsOf(polygon: number): number[] {
    return this.polygons.sets[polygon].runs.map((_, run) => this.componentOf(this.sectorStarts[polygon] + run));
  }

  /** How many times as long slow zones make a move that begins in a sector. */
  slowdown(sector: number, x0: number, y0: number, x1: number, y1: number): number {
    return this.slowZones?.slowdown(x0, y0, x1, y1, this.polygons.heightAt(this.polygonOf[sector], x0, y0)) ?? 1;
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
