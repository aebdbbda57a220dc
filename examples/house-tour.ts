// A robot's walk from the yard of the example house to its balcony, as a lidar on its back sees it.
import { fileURLToPath } from 'node:url';
import { createEngine, type Frame, loadScene, type Pose, resample } from 'se2-navmesh';
import type { Ray } from 'three';
import { type Box, capture, lidarRays, rangeToBoxes, worldOf } from './sensor.ts';

export const HOUSE = fileURLToPath(new URL('house.obj', import.meta.url));
export const YARD: Pose = { x: 11, y: -2.7, z: -0.45, yaw: Math.PI };
export const BALCONY: Pose = { x: 10, y: -1, z: 2.88, yaw: 0 };
const LIDAR_HEIGHT = 0.7;

/** A sweep of 20,000 rays, in 32 rings over 90°, every `spacing` metres, with some `things` standing about. */
export async function* tourOfHouse(things: Box[] = [], spacing = 0.3): AsyncGenerator<Frame> {
  const scene = await loadScene(HOUSE);
  const engine = await createEngine({ backend: 'cpu' });
  const mesh = await engine.build(scene);
  await engine.close();
  // A robot that maps faces where it goes.
  const { poses } = mesh.plan(YARD, BALCONY, { reverseCost: Infinity });

  const house = worldOf(scene);
  const world = (ray: Ray) => Math.min(house(ray), rangeToBoxes(things, ray));
  const rays = lidarRays({ rings: 32, fieldDegrees: 90, columns: 625 });
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  for (const { x, y, z, yaw } of resample(poses, spacing)) {
    // A walking body nods a little.
    yield capture(world, rays, [x, y, z + LIDAR_HEIGHT], yaw, 0.06 * (random() - 0.5), random);
  }
}
