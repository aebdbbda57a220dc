// A *sector* is a polygon together with one arc of its yaws. It is a node of the planner's graph.
//
// In a corridor, the robot may fit facing east or facing west, and yet be unable to turn from one to the other. Each
// polygon there has two sectors:
//
//   yaw    0°       90°      180°     270°     360°
//          ====-------------=====--------------====
//          sector 0         sector 1           sector 0
//
// A sector is convex in position and yaw, so any straight motion inside it is valid.
import type { ArcYaws } from './arcs.ts';
import type { Polygons } from './polygons.ts';
import type { Portals } from './portals.ts';

/** Gates and regions are made from these. */
export interface Sectors {
  readonly polygons: Polygons;
  /** For each polygon, its first sector, and one entry more for the end of the last. */
  readonly sectorStarts: Int32Array;
  /** For each sector, its polygon and its arc. */
  readonly polygonOf: Int32Array;
  readonly sectorArcs: Int32Array;
  readonly arcYaws: ArcYaws;
  readonly portals: Portals;
  /** For each sector, its least slowdown (slowdowns.ts). */
  readonly slowdowns?: { least: Float64Array };
}
