import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch } from '../../helpers/files.js';
import { at, readAll, refuses } from '../../helpers/recordings.js';
import { bagOf, cloud, odometry, tf } from '../../helpers/ros.js';

// A robot drives along x at 1 m/s, with a lidar 1 m up that sees a point 2 m to its left.
const cloudsOn = (topic) => [1.5, 2.5].map((time) => cloud(topic, 'lidar', time, [0, 2, 0]));
const CLOUDS = cloudsOn('/points');
const MOUNT = tf('/tf_static', 'base_link', 'lidar', 0, at(0, 0, 1));
const over = (make, topic, parent, child, poseAt = at) =>
  [1, 2, 3].map((time) => make(topic, parent, child, time, poseAt(time)));
const DRIVE = over(tf, '/tf', 'odom', 'base_link');
const ODOMETRY = over(odometry, '/odom', 'odom', 'base_link');
const TRACK = [
  [1.5, 0, 1],
  [2.5, 0, 1],
];

const read = (messages, options) => readAll(scratch('frames.bag', bagOf(messages.flat())), options);
async function follows(messages, options) {
  const result = await read(messages, options);
  assert.equal(result.sensors, TRACK);
  assert.equal(
    result.hits,
    TRACK.map(([x, , z]) => [x, 2, z]),
  );
  return result;
}

test('transforms that tf2 ignores are ignored, and counted', async () => {
  const bad = [
    tf('/tf', '', 'base_link', 1.5, at(9)),
    tf('/tf', '/base_link', 'base_link', 1.5, at(9)),
    tf('/tf', 'odom', 'base_link', 1.5, at(NaN)),
    tf('/tf', 'odom', 'base_link', 1.5, { ...at(3), orientation: [0, 0, 0, 1.01] }),
  ];
  const { warnings } = await follows([bad, [MOUNT], DRIVE, CLOUDS]);
  assert.match(warnings, /no name[^]*own parent[^]*NaN[^]*length 1/);
});

test('the last static transform holds, and each moving sample has its own parent', async () => {
  const early = tf('/tf_static', 'mast', 'lidar', 0, at(0, 0, 5));
  assert.match((await follows([[early, MOUNT], DRIVE, CLOUDS])).warnings, /static transform of lidar changes/);
  const inLift = [2.2, 3].map((time) => tf('/tf', 'lift', 'base_link', time, at(time - 10)));
  await follows([[MOUNT, tf('/tf_static', 'odom', 'lift', 0, at(10))], DRIVE.slice(0, 2), inLift, CLOUDS]);
});

test('a loop is refused unless the world frame is named', async () => {
  const messages = [[MOUNT, tf('/tf_static', 'base_link', 'odom', 0, at(7))], DRIVE, CLOUDS];
  await refuses(read(messages), /loop, lidar in base_link in odom in base_link/);
  await follows(messages, { worldFrame: 'odom' });
});

test('odometry is joined at whichever frame it names, under a mount on /tf and a map above it', async () => {
  await follows([over(tf, '/tf', 'base_link', 'lidar', () => at(0, 0, 1)), ODOMETRY, CLOUDS]);
  await follows([[MOUNT, tf('/tf_static', 'base_footprint', 'base_link', 0, at(0, 0, 0.2))], ODOMETRY, CLOUDS]);
  const imu = tf('/tf_static', 'base_link', 'imu', 0, at(0.5));
  await follows([[MOUNT, imu], over(odometry, '/odom', 'odom', 'imu', (time) => at(time + 0.5)), CLOUDS]);
  const correction = over(tf, '/tf', 'map', 'odom', (time) => at(time / 2));
  const slow = over(odometry, '/odom', 'odom', 'base_link', (time) => at(time / 2));
  assert.equal((await follows([[MOUNT], correction, slow, CLOUDS])).chain, ['map', 'odom', 'base_link', 'lidar']);
});

test('odometry that is named wins over tf, and otherwise tf wins', async () => {
  const slipping = (time) => at(3 * time);
  for (const parent of ['odom', 'map']) {
    const truth = over(odometry, '/slam', parent, 'base_link');
    await follows([[MOUNT], over(tf, '/tf', 'odom', 'base_link', slipping), truth, CLOUDS], { odometry: 'slam' });
  }
  await follows([[MOUNT], DRIVE, over(odometry, '/odom', 'odom', 'base_link', slipping), CLOUDS]);
});

test('a sensor that nothing joins to the robot is refused, until its frame is named', async () => {
  for (const make of [tf, odometry]) {
    const messages = [over(make, '/tf', 'odom', 'body', (time) => at(time, 0, 1)), CLOUDS];
    await refuses(read(messages), /nothing joins the clouds' frame lidar to the robot's, body/);
    await follows(messages, { sensorFrame: 'body' });
  }
});

test("clouds in a world frame are seen from the robot's lidar", async () => {
  const registered = (frame) => [1.5, 2.5].map((time) => cloud('/registered', frame, time, [time, 2, 1]));
  await follows([[MOUNT], DRIVE, registered('odom')]);
  await follows([[MOUNT], ODOMETRY, registered('odom')]);
  await follows([[MOUNT], over(tf, '/tf', 'map', 'odom', () => at(0)), DRIVE, registered('map')]);
  await follows([[MOUNT], over(tf, '/tf', 'start', 'base_link'), registered('start')]);
  await follows([over(odometry, '/Odometry', 'camera_init', '', (time) => at(time, 0, 1)), registered('camera_init')]);
  await refuses(read([registered('map')]), /nothing says where the sensor was/);
});

test('each robot has its own tree', async () => {
  const robot = (name, poseAt) => [
    tf(`/${name}/tf_static`, 'base_link', 'lidar', 0, at(0, 0, 1)),
    ...over(tf, `/${name}/tf`, 'odom', 'base_link', poseAt),
  ];
  const robots = [robot('one', at), robot('two', (time) => at(0, time))];
  await follows([...robots, cloudsOn('/one/lidar/points')]);
  await refuses(read([...robots, CLOUDS]), /--tf, from \/one\/tf, \/two\/tf/);
  await follows([...robots, CLOUDS], { tf: 'one' });
  await follows([[MOUNT], over(tf, '/one/tf', 'odom', 'base_link'), CLOUDS]);
});

test('a cloud on another clock is told when the poses were recorded', async () => {
  await refuses(
    read([[MOUNT, cloud('/points', 'lidar', 500, [1, 0, 0])], DRIVE]),
    /500\.000 s, only from 1\.000 to 3\.000 s/,
  );
});

test.run();
