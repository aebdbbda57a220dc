// Ground that the robot could walk on but must not: keep-out zones, and what has a forbidden label.
import { type Bounds, overlap, type Point3 } from '../base/bounds.ts';
import type { Marking } from '../base/marking.ts';
import { separation } from '../base/polygon-distance.ts';
import { rotate, triangulate } from '../base/polygon.ts';
import { soupOf } from '../base/scene.ts';
import { boundsOfZone, holdsHeight } from '../navmesh/zones.ts';
import type { Marked } from '../pipeline/tiles/markings.ts';
import { circumradius } from '../robot/footprint.ts';
import { bodyParts, type Robot } from '../robot/robot.ts';
import { CollisionScene, type Piece } from './collision-scene.ts';
import { distanceTo, type Ground, ROUGHNESS, SPACING } from './ground.ts';

/** The zones that have one id, or all that has one label. */
export interface Forbidden extends Marked {
  cause: 'keep-out-zone' | 'forbidden-ground';
  name?: string;
}

/** The exact test behind `verify`, which shares no cells or rounding with the build. */
export class TrespassTest {
  readonly #scene: CollisionScene;
  readonly #zones: { box: Bounds; triangles: Piece[]; holds(z: number): boolean }[];
  readonly #labelled: (Marking & { index: CollisionScene; isSurface: boolean })[];

  constructor(scene: CollisionScene, forbidden: Forbidden[]) {
    const indexed = (isSurface: boolean) => (marking: Marking) => ({
      ...marking,
      isSurface,
      index: new CollisionScene(soupOf(marking.triangles)),
    });
    this.#scene = scene;
    this.#zones = forbidden
      .flatMap(({ zones = [] }) => zones)
      .map((zone) => ({
        box: boundsOfZone(zone),
        triangles: triangulate(zone.outline).map((corners) => corners.map(([x, y]): Point3 => [x, y, 0])),
        holds: (z) => holdsHeight(zone, z),
      }));
    this.#labelled = forbidden.flatMap(({ faces = [], markings = [] }) => [
      ...faces.map(indexed(true)),
      ...markings.map(indexed(false)),
    ]);
  }

  /** Whether any part of the footprint is over forbidden ground. */
  trespasses(ground: Ground, robot: Robot): boolean {
    const { x, y } = ground.pose;
    const reach = circumradius(robot.footprint);
    const around: Bounds = { min: [x - reach, y - reach, -Infinity], max: [x + reach, y + reach, Infinity] };
    const isInZone = this.#zones.some(
      ({ box, triangles, holds }) =>
        overlap(box, around) &&
        triangles.some((triangle) => this.#placesUnder(ground, robot, triangle).some(([, , z]) => holds(z))),
    );
    return isInZone || this.#labelled.some((marking) => this.#isOver(ground, robot, marking));
  }

  #isOver(
    ground: Ground,
    robot: Robot,
    { index, below, above, isSurface }: Marking & { index: CollisionScene; isSurface: boolean },
  ): boolean {
    const { pose, samples, rise } = ground;
    const reach = circumradius(robot.footprint);
    const lean = rise + Math.max(below, above, ...samples.map(([, , z]) => Math.abs(z)));
    const min: Point3 = [pose.x - reach, pose.y - reach, pose.z - lean];
    return index.trianglesIn({ min, max: [pose.x + reach, pose.y + reach, pose.z + lean] }).some((triangle) =>
      this.#placesUnder(ground, robot, triangle).some(([x, y, groundZ]) => {
        const heights = triangle.map(([, , z]) => z);
        const top =
          index.heightBelow(x, y, Math.max(...heights) + 1e-6, Math.min(...heights) - 1e-6) ?? Math.min(...heights);
        if (groundZ < top - below + ROUGHNESS || groundZ > top + above - ROUGHNESS) return false;
        return !isSurface || this.#scene.heightBelow(x, y, top + rise, top + 2 * ROUGHNESS) === undefined;
      }),
    );
  }

  /** Places where a part and a triangle overlap as seen from above, each with the height of the ground there or nearby. */
  #placesUnder({ pose, samples, misses }: Ground, robot: Robot, triangle: Piece): Point3[] {
    const local = triangle.map(([x, y]): Point3 => [x - pose.x, y - pose.y, 0]);
    return bodyParts(robot).flatMap((part) => {
      const { distance, point } = separation(rotate(part.footprint.outline, pose.yaw), local);
      if (distance > part.footprint.padding) return [];
      const [rays, toPart] = [[...samples, ...misses], distanceTo([part], pose.yaw)];
      const inBoth = rays.filter(([x, y]) => !separation(local, [[x, y]]).distance && toPart(x, y) <= 0);
      const beside = rays.find(([x, y]) => Math.hypot(x - point[0], y - point[1]) <= SPACING);
      const places = [...inBoth, ...(beside ? [[point[0], point[1], beside[2]]] : [])];
      return places.map(([x, y, z]): Point3 => [pose.x + x, pose.y + y, pose.z + z]);
    });
  }
}
