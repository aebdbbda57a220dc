import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cameraRays, capture } from '../../examples/sensor.ts';
import { createMap, loadMap } from '../../host/index.ts';
import { Driver, post, roomOf, SENSORS, withDrop } from '../helpers/driving.js';
import { scratch } from '../helpers/files.js';
import { fails, pose, sameBytes } from '../helpers/mesh.js';
import { fitOf } from '../helpers/points.js';
import { randomOf } from '../helpers/scenes.js';
import '../helpers/warm-threads.js';

const ROOM = roomOf([-2, 5], [-1.5, 1.5]);
const { rings16, rings32, camera } = SENSORS;

/** Makes a test that is given a driver, and closes its map. */
const driving = (world, sensor, options, body) => async () => {
  const driver = await Driver.in(world, sensor, options);
  await body(driver).finally(() => driver.map.close());
};
const fitAt = async (driver, x, y = 0, z = 0) => fitOf(await driver.mesh(), pose(x, y, z));
const stand = async (driver, frames, movers) => {
  for (let i = 0; i < frames; i++) await driver.look(driver.pose, movers);
};

test(
  'a blind ring and the floor between rings are assumed, until the rings have swept them',
  driving(ROOM, rings16, {}, async (driver) => {
    await driver.look();
    assert.equal([await fitAt(driver, 1), await fitAt(driver, 2.7)], ['assumed', 'assumed']);
    const { status, reason, poses } = driver.map.mesh.plan(pose(0, 0), pose(2.7, 0));
    assert.equal([status, reason, poses], ['unconfirmed', 'unseen-start', []]);
    await driver.carry(-1.5, 1);
    assert.equal([await fitAt(driver, 2.7), await fitAt(driver, 2.7, 0, 2.5)], ['confirmed', 'blocked']);
  }),
);

test(
  'clearStart confirms the floor around the first pose, except where something is seen',
  driving([...withDrop(ROOM, [1, 2]), post(-1.2, 0, 0.2)], rings32, { clearStart: 2 }, async (driver) => {
    await stand(driver, 2);
    assert.equal([await fitAt(driver, 0), await fitAt(driver, -1.2)], ['confirmed', 'blocked']);
    assert.is.not(await fitAt(driver, 1.2), 'confirmed');
  }),
);

test('the body confirms no more than it has covered, however long the robot creeps', async () => {
  const driver = await Driver.in([], camera, { robot: 'go2', clearStart: 1 });
  for (let i = 0; i < 12; i++) await driver.goTo(pose(driver.pose.x + 0.4, 0), 1);
  await driver.map.close();
  assert.ok(driver.pose.x > 0.3 && driver.pose.x + 0.35 < 1.02, `${driver.pose.x}`);
});

test(
  'ground is only assumed under air that no ray has crossed',
  driving(ROOM, { ...camera, pitch: 0.7 }, {}, async (driver) => {
    await stand(driver, 3);
    assert.is(await fitAt(driver, 1.6), 'assumed');
    driver.sensor = camera;
    await stand(driver, 3);
    assert.is(await fitAt(driver, 1.6), 'confirmed');
  }),
);

test(
  'a lidar that grazes the floor keeps both the floor and a 3 cm pole',
  driving([...ROOM, post(3, 0.9, 0.03)], rings16, { robot: 'go2' }, async (driver) => {
    await driver.carry(-1.5, 4);
    assert.equal([await fitAt(driver, 3, 0), await fitAt(driver, 3, 0.9)], ['confirmed', 'blocked']);
  }),
);

for (const [name, sensor] of Object.entries(SENSORS)) {
  test(
    `${name}: a passer-by leaves no trail, and a crate stays until it has gone`,
    driving(ROOM, sensor, {}, async (driver) => {
      await driver.carry(-1.5, 1.2);
      for (let y = -1.2; y < 1.3; y += 0.3) await driver.look(driver.pose, [post(2.7, y)]);
      await driver.carry(1.2, -0.3);
      assert.is(await fitAt(driver, 2.7), 'confirmed');

      await driver.carry(-0.3, 0.3, () => [post(2.7, 0, 0.6, 0.8)]);
      await stand(driver, 6, [post(2.7, 0, 0.6, 0.8)]);
      // The map sees nothing for a while.
      driver.sensor = { ...sensor, rays: [] };
      await stand(driver, 8);
      assert.is(await fitAt(driver, 2.7), 'blocked');
      driver.sensor = sensor;
      await driver.carry(0.3, 1.8);
      assert.is(await fitAt(driver, 2.7), 'confirmed');
    }),
  );
}

test(
  'the trail of somebody who follows the robot is at worst assumed',
  driving(ROOM, rings32, {}, async (driver) => {
    await driver.carry(-1, 4, (x) => (x > 0.8 ? [post(x - 1.5, 0)] : []));
    await stand(driver, 6, [post(2.5, 0)]);
    assert.is.not(await fitAt(driver, 1), 'blocked');
    assert.is(await fitAt(driver, 2.5), 'blocked');
  }),
);

test('glass that was seen head on stays, though other rays pass through it', async () => {
  const room = roomOf([-2, 5], [-1.5, 4]);
  const pane = [[-2, 5], [1.2, 1.21], [0, 2.5]]; // prettier-ignore
  const map = await createMap();
  const random = randomOf(2);
  const isHeadOn = ([x, y, z]) => y / Math.hypot(x, y, z) > 0.996;
  for (let x = -0.5; x < 3.5; x += 0.1) {
    const [through, back] = [room, [...room, pane]].map((world) =>
      capture(world, rings32.rays, [x, 0, 0.7], 0, 0, random),
    );
    const points = through.points.map((value, i) =>
      isHeadOn(rings32.rays[Math.floor(i / 3)]) ? back.points[i] : value,
    );
    await map.integrate({ ...through, points });
  }
  const { mesh } = await map.update({ flush: true });
  await map.close();
  assert.equal(
    [0, 1.2].map((y) => fitOf(mesh, pose(1.5, y))),
    ['confirmed', 'blocked'],
  );
});

test(
  "the robot's own body is ignored, and space that it has passed through is free until something is seen there",
  driving(ROOM, camera, {}, async (driver) => {
    const back = [[-0.46, 0.46], [-0.26, 0.26], [0.4, 0.6]]; // prettier-ignore
    await stand(driver, 3, [back, post(2, 0, 0.2)]);
    assert.equal([await fitAt(driver, 0), await fitAt(driver, 2)], ['assumed', 'blocked']);
    driver.sensor = { ...camera, rays: [] };
    await driver.carry(1.7, 2.3);
    assert.is.not(await fitAt(driver, 2), 'blocked');
    driver.sensor = camera;
    await driver.look(pose(0, 0), [post(2, 0, 0.2)]);
    assert.is(await fitAt(driver, 2), 'blocked');
  }),
);

test('stairs that the robot has seen are confirmed, and are still there after it has climbed them', async () => {
  const treads = [0, 1, 2, 3].map((i) => [[1 + 0.3 * i, i < 3 ? 1.32 + 0.3 * i : 5], [-0.8, 0.8], [0.17 * i + 0.14, 0.17 * i + 0.17]]); // prettier-ignore
  const driver = await Driver.in([...ROOM, ...treads], { rays: cameraRays(140), height: 1.7, pitch: 0.6 });
  const climbs = async () => (await driver.mesh()).plan(pose(0.3, 0), pose(2.6, 0, 0.68)).status;
  await driver.carry(-1.7, 0.3);
  assert.is(await climbs(), 'ok');
  driver.sensor = { ...camera, rays: [] };
  for (let x = 0.3; x < 2.6; x += 0.1)
    await driver.look(pose(x, 0, 0.17 * Math.min(Math.max(Math.floor((x - 0.7) / 0.3), 0), 4)));
  assert.is(await climbs(), 'ok');
  await driver.map.close();
});

test('stairs that rise beside the edge of a landing keep the heights of their own treads', async () => {
  const treads = [0, 1, 2, 3, 4, 5].map((i) => [[0.28 * i, i < 5 ? 0.28 * (i + 1) : 4], [0.02, 0.93], [0.18 * (i - 1), 0.18 * (i + 1)]]); // prettier-ignore
  const landing = [[0.3, 4], [-1, 0], [0.88, 1.08]]; // prettier-ignore
  const driver = await Driver.in([...roomOf([-2, 4], [-1, 0.93], 3.5), ...treads, landing], rings32);
  for (let x = -1.2; x < 2.6; x += 0.1)
    await driver.look(pose(x, 0.45, 0.09 * Math.min(Math.max(Math.round(2 * (x / 0.28 + 0.8)), 0), 12)));
  const mesh = await driver.mesh();
  await driver.map.close();
  assert.is(mesh.plan(pose(-1, 0.45), pose(2.5, 0.45, 1.08), { assume: true }).status, 'ok');
});

test('the mesh does not depend on how often it is updated, nor on being saved and loaded', async () => {
  const random = randomOf(3);
  const frames = Array.from({ length: 12 }, (_, i) => ({
    ...capture([...ROOM, post(i < 6 ? 3 : 3 + i / 9, 1)], rings32.rays, [i / 5, 0, 0.7], i, 0, random),
    robotPose: pose(i / 5, 0),
  }));
  const meshes = [];
  for (const interval of [1, 5]) {
    let map = await createMap();
    for (const [i, frame] of frames.entries()) {
      await map.integrate(frame);
      if (i % interval === 0) await map.update();
      if (interval === 1 || i !== 8) continue;
      await map.save(scratch('hall.se2map'));
      await map.close();
      map = await loadMap(scratch('hall.se2map'));
    }
    meshes.push((await map.update({ flush: true })).mesh);
    await fails(() => map.integrate({ ...frames[0], time: NaN }), 'bad-frame', /time is NaN/);
    await map.close();
  }
  assert.ok(meshes[0].summary.area.total > 8);
  sameBytes(meshes[1], meshes[0]);
});

test.run();
