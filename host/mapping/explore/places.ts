// Samples a mesh on a grid, for places to look from.
import type { Pose } from '../../base/pose.ts';
import type { Graph } from '../../navmesh/graph.ts';

/** The robot can have any heading there that is within `yawReach` radians of `yaw`. */
export interface Place extends Pose {
  yawReach: number;
  /** Whether that is more than one channel. A place with less may close around the robot as more of it is seen. */
  hasSlack: boolean;
  sector: number;
}

/** A polygon's sample in one square of the grid, along one axis. */
interface Sample {
  square: number;
  /** In metres. */
  position: number;
  offCentre: number;
}

/** In metres: the side of a square that has one place, which is about a stair's tread, and the height of a layer of them. */
export const PLACE_SPACING = 0.25;
const LAYER = 0.5;
/** A place keeps this many metres inside its polygon, if it can, so that it outlasts small changes to the mesh. */
const INSET = 0.05;

/** Each square keeps the place where the robot can turn the most, and of those the nearest to its centre. */
export function placesIn(graph: Graph, isWanted: (sector: number) => boolean): Place[] {
  const { polygons, polygonOf, arcYaws, sectorArcs } = graph;
  const [originX, originY] = polygons.origin;
  const squares = new Map<string, { place: Place; offCentre: number }>();
  polygons.readAll();
  for (let sector = 0; sector < graph.sectors; sector++) {
    if (!isWanted(sector)) continue;
    const yaw = arcYaws.middleOf(sectorArcs[sector]);
    const yawReach = Math.min(arcYaws.reachOf(sectorArcs[sector]), Math.PI);
    const hasSlack = Math.round((yawReach * graph.settings.channels) / Math.PI) > 1;
    const [west, south, east, north] = polygons.box(polygonOf[sector]);
    for (const alongY of samplesBetween(originY + south, originY + north)) {
      for (const alongX of samplesBetween(originX + west, originX + east)) {
        const [x, y] = [alongX.position, alongY.position];
        const z = polygons.heightAt(polygonOf[sector], x - originX, y - originY);
        const offCentre = Math.hypot(alongX.offCentre, alongY.offCentre);
        const key = `${alongX.square} ${alongY.square} ${Math.round(z / LAYER)}`;
        const best = squares.get(key);
        const isBetter = !best || (yawReach - best.place.yawReach || best.offCentre - offCentre) > 0;
        if (isBetter) squares.set(key, { place: { x, y, z, yaw, yawReach, hasSlack, sector }, offCentre });
      }
    }
  }
  return [...squares.values()].map(({ place }) => place);
}

/** For each square that a polygon overlaps, its point that is nearest to that square's centre. */
function samplesBetween(low: number, high: number): Sample[] {
  const inset = Math.min(INSET, (high - low) / 2);
  const first = Math.floor((low + inset) / PLACE_SPACING);
  const samples: Sample[] = [];
  for (let square = first; square === first || square * PLACE_SPACING < high - inset; square++) {
    const centre = (square + 0.5) * PLACE_SPACING;
    const position = Math.min(Math.max(centre, low + inset), high - inset);
    samples.push({ square, position, offCentre: position - centre });
  }
  return samples;
}
