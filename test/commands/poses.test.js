import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { poseFrom } from '../../host/base/typed-pose.ts';
import { saveMesh } from '../../host/index.ts';
import { readPath, readPoses, readQueries } from '../../host/io/pose-file.ts';
import { objOf, pcdOf, scratch } from '../helpers/files.js';
import { build, fails, near, pose } from '../helpers/mesh.js';
import { floor, opening } from '../helpers/scenes.js';
import { se2nav } from '../helpers/warm-command.js';

const QUARTER = Math.PI / 2;
const HALF_ROOT = Math.SQRT1_2;
/** A corridor at z = 0, with a gallery over its eastern room. */
const SCENE = [...opening(0.8, 2), ...floor([1, 3], [-1.2, 1.2], 2.5)];
const MESH = await build(SCENE);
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

/** A trajectory in TUM's format, of x, y, z and yaw. */
function tumOf(...poses) {
  return poses
    .map(([x, y, z, yaw], i) => `${i} ${x} ${y} ${z} 0 0 ${Math.sin(yaw / 2)} ${Math.cos(yaw / 2)}\n`)
    .join('');
}

async function driveIn(name, contents) {
  const notes = [];
  const poses = await readPath(scratch(name, contents), poseFrom, (line) => notes.push(line), MESH.graph);
  return { poses, notes: notes.join('\n') };
}

test("a trajectory is lowered by the sensor's height, each pose to its own storey", async () => {
  // The sensor bobs. The last pose is as high as the gallery, and beside it.
  const sensors = [
    [-2, 0, 0.6, 1],
    [2, 0, 0.7, 0],
    [2, 0, 3.1, -1],
    [-2, 0, 3.1, 0],
  ];
  const { poses, notes } = await driveIn('drive.txt', `# timestamp tx ty tz qx qy qz qw\n${tumOf(...sensors)}`);
  const expected = [pose(-2, 0, 0, 1), pose(2, 0), pose(2, 0, 2.5, -1), pose(-2, 0, 2.5)];
  expected.forEach((each, i) => same(poses[i], each));
  assert.match(notes, /about 0\.60 m above.*\n.*1 of 4 poses have no mesh/);
  await fails(
    () => driveIn('high.txt', tumOf(sensors[3])),
    'bad-query',
    /high\.txt: the mesh has no ground close under/,
  );
  await fails(() => driveIn('lost.txt', tumOf(sensors[0], [NaN, 0, 0, 0])), 'bad-query', /lost\.txt: pose 2 has no/);
});

test('positions alone face the way that they travel, whatever their jitter at rest', async () => {
  const track = [
    [-2, 0],
    [-2.01, 0.01],
    [-1.5, 0],
    [-1.5, 0.5],
    [-1.5, 0.49],
  ];
  const { poses } = await driveIn('trajectory.pcd', pcdOf(track.flatMap((xy) => [...xy, 1])));
  [0, 0, QUARTER, QUARTER, QUARTER].forEach((yaw, i) => same(poses[i], pose(...track[i], 0, yaw)));
});

test('a list of poses keeps its heights and its order of columns, where a trajectory could be given', async () => {
  const ros = `-2 0 0.6 0 0 ${HALF_ROOT} ${HALF_ROOT}`;
  for (const text of [ros, `# t x y z qx qy qz qw\n9 ${ros}`])
    same((await driveIn('list.txt', text)).poses[0], pose(-2, 0, 0.6, QUARTER));
  const hba = await driveIn('pose.json', `-2 0 0.6 ${HALF_ROOT} 0 0 ${HALF_ROOT}`);
  same(hba.poses[0], pose(-2, 0, 0, QUARTER));
});

test('verify, probe and export take a drive, and one that goes sideways through the door fails', () => {
  const scene = scratch('gallery.obj', objOf(SCENE));
  const driveAt = (yaw) => scratch('door.txt', tumOf(...[-2, 0, 2].map((x) => [x, 0, 0.5, yaw])));
  const verdicts = [0, QUARTER].map((yaw) => se2nav('verify', FILE, scene, '--path', driveAt(yaw), '--json').json());
  assert.equal(
    verdicts.map(({ collisions, unsupported }) => [collisions > 0, unsupported]),
    [
      [false, 0],
      [true, 0],
    ],
  );
  const answers = se2nav('probe', FILE, '--points', driveAt(QUARTER), '--json').json();
  assert.equal(
    answers.map(({ valid }) => valid),
    [true, false, true],
  );
  const { status, stderr } = se2nav('export', FILE, '-o', scratch('drive.svg'), '--path', driveAt(0));
  assert.is(status, 0);
  assert.match(stderr, /about 0\.50 m above/);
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
