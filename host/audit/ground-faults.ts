// Whether the ground under a pose fails the robot: by a hole, a step or its tilt. Each test allows for the precision that
// docs/guarantee.md states.
import { FULL_TURN } from '../base/angles.ts';
import type { Point3 } from '../base/bounds.ts';
import { separation } from '../base/polygon-distance.ts';
import type { Point2 } from '../base/polygon.ts';
import { circumradius } from '../robot/footprint.ts';
import type { Robot } from '../robot/robot.ts';
import { clipHeights, type CollisionScene } from './collision-scene.ts';
import { type Ground, ROUGHNESS, SPACING } from './ground.ts';

/** In cells: by how much the footprint may reach over an edge, and a hole be wider than the robot's gap. */
const EDGE_TOLERANCE = 0.2;
/** In radians. The build fits its plane to whole cells, about the middle of the robot's own. */
export const TILT_TOLERANCE = (4 * Math.PI) / 180;
/** In cells. A hole that is closed within this much more than the robot's gap may be a scan's pinhole. */
const PINHOLE = 3;
const DIRECTIONS = Array.from({ length: 16 }, (_, i): Point2 => {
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

/** Whether a part of the base is over a hole into which a disc wider than the robot's gap fits. */
export function isOverHole(scene: CollisionScene, ground: Ground, robot: Robot, cellSize: number): boolean {
  const { pose, rise } = ground;
  const tolerance = EDGE_TOLERANCE * cellSize;
  const radius = robot.maxGap / 2 + tolerance;
  const isMissing = (x: number, y: number, z: number) =>
    scene.heightBelow(pose.x + x, pose.y + y, pose.z + z + rise, pose.z + z - rise) === undefined;
  const isOpen = (x: number, y: number, z: number) =>
    DIRECTIONS.some(([dx, dy]) =>
      stepsUpTo(robot.maxGap + PINHOLE * cellSize, tolerance).every((far) => isMissing(x + far * dx, y + far * dy, z)),
    );

  return ground.misses.some(([missX, missY, z]) =>
    [[0, 0], ...DIRECTIONS].some(([dx, dy]) => {
      const x = missX + (dx * SPACING) / 2;
      const y = missY + (dy * SPACING) / 2;
      if (ground.toBase(x, y) > radius - tolerance) return false;
      const centre: Point3 = [pose.x + x, pose.y + y, pose.z + z];
      return isMissing(x, y, z) && isEmpty(scene, centre, radius, [-rise, robot.height]) && isOpen(x, y, z);
    }),
  );
}

/** Whether there is nothing in an upright cylinder. Its heights count from its centre. */
function isEmpty(scene: CollisionScene, [x, y, z]: Point3, radius: number, [bottom, top]: number[]): boolean {
  const boxOf = (reach: number) => ({
    min: [x - reach, y - reach, z + bottom] as Point3,
    max: [x + reach, y + reach, z + top] as Point3,
  });
  if (scene.cloud?.groundsIn(boxOf(radius + scene.cloud.columnSize)).length) return false;
  return scene.piecesIn(boxOf(radius)).every((whole) => {
    const piece = clipHeights(whole, z + bottom, z + top);
    return !piece.length || separation([[x, y]], piece).distance > radius;
  });
}

/**
 * Whether there is a step under the base that is too high for the robot, yet low enough to pass for a slope between
 * two rays. Any higher one touches the body. Every step lies along the edge of some triangle.
 */
export function isOverStep(scene: CollisionScene, ground: Ground, robot: Robot, cellSize: number): boolean {
  const { pose, toBase, samples, rise } = ground;
  const tolerance = EDGE_TOLERANCE * cellSize;
  const highest = robot.maxStep + tolerance * Math.tan(robot.maxSlope) + ROUGHNESS / 2;
  if (highest >= rise) return false;

  const heights = samples.map(([, , z]) => pose.z + z);
  const reach = circumradius(robot.footprint);
  const triangles = scene.trianglesIn({
    min: [pose.x - reach, pose.y - reach, Math.min(...heights) - rise],
    max: [pose.x + reach, pose.y + reach, Math.max(...heights) + rise],
  });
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
  return triangles.some((corners) => corners.some((to, i) => pointsAlong(corners.at(i - 1)!, to).some(isStepAt)));
}

function pointsAlong(from: Point3, to: Point3): Point3[] {
  const count = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / SPACING);
  return Array.from(
    { length: count },
    (_, i) => from.map((value, axis) => value + ((to[axis] - value) * (i + 0.5)) / count) as Point3,
  );
}

function stepsUpTo(length: number, step: number): number[] {
  return Array.from({ length: Math.ceil(length / step) }, (_, i) => (i + 1) * step);
}
