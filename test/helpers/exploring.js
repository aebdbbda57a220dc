// Small worlds of boxes, and a robot that explores them.
import * as assert from 'uvu/assert';
import { simulate } from '../../bench/explore/simulation.ts';
import { cameraRays, capture, lidarRays } from '../../examples/sensor.ts';
import { randomOf } from './scenes.js';

const RAYS = lidarRays({ rings: 32, fieldDegrees: 90, columns: 200 });
const LIDAR_HEIGHT = 0.7;
const THICKNESS = 0.2;
const MAX_FRAMES = 200;

export const slab = (x, y, top = 0) => [x, y, [top - THICKNESS, top]];
export const block = (x, y, top = 2.5) => [x, y, [-THICKNESS, top]];

/** A floor with walls around it. */
export function room([west, east], [south, north]) {
  const x = [west - THICKNESS, east + THICKNESS];
  const y = [south - THICKNESS, north + THICKNESS];
  const walls = [block(x, [y[0], south]), block(x, [north, y[1]]), block([x[0], west], y), block([east, x[1]], y)];
  return [slab(x, y), ...walls];
}

/** A function that gives the sweep from a pose. */
export function lidarIn(world, rays = RAYS, height = LIDAR_HEIGHT) {
  const random = randomOf(1);
  return ({ x, y, z, yaw }) => capture(world, rays, [x, y, z + height], yaw, random(-0.02, 0.02), random);
}

/** A frame of the floor in the lidar's blind ring. It does for any pose what `clearStart` does for a map's first. */
export function viewFromAbove(world, { x, y, z }) {
  return capture(world, cameraRays(64), [x, y, z + 1], 0, Math.PI / 2, randomOf(1));
}

/** The steps of a robot that follows `map.explore`, or `choose`, for as long as that gives a path. */
export async function explored({ map, options, choose = (pose) => map.explore(pose, options), ...simulation }) {
  const steps = [];
  for await (const step of simulate({ map, choose, ...simulation })) {
    assert.ok(steps.push(step) < MAX_FRAMES, 'the exploration does not end');
    const { poses, length } = step.answer;
    if (poses.length && length > 0)
      assert.ok(map.mesh.isPathValid(poses, { assume: options?.assume }), 'a path is not confirmed');
  }
  return steps;
}
