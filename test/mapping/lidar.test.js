import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cameraRays, capture, lidarRays } from '../../examples/sensor.ts';
import { createMap, loadMap } from '../../host/index.ts';
import { scratch } from '../helpers/files.js';
import { build, pose, sameBytes } from '../helpers/mesh.js';
import { randomOf } from '../helpers/scenes.js';

const ALL = [-30, 30];
const GROUND = [ALL, ALL, [-1, 0]];
const CORRIDOR = [GROUND, [ALL, ALL, [2, 3]], [ALL, [-4, -3], [0, 3]], [ALL, [3, 4], [0, 3]]];
const RINGS = lidarRays({ rings: 32, fieldDegrees: 60, columns: 600 });
const CAMERA = cameraRays(100);
const random = randomOf(1);
const post = (x, y, side = 0.3) => [
  [x, x + side],
  [y, y + side],
  [0, 1.5],
];
const sweep = (world, x, y = 0) => capture(world, RINGS, [x, y, 0.8], x, 0, random);
const look = (world, x = 0, pitch = 0.6) => capture(world, CAMERA, [x, 0, 1], 0, pitch, random);
const fitsAt = (mesh, ...place) => mesh.isValid(pose(...place));

/** The mesh of a new map after these frames. */
async function meshOf(count, frameAt, options) {
  const map = await createMap(options);
  for (let i = 0; i < count; i++) await map.integrate(frameAt(i));
  const { mesh } = await map.update({ flush: true });
  await map.close();
  return mesh;
}

test("the floor between one sweep's rings is filled, and a pit between them is not", async () => {
  // The rings at this range lie 0.2 to 0.4 m apart.
  assert.ok(fitsAt(await meshOf(1, () => sweep([GROUND], 0)), 2.6, 0));
  const banks = [-30, 2.8].map((west, i) => [[west, i ? 30 : 2.2], ALL, [-2, 0]]);
  const mesh = await meshOf(12, (i) => sweep([...banks, [ALL, ALL, [-2, -1]]], i / 6 - 2));
  assert.equal([fitsAt(mesh, 1.4, 0), fitsAt(mesh, 2.5, 0)], [true, false]);
  assert.is.not(mesh.plan(pose(1.4, 0), pose(3.5, 0)).status, 'ok');
});

test('a ceiling that was seen from below is not ground', async () => {
  const mesh = await meshOf(10, (i) => sweep(CORRIDOR, i / 3));
  assert.equal([fitsAt(mesh, 3.5, 1), fitsAt(mesh, 3.5, 1, 2)], [true, false]);
});

test('in a wide hall, a new obstacle blocks in the frame that first sees it', async () => {
  const map = await createMap();
  for (let i = 0; i < 20; i++) await map.integrate(sweep([GROUND], i / 5 - 2, i % 2));
  await map.update({ flush: true });
  for (const [i, y] of [-2, 0, 2].entries()) {
    assert.ok(fitsAt(map.mesh, 3.6, y));
    await map.integrate(sweep([GROUND, post(3.5, y - 0.1, 0.2)], 1 + i / 7));
    const { mesh } = await map.update();
    assert.not(fitsAt(mesh, 3.6, y));
    sameBytes(mesh, await build(await map.surface()));
  }
  await map.close();
});

test('the mesh does not depend on how often it is updated, nor on being saved and loaded', async () => {
  const frames = Array.from({ length: 14 }, (_, i) => sweep([...CORRIDOR, post(i < 7 ? 3 : 5, 1)], i / 2));
  const meshes = [];
  for (const interval of [1, 5, 14]) {
    let map = await createMap({ strict: true });
    for (const [i, frame] of frames.entries()) {
      await map.integrate(frame);
      if (i % interval === interval - 1) await map.update();
      if (interval !== 5 || i !== 8) continue;
      await map.save(scratch('hall.se2map'));
      await map.close();
      map = await loadMap(scratch('hall.se2map'));
    }
    meshes.push((await map.update()).mesh);
    if (interval === 1) sameBytes(map.mesh, await build(await map.surface()));
    await map.close();
  }
  assert.ok(meshes[0].summary.area.total > 10);
  for (const mesh of meshes.slice(1)) sameBytes(mesh, meshes[0]);
});

test('in a strict map, ground is blocked until rays have crossed the air above it', async () => {
  // Looking down, a camera's top rays fall by 20°, so 1.6 m ahead they are under half a metre high.
  const room = [GROUND, [[5, 6], ALL, [0, 3]]];
  const down = (i) => look(room, i / 50, 1);
  assert.ok(fitsAt(await meshOf(4, down), 1.6, 0));
  assert.not(fitsAt(await meshOf(4, down, { strict: true }), 1.6, 0));
  assert.ok(fitsAt(await meshOf(8, (i) => (i < 4 ? down(i) : look(room, 0, 0.2)), { strict: true }), 1.6, 0));
});

test("space that the robot's body has passed through is free, until something is seen there again", async () => {
  const map = await createMap();
  const fitsAfter = async (frame) => {
    await map.integrate(frame);
    return fitsAt((await map.update()).mesh, 2, 0);
  };
  const blind = { ...look([]), points: [] };
  for (let i = 0; i < 4; i++) assert.not(await fitsAfter(look([GROUND, post(1.9, -0.1, 0.2)], i / 20)));
  // The post is taller than the robot, and what is left of it above the body is not in the way.
  await fitsAfter({ ...blind, robotPose: pose(2.2, 0) });
  assert.ok(await fitsAfter({ ...blind, robotPose: pose(2, 0) }));
  assert.not(await fitsAfter(look([GROUND, post(1.9, -0.1, 0.2)])));
  await map.close();
});

test('open stairs that the robot has walked up are still there', async () => {
  const treads = [0, 1, 2, 3].map((i) => [
    [2 + 0.3 * i, i < 3 ? 2.32 + 0.3 * i : 5],
    [-0.8, 0.8],
    [0.17 * i + 0.14, 0.17 * i + 0.17],
  ]);
  const map = await createMap();
  // The floor under the stairs was seen too.
  await map.integrate(look([GROUND], 0.6));
  for (let i = 0; i < 12; i++)
    await map.integrate(capture([GROUND, ...treads], CAMERA, [i / 6, 0, 1.8], 0, 0.8, random));
  const climbs = async () => (await map.update({ flush: true })).mesh.plan(pose(1.3, 0), pose(3.6, 0, 0.68)).status;
  assert.is(await climbs(), 'ok');
  for (let x = 1.3; x < 3.6; x += 0.1) {
    const z = 0.17 * Math.min(Math.max(Math.floor((x - 1.7) / 0.3), 0), 4);
    await map.integrate({ ...look([]), points: [], robotPose: pose(x, 0, z) });
  }
  assert.is(await climbs(), 'ok');
  await map.close();
});

test('a mirror image under a floor that was seen whole is not mapped, unless strays are kept', async () => {
  const lowest = async (options) => {
    const map = await createMap(options);
    for (let i = 0; i < 4; i++) await map.integrate(look([GROUND], i / 50));
    const shiny = look([GROUND]);
    // Some rays near the middle of the image come back from twice as far.
    for (let ray = 3730; ray < 3770; ray += 5) for (const axis of [0, 1, 2]) shiny.points[3 * ray + axis] *= 2;
    await map.integrate(shiny);
    const { points } = (await map.surface()).cloud;
    await map.close();
    return points.reduce((least, value, i) => (i % 3 === 2 ? Math.min(least, value) : least), 0);
  };
  assert.ok((await lowest()) > -0.1);
  assert.ok((await lowest({ keepStrays: true })) < -0.9);
});

test.run();
