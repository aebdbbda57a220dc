// The loop on a robot: sense, update the map, plan again, and move. Run it with tsx examples/robot-loop.ts.
import { createMap, type Frame, type Pose, resample } from 'se2-navmesh';
import { type Box, cameraRays, capture } from './sensor.ts';

// These stand in for your drivers: a floor with a crate in the way, and a depth camera 0.8 m up that looks down ahead.
// prettier-ignore
const world: Box[] = [[[-3, 12], [-4, 4], [-1, 0]], [[3.5, 4.3], [-0.6, 0.4], [0, 0.7]]];
const rays = cameraRays();
function sense(robotPose: Pose): Frame {
  const { x, y, z, yaw } = robotPose;
  return { ...capture(world, rays, [x, y, z + 0.8], yaw, 0.7, () => 0.5), robotPose };
}

const goal = { x: 7, y: 0, z: 0 };
let pose: Pose = { x: 0, y: 0, z: 0, yaw: 0 };
const map = await createMap({ robot: 'anymal' });

for (let tick = 0; tick < 200 && Math.hypot(goal.x - pose.x, goal.y - pose.y) > 0.01; tick++) {
  await map.integrate(sense(pose));
  const { mesh } = await map.update();
  // Until the goal has been seen, a partial path leads to the nearest ground that has.
  const { status, poses } = mesh.plan(pose, goal, { partial: true, timeLimit: 100 });
  // Your controller follows the path here. Without one, the robot waits for more frames.
  const [, next] = resample(poses, 0.25, 0.3);
  if (next) pose = next;
  console.log(JSON.stringify({ status, x: pose.x, y: pose.y, z: pose.z, yaw: pose.yaw }));
}
await map.close();
