// Simulated robots that are steered by nothing but the node's paths.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { LIDAR_HEIGHT, poseStamped, startRobot } from '../../bench/ros/robot.ts';
import { waitFor } from '../../bench/ros/system.ts';
import { capture, lidarRays, worldOf } from '../../examples/sensor.ts';
import { loadMap, loadScene, resample, verify } from '../../host/index.ts';
import { room } from '../helpers/exploring.js';
import {
  argumentsFor,
  goalTopic,
  keepOn,
  now,
  PATIENT,
  PATIENT_MAPPING,
  rosTest,
  watchMapping,
  watchPlans,
} from '../helpers/live-ros.js';
import { build, near, pose } from '../helpers/mesh.js';
import { box, randomOf, sceneOf } from '../helpers/scenes.js';

const HOUSE = await loadScene('examples/house.obj');
const TRUE_MESH = await build(HOUSE);
const START = pose(3.5, 2, 0, Math.PI / 2);
const UPSTAIRS = pose(10.5, 5.8, 2.88, 0);
const RAYS = lidarRays({ rings: 32, fieldDegrees: 90, columns: 400 });
const HOUSE_TRIANGLES = [...HOUSE.indices].flatMap((index) => [...HOUSE.positions.subarray(3 * index, 3 * index + 3)]);

const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);

rosTest('ANYmal maps the house, is sent upstairs, and goes round a crate that was not there', async (ros) => {
  const peer = ros.startPeer();
  if (ros.version === 1) await peer.setParameter('/use_sim_time', true);
  const node = await ros.startNode(...PATIENT, ...argumentsFor(ros, { isSimulated: true }));
  const clock = await peer.advertise('/clock', 'rosgraph_msgs/msg/Clock');
  const robot = await startRobot(peer, { world: 'odom', baseHeight: 0.45, cloudDelivery: 'reliable' });
  const sendGoal = await peer.advertise(goalTopic(ros), 'geometry_msgs/msg/PoseStamped');
  const plans = await watchPlans(peer);
  const health = await watchMapping(peer);

  const random = randomOf(1);
  let world = worldOf(HOUSE);
  let time = 100;
  let scans = 0;
  const standAt = async ({ x, y, z, yaw }, looks = true) => {
    time += 0.1;
    await clock({ clock: time });
    await robot.publishPose({ x, y, z, yaw }, time);
    if (!looks) return;
    await robot.publishCloud(capture(world, RAYS, [x, y, z + LIDAR_HEIGHT], yaw, 0, random).points, time);
    // The node drops none of four scans. So however slow the machine, it uses all, and the robot stays near its map.
    if (++scans % 4 === 0) await waitFor('the map to catch up', () => health['scans used'] === scans);
  };

  // It is driven up by hand, and back down. To save time, it scans less often on level floors than a real one would.
  const tour = [START];
  const strideAt = ({ z }) => (z > 0.1 && z < UPSTAIRS.z - 0.1 ? 0.15 : 0.35);
  for (const place of resample(TRUE_MESH.plan(START, UPSTAIRS).poses, 0.1))
    if (apart(place, tour.at(-1)) > strideAt(place)) tour.push(place);
  for (const place of tour) await standAt(place);
  for (const place of tour.toReversed()) await standAt(place, false);
  for (let i = 0; i < 3; i++) await standAt(START);
  await node.says(/Mapping in the frame odom[^]*base_link is about 0\.4\d m above the ground/);

  await sendGoal(poseStamped(UPSTAIRS, 'odom'));
  await plans.status(/^ok:/);
  const first = await plans.path((poses) => poses.length);
  const { x, y } = first.findLast((each) => apart(each, UPSTAIRS) > 1.8);
  const withCrate = sceneOf([...HOUSE_TRIANGLES, ...box([x - 0.2, x + 0.2], [y - 0.2, y + 0.2], [2.88, 3.5])]);
  world = worldOf(withCrate);
  assert.ok((await verify(TRUE_MESH, withCrate, { path: first })).collisions > 0);

  const travelled = [START];
  for (let step = 0; step < 400 && !plans.statuses.at(-1).startsWith('arrived'); step++) {
    const path = plans.paths.at(-1);
    const here = travelled.at(-1);
    const offsets = path.map((each) => apart(each, here) + Math.abs(Math.sin((each.yaw - here.yaw) / 2)));
    const nearest = offsets.indexOf(Math.min(...offsets));
    travelled.push(...path.slice(nearest + 1, nearest + 4));
    // Downstairs, there is nothing new to see.
    await standAt(travelled.at(-1), here.z > 1.5 || step % 8 === 0);
  }
  await plans.status(/^arrived:/);
  near(apart(travelled.at(-1), UPSTAIRS), 0, 0.3);
  const { collisions, unsupported } = await verify(TRUE_MESH, withCrate, { path: travelled });
  assert.equal([collisions, unsupported], [0, 0]);

  assert.is(await node.stop(), 0);
  const [saved] = readdirSync(join(ros.home, 'se2nav'));
  const map = await loadMap(join(ros.home, 'se2nav', saved));
  assert.is(map.mesh.plan(START, UPSTAIRS).status, 'ok');
  await map.close();
});

rosTest('a robot that is set down in a corridor confirms its way to a goal that it has not seen', async (ros) => {
  await ros.startNode('--clear-start', '1', '--partial', '--max-range', '3', ...PATIENT_MAPPING);
  const peer = ros.startPeer();
  const robot = await startRobot(peer, { baseHeight: 0.45, cloudDelivery: 'reliable' });
  const sendGoal = await peer.advertise(goalTopic(ros), 'geometry_msgs/msg/PoseStamped');
  const plans = await watchPlans(peer);
  const [corridor, random] = [room([-1.5, 6], [-1, 1]), randomOf(1)];
  const rays = lidarRays({ rings: 32, fieldDegrees: 90, columns: 600 });
  const health = await watchMapping(peer);
  let here = pose(0, 0);
  let scans = 0;
  const stopRobot = keepOn(async () => {
    here = { ...(plans.paths.at(-1)?.findLast((each) => apart(each, here) < 0.25) ?? here), z: 0 };
    const sweep = capture(corridor, rays, [here.x, here.y, LIDAR_HEIGHT], here.yaw, 0, random);
    const time = now();
    await robot.publishPose(here, time);
    await robot.publishCloud(sweep.points, time);
    if (++scans % 4 === 0) await waitFor('the map to catch up', () => health['scans used'] === scans);
  });
  await sendGoal(poseStamped(pose(5, 0)));
  await plans.status(/^arrived:/);
  await stopRobot();
  near(here.x, 5, 0.2);
  assert.ok(plans.paths.find((poses) => poses.length).at(-1).x < 3);
});

test.run();
