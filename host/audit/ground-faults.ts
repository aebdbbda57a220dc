// Whether the ground under a pose fails the robot: by a hole, a step or its tilt. Each test allows for the precision that
// docs/guarantee.md states.
import { FULL_TURN } from '../base/angles.ts';
import type { Point3 } from '../base/bounds.ts';
import { separation } from '../base/polygon-distance.ts';
import type { Point2 } from '../base/polygon.ts';
import { circumradius } from '../robot/footprint.ts';
import { baseParts, type Robot } from '../robot/robot.ts';
import { boxAround, clipTo, type CollisionScene } from './collision-scene.ts';
import { type Ground, ROUGHNESS, SPACING } from './ground.ts';

/** In cells: by how much the footprint may reach over an edge, and a hole be wider than the robot's gap. */
export const EDGE_TOLERANCE = 0.2;
/** In radians. The build fits its plane to whole cells, about the middle of the robot's own. */
const TILT_TOLERANCE = (4 * Math.PI) / 180;
/** In cells. A hole that is closed within this much more than the robot's gap may be a scan's pinhole. */
const PINHOLE = 3;
export const DIRECTIONS = Array.from({ length: 16 }, (_, i): Point2 => {
  return [Math.cos((i * FULL_TURN) / 16), Math.sin((i * FULL_TURN) / 16)];
});

/** How the ground's plane leans, in radians: at its steepest, and across the heading. */
export function tiltOf({ pose, plane: { slopeX, slopeY } }: Ground): { incline: number; roll: number } {
  const across = slopeY * Math.cos(pose.yaw) - slopeX * Math.sin(pose.yaw);
  return { incline: Math.atan(Math.hypot(slopeX, slopeY)), roll: Math.atan(Math.abs(across)) };
}

export function isTooTilted(ground: Ground, robot: Robot): boolean {
  const { incline, roll } = tiltOf(ground);
  return incline > robot.maxIncline + TILT_TOLERANCE || roll > robot.maxRoll + TILT_TOLERANCE;
}

/** Whether a part of the base is over a hole that is too wide for the robot's gap, and for a pinhole. */
export function isOverHole(scene: CollisionScene, ground: Ground, robot: Robot, cellSize: number): boolean {
  const tolerance = EDGE_TOLERANCE * cellSize;
  const fars = stepsUpTo(robot.maxGap + PINHOLE * cellSize, tolerance);
  const isOpen = ([x, y, z]: Point3) =>
    DIRECTIONS.some(([dx, dy]) => fars.every((far) => isBare(scene, ground, [x + far * dx, y + far * dy, z])));
  for (const miss of ground.misses)
    for (const centre of holesAt(scene, ground, robot, miss, tolerance)) if (isOpen(centre)) return true;
  return false;
}

/** The centres of empty discs around a place that are wider than the robot's gap and reach under its base, by `tolerance`. */
export function* holesAt(
  scene: CollisionScene,
  ground: Ground,
  robot: Robot,
  [atX, atY, z]: Point3,
  tolerance: number,
): Generator<Point3, void> {
  const { pose, rise, toBase } = ground;
  const [half, { top }] = [robot.maxGap / 2, baseParts(robot)[0]];
  const offsets = [SPACING / 2, half].flatMap((far) => DIRECTIONS.map(([dx, dy]) => [far * dx, far * dy]));
  for (const [dx, dy] of [[0, 0], ...offsets]) {
    const [x, y] = [atX + dx, atY + dy];
    if (toBase(x, y) > half + 1e-9 || !isBare(scene, ground, [x, y, z])) continue;
    if (isEmpty(scene, [pose.x + x, pose.y + y, pose.z + z], half + tolerance, [-rise, top])) yield [x, y, z];
  }
}

function isBare(scene: CollisionScene, { pose, rise }: Ground, [x, y, z]: Point3): boolean {
  return scene.heightBelow(pose.x + x, pose.y + y, pose.z + z + rise, pose.z + z - rise) === undefined;
}

/** Whether there is nothing in an upright cylinder. Its heights count from its centre. */
function isEmpty(scene: CollisionScene, [x, y, z]: Point3, radius: number, [bottom, top]: number[]): boolean {
  const box = boxAround(x, y, radius, z + bottom, z + top);
  if (scene.cloud?.groundsIn(box).length) return false;
  return scene.piecesIn(box).every((whole) => {
    const piece = clipTo(whole, 2, z + bottom, z + top);
    return !piece.length || separation([[x, y]], piece).distance > radius;
  });
}

/**
 * A place on a step under the base that is too high for the robot, yet low enough to pass for a slope between two rays.
 * Any higher one touches the body. Every step lies along the edge of some triangle.
 */
export function stepUnder(scene: CollisionScene, ground: Ground, robot: Robot, tolerance: number): Point3 | undefined {
  const { pose, toBase, samples, rise } = ground;
  const highest = robot.maxStep + tolerance * Math.tan(robot.maxSlope) + ROUGHNESS / 2;
  if (highest + ROUGHNESS / 2 >= rise) return undefined;

  const heights = samples.map(([, , z]) => pose.z + z);
  const [low, high] = [Math.min(...heights) - rise, Math.max(...heights) + rise];
  const triangles = scene.trianglesIn(boxAround(pose.x, pose.y, circumradius(robot.footprint), low, high));
  const isUnder = (x: number, y: number) => toBase(x - pose.x, y - pose.y) <= 0;
  const isStepAt = ([x, y, z]: Point3) => {
    if (!isUnder(x, y) || !DIRECTIONS.every(([dx, dy]) => isUnder(x + tolerance * dx, y + tolerance * dy)))
      return false;
    const heightAt = (atX: number, atY: number) => scene.heightBelow(atX, atY, z + rise, z - rise);
    const isLow = (atX: number, atY: number) => (heightAt(atX, atY) ?? -Infinity) < z - robot.maxStep;
    // The bottom of a groove that the robot bridges does not count.
    const isInGroove = (atX: number, atY: number) =>
      DIRECTIONS.slice(0, DIRECTIONS.length / 2).some(([dx, dy]) => {
        const toRim = (side: number) =>
          stepsUpTo(robot.maxGap + tolerance, tolerance / 4).find(
            (far) => !isLow(atX + side * far * dx, atY + side * far * dy),
          );
        return (toRim(1) ?? Infinity) + (toRim(-1) ?? Infinity) <= robot.maxGap + 2 * tolerance;
      });
    return DIRECTIONS.some(([dx, dy], i) => {
      const [footX, footY] = [x + tolerance * dx, y + tolerance * dy];
      return i % 4 === 0 && z - (heightAt(footX, footY) ?? z) > highest && !isInGroove(footX, footY);
    });
  };
  for (const corners of triangles) {
    const [x, y, z] = pointsAlong(corners, Math.min(4 * tolerance, SPACING)).find(isStepAt) ?? [];
    if (z !== undefined) return [x! - pose.x, y! - pose.y, z - pose.z];
  }
  return undefined;
}

/** Around a polygon, at most `spacing` apart. */
export function pointsAlong(corners: Point3[], spacing: number): Point3[] {
  return corners.flatMap((to, corner) => {
    const from = corners.at(corner - 1)!;
    const count = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / spacing);
    const at = (share: number) => from.map((value, axis) => value + (to[axis] - value) * share) as Point3;
    return Array.from({ length: count }, (_, i) => at((i + 0.5) / count));
  });
}

function stepsUpTo(length: number, step: number): number[] {
  return Array.from({ length: Math.ceil(length / step) }, (_, i) => (i + 1) * step);
}
