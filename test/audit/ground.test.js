import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { explain, verify } from '../../host/index.ts';
import { build, pose } from '../helpers/mesh.js';
import { box, floor, placements, ramp, sceneOf, stairs } from '../helpers/scenes.js';

const DEGREE = Math.PI / 180;
const CART = {
  length: 0.8,
  width: 0.5,
  height: 0.4,
  maxStep: 0.02,
  maxGap: 0.03,
  maxSlope: 30 * DEGREE,
  sidewaysSpeed: 0,
};
const WALKER = { length: 0.93, width: 0.53, maxRoll: 10 * DEGREE, maxIncline: 40 * DEGREE };
const LANE = [-1.5, 1.5];
const WEST = floor([-3, 0], LANE);
const WHOLE = floor([-3, 3], LANE);
const LADDER = [
  ...WEST,
  ...[0, 1, 2, 3, 4, 5, 6, 7, 8].flatMap((i) => box([0.16 * i, 3], LANE, [0.22 * i, 0.22 * (i + 1)])),
];
const BANK = [...WEST, ...ramp([0, 3], LANE, [0, 3 * Math.tan(20 * DEGREE)])];
const ON_BANK = [1.5, 0, 1.5 * Math.tan(20 * DEGREE)];

// The robot, the scene, a pose that it refuses, the cause, and the count of `verify` that notices.
// prettier-ignore
const FAULTS = {
  'a kerb': [CART, [...WHOLE, ...box([0, 3], LANE, [0, 0.05])], [-0.3, 0], 'step-too-high', 'collisions'],
  'a small drop': [CART, [...WEST, ...floor([0, 3], LANE, -0.05)], [-0.3, 0], 'step-too-high', 'collisions'],
  'a thin sill': [CART, [...WHOLE, ...box([0, 0.02], LANE, [0, 0.045])], [-0.3, 0], 'step-too-high', 'collisions'],
  'a gap': [CART, [...WEST, ...floor([0.12, 3], LANE)], [-0.2, 0], 'no-ground', 'unsupported'],
  'an overhang': [CART, WEST, [-0.34, 0], 'no-ground', 'unsupported'],
  'a ladder': ['anymal', LADDER, [0.72, 0, 1.1], 'too-much-incline', 'tilted'],
  'a bank, sideways on': [WALKER, BANK, [...ON_BANK, 60 * DEGREE], 'too-much-roll', 'tilted'],
};

for (const [name, [robot, triangles, spot, cause, count]] of Object.entries(FAULTS)) {
  test(`probe and verify both notice ${name}`, async () => {
    for (const place of placements(3)) {
      const scene = sceneOf(place.triangles(triangles));
      const mesh = await build(scene, { robot });
      const refused = place.pose(...spot);
      assert.is((await explain(mesh, scene, [refused]))[0]?.cause, cause);
      assert.is((await verify(mesh, scene, { path: [refused] }))[count], 1);
      const { collisions, unsupported, tilted } = await verify(mesh, scene, { samples: 40 });
      assert.equal([collisions, unsupported, tilted], [0, 0, 0]);
    }
  });
}

test('a ladder is the cause at any heading', async () => {
  const [refusal] = await explain(await build(LADDER), sceneOf(LADDER), [{ x: 0.72, y: 0, z: 1.1 }]);
  assert.is(refusal.cause, 'too-much-incline');
});

test('verify passes a groove and a sill that the robot can cross', async () => {
  const groove = [
    ...box([-3, 0], LANE, [-0.05, 0]),
    ...box([0.02, 3], LANE, [-0.05, 0]),
    ...floor([0, 0.02], LANE, -0.05),
  ];
  const triangles = [...groove, ...box([1, 1.05], LANE, [0, 0.015])];
  const mesh = await build(triangles, { robot: CART });
  const { poses } = mesh.plan(pose(-1, 0), pose(2, 0));
  const { collisions, unsupported } = await verify(mesh, sceneOf(triangles), { path: poses });
  assert.equal([collisions, unsupported], [0, 0]);
});

test('with a roll limit, a path climbs stairs straight and turns on the landing', async () => {
  const triangles = [...floor([-3, 0], [-2, 2]), ...stairs(6, [-2, 2]), ...floor([1.68, 4.5], [-2, 2], 1.08)];
  for (const place of placements(3)) {
    const scene = sceneOf(place.triangles(triangles));
    const mesh = await build(scene, { robot: WALKER });
    const { poses } = mesh.plan(place.pose(-1, -1.3, 0, Math.PI / 2), place.pose(2.7, 1.3, 1.08, Math.PI / 2));
    assert.is((await verify(mesh, scene, { path: poses })).tilted, 0);
    assert.not(mesh.isValid(place.pose(0.9, 0, 0.72, 30 * DEGREE)));
    assert.ok(mesh.isValid(place.pose(0.9, 0, 0.72, 0)));
  }
});

test.run();
