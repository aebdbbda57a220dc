import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { depthToPoints } from '../../../host/io/recordings/camera.ts';
import { parseIntrinsics } from '../../../host/io/recordings/intrinsics.ts';
import { findStrayPoses } from '../../../host/io/recordings/stray-poses.ts';
import { parseTrajectory } from '../../../host/io/recordings/trajectory.ts';
import { pcdOf, scratch } from '../../helpers/files.js';
import { at, folderWith, readAll, refuses, rounded } from '../../helpers/recordings.js';

const EPOCH = 1_700_000_000;
const ignore = () => {};

/** The x of each frame's pose, once the frames are seen to come in the order of `names`. `rows` are time and x. */
async function positionsOf(names, rows) {
  const folder = folderWith(Object.fromEntries(names.map((name, i) => [`${name}.pcd`, pcdOf([i, 1, 1])])));
  const trajectory = scratch('poses.txt', rows.map(([time, x]) => `${time} ${x} 0 0 0 0 0 1\n`).join(''));
  const { sensors, points } = await readAll(folder, { trajectory });
  assert.equal(
    points.map(([i]) => i),
    [...names.keys()],
  );
  return sensors.map(([x]) => x);
}

test('frames are matched to poses by the times in their names, however those are written', async () => {
  const rows = [0, 0.4, 0.8, 1.2].map((time) => [EPOCH + time, 10 * time]);
  for (const names of [
    ['1700000000.50000000', '1700000000.250000000', '1700000001.0'],
    ['1700000000.050000000', '1700000000.250000000', '1700000001.000000000'],
    ['cloud_1700000000_50000000', 'cloud_1700000000_250000000', 'cloud_1700000001_0'],
    ['1700000000.05', '1700000000.25', '1700000001'],
    ['1700000000050000000', '1700000000250000000', '1700000001000000000'],
    ['os1_1700000000050', 'os1_1700000000250', 'os1_1700000001000'],
  ])
    assert.equal(await positionsOf(names, rows), [0.5, 2.5, 10], names[0]);
  assert.equal(
    await positionsOf(
      ['500000000', '1500000000'],
      [
        [0, 0],
        [1, 1],
        [2, 2],
      ],
    ),
    [0.5, 1.5],
  );
});

test('frames are matched line by line where the times say nothing', async () => {
  assert.equal(
    await positionsOf(
      ['0', '1', '2'],
      [
        [0, 5],
        [0.25, 6],
        [2, 7],
      ],
    ),
    [5, 6, 7],
  );
  for (const times of [
    [0, 1, 2],
    [0, 0, 0],
    [EPOCH, EPOCH + 1, EPOCH + 2],
  ])
    assert.equal(
      await positionsOf(
        ['0.5', '1.0', '1.5'],
        times.map((time, i) => [time, 5 + i]),
      ),
      [5, 6, 7],
    );
  await refuses(
    positionsOf(
      ['0.5'],
      [
        [70, 0],
        [71, 1],
      ],
    ),
    /frames run from 0\.500 .* from 70\.000/,
  );
});

test('columns are found by their names, or by their number', () => {
  const expected = [{ time: EPOCH, pose: { position: [1, 2, 3], orientation: [0, 0, 0.6, 0.8] } }];
  for (const text of [
    '1700000000 1 2 3\t0 0 0.6 0.8 #first',
    'qw;qx;qy;qz;x;y;z;time\n0,8;0;0;0,6;1;2;3;1700000000',
    '# format: t x y z qw qx qy qz\n1700000000 1 2 3 0.8 0 0 0.6',
    'sec,nsec,x,y,z,qx,qy,qz,qw\n1700000000,0,1,2,3,0,0,0.6,0.8',
    '#timestamp [ns], p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z []\n17e17,1,2,3,0.8,0,0,0.6',
    '17e17,1,2,3,0.8,0,0,0.6,0,0,0,0,0,0,0,0,0',
  ])
    assert.equal(parseTrajectory(text, ignore), expected, text);
  assert.throws(() => parseTrajectory('id t x y z roll pitch yaw\n0 0 1 2 3 0 0 1', ignore), /angles/);
  assert.throws(() => parseTrajectory('t,x,y,z,qx,qy,qz,qw\n9,1,2,3,0,0,0,', ignore), /line 2 ends after 7/);
});

test('intrinsics are read from numbers, and from the files of ROS, OpenCV and Open3D', async () => {
  const matrix = '[50, 0, 32, 0, 51, 24, 0, 0, 1]';
  for (const text of [
    '50 51 32 24',
    '50\n51\n32\n24',
    'cx,cy,fx,fy\n32,24,50,51',
    '[[50. 0. 32.]\n [0. 51. 24.]\n [0. 0. 1.]]',
    `image_width: 64\nimage_height: 48\ncamera_matrix:\n  rows: 3\n  data: ${matrix}`,
    `%YAML:1.0\n---\ncamera_matrix: !!opencv-matrix\n  data: ${matrix}`,
    `K: ${matrix}\n---\n`,
    '{"intrinsic_matrix": [50, 0, 0, 0, 51, 0, 32, 24, 1]}',
  ]) {
    const { fx, fy, cx, cy } = await parseIntrinsics(text);
    assert.equal([fx, fy, cx, cy], [50, 51, 32, 24], text);
  }
  await refuses(parseIntrinsics('50 0 0\n0 51 0\n32 24 1'), /transposed/);
});

test('intrinsics for another resolution are refused, and distortion is undone', () => {
  const image = { width: 64, height: 48, depths: new Float32Array(64 * 48).fill(1) };
  assert.throws(() => depthToPoints(image, { fx: 500, fy: 500, cx: 320, cy: 240 }, ignore), /outside the image/);
  assert.throws(() => depthToPoints(image, { fx: 25, fy: 25, cx: 16, cy: 12 }, ignore), /resolution/);
  // The lens shows a ray at 0.5 as 0.5 (1 + 0.4 × 0.5²) = 0.55, which is 22 pixels from the middle.
  const points = depthToPoints(image, { fx: 40, fy: 40, cx: 32, cy: 24, distortion: [0.4] }, ignore);
  const pixel = 24 * 64 + 54;
  assert.equal(rounded(points.subarray(3 * pixel, 3 * pixel + 3)), [0.5, 0, 1]);
});

function straysIn(positions, period) {
  const track = positions.map((x, i) => ({ pose: at(x), time: period && i * period }));
  return [...findStrayPoses(track).keys()].map((point) => track.indexOf(point)).sort();
}

test('zeros before a fix are stray however many they are, and so is a glitch wherever it is', () => {
  assert.equal(straysIn([0, 0, 0, 0, 5e5, 5e5 + 1]), [0, 1, 2, 3]);
  assert.equal(straysIn([0, 0, 40, 40.1, 40.2], 0.1), [0, 1]);
  assert.equal(straysIn([0, 900, 1, 2, 3, 4]), [1]);
  assert.equal(straysIn([1, 1.1, 60, 1.3, 1.4, 1.5, 1e7], 0.1), [2, 6]);
  assert.equal(straysIn([0, 0, 0, 1e6]), [3]);
});

test('a track that starts at the origin, is sparse, pauses or is relocalized loses nothing', () => {
  assert.equal(straysIn([0, 0, 0.1, 0.2], 0.1), []);
  assert.equal(straysIn([0, 150, 300, 450], 0.1), []);
  assert.equal(straysIn([0, 30], 0.1), []);
  assert.equal(straysIn([0, 200, 201, 202], 60), []);
  assert.equal(straysIn([1, 2, 3, 4, 300, 301, 302, 303, 304], 0.1), []);
});

test.run();
