// A robot is set down in the example house, and maps it by itself. Run it with tsx examples/explore-house.ts [map file].
import { createMap, loadScene, type Pose, resample } from 'se2-navmesh';
import { HOUSE } from './house-tour.ts';
import { capture, lidarRays, worldOf } from './sensor.ts';

// These stand in for your drivers: a lidar 0.7 m up, with 32 rings over 90°. Only rays that return confirm air, so
// the house has surroundings, 50 m away.
const world = worldOf(await loadScene(HOUSE), 50);
const rays = lidarRays({ rings: 32, fieldDegrees: 90, columns: 625 });
const sweep = ({ x, y, z, yaw }: Pose) => capture(world, rays, [x, y, z + 0.7], yaw, 0, () => 0.5);

// The lidar cannot see the floor within 0.7 m, so whoever sets the robot down vouches for that.
const map = await createMap({ robot: { length: 0.8, width: 0.4 }, clearStart: 0.8 });
let pose: Pose = { x: 3.5, y: 2, z: 0, yaw: 0 };
let walked = 0;
for (;;) {
  await map.integrate({ ...sweep(pose), robotPose: pose });
  const { status, poses } = await map.explore(pose);
  const area = map.mesh.summary.area.largestComponent;
  console.log(
    `${status}: ${area.toFixed(0)} m² mapped after ${walked.toFixed(1)} m, at a height of ${pose.z.toFixed(1)} m`,
  );
  if (status !== 'ok') break;
  // Your controller follows the path here, until the next sweep.
  for (const next of resample(poses, 0.1, 0.2).slice(0, 6)) {
    walked += Math.hypot(next.x - pose.x, next.y - pose.y);
    pose = next;
  }
}
if (process.argv[2]) await map.save(process.argv[2]);
await map.close();
