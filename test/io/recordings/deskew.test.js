import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { apply, compose, transformPoints } from '../../../host/base/transform.ts';
import { openRecording } from '../../../host/io/recordings/recording.ts';
import { Localizer } from '../../../host/ros/localizer.ts';
import { Mapping } from '../../../host/ros/mapping.ts';
import { scratch } from '../../helpers/files.js';
import { at, folderWith } from '../../helpers/recordings.js';
import { cloud, livox, mcapOf, tf } from '../../helpers/ros.js';

const START = 1_700_000_000;
const PERIOD = 0.1;
/** The walls of a square room are this far from its middle. */
const WALL = 5;
const MOUNT = at(0.3, 0, 0.5);
/** In metres. Stamps that are a millisecond apart count as one, and the lidar turns by 1.5 mrad in that time. */
const STRAIGHT = 0.012;
const BENT = 0.3;

/** The robot drives at 1 m/s, and turns at 1.5 rad/s. */
function baseAt(seconds) {
  return { position: [seconds, 0, 0], orientation: [0, 0, Math.sin(0.75 * seconds), Math.cos(0.75 * seconds)] };
}
const lidarAt = (seconds) => compose(baseAt(seconds), MOUNT);
const TICKS = Array.from({ length: 16 }, (_, i) => 0.02 * i - 0.1);
const SECONDS = Array.from({ length: 360 }, (_, i) => (PERIOD * i) / 360);

/** One turn of the lidar. Each point is in the frame that the lidar had when it fired. */
const SWEEP = SECONDS.flatMap((seconds) => {
  const angle = (2 * Math.PI * seconds) / PERIOD;
  const ray = [Math.cos(angle), Math.sin(angle), 0];
  const { position, orientation } = lidarAt(seconds);
  const way = apply({ ...at(0), orientation }, ray);
  const range = Math.min(...[0, 1].map((axis) => (WALL - Math.sign(way[axis]) * position[axis]) / Math.abs(way[axis])));
  return ray.map((part) => range * part);
});

/** How far the farthest point is from a wall. */
function bendOf(pose, points) {
  const world = transformPoints(pose, points);
  return Math.max(
    ...SECONDS.map((_, i) => Math.abs(Math.max(Math.abs(world[3 * i]), Math.abs(world[3 * i + 1])) - WALL)),
  );
}

/** A PointCloud2 with a field of times, of `Type`. */
function timedCloud(name, Type, times, { stamp = START, topic = '/points', frame = 'lidar', points = SWEEP } = {}) {
  const [, type, plain] = cloud(topic, frame, stamp, points);
  const datatype = { Uint32Array: 6, Float32Array: 7, Float64Array: 8 }[Type.name];
  const records = times.flatMap((time, i) => [
    plain.data.subarray(16 * i, 16 * i + 16),
    Buffer.from(Type.of(time).buffer),
  ]);
  const fields = [...plain.fields, { name, offset: 16, datatype, count: 1 }];
  return [topic, type, { ...plain, fields, point_step: 16 + Type.BYTES_PER_ELEMENT, data: Buffer.concat(records) }];
}

async function firstFrameOf(path, options) {
  const notes = [];
  const source = await openRecording(path, options, (line) => notes.push(line));
  const [{ sensor }, points] = [await source.frames[0].poses(), await source.frames[0].points()];
  source.close?.();
  return { bend: bendOf(sensor, points), points: Array.from(points), notes: notes.join('\n') };
}

async function played(message, options = {}, ticks = TICKS, more = []) {
  const poses = ticks.map((seconds) => tf('/tf', 'odom', 'base_link', START + seconds, baseAt(seconds)));
  const messages = [tf('/tf_static', 'base_link', 'lidar', 0, MOUNT), ...poses, ...more, message];
  return firstFrameOf(scratch('sweep.mcap', await mcapOf(messages, true)), options);
}

const VELODYNE = timedCloud('time', Float32Array, SECONDS);

test("walls come out straight with each driver's times, and bent without", async () => {
  const times = (origin, perSecond) => SECONDS.map((seconds) => (origin + seconds) * perSecond);
  const custom = livox('/points', 'lidar', START, SWEEP);
  custom[2].points.forEach((point, i) => (point.offset_time = Math.round(1e9 * SECONDS[i])));
  for (const [driver, message] of Object.entries({
    velodyneFirstPacket: VELODYNE,
    velodyneLastPacket: timedCloud('time', Float32Array, times(-PERIOD, 1), { stamp: START + PERIOD }),
    ouster: timedCloud('t', Uint32Array, times(0, 1e9)),
    hesai: timedCloud('timestamp', Float64Array, times(START, 1)),
    roboSenseLastPoint: timedCloud('timestamp', Float64Array, times(START, 1), { stamp: START + PERIOD }),
    livox: timedCloud('timestamp', Float64Array, times(START, 1e9)),
    custom,
  })) {
    const { bend } = await played(message);
    assert.ok(bend < STRAIGHT, `${driver}: ${bend}`);
    assert.ok((await played(message, { deskew: false })).bend > BENT, driver);
  }
});

test('times that make no sense, or a lack of poses, leave the sweep as it is with a note', async () => {
  const unmoved = (await played(cloud('/points', 'lidar', START, SWEEP))).points;
  for (const change of [() => 0, (t) => t / PERIOD, (t) => 1e6 * t, (t) => t + 5000, (t) => t || NaN]) {
    const { points, notes } = await played(timedCloud('time', Float64Array, SECONDS.map(change)));
    assert.equal(points, unmoved, `${change}`);
    assert.match(notes, /times .* are not deskewed/);
  }
  const { points, notes } = await played(VELODYNE, {}, [-0.1, 0]);
  assert.equal(points, unmoved);
  assert.match(notes, /lack frequent poses/);
});

test('points without a reading, and those that may be on the robot, stay where they are', async () => {
  const near = [0, 0, 0, NaN, NaN, NaN, 0.5, 0, -0.25];
  const times = [...SECONDS.map((seconds) => START + seconds), 0, 0, START + PERIOD];
  const { bend, points } = await played(timedCloud('timestamp', Float64Array, times, { points: [...SWEEP, ...near] }));
  assert.ok(bend < STRAIGHT);
  assert.equal(points.slice(SWEEP.length), near);
});

test("clouds in a world frame or named as deskewed are not corrected again, nor is a localizer's jump motion", async () => {
  const points = SECONDS.flatMap((seconds, i) => apply(lidarAt(seconds), SWEEP.slice(3 * i, 3 * i + 3)));
  const registered = await played(timedCloud('time', Float32Array, SECONDS, { frame: 'odom', points }));
  assert.ok(registered.bend < STRAIGHT);
  const named = await played(
    timedCloud('time', Float32Array, SECONDS, { topic: '/deskewed', points: registered.points }),
  );
  assert.ok(named.bend < STRAIGHT);
  const jump = TICKS.map((seconds) => tf('/tf', 'map', 'odom', START + seconds, at(seconds > 0.05 ? 1 : 0)));
  assert.ok((await played(VELODYNE, {}, TICKS, jump)).bend < STRAIGHT);
});

test("a folder's sweeps are deskewed by a dense trajectory, and not by the poses of keyframes", async () => {
  const rows = SECONDS.map((seconds, i) => `${SWEEP.slice(3 * i, 3 * i + 3).join(' ')} ${seconds}\n`).join('');
  const properties = ['x', 'y', 'z', 'time'].map((name) => `property float ${name}\n`).join('');
  const trajectoryAt = (ticks) => {
    const lines = ticks.map((seconds) => [START + seconds, ...Object.values(lidarAt(seconds)).flat()].join(' '));
    return scratch('poses.txt', lines.join('\n'));
  };
  for (const [extension, header] of Object.entries({
    pcd: 'FIELDS x y z time\nPOINTS 360\nDATA ascii\n',
    ply: `ply\nformat ascii 1.0\nelement vertex 360\n${properties}end_header\n`,
  })) {
    const folder = folderWith({ [`${START}.0.${extension}`]: header + rows });
    assert.ok((await firstFrameOf(folder, { trajectory: trajectoryAt(TICKS) })).bend < STRAIGHT);
    assert.ok((await firstFrameOf(folder, { trajectory: trajectoryAt([-1, 0, 1]) })).bend > BENT);
  }
});

test("the ROS node waits for the pose of a sweep's last point, and maps straight walls", async () => {
  const log = { say() {}, sayOnce() {}, sayRarely() {} };
  const localizer = new Localizer({}, {}, log);
  const stop = new AbortController();
  const bends = [];
  const map = {
    status: { jumps: 0 },
    placement: {},
    mesh: { robot: {} },
    integrate: ({ pose, points }) => bends.push(bendOf(pose, points)),
    update: () => stop.abort(),
  };
  const mapping = new Mapping(map, localizer, { hear() {} }, log);
  const running = mapping.run(stop.signal);
  localizer.frames.addTransform({ parent: 'base_link', child: 'lidar', time: 0, transform: MOUNT, isStatic: true });
  const sweep = () => ({ points: SWEEP, times: SECONDS });
  mapping.add({ topic: '/points', frame: 'lidar', time: START, arrival: performance.now(), isRaw: true, sweep });
  for (const seconds of TICKS) {
    localizer.frames.addTransform({
      parent: 'odom',
      child: 'base_link',
      time: START + seconds,
      transform: baseAt(seconds),
    });
    mapping.wake();
    await new Promise(setImmediate);
  }
  await running;
  assert.is(bends.length, 1);
  assert.ok(bends[0] < STRAIGHT, `${bends}`);
});

test.run();
