// What an update shows at once, in a map that is too large to be surveyed whole each time.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { capture } from '../../examples/sensor.ts';
import { Cover } from '../../host/navmesh/cover.ts';
import { Driver, post, roomOf, SENSORS, withDrop } from '../helpers/driving.js';
import { build, pose, take } from '../helpers/mesh.js';
import { fitOf } from '../helpers/points.js';
import { floor, randomOf } from '../helpers/scenes.js';

const HALL = roomOf([-4, 5], [-4, 4]);
const { rays, height } = SENSORS.rings32;
const SENSOR = [1.5, 0, height];

test('whatever may close a confirmed way shows at once, and a thing that has gone within a second', async () => {
  const driver = await Driver.in(HALL, SENSORS.rings32);
  const { map } = driver;
  const fitAfter = async (frame, spot) => (await map.integrate(frame), fitOf((await map.update()).mesh, spot));
  const frameOf = (world) => capture(world, rays, SENSOR, 0, 0, driver.random);
  await map.setObstacle('yard', { size: [3, 3, 0.1], pose: { position: [8, 0, -0.05] } });
  await driver.carry(-1.5, 1.5);

  const overYard = frameOf(HALL);
  overYard.points = [...overYard.points, 6.5, 0, -0.1, 6.5, 0, -0.2];
  const changes = [
    [frameOf([...HALL, post(-2.5, 1, 0.1)]), pose(-2.5, 1)],
    [frameOf(withDrop(HALL, [2.5, 3.3])), pose(2.9, 0)],
    [overYard, pose(8, 0)],
  ];
  for (const [frame, spot] of changes) {
    assert.is(fitOf(await driver.mesh(), spot), 'confirmed');
    assert.is(await fitAfter(frame, spot), 'blocked');
  }

  // What was seen inside a keep-out zone is there as soon as the zone is not.
  await map.setZone('shut', { outline: [[-1.5, -3.5], [1.5, -3.5], [1.5, -1], [-1.5, -1]], speed: 0 }); // prettier-ignore
  await driver.mesh();
  await fitAfter(frameOf([...HALL, post(0, -2.3)]), pose(0, -2.3));
  await map.remove('shut');
  assert.is(await fitAfter({ ...overYard, points: [] }, pose(0, -2.3)), 'blocked');

  // A low thing at the side of the track, where all else is assumed.
  const lane = (x) => pose(x, 8);
  const blind = (x, points = []) => ({
    points,
    pose: { position: [x, 8, height], orientation: [0, 0, 0, 1] },
    robotPose: lane(x),
  });
  for (let x = 0; x <= 3; x += 0.25) await map.integrate(blind(x));
  assert.ok((await driver.mesh()).isPathValid([lane(1), lane(1.25)]));
  await map.integrate(frameOf(HALL));
  await map.integrate(blind(3, [-2, 0.2, 0.42 - height, -2, 0.25, 0.42 - height]));
  assert.not.ok((await map.update()).mesh.isPathValid([lane(1), lane(1.25)]));

  // Four frames see through the pole, and ten more are a second.
  let fit;
  for (let i = 0; i < 14; i++) fit = await fitAfter(frameOf(HALL), pose(-2.5, 1));
  assert.is(fit, 'confirmed');
  await map.close();
});

test('a slab may cover every place under a footprint on it, and none that is off the floor', async () => {
  const mesh = await build(floor([0, 3], [0, 0.8]));
  const random = randomOf(1);
  const cover = new Cover(mesh.robot, mesh.settings);
  const covers = (...place) => mesh.slabs.some((slab) => cover.mayReach(slab, { min: place, max: place }, 0));
  for (const { x, y, yaw } of take(mesh.randomPoses(), 200)) {
    const [ahead, left] = [0.465 * Math.sign(random(-1, 1)), random(-0.265, 0.265)];
    assert.ok(
      covers(x + ahead * Math.cos(yaw) - left * Math.sin(yaw), y + ahead * Math.sin(yaw) + left * Math.cos(yaw), 0),
    );
    assert.not.ok(covers(random(0.6, 2.4), 0.81, 0) || covers(x, y, 2));
  }
});

test.run();
