// A *sector* is a polygon together with one run of its yaw channels. It is a node of the planner's graph.
//
// In a corridor, the robot may fit facing east or facing west, and yet be unable to turn from one to the other. Each
// polygon there has two sectors:
//
//   yaw    0°       90°      180°     270°     360°
//          ====-------------=====--------------====
//          sector 0         sector 1           sector 0
//
// A sector is convex in position and yaw, so any straight motion inside it is valid.
import { arcOf } from './arcs.ts';
import type { Polygons } from './polygons.ts';
import type { Settings } from './settings.ts';

/** Gates and clusters are made from these. */
export interface Sectors {
  readonly settings: Settings;
  readonly polygons: Polygons;
  /** For each polygon, its first sector, and one entry more for the end of the last. */
  readonly sectorStarts: Int32Array;
  /** For each sector, its polygon and its arc. */
  readonly polygonOf: Int32Array;
  readonly sectorArcs: Int32Array;
}

export function splitIntoSectors(polygons: Polygons, settings: Settings): Sectors {
  const sectorStarts = new Int32Array(polygons.count + 1);
  for (let polygon = 0; polygon < polygons.count; polygon++) {
    sectorStarts[polygon + 1] = sectorStarts[polygon] + polygons.sets[polygon].runs.length;
  }
  const polygonOf = new Int32Array(sectorStarts[polygons.count]);
  const sectorArcs = new Int32Array(polygonOf.length);
  let sector = 0;
  for (let polygon = 0; polygon < polygons.count; polygon++) {
    const { runs } = polygons.sets[polygon];
    for (let run = 0; run < runs.length; run++) {
      sectorArcs[sector] = arcOf(runs[run].first, runs[run].count);
      polygonOf[sector] = polygon;
      sector++;
    }
  }
  return { settings, polygons, sectorStarts, polygonOf, sectorArcs };
}
