import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadMesh, NavMesh, NavMeshError, saveMesh } from '../../host/index.ts';
import { scratch } from '../helpers/files.js';
import { build, checkInvariants, fails, near, pose, sameBytes } from '../helpers/mesh.js';
import { clutter, L_SHAPE, randomOf } from '../helpers/scenes.js';

const MESH = await build(clutter(1, { side: 3, things: 2 }), {
  robot: { ...L_SHAPE, name: 'Ärm <b>' },
  channels: 36,
  clearance: 0.02,
});
const BYTES = Buffer.from(MESH.toBytes());

test('a saved mesh loads with its robot, settings and polygons', async () => {
  await saveMesh(scratch('saved.se2nav'), MESH);
  const loaded = await loadMesh(scratch('saved.se2nav'));
  assert.equal([loaded.robot, loaded.settings, loaded.summary], [MESH.robot, MESH.settings, MESH.summary]);
  assert.equal([...loaded.polygons()], [...MESH.polygons()]);
  sameBytes(loaded, MESH);
});

test('the header is as specified', () => {
  assert.equal(
    [BYTES.toString('latin1', 0, 8), BYTES.readUInt32LE(8), BYTES.readUInt32LE(12)],
    ['SE2NAV\r\n', 3, crc32(BYTES.subarray(16))],
  );
  assert.is(JSON.parse(BYTES.toString('utf8', 24, 24 + BYTES.readUInt32LE(16))).robot.name, 'Ärm <b>');
});

// Never make this file again: it stands for the files that people have saved. It is a ramp that rises 1 m from
// x = -3 to 3, under a wall at x = 0 with a 0.75 m door at y = 0.
test('a file of format version 1 opens whole', async () => {
  const mesh = await loadMesh('test/fixtures/version-1.se2nav');
  checkInvariants(mesh);
  assert.equal([mesh.robot.name, mesh.settings.channels], ['anymal', 40]);
  assert.equal([mesh.robot.maxIncline, mesh.robot.maxRoll], [Math.PI / 2, Math.PI / 2]);
  near(mesh.probe(pose(1.5, 0.2, 0.7)).z, 0.75, 0.002);
  assert.equal(
    [0, Math.PI / 2].map((yaw) => mesh.isValid(pose(0, 0, 0.5, yaw))),
    [true, false],
  );
  near(mesh.plan(pose(-2, 0, 0.17), pose(2, 0, 0.83)).length, Math.hypot(4, 4 / 6), 0.05);
});

// Never make this file again either. It is a bank of 20° that rises eastward through the origin, for a car-like robot.
test('a file of format version 2 opens whole', async () => {
  const mesh = await loadMesh('test/fixtures/version-2.se2nav');
  checkInvariants(mesh);
  const { maxIncline, maxRoll, minTurningRadius } = mesh.robot;
  assert.equal([maxIncline, maxRoll, minTurningRadius], [0.5, 0.2, 0.4]);
  near(mesh.probe(pose(0.5, 0, 0.2)).z, 0.5 * Math.tan(Math.PI / 9), 0.002);
  assert.equal(
    [0, Math.PI / 2].map((yaw) => mesh.isValid(pose(0, 0, 0, yaw))),
    [true, false],
  );
});

// Nor this one. It is a floor from -3 to 3 m, on which the release gave half speed between x = -1 and 1.
test('the slow zones of format version 1 become speeds', async () => {
  const mesh = await loadMesh('test/fixtures/version-1-slow-zone.se2nav');
  checkInvariants(mesh);
  assert.equal([mesh.zones.length, mesh.probe(pose(0, 0)).speed, mesh.probe(pose(1.5, 0)).speed], [1, 0.5, undefined]);
  near(mesh.plan(pose(-2, 0), pose(2, 0)).cost, (2 + 2 / 0.5) / 0.5, 0.1);
});

// Nor this one. It is a part of a corridor with a duct from x = 0 to 1 and a slow zone beyond, and a lift to a storey above.
test('a file of format version 2 keeps its postures, speeds, zones, links and bounds', async () => {
  const bytes = readFileSync('test/fixtures/version-2-abilities.se2nav');
  const mesh = NavMesh.fromBytes(bytes);
  checkInvariants(mesh);
  const textOf = (file) => JSON.parse(file.toString('utf8', 24, 24 + file.readUInt32LE(16)));
  const again = Buffer.from(mesh.toBytes());
  assert.equal([NavMesh.fromBytes(again).slabs, textOf(again).built], [mesh.slabs, textOf(bytes).built]);
  assert.equal([mesh.robot.crouch, mesh.robot.terrain], [{ height: 0.55, speed: 0.5 }, { grass: 0.5 }]);
  assert.equal([mesh.zones[0].id, mesh.probe(pose(2.5, 0)).speed], ['wet', 0.25]);
  const { poses } = mesh.plan(pose(-2, 0), pose(3, 0, 3));
  assert.ok(poses.some(({ crouch }) => crouch) && poses.some(({ link }) => link === 'lift'));
});

// Nor this one. It is a corridor along x, seen up to x = 6 and assumed up to 9, with unseen air above 0.7 m from x = 2 to 3,
// and half speed beyond x = 4.
test('a file of format version 3 keeps what is confirmed, for each posture', async () => {
  const mesh = await loadMesh('test/fixtures/version-3.se2nav');
  checkInvariants(mesh);
  const countsAt = (x) => ['channels', 'assumed', 'crouched'].map((key) => mesh.probe(pose(x, 1))[key]?.length ?? 0);
  assert.equal([1, 2.5, 8].map(countsAt), [
    [40, 0, 0],
    [40, 0, 40],
    [0, 40, 0],
  ]);
  assert.ok(mesh.isPathValid([pose(1, 1), pose(8, 1)], { assume: true }));
  assert.equal([mesh.probe(pose(5, 1)).speed, mesh.plan(pose(1, 1), pose(8, 1)).status], [0.5, 'unconfirmed']);
});

// Nor this one. It is a corridor for the default robot, 0.65 m wide and 1 m long, through the origin at a yaw of 0.4.
test('a file of format version 3 keeps its subchannels', async () => {
  const mesh = await loadMesh('test/fixtures/version-3-subchannels.se2nav');
  checkInvariants(mesh);
  const along = (metres, askew = 0) => pose(metres * Math.cos(0.4), metres * Math.sin(0.4), 0, 0.4 + askew);
  // At 0.14 rad askew, a body of 0.93 by 0.53 m is over 0.65 m wide.
  assert.equal(
    [-0.14, 0, 0.14].map((askew) => mesh.isValid(along(0, askew))),
    [false, true, false],
  );
  assert.equal(mesh.probe(along(0)).channels, []);
  for (const options of [{}, { sideways: false }, { sideways: false, reverseCost: Infinity }])
    assert.is(mesh.plan(along(-1.1), along(1.1), options).status, 'ok');
});

// Nor this one. It is a corridor along x from 0 to 5.8 m, with a door of 0.7 m at x = 3, and a hole that is assumed to be floor at x = 5.
test('a file of format version 3 plans on the roadmap that it holds', async () => {
  const mesh = await loadMesh('test/fixtures/version-3-roadmap.se2nav');
  near(mesh.plan(pose(1, 0), pose(4, 0), { keepAway: 0 }).length, 3, 0.1);
  assert.equal(
    [false, true].map((assume) => mesh.areConnected(pose(1, 0), pose(5, 0), { assume })),
    [false, true],
  );
  checkInvariants(mesh);
});

test('a roadmap that names what the mesh lacks is refused', async () => {
  const bytes = Buffer.from(BYTES);
  bytes.writeInt32LE(1 << 20, bytes.length - 4);
  bytes.writeUInt32LE(crc32(bytes.subarray(16)), 12);
  await fails(() => NavMesh.fromBytes(bytes), 'bad-mesh', /damaged/);
});

test('a section that is not known, or that confirms what a polygon lacks, is refused', async () => {
  const changed = (change) => () => {
    const bytes = readFileSync('test/fixtures/version-3.se2nav');
    change(bytes);
    bytes.writeUInt32LE(crc32(bytes.subarray(16)), 12);
    return NavMesh.fromBytes(bytes);
  };
  await fails(
    changed((bytes) => bytes.write('direction', bytes.indexOf('confirmed'))),
    'newer-mesh',
    /"direction"/,
  );
  await fails(
    changed((bytes) => bytes.fill(255, bytes.length - 4)),
    'bad-mesh',
    /malformed/,
  );
});

test('a damaged, newer, foreign or missing file is named, with a remedy', async () => {
  const load = (bytes) => () => loadMesh(scratch('bad.se2nav', bytes));
  await fails(load(BYTES.subarray(0, -4)), 'bad-mesh', /bad\.se2nav: the navmesh is damaged.*build it again/);
  await fails(load(BYTES.with(700, BYTES[700] ^ 1)), 'bad-mesh', /checksum/);
  await fails(load(BYTES.with(8, 4)), 'newer-mesh', /version 4.*update se2-navmesh/);
  await fails(load('v 0 0 0'), 'bad-mesh', /not a navmesh file/);
  await fails(() => loadMesh(scratch('absent.se2nav')), 'file', /absent\.se2nav: no such file/);
});

test('mutated files with a correct checksum load or are refused, and never crash', () => {
  const random = randomOf(1);
  let refused = 0;
  for (let i = 0; i < 600; i++) {
    const bytes = Buffer.from(BYTES.subarray(0, i % 10 ? undefined : random(16, BYTES.length)));
    bytes[Math.floor(random(16, i % 2 ? 500 : bytes.length))] = random(0, 256);
    bytes.writeUInt32LE(crc32(bytes.subarray(16)), 12);
    try {
      NavMesh.fromBytes(bytes).plan(pose(1, 1), pose(2, 2));
    } catch (error) {
      assert.instance(error, NavMeshError, error.stack);
      refused++;
    }
  }
  assert.ok(refused > 100 && refused < 590);
});

test('a save that fails leaves nothing behind, and one that succeeds leaves one file', async () => {
  mkdirSync(scratch('out/taken'), { recursive: true });
  await fails(() => saveMesh(scratch('out/taken'), MESH), 'file', /taken: this is a folder/);
  await saveMesh(scratch('out/mesh', 'old'), MESH);
  assert.equal(readdirSync(scratch('out')), ['mesh', 'taken']);
  assert.ok(readFileSync(scratch('out/mesh')).equals(BYTES));
});

test.run();
