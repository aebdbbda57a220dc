import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadScene, resample } from '../../host/index.ts';
import { build, fails, near, pose, take, turn } from '../helpers/mesh.js';
import { checkPath, motionOf, QUICKEST } from '../helpers/paths.js';
import { box, clutter, floor, L_SHAPE, opening, placement, placements, ramp, roughGround } from '../helpers/scenes.js';

/** Floods the runs of yaws in each patch by probing alone, and returns a function from a pose to its flood's number. */
function floodFill(mesh, side) {
  const { channels, cellSize, refinement } = mesh.settings;
  const pitch = cellSize / refinement;
  const across = Math.round(side / pitch);
  const width = (2 * Math.PI) / channels;
  const rangesAt = Array.from({ length: across * across }, (_, place) => {
    const fit = mesh.probe({
      x: ((place % across) + 0.5) * pitch,
      y: (Math.floor(place / across) + 0.5) * pitch,
      z: 0,
    });
    const ranges = fit.yaws?.map(([from, to]) => ({ middle: (from + to) / 2, half: (to - from) / 2 }));
    const firsts = fit.channels.filter((channel, i, all) => all[i - 1] !== channel - 1);
    const lasts = fit.channels.filter((channel, i, all) => all[i + 1] !== channel + 1);
    const runOf = (first, i) => ({
      middle: ((first + lasts[i]) * width) / 2,
      half: ((lasts[i] - first + 1) * width) / 2,
    });
    return ranges ?? firsts.map(runOf);
  });
  const overlapOf = (a, b) => a.half + b.half - Math.abs(turn(a.middle, b.middle));
  let floods = 0;
  rangesAt.forEach((ranges, first) => {
    for (const seed of ranges.filter(({ label }) => !label)) {
      seed.label ??= ++floods;
      for (const open = [[first, seed]]; open.length;) {
        const [place, range] = open.pop();
        for (const next of [place, place + 1, place - 1, place + across, place - across]) {
          // The robot turns between ranges that touch, and steps between those that overlap.
          for (const other of rangesAt[next] ?? []) {
            if (other.label || overlapOf(range, other) < (next === place ? -1e-9 : 1e-9)) continue;
            other.label = range.label;
            open.push([next, other]);
          }
        }
      }
    }
  });
  return ({ x, y, yaw }) =>
    rangesAt[Math.floor(y / pitch) * across + Math.floor(x / pitch)].find(
      (range) => overlapOf(range, { middle: yaw, half: 0 }) >= 0,
    ).label;
}

test('a path is found exactly when brute force finds one, and each stage is valid and no cheaper than the result', async () => {
  const counts = { ok: 0, unreachable: 0 };
  for (const [seed, options] of [
    {},
    {},
    { refinement: 2 },
    { robot: L_SHAPE, refinement: 2 },
    { channels: 9, refinement: 4 },
    { method: 'plain' },
  ].entries()) {
    const mesh = await build(clutter(seed, { side: 5, things: 11, steps: false }), options);
    const labelOf = floodFill(mesh, 5);
    const poses = take(mesh.randomPoses({ seed }), 200).filter(({ z }) => z < 0.1);
    for (let i = 0; i < 40; i++) {
      const plan = mesh.plan(poses[i], poses[i + 1], { ...QUICKEST, stages: true });
      assert.is(plan.status, labelOf(poses[i]) === labelOf(poses[i + 1]) ? 'ok' : 'unreachable');
      counts[plan.status]++;
      if (plan.status !== 'ok') continue;
      for (const path of [plan, ...Object.values(plan.stages)]) {
        checkPath(mesh, path);
        assert.equal([path.poses[0].yaw, path.poses.at(-1).yaw], [poses[i].yaw, poses[i + 1].yaw]);
        near(Math.hypot(path.poses.at(-1).x - poses[i + 1].x, path.poses.at(-1).y - poses[i + 1].y), 0, 1e-9);
        // The smoother gives up a tenth of a second for each change of direction that it saves.
        assert.ok(plan.cost <= path.cost + 0.2);
      }
      assert.ok(plan.stages.pulled.length <= plan.stages.search.length + 0.01);
      assert.ok(plan.stages.refined.cost <= plan.stages.pulled.cost + 1e-6);
    }
  }
  assert.ok(counts.ok > 80 && counts.unreachable > 5, JSON.stringify(counts));
});

test('no query fails among the slivers of a noisy floor, far from the origin too', async () => {
  for (const [seed, shift] of [
    [0, 0, 0],
    [500_000, 5_000_000, 300],
  ].entries()) {
    const mesh = await build(placement(0.3, shift).triangles(roughGround(seed)));
    for (const start of take(mesh.randomPoses(), 30)) {
      const plan = mesh.plan(start, mesh.randomPoses({ connectedTo: start }).next().value);
      assert.is(plan.status, 'ok');
      checkPath(mesh, plan);
    }
  }
});

test('across large and small polygons the path is one straight line, facing along it', async () => {
  const mesh = await build([
    ...floor([0, 12], [0, 8]),
    ...box([5, 5.1], [4.6, 4.7], [0, 2]),
    ...box([7, 7.1], [3.2, 3.3], [0, 2]),
  ]);
  const plan = mesh.plan(pose(1, 1), pose(11, 7));
  assert.is(plan.poses.length, 4);
  near(plan.cost, Math.hypot(10, 6) / 0.5 + (2 * Math.atan2(6, 10)) / 0.5, 1e-6);
});

test('floor, ramp and landing in line give poses where the slope changes', async () => {
  const mesh = await build([
    ...floor([-3, 0], [0, 2]),
    ...ramp([0, 3], [0, 2], [0, 1.2]),
    ...floor([3, 6], [0, 2], 1.2),
  ]);
  const plan = mesh.plan(pose(-2, 1), pose(5, 1, 1.2));
  for (const { x, z } of resample(plan.poses, 0.05)) near(z, Math.min(Math.max(0.4 * x, 0), 1.2), 0.04);
  assert.is(plan.poses.length, 4);
  near(plan.length, 4 + Math.hypot(3, 1.2), 0.02);
});

test('the robot climbs from the yard of the example house to its balcony', async () => {
  const mesh = await build(await loadScene('examples/house.obj'));
  const plan = mesh.plan(pose(10, -1, -0.45), pose(10, -1, 2.88));
  checkPath(mesh, plan);
  assert.ok(plan.length > 25 && resample(plan.poses, 0.1).some(({ y, z }) => y > 7 && Math.abs(z - 1.44) < 0.1));
});

test('a way with narrow doors is walked facing whichever way saves turning', async () => {
  const mesh = await build(opening(0.9, 2));
  for (const yaw of [0, Math.PI]) near(mesh.plan(pose(-2, 0, 0, yaw), pose(2, 0, 0, yaw), QUICKEST).cost, 8, 1e-6);
  near(mesh.plan(pose(-2, 0), pose(2, 0, 0, Math.PI), QUICKEST).cost, 8 + 2 * Math.PI, 1e-6);
});

const SEALED = await build([
  ...floor([-4, 4], [-2, 2]),
  ...box([-0.1, 0.1], [0.2, 2], [0, 2]),
  ...box([-0.1, 0.1], [-2, -0.2], [0, 2]),
]);

test('sealed rooms are unreachable without a search, and the answer says where they come closest', () => {
  const plan = SEALED.plan(pose(-3, 1), pose(3, 1), { maxExpansions: 0 });
  assert.equal([plan.status, plan.poses], ['unreachable', []]);
  const [here, there] = plan.closest;
  assert.ok(here.x < 0 && there.x > 0 && there.x - here.x <= 1.01);
  near(here.y, there.y, 1e-9);
});

test('a partial path comes only on request, under its own status', () => {
  const plan = SEALED.plan(pose(-3, 1), pose(3, 1), { partial: true });
  assert.is(plan.status, 'partial');
  near(plan.poses.at(-1).x, -0.45, 0.1);
  checkPath(SEALED, plan);
  assert.is(SEALED.plan(pose(-3, 1), pose(-2, 1), { partial: true }).status, 'ok');
});

test('a start or goal off the mesh snaps and says how far, or is named', () => {
  const plan = SEALED.plan(pose(-2, -1.65), pose(-2, 0, 0.2));
  near(plan.snapped.start, 0.05, 1e-6);
  near(plan.snapped.goal, 0.2, 1e-6);
  assert.is(SEALED.plan(pose(-2, -1.65), pose(-2, 0), { snap: 0.04 }).status, 'start-off-mesh');
  assert.is(SEALED.plan(pose(-2, 0), pose(-2, 0, 0.6)).status, 'goal-off-mesh');
});

test('corners and edges of polygons are found, those of polygon 0 too', () => {
  for (const { corners, channels } of [...SEALED.polygons()].filter(({ corners }) => corners[0][0] < 0).slice(0, 30)) {
    for (const [x, y, z] of corners) {
      const start = pose(x, y, z, (channels[0] * Math.PI) / 20);
      const plan = SEALED.plan(start, pose(-2, 0), { snap: 0 });
      assert.ok(SEALED.isValid(start) && plan.snapped.start < 1e-6);
      if (plan.status === 'ok') checkPath(SEALED, plan);
    }
  }
  assert.is(SEALED.plan(pose(-1.6, 0), pose(-1.6, 0)).cost, 0);
});

test('a quarter turn that would sweep a post is not made', async () => {
  const robot = {
    footprint: [
      [-0.1, -0.1],
      [0.9, -0.1],
      [0.9, 0.1],
      [-0.1, 0.1],
    ],
  };
  const mesh = await build([...floor([-3, 3], [-3, 3]), ...box([0.5, 0.55], [0.5, 0.55], [0, 2])], { robot });
  const start = pose(0, 0);
  const goal = pose(0, 0, 0, Math.PI / 2);
  assert.equal([mesh.isValid(start), mesh.isValid(goal), mesh.isMotionValid(start, goal)], [true, true, false]);
  const plan = mesh.plan(start, goal);
  checkPath(mesh, plan);
  assert.ok(plan.cost > Math.PI + 0.1);
});

test('a goal facing back in a corridor is met exactly, or refused if there is nowhere to turn', async () => {
  const plan = (await build(opening(0.9, 2))).plan(pose(-2, 0), pose(0, 0, 0, Math.PI));
  assert.equal([plan.status, plan.poses.at(-1).yaw], ['ok', Math.PI]);
  const stuck = (await build(opening(0.9, 6))).plan(pose(-2, 0), pose(0, 0, 0, Math.PI));
  assert.is(stuck.status, 'unreachable');
  assert.equal(stuck.closest[0], stuck.closest[1]);
});

test('a goal without a yaw is reached without a last turn', () => {
  near(SEALED.plan(pose(-3, -1), { x: -1, y: 1, z: 0 }).cost, Math.hypot(2, 2) / 0.5 + Math.PI / 4 / 0.5, 1e-6);
});

test('walking backward can be made costly, or forbidden', () => {
  const backward = (reverseCost) => motionOf(SEALED.plan(pose(-1, 0), pose(-3, 0), { reverseCost }).poses).backward;
  assert.equal(
    [1, 2, 10, Infinity].map((cost) => Math.round(backward(cost) * 1e6) / 1e6),
    [2, 2, 0, 0],
  );
});

test('a differential drive gets through doors and clutter without a side step', async () => {
  const cases = placements(6).map(({ triangles, pose: at }) => [
    triangles(opening(0.8, 0.15)),
    at(-2, 0.5, 0, 1),
    at(2, -0.5, 0, -2),
  ]);
  for (const [triangles, start, goal] of [
    ...cases,
    [clutter(3, { side: 8, things: 8 }), pose(7.2, 0.8), pose(0.8, 7.2)],
  ]) {
    const mesh = await build(triangles);
    for (const reverseCost of [1, Infinity]) {
      const plan = mesh.plan(start, goal, { sideways: false, reverseCost });
      assert.is(plan.status, 'ok');
      checkPath(mesh, plan);
      const { sideways, backward } = motionOf(plan.poses);
      assert.ok(sideways < 1e-6 && (reverseCost === 1 || backward < 1e-6));
    }
  }
});

test('keepAway rounds a corner with room to spare, and still passes a narrow door', async () => {
  const mesh = await build([...floor([-5, 5], [-3, 3]), ...box([-0.5, 0.5], [-3, 0], [0, 2])]);
  const roomAt = (keepAway) => {
    const plan = mesh.plan(pose(-3, -2), pose(3, -2), { keepAway });
    checkPath(mesh, plan);
    return Math.min(
      ...resample(plan.poses, 0.02).map(({ x, y }) => Math.hypot(Math.max(Math.abs(x) - 0.5, 0), Math.max(y, 0))),
    );
  };
  assert.ok(roomAt(0.6) > roomAt(0) + 0.25, `${roomAt(0.6)} and ${roomAt(0)}`);
  assert.is((await build(opening(0.8, 0.15))).plan(pose(-2, 0), pose(2, 0), { keepAway: 0.6 }).status, 'ok');
});

test('a limit has its own status, and with partial gives the way so far', async () => {
  const mesh = await build([...floor([-5, 5], [-3, 3]), ...box([-0.5, 0.5], [-3, 1], [0, 2])]);
  const plan = (options) => mesh.plan(pose(-3, -2), pose(3, -2), options);
  for (const limit of [{ maxExpansions: 1 }, { timeLimit: 0 }])
    assert.equal([plan(limit).status, plan(limit).poses], ['limit-reached', []]);
  const begun = plan({ maxExpansions: 1, partial: true });
  assert.ok(begun.status === 'limit-reached' && begun.length > 0.05);
  checkPath(mesh, begun);
});

test('resampling keeps the corners and the times, and bounds the spacing', () => {
  const { poses } = SEALED.plan(pose(-3, -1), pose(-1, 1));
  const dense = resample(poses, 0.25);
  assert.is(dense.length, poses.length + Math.ceil(Math.hypot(2, 2) / 0.25) - 1);
  for (const { x, time } of dense.slice(1, -1)) near(time, Math.PI / 2 + ((x + 3) * Math.SQRT2) / 0.5, 1e-6);
});

test('bad queries name the item', async () => {
  await fails(() => SEALED.plan(pose(NaN, 0), pose(0, 0)), 'bad-query', /start\.x is NaN/);
  await fails(() => SEALED.plan({ x: 0, y: 0, z: 0 }, pose(0, 0)), 'bad-query', /start\.yaw is missing/);
  await fails(() => SEALED.plan(pose(0, 0), [1, 2, 3]), 'bad-query', /goal is \[1,2,3\]/);
  await fails(() => SEALED.plan(pose(0, 0), pose(0, 0), { snapp: 1 }), 'bad-query', /unknown key "snapp"/);
  await fails(() => resample([{ ...pose(0, 0), time: 0 }], 0), 'bad-query', /spacing is 0/);
});

test('a goal without a yaw is reached in a corridor too narrow to turn in, facing either way', async () => {
  const mesh = await build(floor([0, 9], [0, 0.8]));
  for (const yaw of [0, Math.PI]) near(mesh.plan(pose(1, 0.4, 0, yaw), { x: 8, y: 0.4, z: 0 }).cost, 14, 0.01);
});

test.run();
