import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { explain, verify } from '../../host/index.ts';
import { build, fails, near, pose } from '../helpers/mesh.js';
import { box, clutter, floor, L_SHAPE, placements, ramp, randomOf, sceneOf, stairs } from '../helpers/scenes.js';

/** Tests the most daring poses: at the corners of restricted polygons, at the very ends of their runs of channels. */
async function verifyEdgePoses(triangles, options, count) {
  const mesh = await build(triangles, options);
  const total = mesh.settings.channels;
  const poses = [...mesh.polygons()].flatMap(({ corners, channels }) =>
    channels.flatMap((channel) =>
      [-1, 1]
        .filter((side) => !channels.includes((channel + side + total) % total))
        .flatMap((side) => corners.map(([x, y, z]) => pose(x, y, z, ((channel + side / 2) * 2 * Math.PI) / total))),
    ),
  );
  const random = randomOf(1);
  const scene = sceneOf(triangles);
  const verdicts = [];
  while (verdicts.length < count)
    verdicts.push(await verify(mesh, scene, { path: [poses[Math.floor(random(0, poses.length))]] }));
  return {
    collisions: verdicts.filter(({ collisions }) => collisions).length,
    least: Math.min(...verdicts.map(({ closest }) => closest?.clearance ?? 1)),
  };
}

test('no accepted pose touches random clutter, poles and wires included, though some come close', async () => {
  for (const [seed, { triangles }] of placements(5).entries()) {
    const { collisions, least } = await verifyEdgePoses(triangles(clutter(seed, { side: 5, things: 12 })), {}, 300);
    assert.is(collisions, 0);
    assert.ok(least < 0.02, `the closest pose has ${least} m`);
  }
});

for (const channels of [8, 40, 72]) {
  test(`the guarantee holds for an L-shaped footprint with ${channels} channels`, async () => {
    assert.is((await verifyEdgePoses(clutter(channels, { side: 5 }), { robot: L_SHAPE, channels }, 300)).collisions, 0);
  });
}

test('the same test catches the plain method', async () => {
  assert.ok((await verifyEdgePoses(clutter(1, { side: 5, things: 12 }), { method: 'plain' }, 300)).collisions > 0);
});

test('clearance adds its margin, and little more', async () => {
  const { least } = await verifyEdgePoses(clutter(2, { things: 8 }), { clearance: 0.12 }, 300);
  assert.ok(least >= 0.12 && least < 0.14, `${least}`);
});

const ROOM = floor([-3, 3], [-3, 3]);

test('verify measures the distance to a pole, and says where it is', async () => {
  const triangles = [...ROOM, ...box([0, 0.01], [0.4, 0.41], [0, 2])];
  const verdict = await verify(await build(triangles), sceneOf(triangles), { path: [pose(-2, 0), pose(2, 0)] });
  near(verdict.closest.clearance, 0.4 - 0.265, 1e-9);
  near(verdict.closest.point.y, 0.4, 1e-9);
  assert.equal([verdict.collisions, verdict.unsupported], [0, 0]);
});

test('verify finds a wire that is hit only in the middle of a turn, and a path that leaves the ground', async () => {
  const triangles = [...ROOM, 0.35, 0.35, 0.5, 0.351, 0.35, 0.5, 0.35, 0.35, 0.6];
  const mesh = await build(triangles);
  const scene = sceneOf(triangles);
  const collisions = async (...yaws) =>
    (await verify(mesh, scene, { path: yaws.map((yaw) => pose(0, 0, 0, yaw)) })).collisions;
  assert.equal(
    [await collisions(0), await collisions(Math.PI / 2), (await collisions(0, Math.PI / 2)) > 0],
    [0, 0, true],
  );
  assert.ok((await verify(mesh, scene, { path: [pose(2, -2), pose(4, -2)] })).unsupported > 0);
  await fails(() => verify(mesh, scene, { path: [pose(0, NaN)] }), 'bad-query', /poses\[0\]\.y is NaN/);
});

test('verify takes random poses from the mesh, and so notices a changed scene', async () => {
  const mesh = await build(ROOM);
  assert.equal(await verify(mesh, sceneOf(ROOM), { samples: 50 }), {
    poses: 50,
    collisions: 0,
    unsupported: 0,
    tilted: 0,
    closest: null,
  });
  assert.ok(
    (await verify(mesh, sceneOf([...ROOM, ...box([0, 0.1], [-3, 3], [0, 1])]), { samples: 50 })).collisions > 0,
  );
});

const HALF = floor([-3, 0], [-3, 3]);
const REFUSALS = [
  ['no-ground', HALF, 0],
  ['too-steep', [...HALF, ...ramp([0, 2], [-3, 3], [0, 2])], 0.25],
  ['step-too-high', [...ROOM, ...box([0, 3], [-3, 3], [0, 0.4])], 0],
  ['step-too-high', [...HALF, ...floor([0, 3], [-3, 3], -0.4)], 0],
  ['low-ceiling', [...ROOM, ...box([0, 3], [-3, 3], [0.7, 0.8])], 0],
  ['footprint-blocked', [...ROOM, ...box([0, 0.1], [-3, 3], [0, 2])], 0],
];
for (const [cause, scene, reach] of REFUSALS) {
  test(`explain names ${cause}, and where it is`, async () => {
    for (const { triangles, pose: at } of placements(3)) {
      const { x, y, z } = at(-0.05, 0);
      const edge = at(0, 0);
      const spots = [{ x, y, z }, at(-0.2, 0), at(-1.5, 0)];
      const answers = await explain(await build(triangles(scene)), sceneOf(triangles(scene)), spots);
      assert.equal(
        answers.map((answer) => answer && answer.cause),
        [cause, cause, null],
      );
      near(Math.hypot(answers[0].at.x - edge.x, answers[0].at.y - edge.y), 0, 0.3 + reach);
    }
  });
}

test('stairs under a ceiling are climbed if it is a little over the height, and else refused with the reason', async () => {
  for (const [room, isPassed] of [
    [0.93, true],
    [0.85, false],
  ]) {
    const triangles = [
      ...floor([-2, 0], [-1, 1]),
      ...stairs(6, [-1, 1]),
      ...floor([1.68, 4], [-1, 1], 1.08),
      ...box([0.9, 1.05], [-1, 1], [0.72 + room, 3]),
    ];
    const mesh = await build(triangles);
    assert.is(mesh.areConnected(pose(-1, 0), pose(3, 0, 1.08)), isPassed);
    assert.is(
      (await explain(mesh, sceneOf(triangles), [pose(0.98, 0, 0.72)]))[0]?.cause,
      isPassed ? undefined : 'low-ceiling',
    );
  }
});

test('pruning drops a table top and the inside of a closed box', async () => {
  const triangles = [
    ...floor([-5, 5], [-3, 3]),
    ...box([-4, -2], [0, 2], [0, 0.6]),
    ...box([1, 4], [-1, 2], [-0.5, 2]),
  ];
  const mesh = await build(triangles);
  const spots = [pose(-1, -1), pose(-3, 1, 0.6), pose(2.5, 0.5), pose(2.5, 0.5, 2)];
  const kept = (pruned) => spots.map((spot) => pruned.isValid(spot));
  assert.equal(kept(mesh), [true, true, true, true]);
  assert.equal(kept(mesh.prune({ keepFrom: [{ x: -1, y: -1, z: 0 }] })), [true, false, false, false]);
  assert.equal(kept(mesh.prune({ keepFrom: spots.slice(0, 2) })), [true, true, false, false]);
  assert.equal(kept(mesh.prune({ minArea: 2 })), [true, false, true, true]);
  assert.is((await explain(mesh.prune({ minArea: 2 }), sceneOf(triangles), [spots[1]]))[0].cause, 'not-in-mesh');
  await fails(() => mesh.prune({ keepFrom: [pose(9, 9)] }), 'bad-query', /keepFrom\[0\] is over 0.5 m from any ground/);
});

test.run();
