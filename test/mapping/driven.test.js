import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { walkOn } from '../../host/index.ts';
import { pcdOf, scratch, se2nav } from '../helpers/files.js';
import { build, fails, near, pose } from '../helpers/mesh.js';
import { fitOf, lane, scan, wall, wallsAround } from '../helpers/points.js';
import { box, floor, placements } from '../helpers/scenes.js';

const HEIGHT = 0.6;
const [LONG, WIDE] = [[-4, 4], [-0.6, 0.6]]; // prettier-ignore
const SHELL = [...wallsAround(LONG, WIDE, [0, 2.5]), ...floor(LONG, WIDE, 2.5)];
const CORRIDOR = [...SHELL, ...floor(LONG, WIDE)];

/** Poses on the ground, `stride` apart along x. */
function along(from, to, stride = 0.25, heightAt = () => 0) {
  const xs = Array.from({ length: 1 + Math.round((to - from) / stride) }, (_, i) => from + i * stride);
  return xs.map((x) => pose(x, 0, heightAt(x)));
}

function cloudOf(triangles, walk, driven) {
  const trajectory = walk.flatMap(({ x, y, z }) => [x, y, z + HEIGHT]);
  return { positions: [], indices: [], cloud: { points: scan(triangles), trajectory, driven } };
}

test('a person who followed the robot is cleared from its track, but not from that of a scanner that was carried', async () => {
  const trail = [-2, -1, 0, 1].flatMap((x) => box([x - 0.2, x + 0.2], [-0.18, 0.18], [0, 1.75]));
  for (const place of placements(2)) {
    const walk = along(-3, 3).map(({ x, y }) => place.pose(x, y));
    const statusWith = async (driven) => {
      const mesh = await build(cloudOf(place.triangles([...CORRIDOR, ...trail]), walk, driven), { robot: 'anymal' });
      return mesh.plan(walk[0], walk.at(-1)).status;
    };
    assert.equal([await statusWith(HEIGHT), await statusWith(undefined)], ['ok', 'unreachable']);
  }
});

test('a cloud without a floor is not built on its ceiling, and the drive gives it an assumed one', async () => {
  const bare = await build({ positions: [], indices: [], cloud: { points: scan(SHELL) } });
  assert.is(bare.summary.area.total, 0);
  const mesh = await build(cloudOf(SHELL, along(-3, 3), HEIGHT));
  assert.is(mesh.plan(pose(-3, 0), pose(3, 0)).status, 'unconfirmed');
  assert.is(mesh.probe(pose(0, 0, 2.5)).z, null);
});

test('a drive along the edge of a dock confirms no ground beyond it', async () => {
  const dock = [...floor(LONG, [-2, 0.3]), ...wall([-4, 0.3], [4, 0.3], [-1, 0]), ...floor(LONG, [0.3, 2], -1)];
  const mesh = await build(cloudOf(dock, along(-3, 3), HEIGHT));
  // ANYmal reaches 0.265 m to its side.
  assert.equal([-0.15, 0.1].map((y) => mesh.isValid(pose(0, y))), [true, false]); // prettier-ignore
  assert.is(fitOf(mesh, pose(0, 0.4)), 'blocked');
});

test('keyframes that cut a corner do not take away what stands in it', async () => {
  const site = [...floor([-4, 2], [-2, 4]), ...box([-0.6, -0.4], [0.4, 0.6], [0, 1])];
  const walk = [pose(-3, 0), pose(-2, 0), pose(-1, 0), pose(0, 1), pose(0, 2), pose(0, 3)];
  const mesh = await build(cloudOf(site, walk, HEIGHT));
  assert.equal(mesh.probe(pose(-0.5, 0.5)).channels, []);
});

test('a pole between two poses that are far apart may have been driven around', async () => {
  const site = [...floor(LONG, [-2, 2]), ...box([-0.03, 0.03], [-0.03, 0.03], [0, 1])];
  const mesh = await build(cloudOf(site, along(-3.75, 3.75, 2.5), HEIGHT));
  assert.equal(mesh.probe(pose(0, 0)).channels, []);
});

test('a trajectory that leaps through a wall does not open it', async () => {
  const mesh = await build(cloudOf([...CORRIDOR, ...wall([0, -0.6], [0, 0.6], [0, 2.5])], along(-3, 3, 2), HEIGHT));
  assert.is(mesh.plan(pose(-3, 0), pose(3, 0)).status, 'unreachable');
});

test('stairs that were driven keep their treads', async () => {
  const steps = [0, 1, 2, 3, 4].flatMap((i) => [i, i + 1].map((level) => [0.3 * i - 0.6, 0.16 * level]));
  const walk = along(-2, 2, 0.25, (x) => Math.min(Math.max(((x + 0.75) * 0.16) / 0.3, 0), 0.8));
  const mesh = await build(cloudOf(lane([-3, 0], ...steps, [3, 0.8]), walk, HEIGHT));
  assert.is(mesh.plan(pose(-2, 0), pose(2, 0, 0.8)).status, 'ok');
  for (let tread = 0; tread < 4; tread++) near(mesh.probe(pose(0.3 * tread - 0.45, 0, 0.16 * tread)).z, 0.16 * (tread + 1), 0.04); // prettier-ignore
});

test('a height that is a little off moves onto the floor, and one that is far off is refused', async () => {
  const patchy = [...SHELL, ...floor([-4, -0.5], WIDE), ...floor([0.5, 4], WIDE)];
  near((await build(cloudOf(patchy, along(-3, 3), HEIGHT - 0.1))).probe(pose(0, 0)).z, 0, 0.03);
  await fails(() => build(cloudOf(patchy, along(-3, 3), 1)), 'bad-setting', /the floor lies 0\.60 m under/);
});

test('a walk says how much of it is on the mesh, and where it first breaks', async () => {
  const scene = cloudOf([...CORRIDOR, ...box([0.9, 1.1], WIDE, [0, 1])], along(-3, 3, 0.1));
  const { length, onMesh, confirmed, breaksAt } = walkOn(await build(scene), scene.cloud);
  near(length, 6, 1e-9);
  // The robot fits across the corridor, up to about 0.35 m from the box.
  for (const share of [onMesh, confirmed]) near(share, 1 - 0.9 / 6, 0.04);
  near(breaksAt.x, 0.6, 0.15);
});

test('the command says that a cloud has hardly any floor, and sums up the walk', () => {
  const cloud = scratch('glossy.pcd', pcdOf(scan(SHELL)));
  const poses = scratch('glossy.txt', along(-3, 3).map(({ x }, i) => `${i} ${x} 0 ${HEIGHT} 0 0 0 1\n`).join('')); // prettier-ignore
  const args = ['build', cloud, '--up', 'z', '-o', scratch('glossy.se2nav')];
  assert.match(se2nav(...args).stderr, /hardly any floor.*--driven/);
  assert.match(se2nav(...args, '--driven', '0.6').stderr, /driven is about a trajectory/);
  const { stdout } = se2nav(...args, '--trajectory', poses, '--driven', '0.6');
  assert.match(stdout, /Walk +100% of 6\.0 m is on the mesh, and 0% is confirmed; it is unbroken/);
});

test.run();
