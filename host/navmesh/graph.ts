import { type Robot, riseBetweenCells } from '../robot/robot.ts';
import type { Settings } from '../settings.ts';
import { CellIndex } from './cell-index.ts';
import { Clusters } from './clusters.ts';
import type { MeshData } from './format.ts';
import { arcOf, findGates, yawsOfArcs } from './gates.ts';
import { Polygons } from './polygons.ts';
import { findPortals } from './portals.ts';
import { SlowZones } from './zones.ts';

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
  /** For each sector, a number that it shares with all that can be reached from it, and with no other. */
  readonly componentOf: Int32Array;

  /** For each sector, its first gate, and one entry more. */
  readonly gateStarts: Int32Array;
  readonly gateTargets: Int32Array;
  readonly gateArcs: Int32Array;
  /** For each arc, the middle of its yaws and how far they reach to either side: infinitely, if it is a full turn. */
  readonly arcYaws: Float64Array;
  readonly clusters: Clusters;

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
    const gates = findGates(findPortals(polygons, this.index, cellSize, rise), sectorStarts, sectorArcs, channels);
    this.gateStarts = gates.starts;
    this.gateTargets = gates.targets;
    this.gateArcs = gates.arcs;
    this.clusters = new Clusters(this);
    this.componentOf = this.clusters.components();
  }

  /** How many times as long slow zones make a move that begins in a sector. */
  slowdown(sector: number, x0: number, y0: number, x1: number, y1: number): number {
    return this.slowZones?.slowdown(x0, y0, x1, y1, this.polygons.heightAt(this.polygonOf[sector], x0, y0)) ?? 1;
  }

  /** The area of each component, under its number. A polygon counts once for each component that it is in. */
  componentAreas(): Map<number, number> {
    const { componentOf, polygonOf, sectorStarts } = this;
    const areas = new Float64Array(this.clusters.count);
    for (let sector = 0; sector < this.sectors; sector++) {
      const isFirst = componentOf.indexOf(componentOf[sector], sectorStarts[polygonOf[sector]]) === sector;
      if (isFirst) areas[componentOf[sector]] += this.polygons.area(polygonOf[sector]);
    }
    const byComponent = new Map<number, number>();
    areas.forEach((area, component) => area && byComponent.set(component, area));
    return byComponent;
  }
}
