// The exact collision test behind `verify`. It checks the build, so it shares no cells, masks or rounding with it.
import type { Point3 } from '../base/bounds.ts';
import { separation } from '../base/polygon-distance.ts';
import type { Point, Pose } from '../base/pose.ts';
import { circumradius } from '../robot/footprint.ts';
import type { Robot } from '../robot/robot.ts';
import { clip, type CollisionScene } from './collision-scene.ts';
import { fitPlane, type Ground, ROUGHNESS, SPACING } from './ground.ts';

/** The robot at a pose: its footprint, between two parallel planes. Positions are relative to the pose. */
export interface Body {
  outline: readonly (readonly number[])[];
  slopeX: number;
  slopeY: number;
  bottom: number;
  top: number;
}

/**
 * The body leans with the ground. It reaches from a step above the highest ground under it to the robot's height above
 * the lowest, both measured from a plane through that ground.
 */
export function bodyOn({ outline, samples }: Ground, robot: Robot): Body {
  const { slopeX, slopeY } = fitPlane(samples);
  const offsets = samples.map(([x, y, z]) => z - slopeX * x - slopeY * y);
  const margin = ROUGHNESS + Math.hypot(slopeX, slopeY) * SPACING;
  const bottom = offsets.reduce((a, b) => Math.max(a, b)) + robot.maxStep + margin;
  const top = offsets.reduce((a, b) => Math.min(a, b)) + robot.height - margin;
  return {
    outline,
    slopeX,
    slopeY,
    bottom: Math.min(bottom, (bottom + top) / 2),
    top: Math.max(top, (bottom + top) / 2),
  };
}

/** The nearest obstacle beside the body, if there is any within `range` metres. At a distance of 0 it touches. */
export function nearestObstacle(
  scene: CollisionScene,
  robot: Robot,
  pose: Pose,
  body: Body,
  range: number,
): { distance: number; point: Point } | undefined {
  const { outline, slopeX, slopeY, bottom, top } = body;
  const reach = circumradius(robot.footprint) + range;
  const lean = (Math.abs(slopeX) + Math.abs(slopeY)) * reach;
  const pieces = scene.piecesIn({
    min: [pose.x - reach, pose.y - reach, pose.z + bottom - lean],
    max: [pose.x + reach, pose.y + reach, pose.z + top + lean],
  });
  const height = ([x, y, z]: Point3) => z - slopeX * x - slopeY * y;

  let nearest: { distance: number; point: Point } | undefined;
  for (const whole of pieces) {
    const local = whole.map(([x, y, z]): Point3 => [x - pose.x, y - pose.y, z - pose.z]);
    const aboveBottom = clip(local, (point) => height(point) - bottom);
    const piece = clip(aboveBottom, (point) => top - height(point));
    if (!piece.length) continue;
    const { distance: gap, point } = separation(outline, piece);
    const [x, y, z] = point;
    const distance = Math.max(gap - robot.footprint.padding, 0);
    if (distance < (nearest?.distance ?? range))
      nearest = { distance, point: { x: pose.x + x, y: pose.y + y, z: pose.z + z } };
  }
  return nearest;
}
