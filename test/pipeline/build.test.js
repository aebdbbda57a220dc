import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { createEngine, NavMesh } from '../../host/index.ts';
import { buildSlabs } from '../../host/pipeline/build.ts';
import { buildConfigFor } from '../../host/pipeline/config.ts';
import { Scratch } from '../../host/pipeline/scratch.ts';
import { build, fails, near, pose, sameBytes, take } from '../helpers/mesh.js';
import {
  box,
  clutter,
  floor,
  L_SHAPE,
  opening,
  placement,
  placements,
  ramp,
  randomOf,
  roughGround,
  sceneOf,
  stairs,
} from '../helpers/scenes.js';

test('an open floor is safe a circumradius from its edge, and restricted half a width from it', async () => {
  const { area, polygons } = (await build(floor([0, 16], [0, 16]))).summary;
  near(Math.sqrt(area.safe), 16 - 2 * Math.hypot(0.465, 0.265), 0.15);
  near(Math.sqrt(area.total), 16 - 2 * 0.35, 0.15);
  assert.is(area.largestComponent, area.total);
  assert.ok(polygons < 400);
});

test('beside a wall, the robot fits along it and not across it', async () => {
  const mesh = await build([...floor([0, 4], [0, 4]), ...box([0, 4], [0, 1], [0, 2])]);
  const { channels } = mesh.probe(pose(2, 1.45));
  assert.equal(
    [0, 10, 20, 30].map((channel) => channels.includes(channel)),
    [true, false, true, false],
  );
});

test('a footprint that is not symmetric fits one way round and not the other', async () => {
  const mesh = await build(floor([0, 4], [0, 4]), {
    robot: {
      footprint: [
        [-0.1, -0.2],
        [0.9, -0.2],
        [0.9, 0.2],
        [-0.1, 0.2],
      ],
    },
  });
  assert.equal(
    [0, Math.PI].map((yaw) => mesh.isValid(pose(0.35, 2, 0, yaw))),
    [true, false],
  );
});

test('the classical cylinder has no restricted ground, and misses a door that the real footprint passes', async () => {
  const [real, classical] = [
    await build(opening(0.9, 0.15)),
    await build(opening(0.9, 0.15), { robot: 'anymal-cylinder' }),
  ];
  assert.is(classical.summary.area.restricted, 0);
  assert.equal(
    [real, classical].map((mesh) => mesh.areConnected(pose(-2, 0), pose(2, 0))),
    [true, false],
  );
});

test('storeys stay apart, each with its own height', async () => {
  const mesh = await build([0.03, 1.2, 3].flatMap((z) => floor([0, 3], [0, 3], z)));
  for (const z of [0.03, 1.2, 3]) near(mesh.probe(pose(1.5, 1.5, z + 0.2)).z, z, 0.001);
  assert.equal(mesh.probe(pose(1.5, 1.5, 2)), { channels: [], z: null });
  assert.is(mesh.summary.components, 3);
});

test('heights stay on a ramp, and on narrow stairs beside a drop', async () => {
  const slope = await build(ramp([0, 5], [0, 2], [0, 2.5]));
  for (const { x, z } of take(slope.randomPoses(), 200)) near(z, x / 2, 0.003);
  const flight = await build([...floor([-2, 4], [-3, 3]), ...stairs(10, [0, 0.9])]);
  for (let step = 2; step < 8; step++)
    near(flight.probe(pose(0.28 * step + 0.14, 0.45, 0.18 * step + 0.1)).z, 0.18 * (step + 1), 0.003);
});

test('ceilings are not walked on', async () => {
  const down = floor([0, 4], [0, 4], 2).map((value, i) => (i % 3 === 0 ? 4 - value : value));
  assert.is((await build([...floor([0, 4], [0, 4]), ...down])).summary.components, 1);
});

const LANE = [-0.9, 0.9];
const between = (middle, rise = 0) => [
  ...box([-3, -1], LANE, [-0.3, 0]),
  ...middle,
  ...box([1, 3], LANE, [-0.3, rise]),
];
const step = (rise) => [between(box([-1, 1], LANE, [-0.3, rise]), rise), rise];
const beam = (height) => [between([...floor([-1, 1], LANE), ...box([-0.1, 0.1], [-1, 1], [height, 2])]), 0];
const incline = (degrees, rise = 2 * Math.tan((degrees * Math.PI) / 180)) => [
  between(ramp([-1, 1], LANE, [0, rise]), rise),
  rise,
];
const gap = (width) => [between([...floor([-1, -width / 2], LANE), ...floor([width / 2, 1], LANE)]), 0];
const LIMITS = [
  ['step', step, 0.25, 0.27],
  ['beam', beam, 0.9, 0.88],
  ['slope', incline, 29.5, 33],
  ['gap', gap, 0.09, 0.35],
];
for (const [name, make, within, beyond] of LIMITS) {
  test(`a ${name} of ${within} is passed and one of ${beyond} is not, however they lie on tiles and slabs`, async () => {
    for (const { triangles, pose: at } of placements(5)) {
      for (const size of [within, beyond]) {
        const [scene, rise] = make(size);
        assert.is((await build(triangles(scene))).areConnected(at(-2, 0), at(2, 0, rise)), size === within, `${size}`);
      }
    }
  });
}

test('pinholes and steep specks are mended', async () => {
  const hole = [
    ...floor([0, 4], [0, 2]),
    ...floor([0, 2], [2, 2.1]),
    ...floor([2.1, 4], [2, 2.1]),
    ...floor([0, 4], [2.1, 4]),
  ];
  for (const scene of [hole, [...hole, ...ramp([2, 2.1], [2, 2.1], [0, 0.12])]]) {
    assert.is((await build(scene)).probe(pose(2.05, 2.05)).channels.length, 40);
  }
});

test('shuffled triangles give the same bytes', async () => {
  const triangles = [...roughGround(1), ...clutter(1)];
  const random = randomOf(1);
  const order = Array.from({ length: triangles.length / 9 }, (_, i) => [random(), i]).sort(([a], [b]) => a - b);
  sameBytes(await build(order.flatMap(([, i]) => triangles.slice(9 * i, 9 * i + 9))), await build(triangles));
});

test('a scene in many batches gives the same bytes as in one', async () => {
  const triangles = [...clutter(2, { side: 9, things: 25 }), ...placement(0.4, [4, 2, 2.5]).triangles(roughGround(2))];
  const whole = await build(triangles);
  const shares = [];
  const context = {
    backend: new CpuBackend(),
    scratch: new Scratch(),
    timings: {},
    maxColumns: 58 * 58,
    onProgress: (share) => shares.push(share),
  };
  const slabs = await buildSlabs(sceneOf(triangles), buildConfigFor(whole.robot, whole.settings), context);
  sameBytes(new NavMesh({ robot: whole.robot, settings: whole.settings, slabs }), whole);
  assert.ok(shares.length > 10 && shares.every((share, i) => !i || share > shares[i - 1]));
});

test('a scene at (500000, 5000000) gives the same polygons as at the origin', async () => {
  const home = await build(clutter(3));
  const away = await build(placement(0, [500_000, 5_000_000, 0]).triangles(clutter(3)));
  const records = (mesh) => [...mesh.graph.polygons.subcells, ...mesh.graph.polygons.planes, ...mesh.graph.sectorArcs];
  assert.equal(records(away), records(home));
  assert.ok(home.summary.polygons > 300);
});

test('the invariants hold on rough ground, for other robots and settings too', async () => {
  const options = [
    {},
    { method: 'plain' },
    { robot: L_SHAPE, channels: 72, refinement: 8 },
    { channels: 7, tileSize: 5 },
    { channels: 1, cellSize: 0.07 },
  ];
  for (const [seed, each] of options.entries()) assert.ok((await build(roughGround(seed), each)).summary.polygons > 10);
});

test('a scene without ground gives an empty mesh that answers no', async () => {
  const mesh = await build([]);
  assert.equal(
    [mesh.summary.polygons, mesh.isValid(pose(0, 0)), mesh.plan(pose(0, 0), pose(1, 1)).status],
    [0, false, 'start-off-mesh'],
  );
  assert.equal([...NavMesh.fromBytes(mesh.toBytes()).randomPoses()], []);
});

test('builds that overlap in time do not disturb each other, and closing waits for them', async () => {
  const engine = await createEngine({ backend: 'cpu' });
  const pending = [1, 2].map((seed) => engine.build(sceneOf(clutter(seed))));
  await engine.close();
  for (const [i, mesh] of (await Promise.all(pending)).entries()) sameBytes(mesh, await build(clutter(i + 1)));
  await fails(() => engine.build(sceneOf([])), 'closed', /closed/);
});

test('bad scenes, robots and settings are refused by name', async () => {
  const room = floor([0, 2], [0, 2]);
  await fails(() => build(room.with(4, NaN)), 'bad-scene', /positions\[4\] is NaN/);
  await fails(() => build({ positions: room, indices: [0, 1, 6] }), 'bad-scene', /indices\[2\] is 6/);
  await fails(() => build(floor([0, 1e6], [0, 1e6])), 'too-large', /not in metres/);
  await fails(() => build(room, { cellsize: 1 }), 'bad-setting', /unknown key "cellsize"/);
  await fails(
    () => build(room, { channels: 2.5 }),
    'bad-setting',
    /channels is 2.5; give a whole number from 1 to 360/,
  );
  await fails(() => build(room, { cellSize: 0.01 }), 'bad-setting', /too fine/);
  await fails(() => build(room, { robot: 'anymol' }), 'bad-robot', /choose from anymal/);
  await fails(() => build(room, { robot: { radius: 0.3, maxSlope: 30 } }), 'bad-robot', /maxSlope is 30.*radians/);
  await fails(
    () =>
      build(room, {
        robot: {
          footprint: [
            [0, 0],
            [1, 1],
            [1, 0],
            [0, 1],
          ],
        },
      }),
    'bad-robot',
    /crosses itself/,
  );
});

test.run();
