import type { NavMesh } from '../../api/mesh.ts';
import type { Pose } from '../../base/pose.ts';
import { rounded } from '../tools/rounding.ts';

const SAMPLES = 200;

/** Two connected poses between two heights that are far apart, so that there is a path to see at once. */
export function exampleEndpoints(mesh: NavMesh, bottom: number, top: number): { start?: Pose; goal?: Pose } {
  const { area } = mesh.summary;
  const assume = area.assumed > area.total / 2;
  const random = mesh.randomPoses({ assume });
  const { channels } = mesh.settings;
  const poses = Array.from({ length: mesh.summary.polygons && SAMPLES }, () => rounded(random.next().value!));
  const inSight = poses.filter(({ z }) => z >= bottom && z < top);
  const safe = inSight.filter((pose) => mesh.probe(pose).channels.length === channels);
  const candidates = safe.length > 1 ? safe : inSight;
  let best: { start?: Pose; goal?: Pose } = {};
  let farthest = 0;
  for (const start of candidates) {
    for (const goal of candidates) {
      const distance = Math.hypot(goal.x - start.x, goal.y - start.y);
      if (distance > farthest && start.y <= goal.y && mesh.areConnected(start, goal, { assume })) {
        best = { start, goal };
        farthest = distance;
      }
    }
  }
  const { start, goal } = best;
  if (!start || !goal || candidates !== safe) return best;
  // Where any heading fits, both face along the trip.
  const yaw = Math.atan2(goal.y - start.y, goal.x - start.x);
  return { start: rounded({ ...start, yaw }), goal: rounded({ ...goal, yaw }) };
}
