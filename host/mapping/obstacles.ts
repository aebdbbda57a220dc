// Obstacles, as triangles in the world.
import type { Point3 } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import { copyLabels, type Labels } from '../base/label-ids.ts';
import { checkScene, labelsOf, type Scene } from '../base/scene.ts';
import { apply, checkTransform, IDENTITY, type Transform } from '../base/transform.ts';
import { checkKeys, checkNumber } from '../base/validate.ts';

/** A box or a mesh. Its upward faces are ground, like any others. Its labels count for a robot with a `terrain`. */
export interface Obstacle {
  /** The sides of a box that is centred on the pose, in metres. */
  size?: Point3;
  scene?: Scene;
  /** Without one, or without either of its parts, the obstacle is not moved or not turned. */
  pose?: Partial<Transform>;
}

// prettier-ignore
const BOX_INDICES = [0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5];

/** Nine coordinates for each triangle. */
export function obstacleTriangles(obstacle: Obstacle): Float64Array {
  checkKeys('bad-scene', 'the obstacle', obstacle, ['size', 'scene', 'pose']);
  if (!obstacle.size === !obstacle.scene)
    throw new NavMeshError('bad-scene', 'an obstacle needs either a size or a scene');
  checkKeys('bad-scene', 'pose', obstacle.pose ?? {}, ['position', 'orientation']);
  const pose = checkTransform('bad-scene', 'pose', { ...IDENTITY, ...obstacle.pose });
  const scene = obstacle.scene ?? boxOf(obstacle.size!);
  checkScene(scene);
  if (scene.cloud) {
    const remedy = 'give surfaceOf(scene) for triangles through them, or add them to the map with integrate';
    throw new NavMeshError('bad-scene', `an obstacle is made of triangles, but its scene has points; ${remedy}`);
  }

  const { positions, indices } = scene;
  const triangles = new Float64Array(3 * indices.length);
  for (let i = 0; i < indices.length; i++) {
    const at = 3 * indices[i];
    triangles.set(apply(pose, [positions[at], positions[at + 1], positions[at + 2]]), 3 * i);
  }
  return triangles;
}

/** A copy that the caller cannot change. */
export function obstacleLabels({ scene }: Obstacle): Labels | undefined {
  const labels = scene && labelsOf(scene);
  return labels && copyLabels(labels);
}

function boxOf(size: Point3): Scene {
  const sides = [0, 1, 2].map((axis) =>
    checkNumber('bad-scene', `size[${axis}]`, size[axis], { min: 0, max: 1e4, unit: 'metres' }),
  );
  return {
    positions: Array.from({ length: 24 }, (_, i) => (((i / 3) >> (i % 3)) & 1 ? 0.5 : -0.5) * sides[i % 3]),
    indices: BOX_INDICES,
  };
}
