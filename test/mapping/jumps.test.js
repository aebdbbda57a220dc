import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadMap } from '../../host/index.ts';
import { Driver, harmAt, post, roomOf, SENSORS, withDrop } from '../helpers/driving.js';
import { scratch } from '../helpers/files.js';
import { near, pose, take } from '../helpers/mesh.js';
import { fitOf, scan, wallsAround } from '../helpers/points.js';
import { box, floor } from '../helpers/scenes.js';
import '../helpers/warm-threads.js';

const [LONG, WIDE] = [[-4, 4], [-1.2, 1.2]]; // prettier-ignore
const CUPBOARD = [[-1.6, -1], [0.5, 1.2], [0, 2]]; // prettier-ignore
const WORLD = [...roomOf(LONG, WIDE), CUPBOARD];

const worstOf = (mesh) => Math.max(...take(mesh.randomPoses(), 500).map((spot) => harmAt(spot, mesh.robot, WORLD)));

const JUMPS = {
  'aside, for a lidar': [SENSORS.rings32, pose(0, 0.4)],
  'in all directions, for a camera': [SENSORS.camera, pose(0.6, -0.5, 0.1, 0.05)],
  'in heading': [SENSORS.rings32, pose(0, 0, 0, 0.2)],
};

for (const [name, [sensor, error]] of Object.entries(JUMPS)) {
  test(`after a jump ${name}, only true poses are confirmed, and the robot drives on`, async () => {
    const robot = await Driver.in(WORLD, sensor);
    robot.error = error;
    await robot.carry(-3, -0.15);
    assert.ok(worstOf(await robot.mesh()) > 0.1);
    robot.error = pose(0, 0);
    await robot.look(pose(0, 0));
    const { jumps, lastJump } = robot.map.status;
    assert.equal([jumps, robot.map.mesh.summary.polygons], [1, 0]);
    near(lastJump.distance, Math.hypot(error.x, error.y, error.z), 0.05);
    near(lastJump.turn, error.yaw, 0.01);

    assert.ok(worstOf((await robot.map.update()).mesh) <= 0.05);
    await robot.map.save(scratch('jumped.se2map'));
    const loaded = await loadMap(scratch('jumped.se2map'));
    assert.ok(worstOf(loaded.mesh) <= 0.05);
    assert.equal([await robot.goTo(pose(2, 0), 20), robot.harm <= 0.05], [true, true]);
    await Promise.all([robot.map.close(), loaded.close()]);
  });
}

test("a prior's points that rays from the wrong place have cleared come back after a jump", async () => {
  const pole = post(-1.3, -0.6, 0.1, 0.6);
  const triangles = [...floor(LONG, WIDE), ...wallsAround(LONG, WIDE, [0, 2.5]), ...box(...pole)];
  const prior = { positions: [], indices: [], cloud: { points: scan(triangles) } };
  const robot = await Driver.in([...roomOf(LONG, WIDE), pole], SENSORS.camera, { prior });
  robot.error = pose(0, -0.6);
  await robot.carry(-3.5, -0.15);
  const onPole = pose(-1.3, -0.5);
  assert.is.not(fitOf(await robot.mesh(), onPole), 'blocked');
  robot.error = pose(0, 0);
  await robot.look(pose(0, 0));
  assert.equal([robot.map.status.jumps, fitOf(await robot.mesh(), onPole)], [1, 'blocked']);
  await robot.map.close();
});

test("a drop in a prior's floor, too near to be seen again, is still there after a jump", async () => {
  const triangles = [...floor(LONG, WIDE), ...wallsAround(LONG, WIDE, [0, 2.5])];
  const prior = { positions: [], indices: [], cloud: { points: scan(triangles) } };
  const robot = await Driver.in(withDrop(roomOf(LONG, WIDE), [1, 1.8]), SENSORS.rings16, { prior });
  robot.error = pose(1, 0);
  await robot.carry(-3.5, 0.1);
  robot.error = pose(0, 0);
  await robot.look(pose(0.25, 0));
  assert.is(robot.map.status.jumps, 1);
  assert.is.not(fitOf(await robot.mesh(), pose(1.2, 0)), 'confirmed');
  await robot.map.close();
});

test('frames that are far apart, a sudden start and a passer-by are no jump', async () => {
  const robot = await Driver.in(WORLD, SENSORS.rings16);
  const walk = [pose(-3, 0), pose(-3, 0), pose(-2.5, 0), pose(-1, -0.3, 0, 0.5), pose(2, 0, 0, 3), pose(1.9, 0, 0, 2)];
  for (const [i, spot] of walk.entries()) await robot.look(spot, [post(spot.x + 1, i % 2 ? 0.6 : -0.6)]);
  assert.is(robot.map.status.jumps, 0);
  await robot.map.close();
});

test('nor are keyframes along a bare corridor, which all look the same', async () => {
  const robot = await Driver.in(roomOf([-40, 40], [-1, 1]), SENSORS.rings32);
  for (const x of [0, 0, 2, 2.5, 4.5, 5, 8]) await robot.look(pose(x, 0));
  assert.is(robot.map.status.jumps, 0);
  await robot.map.close();
});

test.run();
