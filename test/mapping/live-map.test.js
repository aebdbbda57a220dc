import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { availableDrivers } from '../../bench/drivers.ts';
import { cameraRays, capture } from '../../examples/sensor.ts';
import { createMap, loadMap, NavMesh, resample } from '../../host/index.ts';
import { COMPILED, runProgram, scratch } from '../helpers/files.js';
import { build, fails, near, pose, sameBytes } from '../helpers/mesh.js';
import { floor, L_SHAPE, randomOf, sceneOf } from '../helpers/scenes.js';
import '../helpers/warm-threads.js';

const GROUND = [
  [-30, 30],
  [-30, 30],
  [-1, 0],
];
const CRATE = [
  [1.5, 2],
  [-0.25, 0.25],
  [0, 0.6],
];
const RAYS = cameraRays(100);
const random = randomOf(1);
const look = (world, x = 0, y = 0, yaw = 0) => capture([GROUND, ...world], RAYS, [x, y, 1], yaw, 0.55, random);

/** Makes a test that is given a map, and closes it. */
const withMap = (options, body) => async () => {
  const map = await createMap(options);
  await body(map).finally(() => map.close());
};

async function feed(map, count, frameAt) {
  for (let i = 0; i < count; i++) await map.integrate(frameAt(i));
  return (await map.update()).mesh;
}

test(
  'seen ground is traversable at its true height, and unseen ground is not',
  withMap({}, async (map) => {
    const mesh = await feed(map, 8, (i) => look([CRATE], i / 50));
    near(mesh.probe(pose(1.5, 0.9)).z, 0, 0.01);
    assert.equal(
      [pose(1.75, 0), pose(3, 0), pose(-1, 0), pose(1, 2.5)].map((spot) => mesh.probe(spot).z),
      [null, null, null, null],
    );
  }),
);

test('after any updates and a flush, the mesh has the bytes of a fresh build', async () => {
  const map = await createMap();
  for (let i = 0; i < 24; i++) {
    const [x, yaw] = i < 16 ? [i / 2 - 1, 0] : [15 - i / 2, 3];
    await map.integrate({ ...look(i < 9 ? [CRATE] : [], x, 0.1 * i, yaw), robotPose: pose(x, 0.1 * i, 0, yaw) });
    if (i % 5 === 0) await map.setObstacle('cart', { size: [1, 0.5, 1], pose: { position: [i / 3, 1, 0.5] } });
    if (i % 3 !== 1) await map.update();
  }
  const { mesh } = await map.update({ flush: true });
  sameBytes(mesh, await build(await map.surface()));
  assert.ok(mesh.summary.area.total > 20 && map.status.megabytes > 1);
  await map.close();
});

test(
  'points out of range, NaN and (0, 0, 0) add nothing, and a bad frame changes nothing',
  withMap({ minRange: 0.5, maxRange: 3 }, async (map) => {
    const still = { position: [0, 0, 1], orientation: [0, 0, 0, 1] };
    await map.integrate({ points: [0, 0, 0, NaN, 1, 1, Infinity, 0, 0, 0.4, 0, 0, 3.1, 0, 0], pose: still });
    await fails(() => map.integrate({ points: [1, 2], pose: still }), 'bad-frame', /three for each point/);
    await fails(
      () => map.integrate({ points: [1, 0, 0], pose: { ...still, position: [NaN, 0, 0] } }),
      'bad-frame',
      /pose\.position/,
    );
    await fails(
      () => map.integrate({ points: [1, 0, 0], pose: { ...still, orientation: [0, 0, 0, 0] } }),
      'bad-frame',
      /unit quaternion/,
    );
    assert.is((await map.surface()).cloud.points.length, 0);
    await map.integrate({ points: [2, 0, 0], pose: still });
    assert.is((await map.surface()).cloud.points.length, 3);
  }),
);

test(
  'when frames come too fast, the oldest that wait are dropped and counted, and the caller runs on',
  withMap({ queueLength: 2 }, async (map) => {
    const frame = look([]);
    const before = map.mesh;
    const used = Array.from({ length: 6 }, () => map.integrate(frame));
    let isDone = false;
    const update = map.update().finally(() => (isDone = true));
    await new Promise(setImmediate);
    assert.ok(!isDone && map.mesh === before);
    assert.equal(await Promise.all(used), [true, false, false, false, true, true]);
    assert.ok((await update).mesh.summary.polygons > 0 && before.summary.polygons === 0);
    assert.equal([map.status.frames, map.status.dropped], [3, 3]);
  }),
);

const HALL = { scene: sceneOf(floor([0, 20], [0, 4])) };
const crate = (x, y) => ({ size: [0.5, 1.75, 1], pose: { position: [x, y, 0.5] } });

test(
  'obstacles are added, moved and removed, and only the slabs near them change',
  withMap({}, async (map) => {
    await map.setObstacle('hall', HALL);
    const empty = (await map.update()).mesh;
    await Promise.all([map.setObstacle('a', crate(10, 0.875)), map.setObstacle('b', crate(10, 3.125))]);
    const { mesh, changed } = await map.update();
    assert.is(mesh.plan(pose(1, 2), pose(19, 2)).status, 'unreachable');
    assert.ok(changed.length && changed.every(({ min, max }) => max[0] > 9 && min[0] < 11 && min[2] < 0 && max[2] > 0));
    await map.setObstacle('b', crate(15, 3.125));
    assert.is((await map.update()).mesh.plan(pose(1, 2), pose(19, 2)).status, 'ok');
    assert.equal(await Promise.all(['a', 'b', 'c'].map((id) => map.remove(id))), [true, true, false]);
    sameBytes((await map.update()).mesh, empty);
    assert.equal((await map.update()).changed, []);
    await fails(() => map.setObstacle('d', { size: [1, -1, 1] }), 'bad-scene', /size\[1\] is -1/);
  }),
);

test(
  'hundreds of obstacles all count',
  withMap({ robot: { radius: 0.1 } }, async (map) => {
    await map.setObstacle('hall', HALL);
    const spots = Array.from({ length: 300 }, (_, i) => pose(0.4 + 0.6 * (i % 30), 0.2 + 0.4 * Math.floor(i / 30)));
    await Promise.all(
      spots.map(({ x, y }, i) =>
        map.setObstacle(`post ${i}`, { size: [0.02, 0.02, 2], pose: { position: [x, y, 0] } }),
      ),
    );
    const { mesh } = await map.update();
    assert.ok(spots.every((spot) => !mesh.isValid(spot)) && mesh.isValid(pose(0.7, 2)));
  }),
);

const zone = (south, north, speed) => ({
  outline: [
    [8, south],
    [12, south],
    [12, north],
    [8, north],
  ],
  bottom: -0.5,
  top: 0.5,
  speed,
});

test(
  'no part of the footprint enters a keep-out zone, and other storeys are left alone',
  withMap({}, async (map) => {
    await map.setObstacle('floors', { scene: sceneOf([0, 2].flatMap((z) => floor([0, 20], [0, 4], z))) });
    await map.setZone('wet', zone(-1, 2.5, 0));
    const { mesh } = await map.update();
    assert.equal(
      [pose(10, 1), pose(10, 2.7), pose(10, 3), pose(10, 1, 2)].map((spot) => mesh.isValid(spot)),
      [false, false, true, true],
    );
    await fails(() => map.setZone('bad', zone(0, 1, 2)), 'bad-setting', /speed is 2/);
  }),
);

test(
  'a slow zone costs its time, is walked around when that is quicker, and is saved with the mesh',
  withMap({}, async (map) => {
    await map.setObstacle('hall', HALL);
    await map.setZone('crowd', zone(-1, 5, 0.5));
    near(
      NavMesh.fromBytes((await map.update()).mesh.toBytes()).plan(pose(2, 1), pose(18, 1)).cost,
      16 / 0.5 + 4 / 0.5,
      0.01,
    );
    await map.setZone('crowd', zone(-1, 2, 0.2));
    const { cost, poses } = (await map.update()).mesh.plan(pose(2, 1), pose(18, 1));
    assert.ok(cost < 38 && resample(poses, 0.1).every(({ x, y }) => x < 8.1 || x > 11.9 || y > 1.95), `${cost}`);
  }),
);

test(
  'a saved map goes on as if it had never stopped',
  withMap({ robot: L_SHAPE }, async (map) => {
    await map.setObstacle('hall', { scene: sceneOf(floor([5, 9], [0, 4])) });
    await map.setZone('crowd', zone(0, 1, 0.5));
    await feed(map, 3, (i) => look([CRATE], i / 5));
    await map.save(scratch('site.se2map'));
    const resumed = await loadMap(scratch('site.se2map'));
    sameBytes(resumed.mesh, map.mesh);
    const later = [look([], 1), look([], 1.2), look([], 2)];
    sameBytes(await feed(resumed, 3, (i) => later[i]), await feed(map, 3, (i) => later[i]));
    assert.ok(await resumed.remove('hall'));
    await resumed.close();
    await fails(() => resumed.update(), 'closed', /closed/);

    const bytes = readFileSync(scratch('site.se2map'));
    await fails(
      () => loadMap(scratch('cut.se2map', bytes.subarray(0, -8))),
      'bad-map',
      /cut\.se2map: the map is damaged/,
    );
    await fails(() => loadMap(scratch('new.se2map', bytes.with(8, 9))), 'newer-map', /update se2-navmesh/);
  }),
);

test(
  'a frame or an obstacle far from the map is refused, and what is saved afterwards opens',
  withMap({}, async (map) => {
    await feed(map, 3, (i) => look([], i / 10));
    const far = [500_000, 5_000_000, 1];
    const frame = look([]);
    await fails(() => map.integrate({ ...frame, pose: { ...frame.pose, position: far } }), 'bad-frame', /5000 km from/);
    await fails(() => map.setObstacle('deck', { size: [3, 3, 1], pose: { position: far } }), 'too-large', /km from/);
    await map.save(scratch('near.se2map'));
    const resumed = await loadMap(scratch('near.se2map'));
    near(NavMesh.fromBytes(resumed.mesh.toBytes()).probe(pose(1.8, 0)).z ?? Infinity, 0, 0.02);
    await resumed.close();
  }),
);

for (const { name, flags, env } of await availableDrivers()) {
  test(`${name}: a map gives the same bytes as on the CPU, and an idle one lets the process end`, () => {
    const program = `
      import { createMap } from '${COMPILED}host/index.js';
      const run = async (backend) => {
        const map = await createMap({ backend, dawn: ${JSON.stringify(flags)} });
        for (const x of [0, 1]) await Promise.all([map.setObstacle('deck' + x, { size: [4, 3, 0.2], pose: { position: [3 * x, 0, 0.2 * x] } }), map.update()]);
        if (backend === 'gpu') await map.close();
        return map.status.backend + ' ' + map.mesh.summary.polygons + ' ' + Buffer.from(map.mesh.toBytes()).toString('hex');
      };
      console.log(JSON.stringify([await run('cpu'), await run('gpu')]));`;
    const { status, json } = runProgram([scratch('both.mjs', program)], env);
    assert.is(status, 0);
    assert.match(json()[0], /^cpu [1-9]/);
    assert.ok(json()[1] === json()[0].replace('cpu', 'gpu'));
  });
}

test.run();
