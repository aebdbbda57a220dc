// How a path is marked, in the viewer and in pictures: footprints at intervals, each with an arrowhead.
import type { Point2 } from '../base/polygon.ts';
import type { Pose } from '../base/pose.ts';

/** The first pose, and then each one whose distance from the last one kept, seen from above, is far enough. */
export function spacedPoses(poses: readonly Pose[], isFarEnough: (metres: number) => boolean): Pose[] {
  const kept = poses.slice(0, 1);
  for (const pose of poses.slice(1)) {
    const last = kept.at(-1)!;
    if (isFarEnough(Math.hypot(pose.x - last.x, pose.y - last.y))) kept.push(pose);
  }
  return kept;
}

/** A triangle that points along +x. Its measures are shares of `size`. */
export function arrowhead(
  size: number,
  { front, back, halfWidth }: Record<'front' | 'back' | 'halfWidth', number>,
): Point2[] {
  return [
    [front * size, 0],
    [back * size, halfWidth * size],
    [back * size, -halfWidth * size],
  ];
}
