// Ground that the robot could walk on but must not: keep-out zones, and what has a forbidden label.
import { leastBy } from '../base/arrays.ts';
import { overlap, type Point3 } from '../base/bounds.ts';
import type { Marking } from '../base/marking.ts';
import { separation } from '../base/polygon-distance.ts';
import { rotate, triangulate } from '../base/polygon.ts';
import { soupOf } from '../base/scene.ts';
import { boundsOfZone, holdsHeight, type Zone } from '../navmesh/zones.ts';
import type { Marked } from '../pipeline/tiles/markings.ts';
import { circumradius } from '../robot/footprint.ts';
import { bodyParts, type Robot } from '../robot/robot.ts';
import { boxAround, CollisionScene, type Piece } from './collision-scene.ts';
import { distanceTo, type Ground, ROUGHNESS, SPACING } from './ground.ts';
import type { Refusal } from './refusal.ts';

/** The zones that have one id, or all that has one label. */
export interface Forbidden extends Marked {
  cause: 'keep-out-zone' | 'forbidden-ground';
  name?: string;
}

/** Gives the places under the robot that are forbidden. */
type Area = (ground: Ground, robot: Robot) => Point3[];

/** The exact test behind `verify`, which shares no cells or rounding with the build. */
export class TrespassTest {
  readonly #all: (Pick<Forbidden, 'cause' | 'name'> & { areas: Area[] })[];

  constructor(scene: CollisionScene, forbidden: Forbidden[]) {
    this.#all = forbidden.map(({ zones = [], faces = [], markings = [], ...named }) => ({
      ...named,
      areas: [
        ...zones.map(areaOfZone),
        ...faces.map((face) => areaOfLabel(face, scene)),
        ...markings.map((marking) => areaOfLabel(marking)),
      ],
    }));
  }

  /** Where some part of the body is over forbidden ground, if it is. */
  trespassOf(ground: Ground, robot: Robot): Refusal | undefined {
    const { pose } = ground;
    for (const { cause, name, areas } of this.#all) {
      const places = areas.flatMap((area) => area(ground, robot));
      const at = leastBy(places, ([x, y]) => Math.hypot(x - pose.x, y - pose.y));
      if (at) return { cause, at: { x: at[0], y: at[1], z: at[2] }, ...(name !== undefined && { name }) };
    }
    return undefined;
  }
}

function areaOfZone(zone: Zone): Area {
  const box = boundsOfZone(zone);
  const triangles = triangulate(zone.outline).map((corners) => corners.map(([x, y]): Point3 => [x, y, 0]));
  return (ground, robot) => {
    if (!overlap(box, boxAround(ground.pose.x, ground.pose.y, circumradius(robot.footprint), -Infinity, Infinity)))
      return [];
    return triangles
      .flatMap((triangle) => placesUnder(ground, robot, triangle))
      .filter(([, , z]) => holdsHeight(zone, z));
  };
}

/** A labelled face does not count where other ground of its `scene` lies on top of it. */
function areaOfLabel({ triangles, below, above }: Marking, scene?: CollisionScene): Area {
  const index = new CollisionScene(soupOf(triangles));
  return (ground, robot) => {
    const { pose, samples, rise } = ground;
    const lean = rise + Math.max(below, above, ...samples.map(([, , z]) => Math.abs(z)));
    const box = boxAround(pose.x, pose.y, circumradius(robot.footprint), pose.z - lean, pose.z + lean);
    return index.trianglesIn(box).flatMap((triangle) =>
      placesUnder(ground, robot, triangle).filter(([x, y, groundZ]) => {
        const heights = triangle.map(([, , z]) => z);
        const top =
          index.heightBelow(x, y, Math.max(...heights) + 1e-6, Math.min(...heights) - 1e-6) ?? Math.min(...heights);
        if (groundZ < top - below + ROUGHNESS || groundZ > top + above - ROUGHNESS) return false;
        return scene?.heightBelow(x, y, top + rise, top + 2 * ROUGHNESS) === undefined;
      }),
    );
  };
}

/** Places where a part and a triangle overlap as seen from above, each with the height of the ground there or nearby. */
function placesUnder({ pose, samples, misses }: Ground, robot: Robot, triangle: Piece): Point3[] {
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
