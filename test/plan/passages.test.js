// Passages in which the robot has a centimetre of room, and a degree of yaw or less.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { near, pose } from '../helpers/mesh.js';
import { checkPath } from '../helpers/paths.js';
import { meshOfSlab, slabOf, yawAt } from '../helpers/slabs.js';

const FORWARD_ONLY = { sideways: false, reverseCost: Infinity, cornerRadius: 0 };
const [WEST, EAST] = [pose(0.1, 1.3, 0, 2), pose(1.5, 0.1, 0, -1)];

/** Two rooms, and from x = 0.4 to 1.2 the subcells that a line at `bearing` touches, with the yaws of one run. */
function staircase(bearing, run) {
  const yAt = (x) => 20.5 + (x - 32) * Math.tan(bearing);
  const steps = Array.from({ length: 64 }, (_, i) => ({
    box: [32 + i, Math.floor(yAt(32 + i)), 33 + i, Math.ceil(yAt(33 + i))],
    runs: [run],
  }));
  const rooms = [0, 96].map((west) => ({ box: [west, 0, west + 32, 128], runs: [[0, 1280]] }));
  return meshOfSlab(slabOf([...rooms, ...steps]));
}

test('each drive that turns on the spot follows a staircase of subcells along the one subchannel that fits', () => {
  for (let subchannel = 17; subchannel < 200; subchannel += 13) {
    const mesh = staircase(yawAt(subchannel + 0.5), [subchannel, 1]);
    for (const options of [{}, { sideways: false }, FORWARD_ONLY]) {
      const plan = mesh.plan(WEST, EAST, options);
      assert.is(plan.status, 'ok', `subchannel ${subchannel}, ${JSON.stringify(options)}`);
      checkPath(mesh, plan);
      assert.ok(mesh.isPathValid(plan.poses));
      if (options !== FORWARD_ONLY) continue;
      plan.poses.slice(1).forEach((to, i) => {
        const [dx, dy] = [to.x - plan.poses[i].x, to.y - plan.poses[i].y];
        near(dx * Math.cos(to.yaw) + dy * Math.sin(to.yaw), Math.hypot(dx, dy), 1e-9);
      });
    }
  }
});

test('where the robot fits only askew, it shuffles through if it may reverse, and else gives up', () => {
  // Over 0.8 m, 5° take the robot 7 cm aside.
  const mesh = staircase(0.1, [Math.round(16 + (0.1 + 0.087) / (yawAt(1) - yawAt(0))), 2]);
  const plan = mesh.plan(WEST, EAST, { sideways: false });
  assert.is(plan.status, 'ok');
  checkPath(mesh, plan);
  assert.is(mesh.plan(WEST, EAST, FORWARD_ONLY).reason, 'gave-up');
});

test.run();
