import * as assert from 'uvu/assert';
import { resample } from '../../host/index.ts';
import { near, turn } from './mesh.js';

/** The paper's objective, under which the best time follows from geometry. */
export const QUICKEST = { reverseCost: 1, keepAway: 0 };

/** The legs of a path: the metres along and across the heading at each one's middle, and its turn. */
export function legsOf(poses) {
  return poses.slice(1).map((to, i) => {
    const from = poses[i];
    const turned = turn(from.yaw, to.yaw);
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const [cos, sin] = [Math.cos(from.yaw + turned / 2), Math.sin(from.yaw + turned / 2)];
    return { ahead: cos * dx + sin * dy, aside: cos * dy - sin * dx, turned };
  });
}

/** The metres walked forward, backward and sideways, and the radians turned. */
export function motionOf(poses) {
  const sums = { forward: 0, backward: 0, sideways: 0, turned: 0 };
  for (const { ahead, aside, turned } of legsOf(poses)) {
    sums[ahead > 0 ? 'forward' : 'backward'] += Math.abs(ahead);
    sums.sideways += Math.abs(aside);
    sums.turned += Math.abs(turned);
  }
  return sums;
}

/** A path is valid when sampled densely, and its cost and times are the default robot's travel time. */
export function checkPath(mesh, { poses, cost }) {
  const invalid = resample(poses, 0.01, 0.02).find((sample) => !mesh.isValid(sample));
  assert.is(invalid, undefined, `invalid at ${JSON.stringify(invalid)}`);
  assert.ok(mesh.isPathValid(poses));
  const { forward, backward, sideways, turned } = motionOf(poses);
  near(cost, (forward + backward) / 0.5 + sideways / 0.1 + turned / 0.5, 1e-4);
  assert.ok(poses.every(({ time }, i) => time >= (poses[i - 1]?.time ?? 0)) && poses.at(-1).time === cost);
}
