// Goal tolerances and the straight approach.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { resample } from '../../host/index.ts';
import { build, fails, near, pose, turn } from '../helpers/mesh.js';
import { checkPath, motionOf } from '../helpers/paths.js';
import { box, floor } from '../helpers/scenes.js';

const HALL = [...floor([-6, 6], [-5, 5]), ...box([2, 2.2], [2, 5], [0, 2])];
const WALKER = await build(HALL);
const CAR = await build(HALL, { robot: { length: 0.93, width: 0.53, minTurningRadius: 0.8 } });
const DRIVES = [
  [WALKER, {}],
  [WALKER, { sideways: false }],
  [CAR, {}],
];
const LOOSELY = { goalTolerance: 0.1, yawTolerance: 0.1, reverseCost: Infinity, sideways: false };

test('with tolerances, a robot that is just beside its goal makes no manoeuvre', () => {
  for (const mesh of [WALKER, CAR]) {
    for (const [start, metres] of [
      [pose(0.01, 0, 0, 0.05), 0],
      [pose(0, 0.05), 0],
    ]) {
      const plan = mesh.plan(start, pose(0, 0), LOOSELY);
      assert.equal([plan.status, plan.length], ['ok', metres]);
      assert.ok(motionOf(mesh.plan(start, pose(0, 0), { ...LOOSELY, goalTolerance: 0 }).poses).turned > 3);
    }
  }
  // Within 0.3 m, a car cannot get 8 cm to the side.
  near(CAR.plan(pose(-0.3, 0.08), pose(0, 0), LOOSELY).length, 0.3, 0.11);
});

test('a tolerance is used only where that pays, and is never exceeded', () => {
  for (const [mesh, options] of DRIVES) {
    const { x, y, yaw } = mesh
      .plan(pose(-4, -2), pose(3, -1, 0, 0.5), { ...options, goalTolerance: 0.5, yawTolerance: 0.5 })
      .poses.at(-1);
    near(Math.hypot(x - 3, y + 1, yaw - 0.5), 0, 1e-9);
    for (let i = 0; i < 12; i++) {
      const plan = mesh.plan(pose(0.4 * Math.cos(i), 0.4 * Math.sin(i), 0, 0.1 * i - 0.6), pose(0, 0), {
        ...options,
        goalTolerance: 0.25,
        yawTolerance: 0.3,
      });
      const end = plan.poses.at(-1);
      assert.ok(Math.hypot(end.x, end.y) <= 0.25 + 1e-6 && Math.abs(turn(0, end.yaw)) <= 0.3 + 1e-6);
      checkPath(mesh, plan);
    }
  }
});

test('a goal that fits only a little turned is reached within its tolerance, and the plan says so', async () => {
  const corridor = await build(floor([0, 8], [-0.36, 0.36]));
  const plan = (yawTolerance) => corridor.plan(pose(1, 0), pose(6, 0, 0, 0.4), { yawTolerance });
  assert.equal([plan(0).status, plan(0.1).status, plan(0.4).status], ['goal-off-mesh', 'goal-off-mesh', 'ok']);
  near(plan(0.4).turned.goal, 0.4 - plan(0.4).poses.at(-1).yaw, 1e-9);
});

test('each drive ends with a straight approach, forward or backward, and drives on if it is on that line', () => {
  const goal = pose(5.3, -2, 0, 0);
  for (const [mesh, options] of DRIVES) {
    for (const [approach, yaw] of [
      [1.5, 0],
      [-1.5, Math.PI],
    ]) {
      const plan = mesh.plan(pose(4, -4, 0, 2), { ...goal, yaw }, { ...options, approach });
      checkPath(mesh, plan);
      const line = resample(plan.poses, 0.05).filter(({ time }) => time >= plan.cost - 3);
      near(line[0].x, 3.8, 0.051);
      for (const { y, yaw: heading } of line) near(Math.hypot(y + 2, turn(heading, yaw)), 0, 1e-9);

      near(mesh.plan(pose(4.8, -2, 0, yaw), { ...goal, yaw }, { ...options, approach }).length, 0.5, 1e-9);
      near(
        mesh.plan(pose(4.8, -2.02, 0, yaw), { ...goal, yaw }, { ...options, approach, previous: plan.poses }).length,
        0.5,
        0.01,
      );
    }
  }
});

test('a previous path without the approach is not kept', () => {
  const ends = [pose(5, -3, 0, 1.5), pose(5, -2)];
  const { poses: previous } = WALKER.plan(...ends);
  assert.ok(WALKER.plan(...ends, { approach: 0.3, previous }).poses.some(({ x }) => x < 4.71));
});

test('an approach that cannot be made is refused, with its reason', async () => {
  const { status, reason } = WALKER.plan(pose(0, 0), pose(3, 4), { approach: 1 });
  assert.equal([status, reason], ['goal-off-mesh', 'approach-blocked']);
  await fails(() => WALKER.plan(pose(0, 0), { x: 3, y: 0, z: 0 }, { approach: 1 }), 'bad-query', /give it a yaw/);
  await fails(
    () => WALKER.plan(pose(0, 0), pose(3, 0), { approach: -1, reverseCost: Infinity }),
    'bad-query',
    /may not reverse/,
  );
});

test.run();
