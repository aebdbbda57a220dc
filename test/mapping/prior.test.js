import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createMap } from '../../host/index.ts';
import { Driver, post, roomOf, SENSORS, withDrop } from '../helpers/driving.js';
import { build, fails, near, pose } from '../helpers/mesh.js';
import { fitOf, scan, wall, wallsAround } from '../helpers/points.js';
import { box, floor, rectangle, sceneOf } from '../helpers/scenes.js';
import '../helpers/warm-threads.js';

const [LONG, WIDE] = [[-4, 4], [-1.5, 1.5]]; // prettier-ignore
const WORLD = roomOf(LONG, WIDE);
const ROOM = [...floor(LONG, WIDE), ...floor(LONG, WIDE, 2.5), ...wallsAround(LONG, WIDE, [0, 2.5])];
const cloudOf = (triangles) => ({ positions: [], indices: [], cloud: { points: scan(triangles) } });
const PARTITION = wall([0, -1.5], [0, 1.5], [0, 2]);

test('a map on a cloud confirms at once what a build of it does, and has no ground on the ceiling', async () => {
  const prior = cloudOf([...ROOM, ...box([0, 1], [0, 1], [0, 0.8])]);
  const map = await createMap({ prior });
  const [live, built] = [map.mesh, await build(prior)].map(({ summary: { area } }) => area);
  for (const key of ['total', 'assumed']) near(live[key], built[key], 0.01 * built.total);
  assert.is(map.mesh.plan(pose(-3, 0), pose(3, 0)).status, 'ok');
  assert.is(map.mesh.probe(pose(0, 0, 2.5)).z, null);
  await map.close();
  await fails(() => createMap({ prior: 'map.pcd' }), 'bad-setting', /prior is "map.pcd"; give a scene/);
});

test("a cloud's wall that has gone is cleared, a model's stays, and a crate that has come blocks on both", async () => {
  const found = [];
  for (const prior of [cloudOf, sceneOf].map((make) => make([...ROOM.slice(0, 18), ...ROOM.slice(36), ...PARTITION]))) {
    const robot = await Driver.in([...WORLD, post(-3, 1, 0.4, 1)], SENSORS.rings32, { prior });
    await robot.carry(-3, -1);
    const mesh = await robot.mesh();
    found.push([mesh.plan(pose(-1, 0), pose(2, 0)).status, fitOf(mesh, pose(-3, 0.7))]);
    await robot.map.close();
  }
  assert.equal(found, [['ok', 'blocked'], ['unreachable', 'blocked']]); // prettier-ignore
});

test('rays from the side do not clear the glints of a pane of glass', async () => {
  const prior = cloudOf([...ROOM, ...wall([0, 0], [3, 0], [0.6, 0.8])]);
  const robot = await Driver.in(WORLD, SENSORS.rings32, { prior });
  for (let i = 0; i < 10; i++) await robot.look(pose(-1.5 + 0.1 * i, -0.9));
  assert.is(fitOf(await robot.mesh(), pose(1, 0.1)), 'blocked');
  await robot.map.close();
});

test('a wheeled robot whose localizer is 10 cm off, aside or in height, drives on its prior', async () => {
  const prior = cloudOf(ROOM);
  for (const error of [pose(0.07, 0.07), pose(0, 0, 0.1), pose(0, 0, -0.1)]) {
    const robot = await Driver.in(WORLD, SENSORS.rings32, { robot: 'husky', prior });
    robot.error = error;
    await robot.carry(-3, -2);
    const mesh = await robot.mesh();
    assert.equal([mesh.plan(pose(-2, 0), pose(3, 0)).status, robot.map.status.jumps], ['ok', 0], JSON.stringify(error));
    await robot.map.close();
  }
});

test("a drop in a model's floor stops the robot, unless a floor is laid over it", async () => {
  const robot = await Driver.in(withDrop(WORLD, [0, 0.8]), SENSORS.rings32, { prior: sceneOf(floor(LONG, WIDE)) });
  robot.pose = pose(-2, 0);
  assert.equal([await robot.goTo(pose(2, 0), 12), robot.harm <= 0.05], [false, true]);
  await robot.map.setEdit('glass', { kind: 'floor', outline: rectangle([-0.1, 0.9], WIDE), top: 0 });
  await robot.look();
  assert.is((await robot.mesh()).plan(robot.pose, pose(2, 0)).status, 'ok');
  await robot.map.close();
});

test('a platform that is new is not taken for an error in height', async () => {
  const [platform, sill] = [[[-4, -2], WIDE, [0, 0.13]], [[0, 0.3], WIDE, [0, 0.33]]]; // prettier-ignore
  const robot = await Driver.in([platform, sill, ...WORLD], SENSORS.rings32, { prior: sceneOf(floor(LONG, WIDE)) });
  for (const x of [-3, -2.9, -2.8]) await robot.look(pose(x, 0, 0.13));
  assert.is((await robot.mesh()).plan(pose(-1, 0), pose(2, 0)).status, 'unreachable');
  await robot.map.close();
});

test("a prior's labels are kept for a robot that has a use for them", async () => {
  const { cloud } = cloudOf(floor(LONG, WIDE));
  const labels = Array.from({ length: cloud.points.length / 3 }, (_, i) =>
    cloud.points[3 * i] > 0 ? 'grass' : 'path',
  );
  const map = await createMap({ prior: { positions: [], indices: [], cloud: { ...cloud, labels } } });
  const mesh = await build(await map.surface(), { robot: { length: 0.5, width: 0.5, terrain: { grass: 0 } } });
  assert.equal([fitOf(mesh, pose(-2, 0)), fitOf(mesh, pose(2, 0))], ['confirmed', 'blocked']);
  await map.close();
});

test.run();
