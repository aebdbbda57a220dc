import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { resample } from '../../host/index.ts';
import { build, fails, near, pose, take } from '../helpers/mesh.js';
import { checkPath, legsOf, motionOf, QUICKEST } from '../helpers/paths.js';
import { box, clutter, floor, opening, placement, placements, ramp, randomOf } from '../helpers/scenes.js';

const DEGREE = Math.PI / 180;
const RADIUS = 0.8;
const CAR = { robot: { length: 0.93, width: 0.53, minTurningRadius: RADIUS, maxSlope: Math.PI / 6 } };
const DIFFERENTIAL = { ...QUICKEST, sideways: false };
const FORWARD_ONLY = { ...QUICKEST, sideways: false, reverseCost: Infinity };

const CLUTTER = clutter(2, { side: 7, things: 12, steps: false });
const CLUTTERED = await build(CLUTTER);
const CAR_IN_CLUTTER = await build(CLUTTER, CAR);
const CAR_IN_HALL = await build(floor([-6, 6], [-4, 4]), CAR);

/** A floor with walls around it. */
function room([west, east], [south, north]) {
  const along = [south - 0.1, north + 0.1].flatMap((y) => box([west, east], [y - 0.1, y + 0.1], [0, 2]));
  const across = [west - 0.1, east + 0.1].flatMap((x) => box([x - 0.1, x + 0.1], [south, north], [0, 2]));
  return [...floor([west - 0.2, east + 0.2], [south - 0.2, north + 0.2]), ...along, ...across];
}

/** Seeded pairs of poses on the floor that free motion connects. */
function connectedPairs(mesh, count) {
  const poses = take(mesh.randomPoses({ seed: 3 }), 8 * count).filter(({ z }) => z < 0.1);
  const pairs = poses.slice(1).map((goal, i) => [poses[i], goal]);
  const connected = pairs.filter((pair) => mesh.plan(...pair, { maxExpansions: 0 }).status !== 'unreachable');
  assert.ok(connected.length >= count);
  return connected.slice(0, count);
}

/** The path is valid and never slips sideways. Its arcs are runs of short legs, none tighter than `radius`. */
function checkWheeled(mesh, plan, radius = 0) {
  assert.is(plan.status, 'ok');
  checkPath(mesh, plan);
  for (const { ahead, aside, turned } of legsOf(plan.poses)) {
    near(aside, 0, 1e-8);
    assert.ok(Math.abs(ahead) < 1e-9 || Math.abs(turned) <= 10 * DEGREE);
    // A chord of 10° is 0.13% shorter than its arc.
    assert.ok(Math.abs(turned) * radius <= 1.002 * Math.abs(ahead) + 1e-9);
  }
}

function checkEnds({ poses }, start, goal) {
  for (const [reached, asked] of [
    [poses[0], start],
    [poses.at(-1), goal],
  ]) {
    near(Math.hypot(reached.x - asked.x, reached.y - asked.y), 0, 1e-9);
    assert.is(reached.yaw, asked.yaw);
  }
}

function signChanges(values) {
  const signs = values.filter((value) => Math.abs(value) > 1e-6).map(Math.sign);
  return signs.filter((sign, i) => i > 0 && sign !== signs[i - 1]).length;
}

const reversalsOf = ({ poses }) => signChanges(legsOf(poses).map(({ ahead }) => ahead));

/** The turns on the spot, except for those at the two ends. */
function stopsOf({ poses }) {
  const moves = legsOf(poses).map(({ ahead }) => Math.abs(ahead) > 1e-9);
  return moves.slice(moves.indexOf(true), moves.lastIndexOf(true)).filter((isMove) => !isMove).length;
}

test('a differential drive reaches whatever free motion does, even from the corners of polygons', () => {
  const random = randomOf(1);
  const polygons = [...CLUTTERED.polygons()].filter(({ corners, channels }) => corners[0][2] < 0.1 && channels.length);
  const pick = (items) => items[Math.floor(random(0, items.length))];
  const tightPose = () => {
    const { corners, channels } = pick(polygons);
    return pose(...pick(corners), pick(channels) * 9 * DEGREE);
  };
  let connected = 0;
  for (let i = 0; i < 80; i++) {
    const [start, goal] = [tightPose(), tightPose()];
    if (CLUTTERED.plan(start, goal).status !== 'ok') continue;
    connected++;
    const plan = CLUTTERED.plan(start, goal, DIFFERENTIAL);
    checkWheeled(CLUTTERED, plan);
    assert.ok(Math.max(plan.snapped.start, plan.snapped.goal) < 0.015);
  }
  assert.ok(connected >= 30, `${connected}`);
});

test('a differential drive shuffles out of a slot that is little longer than itself', async () => {
  const mesh = await build([...room([0, 3], [0, 4]), ...box([1.3, 3], [0, 1.5], [0, 2])]);
  const [start, goal] = [pose(0.65, 0.42), pose(1.5, 3)];
  assert.not.ok(mesh.isValid({ ...start, yaw: 45 * DEGREE }));
  const plan = mesh.plan(start, goal, DIFFERENTIAL);
  checkWheeled(mesh, plan);
  checkEnds(plan, start, goal);
  assert.ok(reversalsOf(plan) > 0);
});

test('a search that gives up says so, and does not call the goal unreachable', async () => {
  const corridor = room([0, 5], [-0.1, 0.9]);
  for (const mesh of [await build(corridor), await build(corridor, CAR)]) {
    const behind = (options) => mesh.plan(pose(3, 0.4), pose(1, 0.4), options);
    near(behind(DIFFERENTIAL).length, 2, 1e-6);
    const { status, reason, poses } = behind(FORWARD_ONLY);
    assert.equal([status, reason, poses], ['limit-reached', 'gave-up', []]);
    const begun = behind({ ...FORWARD_ONLY, partial: true });
    assert.equal([begun.status, begun.reason], ['partial', 'gave-up']);
    assert.is(behind({ maxExpansions: 0 }).reason, 'max-expansions');
    assert.is(behind({ timeLimit: 0 }).reason, 'time-limit');
  }
});

test('on the whole, the way back costs what the way there does', () => {
  for (const [mesh, options] of [
    [CLUTTERED, QUICKEST],
    [CLUTTERED, DIFFERENTIAL],
    [CAR_IN_CLUTTER, { ...QUICKEST, maxExpansions: 5000 }],
  ]) {
    const ratios = connectedPairs(mesh, 11).map(
      ([a, b]) => Math.abs(mesh.plan(a, b, options).cost / mesh.plan(b, a, options).cost - 1) || 0,
    );
    assert.ok(ratios.sort((a, b) => a - b)[5] < 0.01, `${ratios}`);
  }
});

test('in the open, a car takes the straight, the quarter circle and the half circle', () => {
  for (const [goal, length] of [
    [pose(3, 0), 3],
    [pose(-3, 0), 3],
    [pose(2 + RADIUS, RADIUS, 0, Math.PI / 2), 2 + (Math.PI / 2) * RADIUS],
    [pose(0, -2 * RADIUS, 0, Math.PI), Math.PI * RADIUS],
  ]) {
    const plan = CAR_IN_HALL.plan(pose(0, 0), goal, QUICKEST);
    checkWheeled(CAR_IN_HALL, plan, RADIUS);
    near(plan.length, length, 0.01);
  }
  assert.is(CAR_IN_HALL.plan(pose(1, 1), pose(1, 1)).cost, 0);
});

test('a car that may not reverse drives a full circle to a goal behind it', () => {
  const plan = CAR_IN_HALL.plan(pose(2, 0), pose(-2, 0), FORWARD_ONLY);
  checkWheeled(CAR_IN_HALL, plan, RADIUS);
  assert.is(motionOf(plan.poses).backward, 0);
  near(plan.length, 4 + 2 * Math.PI * RADIUS, 0.05);
});

test('a car reaches a goal without a yaw on one arc and its tangent', () => {
  const plan = CAR_IN_HALL.plan(pose(0, 0), { x: RADIUS, y: 3, z: 0 }, FORWARD_ONLY);
  checkWheeled(CAR_IN_HALL, plan, RADIUS);
  near(plan.length, (Math.PI / 2) * RADIUS + 3 - RADIUS, 0.01);
});

test('a car turns round in three moves in a street that is narrower than its circle', async () => {
  const mesh = await build(room([-4, 4], [-1.15, 1.15]), CAR);
  const plan = mesh.plan(pose(0, -0.5), pose(0, 0.5, 0, Math.PI), QUICKEST);
  checkWheeled(mesh, plan, RADIUS);
  assert.is(reversalsOf(plan), 2);
});

test('a car passes a door at any angle without backing up', async () => {
  for (const { triangles, pose: at } of placements(4)) {
    const mesh = await build(triangles(opening(0.9, 0.15)), CAR);
    const plan = mesh.plan(at(-2.3, 0.4, 0, 0), at(2.3, -0.4, 0, 0), FORWARD_ONLY);
    checkWheeled(mesh, plan, RADIUS);
    assert.ok(plan.length < 5);
  }
});

test('a car passes a door that is 12 cm wider than it, and straight if the mesh holds that line', async () => {
  for (let i = 0; i < 8; i++) {
    const { triangles, pose: at } = placement(0.61 * i, [8.037 * i + 0.2, 0.061 * i, 0.017 * i]);
    const mesh = await build(triangles(opening(0.65, 0.15)), { robot: { ...CAR.robot, maxStep: 0.02 } });
    const ends = [at(-2, 0, 0, 0), at(2, 0, 0, 0)];
    const plan = mesh.plan(...ends, QUICKEST);
    checkWheeled(mesh, plan, RADIUS);
    if (mesh.isMotionValid(...ends)) near(plan.length, 4, 1e-6);
  }
});

test('among pillars, a car crosses a large hall with few states', async () => {
  const random = randomOf(1);
  const pillar = (x, y) => box([x, x + 1.5], [y, y + 1.5], [0, 2]);
  const pillars = Array.from({ length: 40 }, (_, i) =>
    pillar(3 + 4 * (i >> 2) + random(0, 1), 1 + 4 * (i % 4) + random(0, 1)),
  );
  const mesh = await build([...floor([0, 46], [0, 18]), ...pillars.flat()], CAR);
  for (let i = 0; i < 20; i++) {
    const [start, goal] = [1.5, 44.5].map((x) => pose(x, random(2, 16), 0, random(-3, 3)));
    const plan = mesh.plan(start, goal, { maxExpansions: 3000 });
    checkWheeled(mesh, plan, RADIUS);
    assert.ok(plan.length < 55, `${plan.length} m`);
  }
});

test("in clutter, a car's paths keep its radius and end where they were asked to", () => {
  const pairs = connectedPairs(CAR_IN_CLUTTER, 20);
  const plans = pairs.map((pair) => CAR_IN_CLUTTER.plan(...pair, { maxExpansions: 5000 }));
  plans.forEach((plan, i) => {
    if (plan.status === 'limit-reached') return;
    checkWheeled(CAR_IN_CLUTTER, plan, RADIUS);
    checkEnds(plan, ...pairs[i]);
  });
  assert.ok(plans.filter(({ status }) => status === 'ok').length >= 17);
});

test('a car takes the ramp to a goal right above it', async () => {
  const storeys = [...floor([-5, 0], [0, 5]), ...floor([-5, 0], [0, 5], 2), ...floor([4, 7], [0, 5], 1)];
  const mesh = await build([...storeys, ...ramp([0, 4], [0, 2], [0, 1]), ...ramp([0, 4], [3, 5], [2, 1])], CAR);
  for (const goal of [pose(-3, 2, 2), { x: -3, y: 2, z: 2 }]) {
    const plan = mesh.plan(pose(-3, 2), goal, FORWARD_ONLY);
    checkWheeled(mesh, plan, RADIUS);
    near(plan.poses.at(-1).z, 2, 0.03);
    assert.ok(plan.poses.some(({ x }) => x > 4));
  }
});

test('cornerRadius takes a corner without a stop, on a tighter arc if its own does not fit', async () => {
  const bend = (width) => build([...floor([-5, 0], [0, width]), ...floor([0, width], [0, 5 + width])]);
  const planIn = (mesh, width, cornerRadius) =>
    mesh.plan(pose(-4, width / 2), pose(width / 2, 4 + width, 0, Math.PI / 2), { ...DIFFERENTIAL, cornerRadius });
  const wide = await bend(2.5);
  const [sharp, rounded] = [planIn(wide, 2.5, 0), planIn(wide, 2.5, 1)];
  checkWheeled(wide, rounded);
  assert.equal([stopsOf(sharp) > 0, stopsOf(rounded), reversalsOf(rounded)], [true, 0, 0]);
  assert.ok(rounded.length < 1.05 * sharp.length);

  const tight = await bend(1.3);
  checkWheeled(tight, planIn(tight, 1.3, 40));
  await fails(() => planIn(wide, 2.5, -1), 'bad-query', /cornerRadius is -1/);
});

test('in clutter, rounded paths stay valid, keep their ends and lose most of their stops', () => {
  let [before, after] = [0, 0];
  for (const [start, goal] of connectedPairs(CLUTTERED, 60)) {
    const rounded = CLUTTERED.plan(start, goal, { ...DIFFERENTIAL, cornerRadius: 0.5 });
    checkWheeled(CLUTTERED, rounded);
    checkEnds(rounded, start, goal);
    before += stopsOf(CLUTTERED.plan(start, goal, DIFFERENTIAL));
    after += stopsOf(rounded);
  }
  assert.ok(after < before / 2, `${after} of ${before}`);
});

test('keepAway takes a wide door beside a tight one, but not one that is far off', async () => {
  for (const [wideDoor, isTaken] of [
    [1, true],
    [7, false],
  ]) {
    const walls = [
      [-2, -0.4],
      [0.4, wideDoor],
      [wideDoor + 1.6, 9],
    ].flatMap((y) => box([-0.1, 0.1], y, [0, 2]));
    for (const options of [{}, CAR]) {
      const mesh = await build([...floor([-5, 5], [-2, 9]), ...walls], options);
      const crossing = (keepAway) =>
        resample(mesh.plan(pose(-4, 0.3), pose(4, 0.3), { keepAway }).poses, 0.05).find(({ x }) => x > 0).y;
      assert.equal([crossing(0) > 0.4, crossing(0.4) > 0.4], [false, isTaken]);
    }
  }
});

test('keepAway does not weave in a door', async () => {
  const turns = [];
  for (const { triangles, pose: at } of placements(12)) {
    const mesh = await build(triangles(opening(1, 0.3)));
    const plan = mesh.plan(at(-2.4, 0, 0, 0), at(2.4, 0, 0, 0), { keepAway: 0.4, sideways: false });
    turns.push(motionOf(plan.poses).turned);
  }
  // The mesh's middle may lie half a cell off the door's, which is worth a bend of a degree or two.
  assert.ok(Math.max(...turns) < 5 * DEGREE && turns.filter((turn) => turn > DEGREE).length <= 3, `${turns}`);
});

test.run();
