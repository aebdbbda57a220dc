// A round robot that moves at one speed in all directions, so that the best time follows from plane geometry.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { build, near, pose } from '../helpers/mesh.js';
import { floor, placements } from '../helpers/scenes.js';

const ROBOT = { radius: 0.2, forwardSpeed: 1, turnRate: 100 };
const rectangle = (placed, [west, east], [south, north]) =>
  [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ]
    .map(([x, y]) => placed.pose(x, y))
    .map(({ x, y }) => [x, y]);

async function secondsAcross(placed, zone, from, to) {
  const mesh = await build(placed.triangles(floor([-7, 7], [-6, 6])), { robot: ROBOT, zones: [zone] });
  const { status, cost, poses } = mesh.plan(placed.pose(...from), placed.pose(...to));
  assert.ok(status === 'ok' && mesh.isPathValid(poses));
  return cost;
}

test('a path goes round very slow ground as tightly as round a wall', async () => {
  for (const placed of placements(4)) {
    const zone = { outline: rectangle(placed, [-1, 1], [-3, 2]), speed: 0.05 };
    const best = 2 * Math.hypot(4, 2) + 2;
    near(await secondsAcross(placed, zone, [-5, 0], [5, 0]), 1.02 * best, 0.025 * best);
  }
});

test('a path across a slow band bends as light does', async () => {
  // The band is crossed over `shift` metres of y, and the rest is walked outside it.
  const times = Array.from({ length: 800 }, (_, i) => Math.hypot(2, i / 100) / 0.25 + Math.hypot(8, 8 - i / 100));
  const best = Math.min(...times);
  for (const placed of placements(4, 2)) {
    const zone = { outline: rectangle(placed, [-1, 1], [-9, 9]), speed: 0.25 };
    near(await secondsAcross(placed, zone, [-5, -4], [5, 4]), 1.02 * best, 0.04 * best);
  }
});

test('ground that is barely slow is crossed', async () => {
  const [placed] = placements(1);
  const zone = { outline: rectangle(placed, [-1, 1], [-4, 4]), speed: 0.8 };
  near(await secondsAcross(placed, zone, [-5, 0], [5, 0]), 8 + 2 / 0.8, 0.1);
});

test('travel times are those of plans, within a few percent', async () => {
  const [placed] = placements(1);
  const zones = [{ outline: rectangle(placed, [-1, 1], [-3, 2]), speed: 0.2 }];
  const mesh = await build(floor([-7, 7], [-6, 6]), { robot: ROBOT, zones });
  const goals = Array.from({ length: 12 }, (_, i) => pose(i - 5, 4 * Math.sin(i)));
  mesh.travelTimes(pose(-5, 1), goals).forEach((seconds, i) => {
    const { cost } = mesh.plan(pose(-5, 1), goals[i]);
    near(seconds, cost, 0.1 * cost + 0.1);
  });
});

test.run();
