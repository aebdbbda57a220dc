// The exact collision test behind `verify`. It checks the build, so it shares no cells, masks or rounding with it.
import { Box3, type Matrix4, Vector3 } from 'three';
import type { Point3 } from '../base/bounds.ts';
import { separation } from '../base/polygon-distance.ts';
import type { Point } from '../base/pose.ts';
import { extentsOf } from '../robot/footprint.ts';
import type { Part } from '../robot/parts.ts';
import { bodyParts, isBase, type Robot } from '../robot/robot.ts';
import { clipTo, type CollisionScene, type Piece } from './collision-scene.ts';
import { distanceTo, frameOn, type Ground, SPACING } from './ground.ts';

/** A part of the robot at a pose. */
export interface PlacedPart extends Part {
  /** Into `bodyParts`. */
  part: number;
  /** From the axes of its footprint and heights to the world's. */
  frame: Matrix4;
  isRigid: boolean;
}

/** Each solid is `tolerance` metres short at its bottom and at its top. */
export function bodyOn(ground: Ground, robot: Robot, tolerance: number): PlacedPart[] {
  const { groundClearance } = robot;
  return bodyParts(robot).flatMap((shape, part) => {
    const isCarried = isBase(robot, part);
    const bottom = isCarried ? robot.maxStep : shape.bottom;
    const soft = bottom < shape.top ? [{ ...following(ground, { ...shape, bottom }, tolerance), part }] : [];
    if (groundClearance === undefined) return soft;

    const underside = Math.max(shape.bottom, groundClearance);
    const rigid = { ...between(shape, underside + tolerance, shape.top - tolerance), part };
    // What passes under the belly must still be low enough for the wheels.
    const knees = isCarried ? soft.map((solid) => ({ ...solid, top: Math.max(solid.bottom, underside) })) : [];
    return [...knees, { ...rigid, frame: frameOn(ground, true), isRigid: true }];
  });
}

/** On legs, a part's bottom counts from the highest ground under it and its top from the lowest, as seen from the plane. */
function following(ground: Ground, shape: Part, tolerance: number): Omit<PlacedPart, 'part'> {
  const { slopeX, slopeY, height } = ground.plane;
  const toPart = distanceTo([shape], ground.pose.yaw);
  const under = ground.samples.filter(([x, y]) => toPart(x, y) <= SPACING);
  const offsets = (under.length ? under : ground.samples).map(([x, y, z]) => z - slopeX * x - slopeY * y - height);
  const margin = tolerance + Math.hypot(slopeX, slopeY) * SPACING;
  const bottom = offsets.reduce((a, b) => Math.max(a, b)) + shape.bottom + margin;
  const top = offsets.reduce((a, b) => Math.min(a, b)) + shape.top - margin;
  return { ...between(shape, bottom, top), frame: frameOn(ground, false), isRigid: false };
}

/** Heights that have passed each other meet in the middle. */
function between({ footprint }: Part, bottom: number, top: number): Part {
  return { footprint, bottom: Math.min(bottom, (bottom + top) / 2), top: Math.max(top, (bottom + top) / 2) };
}

/** The nearest obstacle beside the body, if there is any within `range` metres. At a distance of 0 it touches. */
export function nearestObstacle(
  scene: CollisionScene,
  body: PlacedPart[],
  range: number,
): { distance: number; point: Point } | undefined {
  let nearest: { distance: number; point: Point } | undefined;
  for (const solid of body) {
    for (const piece of piecesBeside(scene, solid, range)) {
      const { distance: gap, point } = separation(solid.footprint.outline, piece);
      const distance = Math.max(gap - solid.footprint.padding, 0);
      if (distance < (nearest?.distance ?? range)) nearest = { distance, point: inWorld(solid, point) };
    }
  }
  return nearest;
}

/** What lies between a solid's bottom and top, at least as far as `range` metres around it, in the solid's own axes. */
export function piecesBeside(scene: CollisionScene, solid: PlacedPart, range: number): Piece[] {
  const { footprint, bottom, top, frame } = solid;
  const [[back, front], [right, left]] = extentsOf({ ...footprint, padding: footprint.padding + range });
  const { min, max } = new Box3(new Vector3(back, right, bottom), new Vector3(front, left, top)).applyMatrix4(frame);
  const box = { min: min.toArray(), max: max.toArray() };
  const grounds = (solid.isRigid && scene.cloud?.groundsIn(box)) || [];
  const [inverse, corner] = [frame.clone().invert(), new Vector3()];
  const inOwnAxes = (point: Point3) => corner.fromArray(point).applyMatrix4(inverse).toArray();
  return [...scene.piecesIn(box), ...grounds.map((point) => [point])]
    .map((piece) => clipTo(piece.map(inOwnAxes), 2, bottom, top))
    .filter((piece) => piece.length);
}

export function inWorld({ frame }: PlacedPart, point: number[]): Point {
  const { x, y, z } = new Vector3().fromArray(point).applyMatrix4(frame);
  return { x, y, z };
}
