import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { poseFrom } from '../../host/base/typed-pose.ts';
import { saveMesh } from '../../host/index.ts';
import { readPath, readPoses, readQueries } from '../../host/io/pose-file.ts';
import { scratch, se2nav } from '../helpers/files.js';
import { build, fails, near, pose } from '../helpers/mesh.js';
import { floor, opening } from '../helpers/scenes.js';

const QUARTER = Math.PI / 2;
const HALF_ROOT = Math.SQRT1_2;
/** A corridor at z = 0, with a gallery over its eastern room. */
const MESH = await build([...opening(0.8, 2), ...floor([1, 3], [-1.2, 1.2], 2.5)]);
const FILE = scratch('gallery.se2nav');
await saveMesh(FILE, MESH);

function same(actual, expected, message) {
  assert.equal(Object.keys(actual).sort(), Object.keys(expected).sort(), message);
  for (const key in expected) near(actual[key], expected[key], 1e-3);
}

test('a pose is read in every usual form', () => {
  const quaternion = { x: 0, y: 0, z: HALF_ROOT, w: HALF_ROOT };
  for (const form of [
    '3,2,1,90deg',
    '[3, 2, 1, 1.5708]',
    '(3 2 1 90 °)',
    '3; 2; 1; 1.5708rad',
    '3 2 1 0 0 0.7071 0.7071',
    '{x: 3, y: 2, z: 1, theta: 90 deg}',
    'x=3 y=2 z=1 yaw=1.5708',
    [3, 2, 1, QUARTER],
    { X: 3, Y: 2, Z: 1, Heading: '90deg', label: 'dock' },
    { x: 3, y: 2, z: 1, qz: HALF_ROOT, qw: HALF_ROOT },
    { position: [3, 2, 1], orientation: { roll: 0, pitch: 0, yaw: QUARTER } },
    { position: [3, 2, 1], rotation: quaternion },
    { position: [3, 2, 1], orientation: [0, 0, HALF_ROOT, HALF_ROOT] },
    { header: { frame_id: 'map' }, pose: { position: { x: 3, y: 2, z: 1 }, orientation: quaternion } },
  ]) {
    same(poseFrom('pose', form), { x: 3, y: 2, z: 1, yaw: QUARTER }, JSON.stringify(form));
  }
});

test('three bare numbers are x, y and z, and a third with a unit is the yaw', () => {
  same(poseFrom('pose', '3 2 1.57'), { x: 3, y: 2, z: 1.57 });
  same(poseFrom('pose', '3 2 90deg'), { x: 3, y: 2, yaw: QUARTER });
  same(poseFrom('pose', '3,2'), { x: 3, y: 2 });
});

test('what could be read in two ways is refused, and a heading is never dropped in silence', async () => {
  await fails(() => poseFrom('pose', '1,5 2,5'), 'bad-query', /decimals with a point/);
  await fails(() => poseFrom('pose', '1,,2'), 'bad-query', /pose\.y is ""/);
  await fails(() => poseFrom('pose', '1 2 3 4 5'), 'bad-query', /5 values/);
  await fails(() => poseFrom('pose', '1 2 0 0 0 0 0'), 'bad-query', /unit quaternion/);
  await fails(() => poseFrom('pose', 'x=1,5 y=2,5'), 'bad-query', /decimals with a point/);
  await fails(() => poseFrom('pose', { x: 1, y: 2, orientation: [0, 0, 1] }), 'bad-query', /give a quaternion/);
  const warnings = [];
  poseFrom('goal', { x: 1, y: 2, bearing: 1 }, (line) => warnings.push(line));
  assert.match(warnings.join(), /"bearing" is ignored/);
  near(MESH.plan(pose(-2, 0), { x: 2, y: 0, z: 0, theta: QUARTER }).poses.at(-1).yaw, QUARTER, 1e-9);
});

test('lists of poses and of queries are read from CSV', async () => {
  for (const text of [
    '3,2,1,1.5708',
    'Name;Yaw (deg);X [m];Y [m];Z\r\ndock;90;3,0;2;1\r\n',
    'x y z theta\n3 2 1 90deg',
  ]) {
    same(
      (await readPoses(scratch('spots.csv', text), poseFrom, () => {}))[0],
      { x: 3, y: 2, z: 1, yaw: QUARTER },
      text,
    );
  }
  for (const text of ['1,2,0,0,3,4,1', 'goal_x,goal_y,goal_z,startX,startY,startZ,start.theta\n3,4,1,1,2,0,0']) {
    const queries = await readQueries(scratch('queries.csv', text), poseFrom, poseFrom, () => {});
    assert.equal(queries, [{ start: pose(1, 2), goal: { x: 3, y: 4, z: 1 } }]);
  }
  const read = (text) => () => readPoses(scratch('bad.csv', text), poseFrom, () => {});
  await fails(read('x,y\n1,2\n1,two'), 'bad-query', /bad\.csv: line 3: pose\.y is "two"/);
  await fails(read('x (mm),y (mm)\n1,2'), 'bad-query', /has no x.*metres/);
});

test('a path is read back from each form in which it is saved', async () => {
  const ends = ['--from', '-2 0 90deg', '--to', '2,0,0,0'];
  const { poses } = se2nav('plan', FILE, ...ends, '--json').json();
  for (const [name, ...flags] of [['path.csv'], ['path.json', '--format', 'ros']]) {
    se2nav('plan', FILE, ...ends, '-o', scratch(name), ...flags);
    const read = await readPath(scratch(name), poseFrom, () => {});
    assert.is(read.length, poses.length);
    read.forEach((each, i) => same(each, pose(poses[i].x, poses[i].y, poses[i].z, poses[i].yaw)));
  }
});

test('a pose without z needs one storey, and a large yaw is pointed out', () => {
  assert.match(se2nav('plan', FILE, '--from', '-2 0 0deg', '--to', '2 0').stderr, /--to has no z.* heights 0, 2\.5;/);
  const { status, stderr } = se2nav('plan', FILE, '--from', '-2,0,0,90', '--to', '0 0');
  assert.is(status, 0);
  assert.match(stderr, /--from is 90 radians.*90deg/);
});

test('an end off the mesh is told the true cause', () => {
  const starts = [pose(-2, 0, 0.55), pose(0, 0, 0, QUARTER), pose(-20, 0)];
  const queries = scratch('off.json', JSON.stringify(starts.map((start) => ({ start, goal: pose(2, 0) }))));
  const [inTheAir, across, outside] = se2nav('plan', FILE, '--queries', queries).stdout.split('\n');
  assert.match(inTheAir, /start is 0\.55 m above the ground, which is at z = 0/);
  assert.match(across, /fits only at .*-\d+\.5° to \d+\.5°/);
  assert.match(outside, /over 0\.5 m from any ground.*nearest place that fits is \(-2\./);
  assert.match(se2nav('probe', FILE, '--at', '-2,0,0.55').stdout, /0\.55 m above the ground/);
});

test.run();
