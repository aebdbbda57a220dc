import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch } from '../../helpers/files.js';
import { at, folderWith, readAll, refuses } from '../../helpers/recordings.js';
import { bagOf, cameraInfo, cloud, db3Of, image, livox, mcapOf, tf } from '../../helpers/ros.js';
import { logOf } from '../../helpers/sqlite.js';

const POINTS = Array.from({ length: 600 }, (_, i) => i);
const POSES = [1, 2, 3].map((time) => tf('/tf', 'odom', 'lidar', time, at(time)));
const MESSAGES = [...POSES, ...[1.5, 2, 2.5].map((time) => cloud('/points', 'lidar', time, POINTS))];

/** A zstd frame of one block that is stored as it is. */
function zstdOf(bytes) {
  const header = Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 7 << 3, 0, 0, 0]);
  header.writeUIntLE((bytes.length << 3) | 1, 6, 3);
  return Buffer.concat([header, bytes]);
}

const metadataOf = (...files) => `rosbag2_bagfile_information:\n  relative_file_paths: [${files}]\n`;

async function readsWhole(path) {
  const { sensors, points, warnings } = await readAll(path);
  assert.equal(
    [sensors.map(([x]) => x), points],
    [
      [1.5, 2, 2.5],
      [POINTS, POINTS, POINTS],
    ],
  );
  return warnings;
}

test('frames come in order of time from every format, whatever the order in the file', async () => {
  const backward = MESSAGES.toReversed();
  for (const bytes of [bagOf(backward), db3Of(backward), await mcapOf(backward, true)])
    assert.is(await readsWhole(scratch('lone', bytes)), '');
});

test('a rosbag2 folder may be split, and compressed by file or by message', async () => {
  for (const write of [db3Of, (messages) => mcapOf(messages, true)]) {
    const files = {
      'a_0.db3.zstd': zstdOf(await write(MESSAGES.slice(0, 4))),
      'a_1.db3.zstd': zstdOf(await write(MESSAGES.slice(4))),
    };
    assert.is(await readsWhole(folderWith({ ...files, 'metadata.yaml': metadataOf(...Object.keys(files)) })), '');
  }
  const byMessage = { 'a.db3': db3Of(MESSAGES, zstdOf), 'metadata.yaml': metadataOf('old/a.db3', 'b.db3') };
  assert.match(await readsWhole(folderWith(byMessage)), /b\.db3, listed in metadata\.yaml, cannot be found/);
});

test('a killed recorder leaves no metadata, and a log of which the committed part counts', async () => {
  const log = logOf(db3Of(MESSAGES), db3Of(POSES));
  const files = { 'a_0.db3': db3Of(POSES), 'a_0.db3-wal': log, 'a_0.db3.zstd': 'unfinished', 'a_1.db3': '' };
  assert.match(await readsWhole(folderWith(files)), /no metadata\.yaml[^]*a_1\.db3 is cut short/);
});

test('a ROS 1 bag that lost its index is read', async () => {
  // The connections are moved from the index to the front, where a recorder also writes them.
  const bag = bagOf(MESSAGES);
  const field = bag.indexOf('index_pos=') + 'index_pos='.length;
  const index = bag.readUInt32LE(field);
  const start = 13 + 4096;
  bag.writeUInt32LE(0, field);
  const unclosed = Buffer.concat([bag.subarray(0, start), bag.subarray(index), bag.subarray(start, index - 5)]);
  assert.match(await readsWhole(scratch('a.bag.active', unclosed)), /cut short/);
});

test('Livox messages are read, with a definition and without', async () => {
  const messages = [...POSES, ...[1.5, 2, 2.5].map((time) => livox('/livox/lidar', 'lidar', time, POINTS))];
  for (const write of [bagOf, db3Of]) await readsWhole(scratch('livox', write(messages)));
});

const DEPTHS = [
  [2, 0],
  [NaN, 4],
];
const INFO = { width: 2, height: 2, k: [2, 0, 0.5, 0, 1, 0.5, 0, 0, 1] };
const SEEN = [[-0.5, -1, 2, 0, 0, 0, 0, 0, 0, 1, 2, 4]];
const readDepth = (...messages) => readAll(scratch('depth.db3', db3Of(messages)));

test('depth images are read in every encoding and byte order, with padded rows', async () => {
  const colour = [
    image('/rgb/image', 'eye', 1, DEPTHS, 'rgb8'),
    cameraInfo('/rgb/camera_info', 'eye', { ...INFO, width: 9 }),
  ];
  for (const encoding of ['16UC1', 'mono16', '32FC1']) {
    for (const isBigEndian of [false, true]) {
      const depth = image('/depth/image', 'eye', 1, DEPTHS, encoding, isBigEndian);
      assert.equal((await readDepth(...colour, depth, cameraInfo('/depth/camera_info', 'eye', INFO))).points, SEEN);
    }
  }
});

test('CameraInfo gives P to rectified images, allows for binning, and must fit the image', async () => {
  const depth = image('/image_rect', 'eye', 1, DEPTHS);
  const binned = {
    ...INFO,
    width: 4,
    height: 4,
    binning_x: 2,
    binning_y: 2,
    d: [0.3],
    p: [4, 0, 1, 0, 0, 2, 1, 0, 0, 0, 1, 0],
  };
  assert.equal((await readDepth(depth, cameraInfo('/camera_info', 'eye', binned))).points, SEEN);
  await refuses(readDepth(depth, cameraInfo('/camera_info', 'eye', { ...INFO, width: 4 })), /2 × 2, .* for 4 × 2/);
  await refuses(readDepth(depth), /CameraInfo .* --intrinsics/);
});

test.run();
