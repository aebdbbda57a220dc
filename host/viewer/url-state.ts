// The part of the address after the #, which keeps the mesh, the start and the goal in a reloaded or shared link.
import type { NavMesh } from '../api/mesh.ts';
import type { Pose } from '../base/pose.ts';

export interface UrlState {
  mesh?: string;
  start?: Pose;
  goal?: Pose;
}

const SAMPLES = 200;

export function readUrlState(): UrlState {
  const fields = new URLSearchParams(location.hash.slice(1));
  const poseAt = (key: string) => {
    const values = fields.get(key)?.split(',').map(Number) ?? [];
    const [x, y, z, yaw] = values;
    return values.length === 4 && values.every(Number.isFinite) ? { x, y, z, yaw } : undefined;
  };
  return { mesh: fields.get('mesh') ?? undefined, start: poseAt('from'), goal: poseAt('to') };
}

export function writeUrlState({ mesh = '', start, goal }: UrlState): void {
  const field = (key: string, pose?: Pose) =>
    pose ? `&${key}=${[pose.x, pose.y, pose.z, pose.yaw].map((value) => +value.toFixed(3))}` : '';
  history.replaceState(null, '', `#mesh=${encodeURIComponent(mesh)}${field('from', start)}${field('to', goal)}`);
}

/** Two connected poses that are far apart, so that there is a path to see at once. Height counts most. */
export function exampleEndpoints(mesh: NavMesh): UrlState {
  const random = mesh.randomPoses();
  const poses = Array.from({ length: mesh.summary.polygons && SAMPLES }, () => random.next().value!);
  const safePoses = poses.filter((pose) => mesh.probe(pose).channels.length === mesh.settings.channels);
  let best: UrlState = {};
  let farthest = 0;
  for (const start of safePoses) {
    for (const goal of safePoses) {
      const distance = Math.hypot(goal.x - start.x, goal.y - start.y, 5 * (goal.z - start.z));
      if (distance > farthest && start.z <= goal.z && mesh.areConnected(start, goal)) {
        best = { start, goal };
        farthest = distance;
      }
    }
  }
  return best;
}
