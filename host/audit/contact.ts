// Where the body touches the scene, and what it touches there.
import { leastBy } from '../base/arrays.ts';
import type { Point3 } from '../base/bounds.ts';
import { separation, signedDistance } from '../base/polygon-distance.ts';
import { cross, signedArea } from '../base/polygon.ts';
import type { Point } from '../base/pose.ts';
import { paddedParts } from '../robot/footprint.ts';
import { bodyParts, isBase, riseBetweenCells, type Robot } from '../robot/robot.ts';
import { bodyOn, inWorld, piecesBeside, type PlacedPart } from './body.ts';
import { boxAround, clip, type CollisionScene } from './collision-scene.ts';
import { type Ground, heightNear, ROUGHNESS } from './ground.ts';
import type { Refusal } from './refusal.ts';

/** `depth` is about how many metres the robot is from fitting. */
export interface Fault {
  refusal: Refusal;
  depth: number;
}

/** In metres. What only grazes the body is not in its way. */
export const GRAZE = 0.001;

export function contactOf(scene: CollisionScene, ground: Ground, robot: Robot): Fault | undefined {
  // On uneven ground a sheared body is shorter than the robot. So a taller one follows, held to the ground under each point.
  const taller = bodyOn(ground, robot, -ground.rise).filter(() => !robot.wheelbase);
  for (const solid of [...bodyOn(ground, robot, GRAZE), ...taller]) {
    const isInBand = (point: Point3) => isOverGround(scene, ground, robot, solid.part, inWorld(solid, point));
    const points = pointsIn(scene, solid).filter((point) => !taller.includes(solid) || isInBand(point));
    const nearest = leastBy(points, ([x, y, z]) => Math.hypot(x, y) + GRAZE * z);
    if (!nearest) continue;
    const { outline, padding } = solid.footprint;
    const depth = points.reduce((most, point) => Math.max(most, padding - signedDistance(outline, point)), 0);
    const cause = causeAt(scene, ground, robot, solid, nearest);
    return { refusal: { cause, at: inWorld(solid, nearest), ...(robot.parts && { part: solid.part }) }, depth };
  }
  return undefined;
}

/** The corners and the nearest point of each piece of the scene that lies inside a solid, in the solid's axes. */
function pointsIn(scene: CollisionScene, solid: PlacedPart): Point3[] {
  const { outline, padding } = solid.footprint;
  const pieces = piecesBeside(scene, solid, 0).filter((piece) => separation(outline, piece).distance <= padding);
  return paddedParts(solid.footprint).flatMap((convex) => {
    const turn = Math.sign(signedArea(convex));
    return pieces.flatMap((piece) => {
      const inside = convex.reduce(
        (rest, to, i) => clip(rest, ([x, y]) => turn * cross(convex.at(i - 1)!, to, [x, y])),
        piece,
      );
      return inside.length > 1 ? [...inside, separation([[0, 0]], inside).point as Point3] : inside;
    });
  });
}

/** Whether a point is within a part's heights over the ground right under it. */
function isOverGround(scene: CollisionScene, ground: Ground, robot: Robot, part: number, { x, y, z }: Point): boolean {
  const { bottom, top } = bodyParts(robot)[part];
  const near = floorAt(ground, x, y);
  const height = z - (scene.heightBelow(x, y, near + ground.rise, near - ground.rise) ?? near);
  // Among triangles, anything lower is a step. A cloud has no edges, so its survey puts an obstacle this high on a step.
  const knee = scene.cloud ? riseBetweenCells(robot, scene.cloud.columnSize) : ground.rise;
  return height > Math.max(isBase(robot, part) ? 0 : bottom, knee) + GRAZE && height < top - GRAZE;
}

/** A contact is named by all that is over the ground at its place: whether that begins at the knee, and how high it goes. */
function causeAt(
  scene: CollisionScene,
  ground: Ground,
  robot: Robot,
  solid: PlacedPart,
  point: Point3,
): Refusal['cause'] {
  const { x, y, z } = inWorld(solid, point);
  const floor = floorAt(ground, x, y);
  const gap = scene.cloud?.columnSize ?? ROUGHNESS;
  const column = boxAround(x, y, gap, floor + robot.maxStep, Math.max(floor + robot.height, z + gap));
  const heights = [z, ...scene.cornersIn(column).map((corner) => corner[2])].sort((a, b) => a - b);
  const [bottom, top] = [heights[0] - floor, heights.at(-1)! - floor];

  if (solid.isRigid && top <= ground.rise) {
    const ahead = point[0] - robot.rearAxle!;
    return ahead < 0 ? 'tail-grounded' : ahead > robot.wheelbase! ? 'nose-grounded' : 'belly-grounded';
  }
  if (bottom > Math.max(robot.maxStep + 2 * gap, bodyParts(robot)[solid.part].bottom)) return 'low-ceiling';
  return isBase(robot, solid.part) && top <= highestStep(robot) ? 'step-too-high' : 'footprint-blocked';
}

/** No `maxStep` can be more, so a higher thing is an obstacle and a deeper one a drop. */
export function highestStep({ height }: Robot): number {
  return height / 2;
}

function floorAt(ground: Ground, x: number, y: number): number {
  return ground.pose.z + heightNear(ground, x - ground.pose.x, y - ground.pose.y);
}
