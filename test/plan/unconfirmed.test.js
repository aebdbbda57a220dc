// Queries on a mesh of which a part is only assumed.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { outcomeOf } from '../../host/api/plan-outcome.ts';
import { NavMesh } from '../../host/index.ts';
import { poseBetween } from '../../host/plan/path.ts';
import { fails, near, pose, take, turn } from '../helpers/mesh.js';
import { assumed, buildPrisms, doubtfulSite, measured, meshDataOf, obstacle, suspect } from '../helpers/prisms.js';

const ASSUME = { assume: true };
/** A hall that has been seen up to x = 6. ANYmal is 0.93 m long. */
const HALF_SEEN = [...measured([0, 6], [0, 4]), ...assumed([6, 10], [0, 4])];
const MESH = await buildPrisms(HALF_SEEN);
const [START, GOAL] = [pose(1, 2), pose(9, 2)];
const metres = (a, b) => Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);

/** What holds for every plan that stops short of assumed ground. */
function checkBeginning(mesh, { poses, ahead, cost, length }) {
  assert.ok(mesh.isPathValid(poses), 'the beginning is not confirmed');
  near(cost, poses.at(-1).time, 1e-9);
  near(
    length,
    poses.reduce((sum, next, i) => sum + metres(poses[i - 1] ?? next, next), 0),
    1e-6,
  );
  assert.ok(metres(poses.at(-1), ahead[0]) < 0.02 && ahead[0].time === cost);
  assert.ok(mesh.isPathValid(ahead, ASSUME), 'the rest is not on the mesh');
}

/** The pose after so many seconds on a path, or its last. */
function poseAfter(poses, seconds) {
  const next = poses.findIndex(({ time }) => time > seconds);
  const [from, to] = [poses[next - 1], poses[next]];
  return next < 0 ? poses.at(-1) : poseBetween(from, to, (seconds - from.time) / (to.time - from.time));
}

test('queries are about confirmed ground, unless they assume', async () => {
  const there = pose(8, 2);
  assert.equal([MESH.probe(there).channels, MESH.probe(there).assumed.length, MESH.probe(there).z], [[], 40, 0]);
  assert.not('assumed' in MESH.probe(START));
  assert.equal([MESH.isValid(there), MESH.isMotionValid(START, there)], [false, false]);
  assert.ok(MESH.nearest(there).x < 6 - 0.465);
  const answersWith = (options) => [
    MESH.isPathValid([START, there], options),
    MESH.areConnected(START, there, options),
    MESH.travelTimes(START, [there], options)[0] < Infinity,
    MESH.tour(START, [pose(3, 2), there], options).status === 'ok',
    MESH.plan(START, there, options).status === 'ok',
    take(MESH.randomPoses(options), 100).some(({ x }) => x > 6),
  ];
  assert.equal([answersWith({}), answersWith(ASSUME)], [Array(6).fill(false), Array(6).fill(true)]);
  await fails(() => MESH.isPathValid([START], { assume: 'yes' }), 'bad-query', /assume/);
});

test('the assumed area is that of the polygons without a confirmed channel', async () => {
  const [seen, all] = [await buildPrisms(measured([0, 6], [0, 4])), await buildPrisms(measured([0, 10], [0, 4]))];
  near(MESH.summary.area.total, all.summary.area.total, 0.05);
  near(MESH.summary.area.assumed, all.summary.area.total - seen.summary.area.total, 0.05);
});

test('an unconfirmed plan ends at the rim, facing along the way', () => {
  for (const yaw of [0, 2, Math.PI]) {
    const plan = MESH.plan({ ...START, yaw }, { ...GOAL, yaw });
    assert.equal([plan.status, plan.reason], ['unconfirmed', 'unseen-ahead']);
    checkBeginning(MESH, plan);
    near(plan.poses.at(-1).x, 6 - 0.465 - 0.1, 0.1);
    near(turn(plan.poses.at(-1).yaw, 0), 0, 0.05);
    assert.ok(metres(plan.ahead.at(-1), GOAL) < 1e-6 && plan.ahead.at(-1).yaw === yaw);
    assert.is(MESH.plan(plan.poses.at(-1), GOAL).poses.length, 1);
  }
});

test('a doubtful spot is walked around, and not stopped at', async () => {
  const mesh = await buildPrisms([...HALF_SEEN, ...suspect([3, 3.2], [1.9, 2.1])]);
  const plan = mesh.plan(START, GOAL);
  checkBeginning(mesh, plan);
  assert.ok(plan.poses.at(-1).x > 5.3);
  assert.is(mesh.plan(START, pose(5, 2)).status, 'ok');
});

for (const options of [{}, { sideways: false, reverseCost: 3 }]) {
  test(`a robot that sees 1.2 m and plans every 0.1 m loses no time, with ${JSON.stringify(options)}`, async () => {
    const goal = pose(8, 3, 0, 0.5);
    let robot = pose(1, 1, 0, 1.5);
    const direct = MESH.plan(robot, goal, { ...options, assume: true }).cost;
    let seconds = 0;
    for (; metres(robot, goal) > 0.05 && seconds < 1.1 * direct; seconds += 0.2) {
      const mesh = await buildPrisms([...measured([0, robot.x + 1.2], [0, 4]), ...assumed([0, 10], [0, 4])]);
      robot = poseAfter(mesh.plan(robot, goal, options).poses, 0.2);
    }
    assert.ok(metres(robot, goal) <= 0.05, `after ${seconds} s it is at ${JSON.stringify(robot)}`);
  });
}

test('a robot on assumed ground gets no poses, and is told of clearStart', () => {
  const plan = MESH.plan(GOAL, START);
  assert.equal([plan.status, plan.reason, plan.poses, plan.cost], ['unconfirmed', 'unseen-start', [], Infinity]);
  assert.ok(MESH.isPathValid(plan.ahead, ASSUME));
  assert.match(outcomeOf(MESH, plan, { start: GOAL, goal: START }, 0.5), /clearStart.*--clear-start/);
});

test('a partial plan, and one that runs into a limit, hold only what is confirmed', () => {
  assert.is(MESH.plan(START, pose(20, 2)).status, 'goal-off-mesh');
  const plan = MESH.plan(START, pose(20, 2), { partial: true });
  assert.is(plan.status, 'partial');
  checkBeginning(MESH, plan);
  assert.ok(plan.ahead.at(-1).x > 9.5);
  const behind = MESH.plan(START, pose(-9, 2), { partial: true });
  assert.ok(behind.status === 'partial' && !behind.ahead && MESH.isPathValid(behind.poses));

  assert.is(MESH.plan(START, GOAL, { timeLimit: 0 }).status, 'limit-reached');
  for (let maxExpansions = 0; maxExpansions < 60; maxExpansions++) {
    const limited = MESH.plan(START, GOAL, { maxExpansions, partial: true });
    assert.ok(limited.status !== 'ok' && MESH.isPathValid(limited.poses), `${maxExpansions}`);
  }
});

test('a link is taken once both its ends are confirmed, and pruning counts assumed ground', async () => {
  const upstairs = [...measured([0, 3], [0, 4], 3), ...assumed([3, 10], [0, 4], 3)];
  const mesh = await buildPrisms([...HALF_SEEN, ...upstairs, ...measured([20, 23], [0, 3])]);
  const withLift = (x) => mesh.withLinks([{ id: 'lift', from: pose(x, 2), to: pose(x, 2, 3), time: 10 }]);
  const goal = pose(1, 2, 3);
  assert.equal(
    [2, 5, 8].map((x) => withLift(x).plan(START, goal).status),
    ['ok', 'unconfirmed', 'unconfirmed'],
  );
  const plan = withLift(5).plan(START, goal);
  checkBeginning(withLift(5), plan);
  assert.ok(metres(plan.poses.at(-1), pose(5, 2)) < 0.1 && plan.ahead.some(({ link }) => link));
  assert.ok(
    withLift(2)
      .plan(START, pose(9, 2, 3))
      .poses.some(({ link }) => link),
  );

  const pruned = withLift(8).prune({ keepFrom: [START] });
  assert.equal([pruned.links.length, pruned.probe(pose(21, 1)).z, pruned.isValid(goal)], [1, null, true]);
  assert.is(pruned.summary.area.assumed, mesh.summary.area.assumed);
});

test('a goal in unmapped space is approached by a frontier, and not by the nearest dead end', async () => {
  // The room's east wall is nearest to the goal. Its north side is open at both ends.
  const data = await meshDataOf([...measured([0, 12], [0, 6]), ...obstacle([8, 8.1], [0, 6])]);
  const withFrontiers = (...points) => new NavMesh({ ...data, frontiers: Float64Array.from(points.flat()) });
  const endOn = (mesh, goal) => mesh.plan(pose(4, 1), goal, { partial: true }).poses.at(-1);
  const far = pose(20, 1);
  assert.ok(metres(endOn(withFrontiers(), far), pose(7.7, 1)) < 0.2);
  const end = endOn(withFrontiers([1, 6, 0], [7, 6, 0], [12, 1, 0], [8.4, 1, 0]), far);
  assert.ok(metres(end, pose(7, 5.5)) < 0.2, JSON.stringify(end));
  near(end.yaw, Math.PI / 2, 0.1);
  // This goal is in the wall, which has been mapped.
  assert.ok(metres(endOn(withFrontiers([7, 6, 0]), pose(8.5, 1)), pose(7.7, 1)) < 0.2);
});

const DRIVES = [
  ['anymal', {}],
  ['anymal', { sideways: false, reverseCost: 3 }],
  [{ radius: 0.25, height: 1, crouch: { height: 0.5, speed: 0.5 } }, {}],
  [{ length: 0.6, width: 0.4, minTurningRadius: 0.6 }, {}],
];
for (const [seed, [robot, options]] of DRIVES.entries()) {
  test(`site ${seed}: only confirmed ground is ever driven, and a robot that drives each plan comes to rest`, async () => {
    const mesh = await buildPrisms(doubtfulSite(seed, { side: 10, things: 28 }), { robot });
    const goals = take(mesh.randomPoses({ seed: seed + 10, assume: true }), 60);
    let unconfirmed = 0;
    take(mesh.randomPoses({ seed }), 60).forEach((start, i) => {
      const plan = mesh.plan(start, goals[i], options);
      if (mesh.plan(start, goals[i], { ...options, assume: true }).status === 'ok')
        assert.ok(plan.status === 'ok' || plan.status === 'unconfirmed', plan.status);
      if (plan.status === 'ok') assert.ok(mesh.isPathValid(plan.poses));
      if (plan.status !== 'unconfirmed') return;
      checkBeginning(mesh, plan);
      unconfirmed++;
      let { poses } = plan;
      for (let plans = 0; plans < 6 && poses.at(-1).time > 0; plans++)
        poses = mesh.plan(poses.at(-1), goals[i], options).poses;
      assert.is(poses.at(-1).time, 0, `query ${i}`);
    });
    assert.ok(unconfirmed > 3, `${unconfirmed}`);
  });
}

test.run();
