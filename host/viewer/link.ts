// The part of the address after the #, which keeps the mesh and the ends across a reload or in a message.
import type { NavMesh } from '../mesh.ts';
import type { Pose } from '../pose.ts';

export interface Link {
  mesh?: string;
  start?: Pose;
  goal?: Pose;
}

const SAMPLES = 200;

export function readLink(): Link {
  const fields = new URLSearchParams(location.hash.slice(1));
  const poseAt = (key: string) => {
    const values = fields.get(key)?.split(',').map(Number) ?? [];
    const [x, y, z, yaw] = values;
    return values.length === 4 && values.every(Number.isFinite) ? { x, y, z, yaw } : undefined;
  };
  return { mesh: fields.get('mesh') ?? undefined, start: poseAt('from'), goal: poseAt('to') };
}

export function writeLink({ mesh = '', start, goal }: Link): void {
  const field = (key: string, pose?: Pose) =>
    pose ? `&${key}=${[pose.x, pose.y, pose.z, pose.yaw].map((value) => +value.toFixed(3))}` : '';
  history.replaceState(null, '', `#mesh=${encodeURIComponent(mesh)}${field('from', start)}${field('to', goal)}`);
}

/** Two connected poses that are far apart, so that there is a path to see at once. Height counts most. */
export function exampleEnds(mesh: NavMesh): Link {
  const random = mesh.randomPoses();
  const poses = Array.from({ length: mesh.summary.polygons && SAMPLES }, () => random.next().value!);
  const roomy = poses.filter((pose) => mesh.probe(pose).channels.length === mesh.settings.channels);
  let [best, farthest]: [Link, number] = [{}, 0];
  for (const start of roomy) {
    for (const goal of roomy) {
      const distance = Math.hypot(goal.x - start.x, goal.y - start.y, 5 * (goal.z - start.z));
      if (distance > farthest && start.z <= goal.z && mesh.areConnected(start, goal))
        [best, farthest] = [{ start, goal }, distance];
    }
  }
  return best;
}
