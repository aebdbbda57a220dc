import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { verify } from '../../host/index.ts';
import { build, pose } from '../helpers/mesh.js';
import { box, floor, opening, placements, sceneOf, stairs } from '../helpers/scenes.js';

/** How many placements of a scene are crossed. The first path is also tested against the triangles. */
async function crossings(scene, from, to, count, options) {
  let crossed = 0;
  for (const { triangles, pose: at } of placements(count, 7)) {
    const mesh = await build(triangles(scene), options);
    const { status, poses } = mesh.plan(at(...from), at(...to));
    if (status === 'ok' && ++crossed === 2)
      assert.is((await verify(mesh, sceneOf(triangles(scene)), { path: poses })).collisions, 0);
  }
  return crossed;
}

const through = (width, length, count, options) => crossings(opening(width, length), [-2, 0], [2, 0], count, options);

test('a 0.70 m door is passed at every angle and offset', async () => assert.is(await through(0.7, 0.15, 40), 40));

test('a 0.75 m corridor is passed at every angle and offset', async () => assert.is(await through(0.75, 2, 16), 16));

test('an opening narrower than the robot is never passed', async () => {
  const finest = { channels: 120 };
  assert.equal(
    [await through(0.525, 0.01, 6), await through(0.525, 2, 6), await through(0.525, 0.01, 4, finest)],
    [0, 0, 0],
  );
});

test('more channels pass a 0.65 m door', async () => assert.is(await through(0.65, 0.15, 6, { channels: 120 }), 6));

test("the paper's plain method misses most 0.75 m doors", async () =>
  assert.ok((await through(0.75, 0.15, 16, { method: 'plain' })) < 8));

test('a 0.8 m staircase between walls is climbed', async () => {
  const walls = [-1.2, 0.4].flatMap((y) => box([0, 2.24], [y, y + 0.8], [0, 3.5]));
  const scene = [
    ...floor([-2, 0], [-1.2, 1.2]),
    ...stairs(8, [-0.4, 0.4]),
    ...walls,
    ...floor([2.24, 4.5], [-1.2, 1.2], 1.44),
  ];
  assert.is(await crossings(scene, [-1, 0], [3.5, 0, 1.44], 8), 8);
});

test('a 0.9 m door off a 0.95 m corridor is turned into', async () => {
  const walls = [
    [
      [-3, 3],
      [-0.6, -0.475],
    ],
    [
      [-3, -0.45],
      [0.475, 0.6],
    ],
    [
      [0.45, 3],
      [0.475, 0.6],
    ],
  ].flatMap(([x, y]) => box(x, y, [0, 2]));
  assert.is(await crossings([...floor([-3, 3], [-0.6, 3]), ...walls], [-2, 0], [0, 2], 8), 8);
});

test('a narrow dead end can be entered', async () => {
  assert.is(await crossings([...opening(0.8, 3), ...box([1.3, 1.5], [-1, 1], [0, 2])], [-2.3, 0], [0, 0], 8), 8);
});

test('two boxes with a gap narrower than the robot close the way', async () => {
  const mesh = await build([
    ...floor([-3, 3], [-1, 1]),
    ...box([0, 0.5], [0.25, 1], [0, 0.5]),
    ...box([0, 0.5], [-1, -0.25], [0, 0.5]),
  ]);
  assert.is(mesh.plan(pose(-2, 0), pose(2, 0)).status, 'unreachable');
});

test('detail is spent at the pinch point and not on the open floor', async () => {
  const { triangles } = placements(2)[1];
  const scene = triangles([
    ...floor([-8, 8], [-4, 4]),
    ...box([0, 0.15], [0.375, 4], [0, 2]),
    ...box([0, 0.15], [-4, -0.375], [0, 2]),
  ]);
  const [coarse, fine] = [await build(scene, { refinement: 1 }), await build(scene)];
  const large = (mesh) =>
    [...mesh.polygons()].filter(({ corners: [a, , c] }) => (c[0] - a[0]) * (c[1] - a[1]) > 2).length;
  assert.ok(large(coarse) > 10 && large(fine) === large(coarse));
  assert.ok(fine.summary.polygons < 1.25 * coarse.summary.polygons);
});

test.run();
