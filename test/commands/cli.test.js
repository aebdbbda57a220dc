import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { progressBar } from '../../host/commands/output.ts';
import { objOf, runProgram, scratch, se2nav } from '../helpers/files.js';
import { near, pose } from '../helpers/mesh.js';
import { legsOf } from '../helpers/paths.js';
import { box, floor, opening } from '../helpers/scenes.js';

const SCENE = scratch('door.obj', objOf([...opening(0.8, 0.15), ...floor([5, 8], [-1, 1])]));
const MESH = scratch('door.se2nav');
const BUILT = runProgram(['host/build.ts', SCENE, '-o', MESH]);

function refuses({ status, stdout, stderr }, pattern) {
  assert.equal([status, stdout], [1, '']);
  assert.match(stderr, pattern);
  assert.not.match(stderr, /\n\s+at /);
}

test('build saves a mesh, and says what it did to people and to programs', () => {
  const { status, stdout } = BUILT;
  assert.is(status, 0);
  for (const row of [/^Backend +[CG]PU.*: \w/m, /^Area +[\d.]+ m²/m, /^Polygons +\d/m, /^Time .*polygons \d/m])
    assert.match(stdout, row);
  const { backend, adapter, polygons, area, timings } = se2nav(
    'build',
    SCENE,
    '-o',
    MESH,
    '--backend',
    'cpu',
    '--json',
  ).json();
  assert.ok(backend === 'cpu' && adapter === null && polygons > 0 && timings.headroom > 0);
  near(area.safe + area.restricted, area.total, 1e-5);
  assert.ok(area.largestComponent < area.total);
});

test('inspect describes a scene and a mesh', () => {
  assert.equal(se2nav('inspect', SCENE, '--json').json(), {
    triangles: 28,
    bounds: { min: [-3, -1.2, 0], max: [8, 1.2, 2] },
    up: 'z',
  });
  assert.match(se2nav('inspect', MESH).stdout, /Robot +anymal: 0.93 × 0.53 × 0.89 m/);
});

test('probe answers in order, and with the scene says why not', () => {
  const points = scratch('points.json', `\ufeff${JSON.stringify([pose(-2, 0), pose(4, 0), pose(0, 0.8)])}`);
  const answers = se2nav('probe', MESH, SCENE, '--points', points, '--json').json();
  assert.equal(
    answers.map(({ channels, z }) => [channels.length, z]),
    [
      [40, 0],
      [0, null],
      [0, null],
    ],
  );
  assert.equal(
    answers.map(({ refusal }) => refusal?.cause),
    [undefined, 'no-ground', 'footprint-blocked'],
  );
  assert.match(se2nav('probe', MESH, '--at', '-0.01,0,0').stdout, /restricted to .*-\d+\.5° to \d+\.5°/);
});

test('plan takes negative coordinates and degrees, and verify reads its path', () => {
  const planned = se2nav('plan', MESH, '--from', '-2,-0.3,0,-90deg', '--to', '2,0,0,90deg', '--json');
  const { status, poses } = planned.json();
  assert.equal(
    [planned.status, status, poses[0].x, poses[0].yaw, poses.at(-1).yaw],
    [0, 'ok', -2, -Math.PI / 2, Math.PI / 2],
  );
  const path = scratch('path.json', planned.stdout);
  const verified = se2nav('verify', MESH, SCENE, '--path', path);
  assert.is(verified.status, 0);
  assert.match(verified.stdout, /0 collide[^]*Least clearance +0\.\d+ m at/);
  const shut = scratch('shut.obj', objOf(box([0, 0.05], [-1, 1], [0, 2])));
  assert.is(se2nav('verify', MESH, SCENE, shut, '--path', path).status, 1);
});

test('plan rounds corners on request, and says when it gave up', () => {
  const differential = (from, to, ...flags) =>
    se2nav('plan', MESH, '--from', from, '--to', to, '--no-sideways', ...flags);
  const { poses } = differential('-2,0.7,0,0', '2,0.7,0,0', '--corner-radius', '0.5', '--json').json();
  assert.ok(legsOf(poses).some(({ ahead, turned }) => ahead > 0.01 && Math.abs(turned) > 0.01));
  // The robot's nose is at the wall.
  const stuck = differential('-0.5,0.75,0,0', '2,0,0,0', '--no-reverse');
  assert.match(stuck.stdout, /^limit-reached: .*gave up/);
});

test('one plan without a path fails and says where, but a file of queries does not fail', () => {
  const single = se2nav('plan', MESH, '--from', '-2,0,0,0', '--to', '6.5,0,0');
  assert.is(single.status, 1);
  assert.match(single.stdout, /^unreachable: .* at \(2\.[67], .*across from \(5\.[34], /);
  const goals = [pose(2, 0), pose(6.5, 0), pose(20, 0)];
  const many = se2nav(
    'plan',
    MESH,
    '--queries',
    scratch('queries.json', JSON.stringify(goals.map((goal) => ({ start: pose(-2, 0), goal })))),
    '--json',
  );
  assert.equal([many.status, ...many.json().map(({ status }) => status)], [0, 'ok', 'unreachable', 'goal-off-mesh']);
});

test('a robot file, the cylinder and pruning reach the build', () => {
  const robot = scratch('slim.json', '{"length": 0.5, "width": 0.3, "name": "slim\\u001b[2J"}');
  const { stdout } = se2nav(
    'build',
    SCENE,
    '-o',
    scratch('slim.se2nav'),
    '--robot',
    robot,
    '--cylinder',
    '--keep-from',
    '-2,0,0',
  );
  assert.match(stdout, /Robot +slim\ufffd\[2J-cylinder: 0\.583 × 0\.583[^]* 0\.0 m² restricted\nComponents +1;/);
});

test('bad input gets a clear line, and leaves an existing mesh whole', () => {
  const before = readFileSync(MESH);
  refuses(se2nav('build', scratch('cut.obj', 'v 0 0 0\nv 1 0'), '-o', MESH), /^error: .*cut\.obj: line 2: expected z/);
  refuses(se2nav('build', scratch('tiny.obj', objOf(floor([0, 0.1], [0, 0.1]))), '-o', MESH), /fits nowhere.*--scale/);
  refuses(se2nav('build', SCENE, '-o', SCENE), /one of the inputs/);
  refuses(se2nav('plan', MESH, '--from', '1,2', '--to', '1,2,0,0'), /--from has no heading/);
  refuses(
    se2nav(
      'plan',
      MESH,
      '--queries',
      scratch('bad.json', '[{"start": {"x": 0, "y": 0, "z": 0, "yaw": 0}, "goal": {"x": "one"}}]'),
    ),
    /bad\.json: \[0\]\.goal\.x is "one"/,
  );
  refuses(se2nav('probe', MESH, '--points', scratch('bad.json', '[\n{"x": 1,}]')), /bad\.json: .*line 2/);
  refuses(
    se2nav('probe', MESH, '--points', scratch('bad.json', '[{"x": 1, "y": NaN}]')),
    /bad\.json: \[0\]\.y is "NaN"/,
  );
  assert.ok(readFileSync(MESH).equals(before));
});

test('the progress bar clears itself on a terminal, and is plain lines elsewhere', () => {
  for (const isTTY of [true, false]) {
    const writes = [];
    [0.5, 1].forEach(progressBar('Building', { isTTY, write: (text) => writes.push(text) }, 0));
    assert.equal(
      writes,
      isTTY ? [`\r\x1b[KBuilding [${'#'.repeat(15)}${'.'.repeat(15)}] 50%`, '\r\x1b[K'] : ['Building: 50%\n'],
    );
  }
});

test("the README's program runs", () => {
  const [, program] = /```ts\n([^]*?)```/.exec(readFileSync('README.md', 'utf8'));
  const { status, stdout } = runProgram([
    scratch(
      'readme.mts',
      program.replace('node_modules/se2-navmesh/', '').replace('se2-navmesh', `${process.cwd()}/host/index.ts`),
    ),
  ]);
  assert.is(status, 0);
  assert.match(stdout, /^ok /);
});

test.run();
