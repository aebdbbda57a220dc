// The loop on a robot: sense, update the map, plan again, and move. Run it with tsx examples/robot-loop.ts.
import { createMap, type Frame, type Plan, type Pose, resample } from 'se2-navmesh';
import { type Box, cameraRays, capture } from './sensor.ts';

const GOAL = { x: 5, y: 0, z: 0 };
/** A real robot cannot wait long for a path. */
const OPTIONS = { partial: true, timeLimit: 200 };
/** In seconds: one turn of the loop, how old the last frame may be, and when to give up. */
const TICK = 0.25;
const SILENCE_LIMIT = 0.3;
const PATIENCE = 60;

// These stand in for your drivers: a room with a crate in the way, and a depth camera that drops out for 2 s.
// It must see the floor just ahead, and the air up to the robot's height. Air is seen only by rays that hit something.
// prettier-ignore
const world: Box[] = [
  [[-2, 6], [-3, 3], [-1, 0]], [[2.5, 3.3], [-0.6, 0.4], [0, 0.7]],
  [[5.8, 6], [-3, 3], [0, 3]], [[-2, 6], [-3, -2.8], [0, 3]], [[-2, 6], [2.8, 3], [0, 3]],
];
const rays = cameraRays(100);
let pose: Pose = { x: 0, y: 0, z: 0, yaw: 0 };

function sense(time: number): Frame | undefined {
  if (time >= 2 && time < 4) return undefined;
  const { x, y, z, yaw } = pose;
  return { ...capture(world, rays, [x, y, z + 0.8], yaw, 0.35, () => 0.5), robotPose: pose, time };
}

/** Your controller goes here. It must stop at the path's end, and at once if the path is empty. */
function drive(poses: Plan['poses']): void {
  pose = resample(poses, 0.01, 0.01).findLast(({ time }) => time <= TICK) ?? pose;
}

// No camera sees the floor around its own feet. With `clearStart`, you vouch that 1 m of it is level and free.
const map = await createMap({ robot: 'anymal', clearStart: 1 });
let lastSeen = -Infinity;
// The planner keeps to this way, where it still holds, so the robot does not change its mind at each turn of the loop.
let previous: Plan['poses'] = [];

for (let time = 0; time < PATIENCE && Math.hypot(GOAL.x - pose.x, GOAL.y - pose.y) > 0.01; time += TICK) {
  const frame = sense(time);
  if (frame && (await map.integrate(frame))) lastSeen = time;
  const { mesh } = await map.update();
  // A blind robot would not notice a new obstacle.
  const isBlind = time - lastSeen > SILENCE_LIMIT;
  const plan = isBlind ? undefined : mesh.plan(pose, GOAL, { ...OPTIONS, previous });
  if (plan) previous = [...plan.poses, ...(plan.ahead ?? [])];

  // Whatever the status, `poses` is all that may be driven. Never drive `ahead`, nor an older path unchecked.
  //   ok            The path ends at the goal.
  //   unconfirmed   It ends where the robot must look again. The next frames lengthen it.
  //   partial       The goal is not mapped yet, or is cut off. The path leads toward it.
  //   any other     There is no path, so the robot stops. If that lasts, call for help.
  drive(plan?.poses ?? []);
  console.log(
    JSON.stringify({ time, status: plan?.status ?? 'blind', x: pose.x, y: pose.y, z: pose.z, yaw: pose.yaw }),
  );
}
drive([]);
await map.close();
