import type { Robot } from '../robot/robot.ts';
import { type ArcYaws, countOf } from './arcs.ts';
import { CellIndex } from './cell-index.ts';
import type { MeshData } from './mesh-data.ts';
import { Gates } from './gates.ts';
import { Polygons } from './polygons.ts';
import { Portals } from './portals.ts';
import { holdersOf } from './region-cache.ts';
import { Regions } from './regions.ts';
import type { Sectors } from './sectors.ts';
import type { Settings } from './settings.ts';
import { Slowdowns } from './slowdowns.ts';
import { Tiles } from './tiles.ts';

/**
 * The mesh as the planner sees it. Its nodes are sectors (sectors.ts), which are polygons with one arc of yaws
 * (arcs.ts). Its edges are gates (gates.ts), and regions (regions.ts) are a coarser graph over it.
 * Code that goes through all sectors must first call `polygons.readAll`.
 */
export class Graph implements Sectors {
  readonly robot: Robot;
  readonly settings: Settings;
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

  readonly portals: Portals;
  readonly gates: Gates;
  readonly regions: Regions;
  #componentAreas?: Map<number, number>;

  constructor({ slabs, robot, settings }: MeshData) {
    const tiles = Tiles.of(slabs, settings);
    const holders = holdersOf(tiles);
    const polygons = new Polygons(tiles, settings, (tile) => holders[tile].regions?.regionOf.length);
    this.robot = robot;
    this.settings = settings;
    this.polygons = polygons;
    this.index = new CellIndex(polygons);

    const { starts, arcs, arcYaws } = polygons.sets;
    this.sectors = arcs.length;
    this.sectorStarts = starts;
    this.polygonOf = polygons.polygonOf;
    this.sectorArcs = arcs;
    this.arcYaws = arcYaws;
    this.portals = new Portals(polygons, robot, settings.cellSize);
    this.slowdowns = polygons.attributes && new Slowdowns(this, robot.crouch?.speed);
    this.gates = new Gates(this);
    this.regions = new Regions(this, settings.cellSize);
  }

  /** A number that a sector shares with all that can be reached from it, and with no other. */
  componentOf(sector: number): number {
    return this.regions.components[this.regions.of(sector)];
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
  componentAreas(): ReadonlyMap<number, number> {
    if (this.#componentAreas) return this.#componentAreas;
    this.polygons.readAll();
    const areas = new Float64Array(this.regions.count);
    const counted = new Int32Array(areas.length).fill(-1);
    for (let sector = 0; sector < this.sectors; sector++) {
      const component = this.componentOf(sector);
      if (counted[component] !== this.polygonOf[sector]) areas[component] += this.polygons.area(this.polygonOf[sector]);
      counted[component] = this.polygonOf[sector];
    }
    const byComponent = new Map<number, number>();
    areas.forEach((area, component) => area && byComponent.set(component, area));
    return (this.#componentAreas = byComponent);
  }
}
