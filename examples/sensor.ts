// Simulated depth cameras and lidars, which stand in for a robot's drivers in the examples, the benchmarks and the tests.
import type { Frame, Scene } from 'se2-navmesh';
import { BufferAttribute, BufferGeometry, DoubleSide, Euler, Quaternion, Ray, Vector3 } from 'three';
import { MeshBVH } from 'three-mesh-bvh';

export type Direction = [x: number, y: number, z: number];
/** An upright box: from and to, along x, y and z. */
export type Box = [number, number][];
/** Boxes, or a function that gives the multiple of a ray's direction at which it hits something. */
export type World = Box[] | ((ray: Ray) => number);

/** A ray into boxes has no return past this many times its length. */
const BOX_RANGE = 6;
const RANGE_NOISE = 0.005;

/** A depth camera's rays, 90° × 74°. The sensor's x is forward and its z up. */
export function cameraRays(width = 160): Direction[] {
  const height = 0.75 * width;
  return Array.from({ length: width * height }, (_, i) => [
    1,
    (2 * (i % width) + 1 - width) / width,
    (2 * Math.floor(i / width) + 1 - height) / width,
  ]);
}

/** A spinning lidar's rays. The defaults are 16 rings over 30°, with a ray every 0.2° all round. */
export function lidarRays({ rings = 16, fieldDegrees = 30, columns = 1800 } = {}): Direction[] {
  return Array.from({ length: rings * columns }, (_, i) => {
    const elevation = (((i % rings) / (rings - 1) - 0.5) * fieldDegrees * Math.PI) / 180;
    const azimuth = (2 * Math.PI * Math.floor(i / rings)) / columns;
    return [Math.cos(azimuth), Math.sin(azimuth), Math.tan(elevation)];
  });
}

/** A ray that misses the scene returns from `horizon` metres away, as if from its surroundings. */
export function worldOf({ positions, indices }: Scene, horizon = Infinity): (ray: Ray) => number {
  const geometry = new BufferGeometry();
  geometry.setAttribute('position', new BufferAttribute(Float32Array.from(positions), 3));
  geometry.setIndex(new BufferAttribute(Uint32Array.from(indices), 1));
  const tree = new MeshBVH(geometry);
  return (ray) => (tree.raycastFirst(ray, DoubleSide)?.distance ?? horizon) / ray.direction.length();
}

/** What a sensor sees, with up to 0.5% of noise in range. `pitch` is nose down. A ray without a return gives NaN. */
export function capture(
  world: World,
  rays: Direction[],
  position: Direction,
  yaw: number,
  pitch: number,
  random: () => number,
): Frame {
  const orientation = new Quaternion().setFromEuler(new Euler(0, pitch, yaw, 'ZYX'));
  const ray = new Ray(new Vector3(...position));
  const points = new Float32Array(3 * rays.length);
  rays.forEach((direction, i) => {
    ray.direction.fromArray(direction).applyQuaternion(orientation);
    const range = typeof world === 'function' ? world(ray) : rangeToBoxes(world, ray);
    const noisy = range < Infinity ? range * (1 + RANGE_NOISE * (random() + random() - 1)) : NaN;
    for (let axis = 0; axis < 3; axis++) points[3 * i + axis] = noisy * direction[axis];
  });
  return { points, pose: { position, orientation: [orientation.x, orientation.y, orientation.z, orientation.w] } };
}

/** The frames' points in the world. Like many SLAM programs, this keeps the first point in each voxel. */
export function voxelFilter(frames: Frame[], voxelSize: number): Float32Array {
  const kept = new Map<number, number[]>();
  for (const { points, pose } of frames) {
    const position = new Vector3(...pose.position);
    const orientation = new Quaternion(...pose.orientation);
    for (let at = 0; at < points.length; at += 3) {
      const point = new Vector3().fromArray(points, at).applyQuaternion(orientation).add(position).toArray();
      const voxel = point.reduce((key, value) => 65536 * key + Math.floor(value / voxelSize), 0);
      if (Number.isFinite(voxel) && !kept.has(voxel)) kept.set(voxel, point);
    }
  }
  return Float32Array.from([...kept.values()].flat());
}

export function rangeToBoxes(boxes: Box[], { origin, direction }: Ray): number {
  let range = Infinity;
  for (const box of boxes) {
    let enter = 0;
    let leave = BOX_RANGE;
    for (let axis = 0; axis < 3; axis++) {
      const along = direction.getComponent(axis);
      const from = origin.getComponent(axis);
      enter = Math.max(enter, (box[axis][along > 0 ? 0 : 1] - from) / along);
      leave = Math.min(leave, (box[axis][along > 0 ? 1 : 0] - from) / along);
    }
    if (enter <= leave) range = Math.min(range, enter);
  }
  return range;
}
