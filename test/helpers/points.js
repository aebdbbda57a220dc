// Point clouds of scenes, as a SLAM program would save them.
import { loadScene } from '../../host/index.ts';
import { pcdOf, scratch } from './files.js';
import { floor, quad, randomOf } from './scenes.js';

/** Points at random on triangles, with Gaussian noise, thinned to their mean in each voxel with a side of `spacing`. */
export function scan(triangles, { spacing = 0.05, noise = 0.01, seed = 1 } = {}) {
  const random = randomOf(seed);
  const gaussian = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(random(0, 2 * Math.PI));
  const voxels = new Map();
  const point = Float64Array.of(0, 0, 0, 1);
  for (let at = 0; at < triangles.length; at += 9) {
    const corner = triangles.slice(at, at + 3);
    const [u, v] = [3, 6].map((offset) => corner.map((value, axis) => triangles[at + offset + axis] - value));
    const area = Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]) / 2;
    for (let left = (6 * area) / spacing ** 2; left > 0; left--) {
      const first = random();
      const second = random();
      const a = first + second > 1 ? 1 - first : first;
      const b = first + second > 1 ? 1 - second : second;
      let key = 0;
      for (let axis = 0; axis < 3; axis++) {
        point[axis] = corner[axis] + a * u[axis] + b * v[axis] + noise * gaussian();
        key = 8192 * key + Math.floor(point[axis] / spacing);
      }
      const sums = voxels.get(key) ?? voxels.set(key, [0, 0, 0, 0]).get(key);
      for (let axis = 0; axis < 4; axis++) sums[axis] += point[axis];
    }
  }
  return [...voxels.values()].flatMap(([x, y, z, count]) => [x / count, y / count, z / count]);
}

export function loadPoints(points, options) {
  return loadScene(scratch('points.pcd', pcdOf(points)), { up: 'z', ...options });
}

/** A strip 2.4 m wide, from its side view as corners [x, z]. */
export function lane(...corners) {
  return corners.slice(1).flatMap(([x, z], i) => {
    const [lastX, lastZ] = corners[i];
    return quad([lastX, -1.2, lastZ], [x, -1.2, z], [x, 1.2, z], [lastX, 1.2, lastZ]);
  });
}

/** An upright face between two places. */
export function wall([x0, y0], [x1, y1], [bottom, top]) {
  return quad([x0, y0, bottom], [x1, y1, bottom], [x1, y1, top], [x0, y0, top]);
}

export function wallsAround([west, east], [south, north], heights) {
  return [
    ...wall([west, south], [east, south], heights),
    ...wall([east, south], [east, north], heights),
    ...wall([east, north], [west, north], heights),
    ...wall([west, north], [west, south], heights),
  ];
}

/** A floor of 5 × 2 m from the origin, as a frame from 1 m above its middle. `labelAt` takes a point's x. */
export function labelledFrame(labelAt, seed = 1) {
  const position = [2.5, 1, 1];
  const world = scan(floor([0, 5], [0, 2]), { spacing: 0.04, noise: 0.003, seed });
  return {
    points: Array.from(world, (value, i) => value - position[i % 3]),
    labels: Array.from({ length: world.length / 3 }, (_, i) => labelAt(world[3 * i])),
    pose: { position, orientation: [0, 0, 0, 1] },
  };
}

/** What a mesh says of a pose whose yaw is 0. */
export function fitOf(mesh, spot) {
  return mesh.isValid(spot) ? 'confirmed' : mesh.probe(spot).assumed?.includes(0) ? 'assumed' : 'blocked';
}
