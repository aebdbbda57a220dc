import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { outcomeOf } from '../../host/api/plan-outcome.ts';
import { build, near, pose } from '../helpers/mesh.js';
import { box, floor, placements, stairs } from '../helpers/scenes.js';

const ROOMS = floor([-3, 3], [-2, 2]);
/** With a way round its northern end. */
const WALL = box([0, 0.05], [-2, 0.8], [0, 2]);

/** Runs a check at a few placements. It gets the mesh, and a way to place a pose. */
async function atPlacements(triangles, options, check) {
  for (const place of placements(4)) check(await build(place.triangles(triangles), options), place.pose);
}

function apart(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

test('an end in a slot beside a wall is not carried through the wall, though that is the nearest ground', async () => {
  // Go2 is 0.31 m wide, and the slot between the cabinet and the wall 0.25 m.
  const cabinet = box([-1, -0.25], [-2, 0], [0, 0.3]);
  await atPlacements([...ROOMS, ...WALL, ...cabinet], { robot: 'go2' }, (mesh, at) => {
    const inSlot = at(-0.12, -1, 0, Math.PI / 2);
    assert.ok(apart(mesh.nearest(inSlot), inSlot) < 0.5);
    assert.is(mesh.plan(inSlot, at(2, -1)).status, 'start-off-mesh');
    assert.is(mesh.plan(at(2, -1), inSlot).status, 'goal-off-mesh');
    assert.throws(() => mesh.prune({ keepFrom: [inSlot] }), /on which side it belongs/);
  });
});

test('a heading that fits only behind the wall does not draw an end there', async () => {
  const corridor = box([-1.1, -0.6], [-2, 0], [0, 0.3]);
  await atPlacements([...ROOMS, ...WALL, ...corridor], { robot: 'go2' }, (mesh, at) => {
    const across = at(-0.12, -1, 0, 0);
    assert.ok(mesh.nearest(across, 0.7));
    assert.is(mesh.plan(across, at(2, -1), { snap: 0.7 }).status, 'start-off-mesh');
  });
});

test('a start whose body is in a wall leaves on its own side', async () => {
  await atPlacements([...ROOMS, ...WALL], { robot: 'go2' }, (mesh, at) => {
    for (const x of [-0.15, -0.1, -0.05]) {
      const { status, poses } = mesh.plan(at(x, -1, 0, Math.PI / 2), at(2, -1));
      assert.is(status, 'ok');
      assert.ok(apart(poses[0], at(-0.25, -1)) < 0.15, `from x = ${x}`);
    }
  });
});

test('an end just inside a hollow solid goes to the ground outside, and one well inside stays there', async () => {
  await atPlacements([...ROOMS, ...box([0, 2], [-1, 1], [0, 2])], {}, (mesh, at) => {
    const outside = at(-2, 0);
    const justInside = at(0.02, 0, 0, Math.PI / 2);
    assert.is(mesh.plan(outside, justInside).status, 'ok');
    assert.is(mesh.plan(justInside, outside).status, 'ok');
    assert.is.not(mesh.plan(outside, at(0.2, 0, 0, Math.PI / 2)).status, 'ok');
  });
});

test('an end keeps to its storey, however far it may move', async () => {
  const upstairs = floor([-3, 3], [-2, 2], 1.2);
  const clutter = Array.from({ length: 15 }, (_, i) => box([0.2 * i, 0.2 * i + 0.1], [-2, 2], [0, 0.5])).flat();
  const mesh = await build([...ROOMS, ...upstairs, ...clutter]);
  const inClutter = mesh.plan(pose(-2, 0), pose(1.5, 0), { snap: 3 });
  assert.is(inClutter.status, 'ok');
  near(inClutter.poses.at(-1).z, 0, 0.02);
  assert.is(mesh.plan(pose(-2, 0), pose(1.5, 0), { snap: 1.3 }).status, 'goal-off-mesh');
  // At the height of a sensor on the robot's back, the floor above is the nearer.
  assert.is(mesh.plan(pose(-2, 0, 0.8), pose(-1, 0), { snap: 1 }).status, 'ok');
});

test('on stairs that the robot cannot turn on, an end takes its heading from a step below', async () => {
  // The stairs end in a crosswise slot, and only sideways does the robot fit on the top step.
  const walls = [box([0, 1.1], [-1, -0.4], [0, 4]), box([0, 1.1], [0.4, 1], [0, 4]), box([1.8, 2], [-1, 1], [0, 4])];
  const steps = [...stairs(5, [-1, 1]), ...box([1.4, 1.8], [-1, 1], [0, 1.08])];
  const mesh = await build([...floor([-3, 0], [-2, 2]), ...steps, ...walls.flat()]);
  const start = pose(1.45, 0, 1.08);
  assert.equal(mesh.probe(start).channels, [10, 30]);
  assert.not(mesh.areConnected({ ...start, yaw: Math.PI / 2 }, pose(-2, 0)));
  assert.is(mesh.plan(start, pose(-2, 0)).status, 'ok');
});

test('a start that is askew in a passage is turned to fit, and the plan says by how much', async () => {
  await atPlacements(floor([-4, 4], [-0.31, 0.31]), {}, (mesh, at) => {
    for (const sideways of [true, false]) {
      const plan = mesh.plan(at(2, 0, 0, 0.15), mesh.nearest(at(-2, 0)), { sideways });
      assert.ok(plan.status === 'ok' && mesh.isPathValid(plan.poses) && plan.snapped.start < 0.1);
      near(plan.turned.start, 0.11, 0.05);
    }
    assert.is(mesh.plan(at(2, 0, 0, 0.8), at(-2, 0)).status, 'start-off-mesh');
    assert.is(mesh.plan(at(2, 0, 0, 0.15), at(-2, 0), { snap: 0 }).status, 'start-off-mesh');
  });
});

test('a start in a keep-out zone gets the straight way out, which is only assumed', async () => {
  const zones = [
    {
      outline: [
        [-1, -3],
        [2, -3],
        [2, 3],
        [-1, 3],
      ],
      speed: 0,
    },
  ];
  const mesh = await build(floor([-6, 6], [-3, 3]), { zones });
  // The zone parts the floor, so the way out is on the goal's side, though the other is nearer.
  const plan = mesh.plan(pose(0, 0), pose(5, 0));
  assert.equal([plan.status, plan.reason, plan.poses], ['unconfirmed', 'start-in-zone', []]);
  const assumed = mesh.plan(pose(0, 0), pose(5, 0), { assume: true });
  assert.equal([assumed.status, assumed.poses], ['ok', plan.ahead]);
  near(assumed.cost, 10, 1e-6);
  assert.match(outcomeOf(mesh, plan, {}, 0.5), /stands in a keep-out zone/);
  assert.equal(mesh.plan(pose(0, 9), pose(5, 0)).reason, undefined);
});

test('a goal that had to be moved is said to be, and a hint names no place inside a wall', async () => {
  const mesh = await build([...floor([-6, 6], [-3, 3]), ...box([0, 2], [-1, 1], [0, 2])]);
  const outcome = (goal, snap = 0.5) =>
    outcomeOf(mesh, mesh.plan(pose(-4, 0), goal, { snap }), { start: pose(-4, 0), goal }, snap);
  assert.match(outcome(pose(-0.3, 0)), /; the goal moved 0\.2\d m to get onto the mesh$/);
  // The hollow solid has ground inside it, which is the nearest to this goal.
  const [x, y] = /nearest place that fits is \(?([-\d.]+), ([-\d.]+)/
    .exec(outcome(pose(0.3, 0), 0.1))
    .slice(1)
    .map(Number);
  assert.ok(Math.max(Math.abs(x - 1), Math.abs(y)) > 1, `${x}, ${y}`);
});

test.run();
