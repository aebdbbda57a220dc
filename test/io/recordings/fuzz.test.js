// Damaged input is either read or refused with a NavMeshError. FUZZ_SEEDS runs more than the usual share.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseIntrinsics } from '../../../host/io/recordings/intrinsics.ts';
import { readCameraInfo, readDepthImage } from '../../../host/io/recordings/ros/camera-messages.ts';
import { readCustomMsg, readPointCloud2 } from '../../../host/io/recordings/ros/cloud-messages.ts';
import { parseTrajectory } from '../../../host/io/recordings/trajectory.ts';
import { scratch } from '../../helpers/files.js';
import { at, readAll } from '../../helpers/recordings.js';
import { bagOf, cameraInfo, cloud, db3Of, encode, image, livox, mcapOf, odometry, tf } from '../../helpers/ros.js';
import { randomOf } from '../../helpers/scenes.js';
import { logOf } from '../../helpers/sqlite.js';

const SEEDS = Number(process.env.FUZZ_SEEDS ?? 100);
const TELLING_BYTES = [0, 1, 0x7f, 0x80, 0xff, ...Buffer.from(' \n,;:#-.e[{"9')];

function mutate(original, seed) {
  const random = randomOf(seed);
  const below = (limit) => Math.floor(random(0, limit));
  let bytes = Buffer.from(original);
  for (let edits = 1 + below(3); edits > 0; edits--) {
    // Padding is passed over, so that the edits land on something.
    let place = below(bytes.length);
    for (let tries = 0; tries < 5 && !bytes[place]; tries++) place = below(bytes.length);
    const kind = random();
    if (kind < 0.1) bytes = bytes.subarray(0, place);
    else if (kind < 0.2) bytes = Buffer.concat([bytes.subarray(0, place), bytes.subarray(below(bytes.length))]);
    else bytes[place] = kind < 0.6 ? below(256) : TELLING_BYTES[below(TELLING_BYTES.length)];
  }
  return bytes;
}

async function survives(original, read) {
  await read(Buffer.from(original));
  for (let seed = 0; seed < SEEDS; seed++) {
    try {
      await read(mutate(original, seed));
    } catch (error) {
      assert.is(error.name, 'NavMeshError', `seed ${seed}: ${error.stack}`);
    }
  }
}

test('damaged trajectories and intrinsics are read or refused', async () => {
  for (const text of ['t,x,y,z,qw,qx,qy,qz\n1,2,3,4,1,0,0,0\n2,2,3,4,1,0,0,0', '1 0 0 5 0 1 0 6 0 0 1 7\n'])
    await survives(text, (bytes) => parseTrajectory(bytes.toString(), () => {}));
  for (const text of ['5 0 3\n0 5 2\n0 0 1', 'width: 6\nheight: 4\nK: {data: [5, 0, 3, 0, 5, 2, 0, 0, 1]}\nD: [0.1]'])
    await survives(text, (bytes) => parseIntrinsics(bytes.toString()));
});

test('damaged clouds, images and calibrations are read or refused', async () => {
  const cases = [
    [cloud('/a', 'f', 1, [1, 2, 3, 4, 5, 6]), readPointCloud2],
    [livox('/a', 'f', 1, [1, 2, 3, 4, 5, 6]), readCustomMsg],
    [image('/a', 'f', 1, [[1, 2]]), (message) => readDepthImage(message, 1000)],
    [cameraInfo('/a', 'f', { width: 2, height: 2, k: [2, 0, 1, 0, 2, 1, 0, 0, 1] }), readCameraInfo],
  ];
  for (const [message, read] of cases) {
    for (const encoding of ['ros1', 'cdr']) {
      const channel = { topic: '/a', type: message[1], encoding };
      await survives(encode(message, encoding === 'cdr').data, (bytes) => read({ channel, read: () => bytes }));
    }
  }
});

test('damaged MCAP, SQLite, write-ahead logs and ROS 1 bags are read or refused', async () => {
  const messages = [
    tf('/tf_static', 'base', 'lidar', 0, at(1)),
    ...[1, 2].map((time) => odometry('/odom', 'odom', 'base', time, at(time))),
    cloud('/points', 'lidar', 1.5, Array(150).fill(1)),
  ];
  const database = db3Of(messages);
  for (const file of [database, bagOf(messages), await mcapOf(messages, true)])
    await survives(file, (bytes) => readAll(scratch('damaged', bytes)));
  await survives(logOf(database, db3Of(messages)), (bytes) => {
    scratch('logged.db3-wal', bytes);
    return readAll(scratch('logged.db3', database));
  });
});

test.run();
