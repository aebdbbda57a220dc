// Paths for a real controller: forward, with room, round corners, and lined up before doors.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { drive } from '../../bench/closed-loop.ts';
import { resample, verify } from '../../host/index.ts';
import { build, near, pose, take } from '../helpers/mesh.js';
import { legsOf, motionOf, QUICKEST } from '../helpers/paths.js';
import { box, clutter, floor, opening, placements, randomOf, sceneOf } from '../helpers/scenes.js';

const WHEELS = { sidewaysSpeed: 0, turnRate: 1 };
const TRUCK = {
  ...WHEELS,
  footprint: [
    [1, 0.35],
    [-0.3, 0.35],
    [-0.3, -0.35],
    [1, -0.35],
  ],
};
const CAR = { ...WHEELS, length: 0.93, width: 0.53, minTurningRadius: 1 };

test('a noisy truck under pure pursuit turns into a door with 0.15 m to each side, and only by default', async () => {
  const touches = { usual: 0, quickest: 0 };
  const walls = [
    [-4, -0.5],
    [0.5, 4],
  ].flatMap((y) => box([-0.1, 0.1], y, [0, 2]));
  for (const [seed, { triangles, pose: at }] of placements(4).entries()) {
    const scene = sceneOf(triangles([...floor([-5, 5], [-4, 4]), ...walls]));
    const mesh = await build(scene, { robot: TRUCK });
    for (const [name, options] of Object.entries({ usual: {}, quickest: QUICKEST })) {
      const trip = drive(mesh, mesh.plan(at(-1.6, -2.5, 0, 1.5), at(2, 2.5, 0, 1.5), options), {
        random: randomOf(seed),
      });
      assert.ok(trip.hasArrived);
      touches[name] += (await verify(mesh, scene, { path: trip.driven })).collisions > 0;
    }
  }
  assert.ok(touches.usual === 0 && touches.quickest > 0, JSON.stringify(touches));
});

test('a gap with centimetres to spare is shunned however short it is, unless it is the only way', async () => {
  // The robot is 0.3 m square, the gap 0.36 m wide and 5 cm long, and the way round 2.5 m longer.
  const robot = { length: 0.3, width: 0.3, turnRate: 10 };
  for (const [end, isTaken] of [
    [2.6, false],
    [5, true],
  ]) {
    const walls = [
      [-2, -0.18],
      [0.18, end],
    ].flatMap((y) => box([0, 0.05], y, [0, 2]));
    const mesh = await build([...floor([-5, 5], [-2, 5]), ...walls], { robot });
    const crossing = (options) =>
      resample(mesh.plan(pose(-4, 0), pose(4, 0), options).poses, 0.05).find(({ x }) => x > 0).y;
    assert.equal([crossing(QUICKEST) < 0.1, crossing({}) < 0.1], [true, isTaken]);
  }
});

test('by default a robot turns round for a long way, and backs only for a short one', async () => {
  for (const robot of ['anymal', TRUCK, CAR]) {
    const mesh = await build(floor([-12, 12], [-5, 5]), { robot });
    const backward = (metres) => motionOf(mesh.plan(pose(metres / 2, 0), pose(-metres / 2, 0)).poses).backward;
    near(backward(0.5), 0.5, 1e-6);
    assert.ok(backward(14) < 3);
  }
});

test('a legged robot turns into a narrow passage, and does not walk sideways to spare itself the corner', async () => {
  // The hall is 1.4 m wide, which leaves 0.16 m all round for the turn.
  const scene = [...floor([0, 1.4], [0, 6]), ...floor([1.4, 5], [5, 5.9])];
  for (const { triangles, pose: at } of placements(4)) {
    const { poses } = (await build(triangles(scene))).plan(at(0.7, 1, 0, Math.PI / 2), at(4, 5.45));
    const { sideways } = motionOf(poses);
    assert.ok(poses.length && sideways < 0.5, `${sideways}`);
  }
});

test('a differential drive rounds its corners by default, and not for the quickest path', async () => {
  const mesh = await build([...floor([-6, 0], [0, 3]), ...floor([0, 3], [0, 9])], { robot: TRUCK });
  const stopsOf = (options) =>
    legsOf(mesh.plan(pose(-5, 1.5), pose(1.5, 7, 0, Math.PI / 2), options).poses.slice(1, -1)).filter(
      ({ ahead }) => !ahead,
    ).length;
  assert.equal([stopsOf({}), stopsOf(QUICKEST) > 0], [0, true]);
});

test('a car keeps steering in hand where there is room, and runs straight out of each cusp', async () => {
  const open = await build(floor([-8, 8], [-6, 6]), { robot: CAR });
  for (const { ahead, turned } of legsOf(open.plan(pose(0, -2), pose(0, 2, 0, Math.PI)).poses))
    assert.ok(Math.abs(ahead) >= 1.09 * Math.abs(turned));

  const street = await build(floor([-6, 6], [-1.6, 1.6]), { robot: CAR });
  const legs = legsOf(street.plan(pose(0, -0.4), pose(0, 0.4, 0, Math.PI)).poses);
  const cusps = legs.flatMap((leg, i) => (leg.ahead * legs[i + 1]?.ahead < 0 ? [[leg, legs[i + 1]]] : []));
  assert.ok(cusps.length);
  for (const { turned } of cusps.flat()) near(turned, 0, 1e-9);
});

test('the clearance is what a door leaves, less what cells and channels lose', async () => {
  for (const { triangles, pose: at } of placements(4)) {
    const mesh = await build(triangles(opening(1.4, 0.15)));
    const { clearance } = mesh.plan(at(-2, 0), at(2, 0));
    assert.ok(clearance <= (1.4 - 0.53) / 2 && clearance > (1.4 - 0.53) / 2 - 0.25, `${clearance}`);
  }
  const hall = await build(floor([-5, 5], [-5, 5]), { clearance: 0.1 });
  assert.equal([hall.plan(pose(-1, 0), pose(1, 0)).clearance, hall.plan(pose(-1, 0), pose(99, 0)).clearance], [1.1, 0]);
});

test('the clearance is never more than the scene leaves, for any drive', async () => {
  const scene = sceneOf(clutter(5, { side: 9, things: 9, steps: false }));
  let roomy = 0;
  for (const robot of ['anymal', TRUCK, CAR]) {
    const mesh = await build(scene, { robot });
    const ends = take(mesh.randomPoses({ seed: 2 }), 40).filter(({ z }) => z < 0.1);
    for (let i = 1; i < 12; i++) {
      const { poses, clearance } = mesh.plan(ends[i - 1], ends[i], { maxExpansions: 2000 });
      if (clearance < 0.02) continue;
      roomy++;
      const { closest } = await verify(mesh, scene, { path: poses });
      assert.ok(clearance <= (closest?.clearance ?? Infinity) + 1e-6);
    }
  }
  assert.ok(roomy > 10, `${roomy}`);
});

test.run();
