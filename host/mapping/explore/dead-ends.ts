// Finds where the mesh ends on stairs although their ground goes on. A live mesh is pinched off there by a few noisy
// points, or by the shadow of a step, with little or no frontier to show for it. More frames from nearby usually open it.
//
//                   ___  <- ground, but no place near it
//              ___|
//         ___|  ^ the last place
import type { Point } from '../../base/pose.ts';
import { circumradius } from '../../robot/footprint.ts';
import type { Robot } from '../../robot/robot.ts';
import { widthOf } from './frontiers.ts';
import { type Place, turningRoomAt } from './places.ts';
import { metresApart, PointIndex } from './point-index.ts';
import { type PoseSet, SPENT_RADIUS } from './pose-set.ts';
import type { Terrain } from './terrain.ts';

/** In metres beyond the footprint's radius: how far a mesh ends short of a wall. */
const WALL_SETBACK = 0.1;
/** In the same way, where ground is tried. Few treads are seen on the way up, and the nearest are hidden on the way down. */
const LOOKS_AHEAD = [0.4, 0.7];
/** On stairs the mesh's headings run along them, and at their head they run along the edge. */
const BEARINGS = [0, Math.PI / 2, Math.PI, -Math.PI / 2];
/** A dead end is looked at from within this many metres. */
const LOOK_RANGE = 2;
/**
 * It is given up once so many viewpoints there are spent. From above, each step hides most of the next, so it takes more.
 * Ground that is narrower than the robot is mostly a shelf or a heap, though stairs can seem so from afar.
 */
const MAX_LOOKS = { up: 8, down: 20, narrow: 2 };

interface DeadEnd extends Point {
  kind: keyof typeof MAX_LOOKS;
}

/** The ground beyond each dead end that has not been given up. `places` are all that the robot can reach. */
export function deadEndsOf(places: Place[], spent: PoseSet, terrain: Terrain, robot: Robot): Point[] {
  const radius = circumradius(robot.footprint);
  const index = new PointIndex(places);
  const isReached = (ground: Point) =>
    index.near(ground, radius + WALL_SETBACK).some(({ z }) => Math.abs(z - ground.z) < terrain.headroom);
  const looksAt = (end: Point) => spent.near(end, LOOK_RANGE).filter((pose) => isInLookRange(pose, end)).length;
  const endsAt = (place: Place) =>
    LOOKS_AHEAD.flatMap((metres) => stairsAround(place, terrain, radius + metres, widthOf(robot))).filter(
      (end) => !isReached(end) && looksAt(end) < MAX_LOOKS[end.kind],
    );
  return places.filter((place) => turningRoomAt(place) < 1).flatMap(endsAt);
}

/** For each dead end, the nearest place that is not spent. So the robot first looks from close by, and then steps back. */
export function placesToLookFrom(deadEnds: Point[], places: Place[], spent: PoseSet): Map<Place, Point> {
  const index = new PointIndex(places);
  const chosen = new Map<Place, Point>();
  for (const end of deadEnds) {
    const nearest = index
      .near(end, LOOK_RANGE)
      .sort((a, b) => metresApart(a, end) - metresApart(b, end))
      .find(({ x, y, z }) => !spent.has({ x, y, z }, SPENT_RADIUS));
    if (nearest && isInLookRange(nearest, end)) chosen.set(nearest, end);
  }
  return chosen;
}

export function isInLookRange(place: Point, deadEnd: Point): boolean {
  return metresApart(place, deadEnd) <= LOOK_RANGE;
}

/** The ground so many metres from a place, if it leads there and is over a step higher or lower. */
function stairsAround(place: Place, terrain: Terrain, metres: number, width: number): DeadEnd[] {
  return BEARINGS.flatMap((bearing): DeadEnd[] => {
    const direction = place.yaw + bearing;
    const x = place.x + metres * Math.cos(direction);
    const y = place.y + metres * Math.sin(direction);
    const z = terrain.heightAfterWalk(place, { x, y });
    if (z === undefined || Math.abs(z - place.z) <= terrain.climb) return [];
    const roomTo = (side: number) => terrain.roomFrom({ x, y, z }, direction + (side * Math.PI) / 2, width);
    if (roomTo(1) + roomTo(-1) < width) return [{ x, y, z, kind: 'narrow' }];
    return [{ x, y, z, kind: z > place.z ? 'up' : 'down' }];
  });
}
