import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { encode } from 'fast-png';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cameraRays, capture } from '../../examples/sensor.ts';
import { compose, IDENTITY, invert, matrixOf } from '../../host/base/transform.ts';
import { loadMesh, loadScene } from '../../host/index.ts';
import { block, slab } from '../helpers/exploring.js';
import { nodeArguments, pcdOf, runProgram, scratch } from '../helpers/files.js';
import { build, near, pose } from '../helpers/mesh.js';
import { bagOf, cloud, mcapOf, odometry, tf } from '../helpers/ros.js';
import { randomOf } from '../helpers/scenes.js';
import { se2nav } from '../helpers/warm-command.js';

// A camera 1 m up moves along x at 1 m/s, toward a post at (2.5, 1). The rays to a wall behind that show the air.
const WORLD = [slab([-9, 9], [-9, 9]), block([2.4, 2.6], [0.9, 1.1], 1), block([5, 5.2], [-9, 9])];
const FRAMES = Array.from({ length: 6 }, (_, i) =>
  capture(WORLD, cameraRays(100), [0.2 * i, 0, 1], 0, 0.6, randomOf(i)),
);
const MOUNT = { position: [0.3, 0, 1], orientation: FRAMES[0].pose.orientation };
const OUTPUT = scratch('streamed.se2nav');

async function streams(args, frames = FRAMES.length) {
  const result = se2nav('stream', ...args, '-o', OUTPUT, '--json');
  assert.equal([result.status, result.status ? result.stderr : result.json().frames], [0, frames]);
  const mesh = await loadMesh(OUTPUT);
  near(mesh.probe(pose(2, -0.3)).z ?? 9, 0, 0.01);
  assert.ok(mesh.isValid(pose(2.2, 0.5)));
  assert.not(mesh.isPathValid([pose(2.2, 0.8)], { assume: true }));
  return { ...result, mesh };
}

function folderOf(name, files) {
  mkdirSync(scratch(name));
  for (const [file, contents] of files) scratch(`${name}/${file}`, contents);
  return scratch(name);
}

const rowsOf = ({ position, orientation }) =>
  position.map((shift, row) => [...matrixOf(orientation).slice(3 * row, 3 * row + 3), shift].join(' '));
const tum = (poses) =>
  `# t x y z qx qy qz qw\n${poses.map(({ position, orientation }, i) => `${[i, ...position, ...orientation].join(' ')}\n`).join('')}`;
const CLOUDS = folderOf(
  'clouds',
  FRAMES.map(({ points }, i) => [`scan${7 + i}.pcd`, pcdOf(points)]),
);
const POSES = FRAMES.map((frame) => frame.pose);

test('clouds with TUM poses are mapped, and the exported surface builds nearly the same mesh', async () => {
  const { json, mesh } = await streams([
    CLOUDS,
    '--trajectory',
    scratch('tum.txt', tum(POSES)),
    '--surface',
    scratch('surface.ply'),
    '--save-map',
    scratch('saved.se2map'),
  ]);
  assert.ok(json().update.maxMs >= json().update.meanMs && json().area.total > 5);
  const ofSurface = await build(await loadScene(scratch('surface.ply'), { up: 'z' }));
  assert.equal([ofSurface.isValid(pose(2.2, 0.5)), ofSurface.isValid(pose(2.2, 0.8))], [true, false]);
  assert.ok(ofSurface.summary.area.total > mesh.summary.area.total / 2);
  await streams(
    [
      folderOf('one', [['0.pcd', pcdOf([])]]),
      '--trajectory',
      scratch('one.txt', tum([IDENTITY])),
      '--resume',
      scratch('saved.se2map'),
    ],
    1,
  );
});

test('KITTI poses in a world that is not level are mapped, given gravity', async () => {
  const tilt = { ...IDENTITY, orientation: [Math.sin(0.3), 0, 0, Math.cos(0.3)] };
  const kitti = POSES.map((each) => rowsOf(compose(tilt, each)).join(' ')).join('\r\n');
  await streams([
    CLOUDS,
    '--trajectory',
    scratch('kitti.txt', kitti),
    '--gravity',
    `0,${Math.sin(0.6)},${-Math.cos(0.6)}`,
  ]);
});

test('depth images with intrinsics and a pose each are mapped, with the ground that is vouched for', async () => {
  const optical = { ...IDENTITY, orientation: [-0.5, 0.5, -0.5, 0.5] };
  const files = FRAMES.flatMap(({ points, pose: at }, i) => {
    const data = Uint16Array.from({ length: 7500 }, (_, pixel) => Math.round(1000 * points[3 * (7499 - pixel)]));
    const image = encode({ width: 100, height: 75, depth: 16, channels: 1, data });
    return [
      [`f${i}.depth.png`, image],
      [`f${i}.pose.txt`, [...rowsOf(compose(at, optical)), '0 0 0 1'].join('\n')],
    ];
  });
  const { mesh } = await streams([
    folderOf('depth', [...files, ['camera-intrinsics.txt', '50 0 49.5\n0 50 37\n0 0 1']]),
    '--sensor-at',
    '0.3,0,1',
    '--clear-start=0.8',
  ]);
  assert.ok(mesh.isValid(pose(-0.3, 0)));
  assert.match(se2nav('stream', CLOUDS, '--clear-start=1').stderr, /give --base-frame or --sensor-at/);
});

/** The base's poses fall between the clouds' stamps, and come later in the file. */
function messagesWith(moving, topic) {
  const baseAt = (time) => compose({ ...POSES[0], position: [time - 100, 0, 1] }, invert(MOUNT));
  return [
    ...FRAMES.map(({ points }, i) => cloud('/points', 'camera', 100 + 0.2 * i, points)),
    tf('/tf_static', 'base', 'camera', 0, MOUNT),
    ...[99.5, 100.5, 101.5].map((time) => moving(topic, '/odom', 'base', time, baseAt(time))),
  ];
}

test('ROS 2 MCAP with tf, ROS 1 MCAP with odometry, and a bag are mapped with interpolated poses', async () => {
  const { mesh, json } = await streams([
    scratch('two.mcap', await mcapOf(messagesWith(tf, '/tf'), true)),
    '--base-frame',
    'base',
    '--clear-start=0.8',
  ]);
  assert.ok(mesh.isValid(pose(-0.3, 0)));
  assert.equal([json().topic, json().chain, json().poseTopics], ['/points', ['odom', 'base', 'camera'], ['/tf']]);
  await streams([scratch('one.mcap', await mcapOf(messagesWith(odometry, '/odom'), false))]);
  await streams([scratch('one.bag', bagOf(messagesWith(tf, '/tf')))]);
});

test('with several cloud topics the error lists them, and a recording that is cut short is still used', async () => {
  const bytes = await mcapOf(
    [
      ...messagesWith(tf, '/tf').toReversed(),
      cloud('/rear', 'camera', 100, FRAMES[0].points),
      cloud('/rear', 'camera', 100, FRAMES[0].points),
    ],
    true,
  );
  const refused = se2nav('stream', scratch('both.mcap', bytes), '-o', OUTPUT);
  assert.is(refused.status, 1);
  assert.match(
    refused.stderr,
    /^error: .*both\.mcap: choose its PointCloud2 topic with --topic, from \/points, \/rear\n$/,
  );
  assert.match(
    (await streams([scratch('cut.mcap', bytes.subarray(0, -60_000)), '--topic', '/points'])).stderr,
    /cut short/,
  );
});

test('a bad pose or frame is reported and skipped, and poses that do not match the frames are refused', async () => {
  const folder = folderOf('flawed', [
    ...FRAMES.map(({ points }, i) => [`${i}.pcd`, pcdOf(points)]),
    ['6.pcd', 'rubbish'],
    ['7.pcd', pcdOf([1, 0, 0])],
  ]);
  const poses = scratch('flawed.txt', tum([...POSES, IDENTITY, { ...IDENTITY, position: [NaN, 0, 0] }]));
  const { stderr, json } = await streams([folder, '--trajectory', poses]);
  assert.is(json().skipped, 2);
  assert.match(stderr, /^Skipping .*6\.pcd: its header has no DATA.*\nSkipping .*7\.pcd: pose\.position/);
  assert.match(se2nav('stream', CLOUDS, '--trajectory', poses, '-o', OUTPUT).stderr, /6 frames and .* has 8 poses/);
});

test('zeros before a position fix are skipped, and the rest is mapped', async () => {
  const fixes = POSES.map((each) => compose({ ...IDENTITY, position: [500_000, 5_200_000, 0] }, each));
  const poses = scratch('utm.txt', tum([IDENTITY, IDENTITY, ...fixes.slice(2)]));
  const { stderr, json } = se2nav('stream', CLOUDS, '--trajectory', poses, '-o', OUTPUT, '--json');
  assert.equal([json().frames, json().skipped], [4, 2]);
  assert.match(stderr, /scan7\.pcd: its position is zero/);
  assert.ok((await loadMesh(OUTPUT)).isValid(pose(500_002.2, 5_200_000)));
});

test('the summary prints the chain of frames, and a sensor that never moves is warned of', () => {
  const clouds = [1, 2].map((time) => cloud('/points', 'camera', time, FRAMES[0].points));
  const bag = scratch('still.bag', bagOf([tf('/tf_static', 'base', 'camera', 0, MOUNT), ...clouds]));
  // This one is a process, which must end by itself.
  const { status, stdout, stderr } = runProgram(['host/cli.ts', 'stream', bag, '-o', OUTPUT]);
  assert.is(status, 0);
  assert.match(stdout, /Poses +base → camera, from \/tf\n/);
  assert.match(stderr, /never moves/);
});

test('Ctrl-C saves what was mapped', async () => {
  const files = Array.from({ length: 400 }, (_, i) => [
    `${i}.pcd`,
    i === 6 ? 'a sign of life' : pcdOf(FRAMES[i % 6].points),
  ]);
  const poses = scratch('long.txt', tum(files.map((_, i) => POSES[i % 6])));
  const args = ['host/cli.ts', 'stream', folderOf('long', files), '--trajectory', poses, '-o', scratch('part.se2nav')];
  const child = spawn(process.execPath, nodeArguments(args));
  child.stderr.on('data', (text) => text.includes('Skipping') && child.kill('SIGINT'));
  assert.equal(await once(child, 'close'), [130, null]);
  assert.ok((await loadMesh(scratch('part.se2nav'))).isValid(pose(2, -0.3)));
});

test('a finished cloud builds: stairs are climbed, a tenth of the floor may be missing, and a pole stays', async () => {
  const random = randomOf(1);
  const heightAt = (x) => 0.15 * Math.min(Math.max(Math.ceil((x - 3) / 0.3), 0), 5);
  const points = [];
  for (let cell = 0; cell < 70 * 30; cell++) {
    if (random() < 0.1 && cell % 70 < 28) continue;
    for (let i = 0; i < 16; i++) {
      const [x, y] = [
        0.1 * (cell % 70) + 0.025 * ((i % 4) + 0.5),
        0.1 * Math.floor(cell / 70) + 0.025 * ((i >> 2) + 0.5),
      ];
      points.push(x, y, heightAt(x) + random(-0.005, 0.005));
    }
  }
  for (let z = 0; z < 1.5; z += 0.04) points.push(1.5, 0.7, z);
  const mesh = await build(await loadScene(scratch('map.pcd', pcdOf(points))));
  const { status, poses } = mesh.plan(pose(0.8, 2), pose(6, 2, 0.75));
  assert.equal([status, mesh.probe(pose(1.5, 0.8)).z], ['ok', null]);
  for (const { x, z } of poses) near(z, heightAt(x), 0.16);
});

test.run();
