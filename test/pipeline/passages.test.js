import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { separation } from '../../host/base/polygon-distance.ts';
import { rotate } from '../../host/base/polygon.ts';
import { verify } from '../../host/index.ts';
import { build, pose } from '../helpers/mesh.js';
import { box, floor, opening, placements, rectangle, sceneOf, stairs } from '../helpers/scenes.js';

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

test('a door that is 0.10 m wider than the robot is passed at every angle and offset', async () =>
  assert.is(await through(0.63, 0.15, 24), 24));

test('so is a corridor with 0.12 m', async () => assert.is(await through(0.65, 2, 10), 10));

test('and so are both by a long differential drive, whose position is near one end', async () => {
  const robot = { footprint: rectangle([-0.3, 1.2], [-0.4, 0.4]), sidewaysSpeed: 0 };
  const across = (width, length) => crossings(opening(width, length), [-2.4, 0], [1.5, 0], 4, { robot });
  assert.equal([await across(0.9, 0.15), await across(0.92, 1.5)], [4, 4]);
});

test('where yaw is refined, every pose keeps the footprint within the door', async () => {
  for (const { triangles, pose: at } of placements(4, 3)) {
    const mesh = await build(triangles(opening(0.64, 1)));
    const { x, y, yaw: along } = at(0, 0);
    const refined = [...mesh.polygons()].filter(({ yaws }) => yaws);
    assert.ok(refined.length > 50);
    for (const { corners, yaws } of refined) {
      for (const [east, north] of corners) {
        const [position] = rotate([[east - x, north - y]], -along);
        for (const yaw of yaws.flat()) {
          const outline = rotate(mesh.robot.footprint.outline, yaw - along).map(([u, v]) => [
            u + position[0],
            v + position[1],
          ]);
          for (const wall of [[0.32, 1.2], [-1.2, -0.32]]) assert.ok(separation(outline, rectangle([-0.5, 0.5], wall)).distance > 0); // prettier-ignore
        }
      }
    }
  }
});

test('an opening narrower than the robot is never passed', async () => {
  const finest = { channels: 120 };
  assert.equal(
    [await through(0.525, 0.01, 6), await through(0.525, 2, 6), await through(0.525, 0.01, 4, finest)],
    [0, 0, 0],
  );
});

test("the paper's plain method misses most 0.75 m doors", async () =>
  assert.ok((await through(0.75, 0.15, 16, { method: 'plain' })) < 8));

test('a staircase between walls, with 0.17 m to spare, is climbed', async () => {
  const walls = [-1.2, 0.35].flatMap((y) => box([0, 2.24], [y, y + 0.85], [0, 3.5]));
  const scene = [
    ...floor([-2, 0], [-1.2, 1.2]),
    ...stairs(8, [-0.35, 0.35]),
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
