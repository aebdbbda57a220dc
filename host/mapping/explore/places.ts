// The places that the robot can reach, thinned to a grid.
import type { Point } from '../../base/pose.ts';
import type { Graph } from '../../navmesh/graph.ts';

export interface Place extends Point {
  /** The sector that it lies in, which gives the headings that the robot can have there. */
  sector: number;
  /** The share of all headings that those are. */
  room: number;
}

/** In metres: the side of a square that has one place, and the height of a layer of them. */
const SPACING = 0.25;
const LAYER = 0.5;

/** Each square keeps the place where the robot can turn the most, and of those the nearest to its centre. */
export function placesIn(graph: Graph, isReachable: (sector: number) => boolean): Place[] {
  const { polygons, polygonOf, arcYaws, sectorArcs } = graph;
  const [originX, originY] = polygons.origin;
  const squares = new Map<string, { place: Place; offCentre: number }>();
  for (let sector = 0; sector < graph.sectors; sector++) {
    if (!isReachable(sector)) continue;
    const room = Math.min(arcYaws[2 * sectorArcs[sector] + 1] / Math.PI, 1);
    const [west, south, east, north] = polygons.box(polygonOf[sector]);
    for (const [row, y, offY] of nearCentres(originY + south, originY + north)) {
      for (const [square, x, offX] of nearCentres(originX + west, originX + east)) {
        const z = polygons.heightAt(polygonOf[sector], x - originX, y - originY);
        const key = `${square} ${row} ${Math.round(z / LAYER)}`;
        const offCentre = Math.hypot(offX, offY);
        const best = squares.get(key);
        if (!best || (room - best.place.room || best.offCentre - offCentre) > 0)
          squares.set(key, { place: { x, y, z, sector, room }, offCentre });
      }
    }
  }
  return [...squares.values()].map(({ place }) => place);
}

/** Along one axis of a polygon: each square that it overlaps, its point that is nearest to that one's centre, and how near. */
function nearCentres(low: number, high: number): [square: number, at: number, off: number][] {
  const inset = Math.min(SPACING / 5, (high - low) / 2);
  const found: [number, number, number][] = [];
  const first = Math.floor((low + inset) / SPACING);
  for (let square = first; square === first || square * SPACING < high - inset; square++) {
    const centre = (square + 0.5) * SPACING;
    const at = Math.min(Math.max(centre, low + inset), high - inset);
    found.push([square, at, at - centre]);
  }
  return found;
}
