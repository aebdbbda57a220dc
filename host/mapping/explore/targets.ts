// What there is to look at: the unknown beyond the ground's edges, and the ground beyond the confirmed mesh.
import type { Point } from '../../base/pose.ts';
import { circumradius } from '../../robot/footprint.ts';
import type { Robot } from '../../robot/robot.ts';
import { type Frontier, widthOf } from './frontiers.ts';
import { type Place, PLACE_SPACING } from './places.ts';
import { metresApart, PointIndex } from './point-index.ts';
import type { HeightMap } from './height-map.ts';

/** A spot on the ground, or where ground may be. */
export interface Target extends Point {
  /** The square metres that may be gained there. */
  area: number;
  /** The metres that it adds to the width of a way on. It is 0 if the robot would not fit in what lies there. */
  width: number;
}

/** In metres. Beyond the footprint's radius, the mesh may end this far short of a ragged edge of the ground. */
const MESH_SETBACK = 0.6;
/** In metres. What stops the mesh on stairs lies within a tread of the footprint. */
const TREAD = 0.3;

/** The frontiers that ground leads to from one of the places. Others lie on tables, or behind railings. */
export function frontiersBeside(places: Point[], frontiers: Frontier[], heightMap: HeightMap, robot: Robot): Target[] {
  const index = new PointIndex(places);
  const reach = circumradius(robot.footprint) + MESH_SETBACK;
  const leadsTo = (place: Point, edge: Point) =>
    Math.abs(place.z - edge.z) < reach && Math.abs(heightMap.heightAfterWalk(place, edge) - edge.z) <= heightMap.climb;
  return frontiers.filter(({ edge }) => index.some(edge, reach, (place) => leadsTo(place, edge)));
}

/** Those of the `assumed` places that the body covers from no `confirmed` one. The rest are only the mesh's fringe. */
export function assumedBeyond(confirmed: Point[], assumed: Point[], robot: Robot): Target[] {
  const index = new PointIndex(confirmed);
  const isNear = (spot: Point, reach: number) => index.some(spot, reach, (place) => metresApart(place, spot) <= reach);
  const fringe = Math.max(widthOf(robot) / 2, PLACE_SPACING);
  const length = 2 * circumradius(robot.footprint);
  return assumed
    .filter((place) => !isNear(place, fringe))
    .map((place) => ({ ...place, area: PLACE_SPACING ** 2, width: isNear(place, length) ? 0 : PLACE_SPACING }));
}

/** Treads that go on where the mesh ends. A few rings do not tell stairs from a heap, so more looks may open them. */
export function stairsBeyond(places: Place[], heightMap: HeightMap, robot: Robot): Target[] {
  const radius = circumradius(robot.footprint);
  const [onMesh, found] = [new PointIndex(places), new PointIndex()];
  const isNear = (index: PointIndex<Point>, spot: Point, reach: number) =>
    index.some(spot, reach, ({ z }) => Math.abs(z - spot.z) < heightMap.headroom);
  const treads: Target[] = [];
  for (const place of places.filter(({ yawReach }) => yawReach < Math.PI)) {
    // On stairs the mesh's headings run along them, and at their foot they run across.
    for (const quarters of [0, 1, 2, 3]) {
      const x = place.x + (radius + TREAD) * Math.cos(place.yaw + (quarters * Math.PI) / 2);
      const y = place.y + (radius + TREAD) * Math.sin(place.yaw + (quarters * Math.PI) / 2);
      const tread = { x, y, z: heightMap.heightAfterWalk(place, { x, y }) };
      const isStair = Math.abs(tread.z - place.z) > heightMap.climb;
      if (!isStair || isNear(onMesh, tread, radius) || isNear(found, tread, PLACE_SPACING / 2)) continue;
      found.add(tread);
      treads.push({ ...tread, area: PLACE_SPACING * MESH_SETBACK, width: PLACE_SPACING });
    }
  }
  return treads;
}
