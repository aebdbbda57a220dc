import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NavMesh, resample, verify } from '../../host/index.ts';
import { build, fails, near, pose, sameBytes } from '../helpers/mesh.js';
import { box, clutter, floor, placements, sceneOf } from '../helpers/scenes.js';

const BODY = { length: 0.8, width: 0.4, height: 1 };
const crouching = (speed) => ({ ...BODY, crouch: { height: 0.6, speed } });
/** A hall with a low duct across it from x = -0.5 to 0.5. The duct ends at y = 3, so there is a way round. */
const HALL = [...floor([-4, 4], [-1, 4.5]), ...box([-0.5, 0.5], [-1, 3], [0.7, 1.2])];
const [WEST, EAST] = [pose(-3, 0), pose(3, 0)];

/** The metres of a path that are walked crouched. */
function lowMetres(poses) {
  const metres = (from, to) => Math.hypot(to.x - from.x, to.y - from.y);
  return poses.slice(1).reduce((sum, to, i) => sum + (poses[i].crouch ? metres(poses[i], to) : 0), 0);
}

test('the robot is low from when its nose goes under until its tail comes out, at any placement', async () => {
  for (const placed of placements(4)) {
    const scene = sceneOf(placed.triangles(HALL));
    const mesh = await build(scene, { robot: crouching(0.5) });
    const { status, poses, cost } = mesh.plan(placed.pose(-3, 0), placed.pose(3, 0));
    assert.is(status, 'ok');
    const low = lowMetres(poses);
    assert.ok(low >= 1 + BODY.length && low < 1.45 + BODY.length, `${low} m are walked low`);
    near(cost, (6 + low) / 0.5, 0.3);
    assert.ok(mesh.isPathValid(poses) && mesh.isPathValid(resample(poses, 0.05)));
    assert.is((await verify(mesh, scene, { path: poses })).collisions, 0);

    const upright = poses.map(({ x, y, z, yaw }) => ({ x, y, z, yaw }));
    assert.not(mesh.isPathValid(upright));
    assert.ok((await verify(mesh, scene, { path: upright })).collisions > 0);
  }
});

test('a robot that crawls slowly walks round, as one that cannot crouch does', async () => {
  const [slow, stiff] = await Promise.all([crouching(0.05), BODY].map((robot) => build(HALL, { robot })));
  const plan = slow.plan(WEST, EAST);
  assert.ok(lowMetres(plan.poses) === 0 && plan.clearance > 0.1, `${plan.clearance}`);
  near(plan.cost, stiff.plan(WEST, EAST).cost, 0.05 * plan.cost);
});

test('among clutter, the two postures fit where a tall robot and a short one do', async () => {
  for (let seed = 0; seed < 3; seed++) {
    const scene = sceneOf(clutter(seed, { things: 14 }));
    const robots = [crouching(0.5), BODY, { ...BODY, height: 0.6 }];
    const [both, tall, short] = await Promise.all(robots.map((robot) => build(scene, { robot, refinement: 1 })));
    const saved = NavMesh.fromBytes(both.toBytes());
    sameBytes(saved, both);
    let lowOnly = 0;
    for (let i = 0; i < 600; i++) {
      const at = pose(0.13 + 0.24 * (i % 24), 0.13 + 0.23 * Math.floor(i / 24), 0, i);
      assert.equal(
        [saved.isPathValid([at]), saved.isValid(at)],
        [tall.isValid(at), short.isValid(at)],
        JSON.stringify(at),
      );
      lowOnly += short.isValid(at) && !tall.isValid(at);
    }
    assert.ok(lowOnly > 0);
    assert.is((await verify(both, scene, { samples: 300, seed })).collisions, 0);
  }
});

test('each drive is low wherever it must be, and a path may begin and end low', async () => {
  for (const drive of [{ sidewaysSpeed: 0 }, { minTurningRadius: 0.6 }]) {
    const mesh = await build(HALL, { robot: { ...crouching(0.5), ...drive } });
    for (const [from, to] of [
      [pose(-3, 0, 0, 1), pose(3, 1, 0, -1)],
      [pose(0, 0, 0, 1.5), pose(0, 2, 0, 1.6)],
    ]) {
      const { status, poses } = mesh.plan(from, to);
      assert.ok(status === 'ok' && mesh.isPathValid(poses));
      assert.is((await verify(mesh, sceneOf(HALL), { path: poses })).collisions, 0);
      assert.equal([poses[0].crouch, poses.at(-1).crouch], from.x ? [undefined, undefined] : [true, true]);
    }
  }
});

test('a crouch that makes no sense is refused', async () => {
  const refuses = (crouch, pattern) => fails(() => build(HALL, { robot: { ...BODY, crouch } }), 'bad-robot', pattern);
  await refuses({ height: 1.2, speed: 0.5 }, /crouch\.height is 1\.2/);
  await refuses({ height: 0.6, speed: 0 }, /crouch\.speed is 0/);
  await refuses({ heigth: 0.6, speed: 1 }, /heigth/);
});

test.run();
