import { existsSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cloudOf, LIDAR_HEIGHT, poseStamped, startRobot, transformOf } from '../../bench/ros/robot.ts';
import { waitFor } from '../../bench/ros/system.ts';
import { loadMap, loadMesh } from '../../host/index.ts';
import { SilenceWatch } from '../../host/ros/silence.ts';
import { objOf, scratch } from '../helpers/files.js';
import {
  goalTopic,
  keepOn,
  now,
  PATIENT,
  PATIENT_MAPPING,
  posesOf,
  rosTest,
  watchMapping,
  watchPlans,
} from '../helpers/live-ros.js';
import { near, pose } from '../helpers/mesh.js';
import { cloud } from '../helpers/ros.js';
import { floor, rectangle } from '../helpers/scenes.js';

/** A floor 4 m square around a lidar. It shows no air above the lidar, so a taller robot needs --assume. */
const FLOOR = Float32Array.from(
  Array.from({ length: 80 * 80 }, (_, i) => [
    0.05 * (i % 80) - 1.99,
    0.05 * Math.floor(i / 80) - 1.99,
    -LIDAR_HEIGHT,
  ]).flat(),
);
const TF = 'tf2_msgs/msg/TFMessage';

async function reaches(peer, from, to) {
  const request = { start: poseStamped(from), goal: poseStamped(to) };
  return posesOf((await peer.call('/se2nav/make_plan', 'nav_msgs/srv/GetPlan', request)).plan).length > 0;
}

test('a quick sensor counts as silent sooner than a slow one, and none may be silent for over 4 s', () => {
  const isSilent = (period, age) => {
    const watch = new SilenceWatch({ topics: [] });
    for (const time of [-period, 0]) watch.hear({ topic: '/points', time, arrival: 0 });
    return watch.stalenessAt(age) !== undefined;
  };
  assert.equal(
    [isSilent(0.1, 2.1), isSilent(0.1, 2.3), isSilent(1, 3.9), isSilent(60, 4.1)],
    [false, true, false, true],
  );
});

rosTest('a scan waits for late tf, a silent sensor stops the robot, and a saved map goes on', async (ros) => {
  const file = scratch(`late-${ros.version}.se2map`);
  const node = await ros.startNode(
    '--topic',
    'points',
    '--save-map',
    file,
    '--save-every',
    '1',
    '--sensor-timeout',
    '0.5',
    '--assume',
    ...PATIENT,
  );
  const peer = ros.startPeer();
  let robot = await startRobot(peer, { cloudDelivery: 'best effort' });
  const plans = await watchPlans(peer);
  const health = await watchMapping(peer);
  const sendGoal = await peer.advertise(goalTopic(ros), 'geometry_msgs/msg/PoseStamped');

  // The robot's last known pose is far from the one that comes late.
  const time = now();
  await robot.publishPose(pose(3, 0), time - 0.03);
  for (let i = 0; i < 3; i++) await robot.publishCloud(FLOOR, time);
  await node.says(/Mapping in the frame map/);
  await robot.publishPose(pose(0, 0), time);
  const stopRobot = keepOn(() => robot.publishPose(pose(0, 0), now()));
  await waitFor('the floor', () => reaches(peer, pose(-1.1, 0), pose(1, 0)));
  assert.not(await reaches(peer, pose(3, 0), pose(4, 0)));

  await waitFor('silence', () => /the last scan that was used/.test(health.message));
  assert.not(await reaches(peer, pose(0, 0), pose(1, 0)));
  await sendGoal(poseStamped(pose(1, 1)));
  await plans.status(/^no-scan: .*the last scan that was used from \/points is .* s old/);
  assert.equal(plans.paths.flat(), []);
  const stopLidar = keepOn(() => robot.publishCloud(FLOOR, now()));
  await plans.path((poses) => poses.length);
  await stopLidar();
  await plans.path((poses) => !poses.length);
  await plans.status(/^no-scan:/);
  await robot.publishCloud(FLOOR, now() - 60);
  await node.says(/Skipping scans on \/points: no pose of base_link in map was recorded around/);
  await waitFor('the periodic save', () => existsSync(file));
  await stopRobot();
  node.child.kill('SIGHUP');
  assert.is(await node.ended, 0);
  await peer.close();

  const output = scratch(`late-${ros.version}.se2nav`);
  await ros.startNode(file, '-o', output, '--assume', ...PATIENT_MAPPING);
  const later = ros.startPeer();
  robot = await startRobot(later, { cloudDelivery: 'reliable' });
  await waitFor('more floor', async () => {
    const time = now();
    await robot.publishPose(pose(3, 0), time);
    await robot.publishCloud(FLOOR, time);
    return reaches(later, pose(-1, 0), pose(4, 0));
  });
  assert.match((await later.call('/se2nav/save_map', 'std_srvs/srv/Trigger')).message, `Saved ${file}, ${output}`);
  const map = await loadMap(file);
  for (const mesh of [map.mesh, await loadMesh(output)])
    assert.ok(mesh.areConnected(pose(-1, 0), pose(4, 0), { assume: true }));
  await map.close();
});

rosTest('on a prior, the node plans beyond what it has seen, and around what has come', async (ros) => {
  const prior = scratch('hall.obj', objOf(floor([-2, 12], [-0.5, 0.5])));
  await ros.startNode('--topic', 'points', '--prior', prior, ...PATIENT_MAPPING);
  const peer = ros.startPeer();
  const robot = await startRobot(peer, { cloudDelivery: 'reliable' });
  const isOpenWith = (points) => async () => {
    const time = now();
    await robot.publishPose(pose(0, 0), time);
    await robot.publishCloud(points, time);
    return reaches(peer, pose(0, 0), pose(10, 0));
  };
  await waitFor('the far end', isOpenWith(FLOOR));
  const barrier = Array.from({ length: 40 }, (_, i) => [3, 0.05 * i - 1, 0.5 - LIDAR_HEIGHT]).flat();
  await waitFor('the barrier', async () => !(await isOpenWith(Float32Array.from([...FLOOR, ...barrier]))()));
});

rosTest('a lidar and a depth camera map together, with poses from odometry', async (ros) => {
  await ros.startNode(
    '--topic',
    '/points',
    '--topic',
    '/camera/depth',
    '--odometry',
    '/odom',
    '--assume',
    ...PATIENT_MAPPING,
  );
  const peer = ros.startPeer();
  const [odometry, statics, clouds, images, info] = await Promise.all([
    peer.advertise('/odom', 'nav_msgs/msg/Odometry'),
    peer.advertise('/tf_static', TF, 'latched'),
    peer.advertise('/points', 'sensor_msgs/msg/PointCloud2'),
    peer.advertise('/camera/depth', 'sensor_msgs/msg/Image'),
    peer.advertise('/camera/camera_info', 'sensor_msgs/msg/CameraInfo'),
  ]);
  // The camera looks straight down from 2 m, at the 4 m of floor beyond the lidar's.
  const mounts = [
    transformOf('base_link', 'lidar', pose(0, 0, LIDAR_HEIGHT), 0),
    transformOf('base_link', 'camera_optical', pose(3.5, 0, 2), 0),
  ].flatMap(({ transforms }) => transforms);
  mounts[1].transform.rotation = { x: 1, y: 0, z: 0, w: 0 };
  await statics({ transforms: mounts });
  const size = { width: 100, height: 100 };
  const depths = Buffer.from(new Uint16Array(100 * 100).fill(2000).buffer).toString('base64');

  await waitFor('both floors', async () => {
    const stamp = now();
    const header = { frame_id: 'camera_optical', stamp };
    await odometry({
      header: { frame_id: 'odom', stamp },
      child_frame_id: 'base_link',
      pose: { pose: poseStamped(pose(10, 5, 0, Math.PI / 2)).pose },
    });
    await info({ header, ...size, k: [50, 0, 49.5, 0, 50, 49.5, 0, 0, 1] });
    await images({ header, ...size, encoding: '16UC1', step: 200, data: depths });
    await clouds(cloudOf(FLOOR, 'lidar', stamp));
    const request = { goal: poseStamped(pose(10, 9.5), 'odom') };
    const { plan } = await peer.call('/se2nav/make_plan', 'nav_msgs/srv/GetPlan', request);
    return plan.poses.length && plan.header.frame_id === 'odom';
  });
});

rosTest('clouds that a SLAM program has registered in a tilted world give a path in that world', async (ros) => {
  const tilt = 0.6;
  const inWorld = ([x, y, z]) => [x * Math.cos(tilt) + z * Math.sin(tilt), y, z * Math.cos(tilt) - x * Math.sin(tilt)];
  const file = scratch(`tilted-${ros.version}.se2map`);
  const gravity = ['--gravity', `${inWorld([0, 0, -1])}`];
  const node = await ros.startNode(...gravity, '--save-map', file, '--assume', ...PATIENT_MAPPING);
  const peer = ros.startPeer();
  const tf = await peer.advertise('/tf', TF);
  const clouds = await peer.advertise('/cloud_registered', 'sensor_msgs/msg/PointCloud2');
  const points = FLOOR.map((_, i) => inWorld(FLOOR.subarray(i - (i % 3)))[i % 3]);
  const goal = inWorld([1, 1, -LIDAR_HEIGHT]);

  // A request that comes before any scan must not choose the world frame.
  assert.not(await reaches(peer, pose(0, 0), pose(1, 0)));
  const findPath = async () => {
    const time = now();
    const body = transformOf('camera_init', 'body', pose(0, 0), time);
    body.transforms[0].transform.rotation = { x: 0, y: Math.sin(tilt / 2), z: 0, w: Math.cos(tilt / 2) };
    await tf(body);
    await clouds(cloudOf(points, 'camera_init', time));
    const request = { goal: poseStamped(pose(...goal), 'camera_init') };
    const poses = posesOf((await peer.call('/se2nav/make_plan', 'nav_msgs/srv/GetPlan', request)).plan);
    return poses.length && poses;
  };
  const path = await waitFor('a path', findPath);
  for (const [end, [x, y, z]] of [
    [path[0], inWorld([0, 0, -LIDAR_HEIGHT])],
    [path.at(-1), goal],
  ])
    near(Math.hypot(end.x - x, end.y - y, end.z - z), 0, 0.01);
  await node.says(/already in the world frame camera_init; the sensor is taken to be at body/);

  // The saved map knows its frame.
  await node.stop();
  await ros.startNode(file, ...gravity, '--assume', ...PATIENT_MAPPING);
  await waitFor('a path on the saved map', findPath);
});

rosTest("a cloud's labels and a file's zones keep the robot off that ground", async (ros) => {
  const zones = scratch('wet.json', JSON.stringify([{ outline: rectangle([-3, 3], [0.5, 0.6]), speed: 0 }]));
  await ros.startNode(
    '--topic',
    '/points',
    '--robot',
    'go2',
    '--terrain',
    '7=0',
    '--zones',
    zones,
    '--assume',
    ...PATIENT_MAPPING,
  );
  const peer = ros.startPeer();
  const robot = await startRobot(peer);
  const sendCloud = await peer.advertise('/points', 'sensor_msgs/msg/PointCloud2');
  const labels = FLOOR.filter((_, i) => i % 3 === 0).map((x) => (x > 0.5 && x < 0.6 ? 7 : 0));
  const [, , { data, ...layout }] = cloud('/points', 'lidar', 0, FLOOR, labels);
  await waitFor('the floor', async () => {
    const time = now();
    await robot.publishPose(pose(0, 0), time);
    await sendCloud({
      ...layout,
      header: { frame_id: 'lidar', stamp: time },
      data: Buffer.from(data).toString('base64'),
    });
    return reaches(peer, pose(-1, -1), pose(-0.3, -0.3));
  });
  await waitFor('the floor beyond', () => reaches(peer, pose(1.3, -1), pose(1.3, -0.3)));
  for (const goal of [pose(1.3, -1), pose(-1, 1.3)]) assert.not(await reaches(peer, pose(-1, -1), goal));
});

test.run();
