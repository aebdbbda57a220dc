// npm run bench:ros [minutes]: a robot walks up and down the example house with a lidar at 10 Hz, and gets a goal each
// second, all through the ROS that is sourced, or else Debian's ROS 1.
import { setTimeout as sleep } from 'node:timers/promises';
import { BALCONY, HOUSE, YARD } from '../examples/house-tour.ts';
import { capture, lidarRays, worldOf } from '../examples/sensor.ts';
import { seededRandom } from '../host/base/random.ts';
import { createEngine, loadScene, type Pose, resample } from '../host/index.ts';
import { median, printMachine, printTable } from './measure.ts';
import { LIDAR_HEIGHT, poseStamped, startRobot } from './ros/robot.ts';
import { RosSystem } from './ros/system.ts';

interface Diagnostics {
  status: { values: { key: string; value: string }[] }[];
}

interface Path {
  poses: { pose: { position: Pose } }[];
}

/** In milliseconds and metres: 1 m/s at 10 Hz. */
const PERIOD = 100;
const STRIDE = 0.1;
const SCANS_A_GOAL = 10;
const minutes = Number(process.argv[2] ?? 5);

const scene = await loadScene(HOUSE);
const engine = await createEngine({ backend: 'cpu' });
const tour = resample((await engine.build(scene)).plan(YARD, BALCONY).poses, STRIDE, 0.1);
await engine.close();
const [world, rays, random] = [
  worldOf(scene),
  lidarRays({ rings: 32, fieldDegrees: 90, columns: 625 }),
  seededRandom(1),
];
const clouds = tour.map(({ x, y, z, yaw }) => capture(world, rays, [x, y, z + LIDAR_HEIGHT], yaw, 0, random).points);

const ros = await RosSystem.start(process.env.ROS_VERSION === '2' ? 2 : 1);
if (!ros) throw new Error("source ROS, or install Debian's packages as docs/ros.md says");
const node = await ros.startNode('--topic', '/points', '--base-height', '0');
const peer = ros.startPeer();
const robot = await startRobot(peer, { cloudDelivery: 'reliable' });
const sendGoal = await peer.advertise(
  ros.version === 2 ? 'goal_pose' : 'move_base_simple/goal',
  'geometry_msgs/msg/PoseStamped',
);

const reports: Record<string, number>[] = [];
await peer.subscribe('/diagnostics', 'diagnostic_msgs/msg/DiagnosticArray', 'reliable', ({ status }: Diagnostics) => {
  reports.push(
    Object.fromEntries(status.flatMap(({ values }) => values.map(({ key, value }) => [key, Number(value)]))),
  );
});
const answerTimes: number[] = [];
let pathless = 0;
let asked: { goal: Pose; at: number } | undefined;
await peer.subscribe('/se2nav/plan', 'nav_msgs/msg/Path', 'latched', ({ poses }: Path) => {
  const end = poses.at(-1)?.pose.position;
  // A path to the goal before may still be on its way.
  if (!asked || (end && Math.hypot(end.x - asked.goal.x, end.y - asked.goal.y) > 0.5)) return;
  answerTimes.push(performance.now() - asked.at);
  if (!end) pathless++;
  asked = undefined;
});

const scans = Math.round((minutes * 60_000) / PERIOD);
const began = performance.now();
for (let scan = 0; scan < scans; scan++) {
  await sleep(began + scan * PERIOD - performance.now());
  const along = scan % (2 * tour.length);
  const place = Math.min(along, 2 * tour.length - 1 - along);
  const time = Date.now() / 1000;
  void robot.publishPose(tour[place], time);
  void robot.publishCloud(clouds[place] as Float32Array, time);
  if (scan % SCANS_A_GOAL < SCANS_A_GOAL - 1) continue;
  // The goal is a place where the robot has been, and comes at any moment between two scans.
  const goal = tour[Math.floor(random() * Math.min(scan, tour.length))];
  setTimeout(() => {
    asked = { goal, at: performance.now() };
    void sendGoal(poseStamped({ ...goal, z: goal.z + 0.01 }));
  }, random() * PERIOD);
}
await sleep(2500);
await node.stop();
await ros.close();

const column = (key: string, among = reports) => among.flatMap((report) => report[key] ?? []);
const quantile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
const used = reports.at(-1)!['scans used'];
const fifths = [0, 1, 2, 3, 4].map((i) => reports.slice((i * reports.length) / 5, ((i + 1) * reports.length) / 5));
printMachine();
console.log(
  `ROS ${ros.version}, ${process.env.RMW_IMPLEMENTATION ?? 'its default transport'}; ${rays.length} rays a scan`,
);
console.log(`${used} of ${scans} scans were used: ${((100 * used) / scans).toFixed(1)}%`);
console.log(
  `${answerTimes.length} of ${Math.floor(scans / SCANS_A_GOAL)} goals were answered, ${pathless} with an empty path`,
);
printTable([
  ['ms', 'median', 'p99', 'most'],
  ['scan to mesh', median(column('scan to mesh, median (ms)')), '', Math.max(...column('scan to mesh, most (ms)'))],
  ['goal to path', median(answerTimes), quantile(answerTimes, 0.99), Math.max(...answerTimes)],
  ['of that, planning', median(column('plan, median (ms)')), '', Math.max(...column('plan, most (ms)'))],
]);
printTable([
  ['MB, median in each fifth', '1', '2', '3', '4', '5'],
  ...['process (MB)', 'map (MB)'].map((key) => [
    key.split(' ')[0],
    ...fifths.map((fifth) => median(column(key, fifth))),
  ]),
]);
