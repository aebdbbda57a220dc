// Paths as callers get them: in the world's coordinates, with heights and times.
import { wrap } from '../base/angles.ts';
import { checkPoses, metresBetween, type PathPose } from '../base/pose.ts';
import { checkNumber } from '../base/validate.ts';

export interface TimedPose extends PathPose {
  /** Seconds from the start. */
  time: number;
}

/** Between two poses, position and yaw change linearly, the yaw the short way round. */
export interface Path {
  /** The travel time in seconds: forward, sideways and turning time, added up. */
  cost: number;
  /** In metres, along the ground. */
  length: number;
  poses: TimedPose[];
}

const MAX_SAMPLES = 1e7;

export function pathThrough(poses: TimedPose[]): Path {
  const length = poses.reduce((sum, pose, i) => sum + metresBetween(poses[i - 1] ?? pose, pose), 0);
  return { cost: poses.at(-1)!.time, length, poses };
}

/** One path after another. Each begins where the last ended. */
export function joinPaths(paths: Path[]): Path {
  const joined: Path = { cost: 0, length: 0, poses: [] };
  for (const { cost, length, poses } of paths) {
    joined.poses.pop();
    for (const pose of poses) joined.poses.push({ ...pose, time: joined.cost + pose.time });
    joined.cost += cost;
    joined.length += length;
  }
  return joined;
}

/** The same path, with poses added evenly so that none are over `spacing` metres or `angle` radians apart. A link stays one leg. */
export function resample(poses: readonly TimedPose[], spacing: number, angle = Math.PI): TimedPose[] {
  checkPoses(poses);
  let total = 0;
  for (let i = 1; i < poses.length; i++) total += metresBetween(poses[i - 1], poses[i]);
  checkNumber('bad-query', 'spacing', spacing, {
    min: Math.max(total / MAX_SAMPLES, 1e-6),
    max: Infinity,
    unit: 'metres',
  });
  checkNumber('bad-query', 'angle', angle, { min: 1e-4, max: Infinity, unit: 'radians' });
  return poses.flatMap((to, i) => {
    const from = poses[Math.max(i - 1, 0)];
    const turn = wrap(to.yaw - from.yaw);
    const parts =
      from.link !== undefined ? 1 : Math.ceil(Math.max(metresBetween(from, to) / spacing, Math.abs(turn) / angle, 1));
    const between = Array.from({ length: parts - 1 }, (_, part) => poseBetween(from, to, (part + 1) / parts));
    return [...between, { ...to }];
  });
}

/** The pose at a share of the way from one pose to the next. */
export function poseBetween(from: TimedPose, to: TimedPose, share: number): TimedPose {
  const [x, y, z, time] = (['x', 'y', 'z', 'time'] as const).map((key) => from[key] + share * (to[key] - from[key]));
  return { x, y, z, yaw: wrap(from.yaw + share * wrap(to.yaw - from.yaw)), time, ...(from.crouch && { crouch: true }) };
}
