import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { apply } from '../../../host/base/transform.ts';
import { readTrajectory } from '../../../host/io/recordings/trajectory.ts';
import { readSensorTrack } from '../../../host/io/scenes/sensor-track.ts';
import { pcdOf } from '../../helpers/files.js';
import { folderWith, readAll, refuses, rounded } from '../../helpers/recordings.js';

const ignore = () => {};
const QUARTER = Math.PI / 2;
/** Every keyframe sees one point, 1 m ahead. The sensor faces +y, at x = 5 and then at x = 6. */
const SCAN = pcdOf([1, 0, 0]);
const HITS = [5, 6].map((x) => [x, 3, 0.5]);
const TIMES = [1_700_000_000.05, 1_700_000_003.5];
const matrixAt = (x, joint = ' ') => [`0 -1 0 ${x}`, '1 0 0 2', '0 0 1 0.5'].join(joint);
const hdlData = (stamp, x) =>
  `stamp ${stamp}\nestimate\n${matrixAt(x, '\n')}\n0 0 0 1\nodom\n${matrixAt(99, '\n')}\n0 0 0 1\naccum_distance 0\nid 4\n`;

const HDL = {
  '000000/data': hdlData('1700000000 50000000', 5),
  '000000/cloud.pcd': SCAN,
  '000001/data': hdlData('1700000003 500000000', 6),
  '000001/cloud.pcd': SCAN,
};
const SC_LIO_SAM = {
  'Scans/000000.pcd': SCAN,
  'Scans/000001.pcd': SCAN,
  'optimized_poses.txt': `${matrixAt(5)}\n${matrixAt(6)}\n`,
  'times.txt': TIMES.join('\n'),
  'cloudGlobal.pcd': pcdOf([9, 9, 9]),
};
const HBA = {
  'pcd/0.pcd': SCAN,
  'pcd/1.pcd': SCAN,
  'pose.json': '5 2 0.5 0.707107 0 0 0.707107\n6 2 0.5 0.707107 0 0 0.707107',
};

function treeWith(files) {
  const folder = folderWith({});
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

test('keyframe folders play without options, also as Windows saves their text', async () => {
  const onWindows = (text) => (typeof text === 'string' ? `\uFEFF${text.replaceAll('\n', ' \r\n\r\n')}` : text);
  for (const [files, times] of [
    [HDL, TIMES],
    [SC_LIO_SAM, TIMES],
    [HBA, [undefined, undefined]],
  ]) {
    for (const save of [(text) => text, onWindows]) {
      const folder = treeWith(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, save(text)])));
      const { hits, warnings } = await readAll(folder);
      assert.equal([hits, warnings], [HITS, '']);
      const rows = await readTrajectory(folder, ignore);
      assert.equal(
        rows.map(({ time }) => time),
        times,
      );
    }
  }
});

test('keyframes take their poses by number if there are more of either, but not from another trajectory', async () => {
  const late = await readAll(treeWith({ ...SC_LIO_SAM, 'Scans/000002.pcd': SCAN }));
  assert.equal(late.hits, HITS);
  assert.match(late.warnings, /3 keyframes and 2 poses; 2 are matched/);
  const thinned = treeWith({ 'pcd/1.pcd': SCAN, 'pose.json': HBA['pose.json'] });
  assert.equal((await readAll(thinned)).hits, [HITS[1]]);
  await refuses(readAll(thinned, { trajectory: treeWith(HDL) }), /1 frames and .* has 2 poses/);
});

test('a cloud of poses turns by roll, then pitch, then yaw', async () => {
  const names = ['x', 'y', 'z', 'intensity', 'roll', 'pitch', 'yaw', 'time'];
  const values = [1, 2, 3, 0, QUARTER, QUARTER / 3, QUARTER, TIMES[0]];
  const header = `FIELDS ${names.join(' ')}\nSIZE${' 8'.repeat(8)}\nPOINTS 1\nDATA`;
  const bytes = Buffer.from(Float64Array.from(values).buffer);
  const sizes = Buffer.from(Uint32Array.of(66, 64).buffer);
  const literal = (start) => [Buffer.of(31), bytes.subarray(start, start + 32)];
  const properties = names.map((name) => `property double ${name}\n`).join('');
  const folder = treeWith({
    'transformations.pcd': Buffer.concat([Buffer.from(`${header} binary\n`), bytes]),
    'packed.pcd': Buffer.concat([Buffer.from(`${header} binary_compressed\n`), sizes, ...literal(0), ...literal(32)]),
    'text.pcd': `${header} ascii\n${values.join(' ')}\n`,
    'text.ply': `ply\nformat ascii 1.0\nelement vertex 1\n${properties}end_header\n${values.join(' ')}\n`,
  });
  for (const name of ['', 'packed.pcd', 'text.pcd', 'text.ply']) {
    const [{ time, pose }] = await readTrajectory(join(folder, name), ignore);
    assert.is(time, TIMES[0]);
    // Ahead dips by 30° and swings to +y. Left is rolled upright, and then leans the same way.
    assert.equal(rounded(apply(pose, [1, 0, 0])), [1, 2.866, 2.5], name);
    assert.equal(rounded(apply(pose, [0, 1, 0])), [1, 2.5, 3.866], name);
  }
});

test('positions alone are a track for a build, and no poses for frames', async () => {
  const trajectory = join(treeWith({ 'trajectory.pcd': pcdOf([1, 2, 3]) }), 'trajectory.pcd');
  assert.equal([...(await readSensorTrack(trajectory, []))], [1, 2, 3]);
  await refuses(readAll(folderWith({ '0.pcd': SCAN }), { trajectory }), /trajectory\.pcd has positions but no orient/);
});

test('a damaged keyframe and a folder without poses are named', async () => {
  const cut = treeWith({ ...HDL, '000001/data': HDL['000001/data'].slice(0, 50) });
  await refuses(readAll(cut), /000001.data: it has no "estimate" followed by 16 numbers/);
  await refuses(readTrajectory(folderWith({}), ignore), /has none of optimized_poses\.txt.*name the file/);
});

test.run();
