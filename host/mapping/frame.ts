// One posed cloud, on its way into the map.
import { type Bounds, boundsFrom, boundsOf, type Point3 } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkLabels, copyLabels, type GivenLabels, type Labels } from '../base/label-ids.ts';
import { checkPose, type Pose } from '../base/pose.ts';
import { checkTransform, matrixOf, type Transform } from '../base/transform.ts';
import { checkKeys } from '../base/validate.ts';
import { crouched } from '../robot/robot.ts';
import type { MapSettings, RunOptions } from './options.ts';
import { addFooting, bodyTest, clearBody } from './own-body.ts';
import type { SeenAir } from './points/seen-air.ts';
import { MAX_VOXELS_FROM_ORIGIN } from './voxel-size.ts';
import { Carver } from './surfels/carve.ts';
import { ghostTest } from './surfels/ghosts.ts';
import { addHits } from './surfels/hits.ts';
import type { Surfels } from './surfels/surfels.ts';
import { VoxelMeans } from './surfels/voxel-downsample.ts';

export interface Frame {
  /** x, y, z for each point, in the sensor's frame. Points that are NaN or (0, 0, 0) are skipped. */
  points: ArrayLike<number>;
  /** What each point is. They are read only for a robot with a `terrain`. */
  labels?: GivenLabels;
  /** From the sensor's frame to the world. */
  pose: Transform;
  /** Where the robot stands. Points on its own body are then ignored, and unseen ground under it is taken as there. */
  robotPose?: Pose;
}

export interface CheckedFrame extends Frame {
  labels?: Labels;
}

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Returns a copy that the caller cannot change. */
export function checkFrame(frame: Frame, { voxelSize, robot }: MapSettings): CheckedFrame {
  checkKeys('bad-frame', 'the frame', frame, ['points', 'labels', 'pose', 'robotPose']);
  const { points, robotPose } = frame;
  if (typeof points !== 'object' || points?.length % 3 !== 0 || typeof (points[0] ?? 0) !== 'number') {
    throw new NavMeshError('bad-frame', 'points must be a flat array of numbers, three for each point');
  }
  const pose = checkTransform('bad-frame', 'pose', frame.pose);
  if (robotPose !== undefined) checkPose('robotPose', robotPose, 'bad-frame');
  const farthest = Math.max(
    ...[...pose.position, robotPose?.x, robotPose?.y, robotPose?.z].map((value) => Math.abs(value ?? 0)),
  );
  if (farthest > MAX_VOXELS_FROM_ORIGIN * voxelSize) {
    throw new NavMeshError(
      'bad-frame',
      `a pose is ${farthest} m from the origin; the limit is ${MAX_VOXELS_FROM_ORIGIN} voxels`,
    );
  }
  const checked = { points: new Float64Array(points), pose, robotPose: robotPose && { ...robotPose } };
  if (!robot.terrain || frame.labels === undefined) return checked;
  return { ...checked, labels: copyLabels(checkLabels(frame.labels, points.length / 3, 'point', 'bad-frame')) };
}

/** The box that a frame can change. */
export function reachOfFrame({ pose, robotPose }: Frame, maxRange: number): Bounds {
  const robot = robotPose ? [robotPose.x, robotPose.y, robotPose.z] : [];
  const { min, max } = boundsOf([...pose.position, ...robot]);
  return boundsFrom((axis) => [min[axis] - maxRange, max[axis] + maxRange]);
}

export function integrateFrame(
  { surfels, air }: { surfels: Surfels; air?: SeenAir },
  frame: Frame,
  stamp: number,
  map: MapSettings,
  options: Required<RunOptions>,
): void {
  const origin = frame.pose.position.map((value) => value / map.voxelSize) as Point3;
  const { hits, farEnds } = voxelMeansOf(frame, map, options);
  addHits(surfels, hits, stamp, origin, map.keepStrays ? undefined : ghostTest(surfels, hits, origin));
  const carver = new Carver(surfels, origin, stamp);
  carver.carve(hits);
  carver.carve(farEnds);
  air?.addRays(frame.pose.position, [hits, farEnds], map.voxelSize);
  if (!frame.robotPose) return;
  // A pose does not say whether the robot is crouched, so the space over its lowest height may hold a table.
  const lowest = crouched(map.robot);
  clearBody(surfels, frame.robotPose, { ...map, robot: lowest });
  addFooting(surfels, frame.robotPose, map);
  air?.addBody(lowest, frame.robotPose);
}

/** The points in range, and the ends of the rays that leave it. */
function voxelMeansOf(
  { points, pose, robotPose }: Frame,
  { robot, voxelSize }: MapSettings,
  options: Required<RunOptions>,
): { hits: VoxelMeans; farEnds: VoxelMeans } {
  const { minRange, maxRange, maxPoints } = options;
  const count = points.length / 3;
  const share = maxPoints / count;
  const [hits, farEnds] = [new VoxelMeans(count), new VoxelMeans(count)];
  const m = matrixOf(pose.orientation);
  const [ox, oy, oz] = pose.position;
  const isBody = robotPose && bodyTest(robot, robotPose);

  for (let i = 0; i < count; i++) {
    // A fixed stride would pick the same columns of an image, or the same beams of a lidar.
    if (share < 1 && (i * GOLDEN_RATIO) % 1 >= share) continue;
    const px = points[3 * i];
    const py = points[3 * i + 1];
    const pz = points[3 * i + 2];
    const range = Math.sqrt(px * px + py * py + pz * pz);
    if (!(range > minRange && range < Infinity)) continue;
    const scale = Math.min(maxRange / range, 1);
    const x = ox + scale * (m[0] * px + m[1] * py + m[2] * pz);
    const y = oy + scale * (m[3] * px + m[4] * py + m[5] * pz);
    const z = oz + scale * (m[6] * px + m[7] * py + m[8] * pz);
    if (!isBody?.(x, y, z)) (scale < 1 ? farEnds : hits).add(x / voxelSize, y / voxelSize, z / voxelSize);
  }
  return { hits: hits.finish(), farEnds: farEnds.finish() };
}
