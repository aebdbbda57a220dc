import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { capture, lidarRays } from '../../examples/sensor.ts';
import { createMap, loadScene, verify } from '../../host/index.ts';
import { pcdOf, scratch } from '../helpers/files.js';
import { build, pose } from '../helpers/mesh.js';
import { roomOf } from '../helpers/driving.js';
import { scan } from '../helpers/points.js';
import { floor, randomOf, sceneOf } from '../helpers/scenes.js';

const ROBOT = { length: 0.6, width: 0.4, height: 1.4, maxStep: 0.1, crouch: { height: 0.5, speed: 0.5 } };
/** A table across a corridor. */
const HALL = [...floor([0, 5], [0, 1.6]), ...floor([2, 3], [0, 1.6], 0.75)];
const [START, UNDER, GOAL] = [0.8, 2.5, 4.2].map((x) => pose(x, 0.8));
const postureAt = (mesh, spot) =>
  mesh.isValid(spot) ? (mesh.probe(spot).crouched?.includes(0) ? 'low' : 'upright') : 'none';

test('a cloud keeps the floor under a table for a robot that can crouch', async () => {
  const cloud = await loadScene(scratch('hall.pcd', pcdOf(scan(HALL))), { up: 'z' });
  const mesh = await build(cloud, { robot: ROBOT });
  assert.equal([postureAt(mesh, START), postureAt(mesh, UNDER)], ['upright', 'low']);
  const { poses } = mesh.plan(START, GOAL);
  for (const scene of [cloud, sceneOf(HALL)]) assert.is((await verify(mesh, scene, { path: poses })).collisions, 0);
});

const ROOM = roomOf([0, 5], [0, 1.6], 2);
// prettier-ignore
const TABLE = [[2, 3], [0, 1.6], [0.73, 0.75]];
const RAYS = lidarRays({ rings: 64, fieldDegrees: 120, columns: 240 });
const random = randomOf(1);

/** A map of the room, seen from both its ends. */
async function mapOf(boxes, rays = RAYS) {
  const map = await createMap({ robot: ROBOT });
  for (const x of [0.3, 0.6, 0.9, 1.2, 1.5, 3.5, 4.1, 4.7])
    await map.integrate(capture(boxes, rays, [x, 0.8, 0.62], x, 0, random));
  await map.update({ flush: true });
  return map;
}

test('a live map keeps the table under which the robot has crawled, and a new thing under it blocks at once', async () => {
  const map = await mapOf([...ROOM, TABLE]);
  const nothing = capture([], [], [0, 0, 0.4], 0, 0, random);
  for (let x = 1.6; x < 3.5; x += 0.2) await map.integrate({ ...nothing, robotPose: pose(x, 0.8) });
  const { mesh } = await map.update({ flush: true });
  assert.equal([postureAt(mesh, START), postureAt(mesh, UNDER)], ['upright', 'low']);
  assert.is(mesh.plan(START, GOAL).status, 'ok');
  // prettier-ignore
  await map.integrate(capture([...ROOM, TABLE, [[2.4, 2.6], [0.7, 0.9], [0, 0.3]]], RAYS, [1, 0.8, 0.4], 0, 0, random));
  assert.is(postureAt((await map.update()).mesh, UNDER), 'none');
  await map.close();
});

test('each posture is confirmed only in air that has been seen', async () => {
  const map = await mapOf(
    ROOM,
    RAYS.filter(([, , up]) => up < 0),
  );
  assert.is(postureAt(map.mesh, UNDER), 'low');
  await map.close();
});

test.run();
