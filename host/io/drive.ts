// From a sensor's trajectory to the poses of the robot under it, so that a mesh can be checked against a drive.
import { median } from '../base/arrays.ts';
import { NavMeshError, type Warn } from '../base/errors.ts';
import { count } from '../base/format.ts';
import { type Goal, type Point, VERTICAL_REACH } from '../base/pose.ts';
import { hasUnitQuaternion, withUnitQuaternion } from '../base/transform.ts';
import type { Graph } from '../navmesh/graph.ts';
import { polygonsNear } from '../navmesh/ground-heights.ts';
import { DEFAULT_SNAP } from '../navmesh/snap.ts';
import { poseBehind } from './recordings/posed-frame.ts';
import type { TrajectoryRow } from './recordings/trajectory.ts';

/** In metres: over a sensor that is carried or on a car, and under a storey, so that the floor below is never taken. */
const MAX_SENSOR_HEIGHT = 2.2;
/** In metres: a frame on the ground may be this far under the mesh's. */
const MAX_SENSOR_DEPTH = 0.1;
/** In metres: a shorter move may be the jitter of a robot at rest, and gives no heading. */
const MIN_TRAVEL = 0.2;

/** A pose for each row. They have no yaw only if the rows are positions that never move. */
export function driveOn(graph: Graph, rows: TrajectoryRow[], warn: Warn): Goal[] {
  const sensors = rows.map(sensorPoseOf);
  const { isPositionOnly } = rows[0];
  if (isPositionOnly) faceAlongTravel(sensors);

  const height = sensorHeightOf(graph, sensors);
  if (Number.isNaN(height)) {
    const remedy = "give a trajectory in the mesh's frame, in metres with Z up";
    throw new NavMeshError('bad-query', `the mesh has no ground close under any pose; ${remedy}`);
  }
  // A sensor bobs and its poses drift, so the mesh's own height is used where there is one.
  const grounds = sensors.map((pose) => groundUnder(graph, pose, height - VERTICAL_REACH, height + VERTICAL_REACH));
  const facing = isPositionOnly ? 'the way that it travels' : 'as the sensor does';
  warn(
    `the sensor is about ${height.toFixed(2)} m above the mesh's ground; the robot is put under it, facing ${facing}`,
  );
  const misses = grounds.filter((z) => z === undefined).length;
  if (misses)
    warn(`${count(misses)} of ${count(rows.length)} poses have no mesh near them, and are lowered by that much`);
  return sensors.map((pose, i) => ({ ...pose, z: grounds[i] ?? pose.z - height }));
}

/** A bad pose is not skipped, since the drive would then pass a check without it. */
function sensorPoseOf({ pose, isPositionOnly }: TrajectoryRow, index: number): Goal {
  const [x, y, z] = pose.position;
  if (isPositionOnly) return { x, y, z };
  if (Number.isFinite(x + y + z) && hasUnitQuaternion(pose)) return poseBehind(withUnitQuaternion(pose));
  throw new NavMeshError('bad-query', `pose ${index + 1} has no valid position or rotation; mend or remove it`);
}

function faceAlongTravel(poses: Goal[]): void {
  let from = 0;
  let yaw: number | undefined;
  poses.forEach(({ x, y }, to) => {
    const [dx, dy] = [x - poses[from].x, y - poses[from].y];
    if (Math.hypot(dx, dy) < MIN_TRAVEL) return;
    yaw = Math.atan2(dy, dx);
    while (from < to) poses[from++].yaw = yaw;
  });
  while (from < poses.length) poses[from++].yaw = yaw;
}

/** The median, since some poses are beside a table or over a gap in the mesh. It is NaN if none is over the mesh. */
export function sensorHeightOf(graph: Graph, sensors: Point[]): number {
  const most = Math.max(MAX_SENSOR_HEIGHT, graph.robot.height + VERTICAL_REACH);
  const heights = sensors.flatMap((sensor) => {
    const ground = groundUnder(graph, sensor, -MAX_SENSOR_DEPTH, most);
    return ground === undefined ? [] : sensor.z - ground;
  });
  return median(heights);
}

/** The z of the ground that is between `least` and `most` metres below: the nearest seen from above, then the highest. */
function groundUnder(graph: Graph, point: Point, least: number, most: number): number | undefined {
  return polygonsNear(graph, point, DEFAULT_SNAP)
    .filter(({ z }) => point.z - z >= least && point.z - z <= most)
    .sort((a, b) => a.distance - b.distance || b.z - a.z)
    .at(0)?.z;
}
