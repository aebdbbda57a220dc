import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NavMesh, resample } from '../../host/index.ts';
import { scratch, se2nav } from '../helpers/files.js';
import { build, fails, near, pose } from '../helpers/mesh.js';
import { legsOf, motionOf } from '../helpers/paths.js';
import { box, floor } from '../helpers/scenes.js';

const CAR = { robot: { length: 0.75, width: 0.45, minTurningRadius: 0.9 } };
const DRIVES = [
  [{}, {}],
  [{}, { sideways: false }],
  [CAR, {}],
];
const PILLAR = [...floor([-8, 8], [-6, 6]), ...box([-1, 1], [-1, 1], [0, 2])];
const [WEST, EAST] = [pose(-6, 0), pose(6, 0)];
const sideOf = ({ poses }) => Math.sign(resample(poses, 0.1).find(({ x }) => x > 0).y);
const at = ({ poses }, seconds) => resample(poses, 0.01, 0.01).find(({ time }) => time >= seconds);
/** It remembers no plan. */
const copyOf = (mesh) => NavMesh.fromBytes(mesh.toBytes());

test('from any pose on a path, the plan is the rest of that path', async () => {
  for (const [built, options] of DRIVES) {
    const mesh = await build(PILLAR, built);
    for (const share of [0.1, 0.5, 0.9]) {
      const first = mesh.plan(pose(-6, 1, 0, 2), pose(6, 0, 0, 3), options);
      const here = at(first, share * first.cost);
      for (const on of [mesh, copyOf(mesh)]) {
        const rest = on.plan(here, pose(6, 0, 0, 3), { ...options, previous: resample(first.poses, 0.05) });
        near(rest.cost, first.cost - here.time, 0.01);
        assert.ok(mesh.isPathValid(rest.poses) && rest.snapped.start < 1e-6);
      }
    }
  }
});

test('a robot that has strayed to the quicker side of a pillar keeps its own, unless that is clearly worse', async () => {
  for (const [built, options] of DRIVES) {
    const mesh = await build(PILLAR, built);
    const { poses: previous } = mesh.plan(pose(-6, 0.5), EAST, options);
    const sidesFrom = (y) =>
      [[], previous].map((previous) => sideOf(mesh.plan(pose(-6, y), EAST, { ...options, previous })));
    assert.equal(
      [sidesFrom(-0.2), sidesFrom(-4)],
      [
        [-1, 1],
        [-1, -1],
      ],
    );
  }
});

test('on a changed mesh it goes round a new crate on its own side, and takes the other if its own is shut', async () => {
  for (const [built, options] of DRIVES) {
    const first = (await build(PILLAR, built)).plan(pose(-6, 0.2), EAST, options);
    const crate = at(first, 0.72 * first.cost);
    for (const [added, side] of [
      [box([crate.x, crate.x + 0.2], [crate.y - 0.5, crate.y - 0.1], [0, 1]), 1],
      [box([0, 0.2], [1, 6], [0, 1]), -1],
    ]) {
      const mesh = await build([...PILLAR, ...added], built);
      assert.not(mesh.isPathValid(first.poses));
      const plan = mesh.plan(pose(-6, 0.2), EAST, { ...options, previous: first.poses });
      assert.equal([plan.status, sideOf(plan), mesh.isPathValid(plan.poses)], ['ok', side, true]);
    }
  }
});

test('a car that plans again five times a second gets through its cusps', async () => {
  const street = await build(floor([-4, 4], [-1.2, 1.2]), CAR);
  const goal = pose(0, 0.4, 0, Math.PI);
  let plan = street.plan(pose(0, -0.4), goal);
  assert.ok(motionOf(plan.poses).backward > 0);
  for (let left = 5 * plan.cost; plan.cost > 0.2; left--) {
    assert.ok(left > 0);
    plan = street.plan(at(plan, 0.2), goal, { previous: plan.poses });
  }
});

test('a previous path is never followed through a wall, a closed link or a motion that the drive cannot make', async () => {
  const mesh = await build(PILLAR);
  const through = mesh.plan(WEST, EAST, { previous: [WEST, EAST] });
  assert.ok(mesh.isPathValid(through.poses));

  const [north, behind] = [pose(-6, 3), pose(-7, 0)];
  for (const { aside } of legsOf(mesh.plan(WEST, north, { sideways: false, previous: [WEST, north] }).poses))
    near(aside, 0, 1e-8);
  near(motionOf(mesh.plan(WEST, behind, { reverseCost: Infinity, previous: [WEST, behind] }).poses).backward, 0, 1e-9);

  const linked = mesh.withLinks([{ id: 'belt', from: pose(-5, 0), to: pose(5, 0), time: 1 }]);
  const { poses: previous } = linked.plan(WEST, EAST);
  const linksOf = (on, closed) => on.plan(WEST, EAST, { previous, closed }).poses.flatMap(({ link }) => link ?? []);
  assert.equal([linksOf(copyOf(linked), []), linksOf(linked, ['belt'])], [['belt'], []]);
});

test('a path to another goal is kept as far as it helps, and the plan ends at the new one', async () => {
  const mesh = await build(PILLAR);
  const { poses: previous } = mesh.plan(pose(-6, 0.3), EAST);
  const plan = mesh.plan(pose(-6, 0.3), pose(6, -0.6, 0, 1), { previous });
  assert.equal([sideOf(plan), plan.poses.at(-1).yaw], [1, 1]);
  near(plan.poses.at(-1).y, -0.6, 1e-9);
  await fails(() => mesh.plan(WEST, EAST, { previous: [{ x: 1 }] }), 'bad-query', /previous\[0\]\.y is missing/);
});

test('the command takes a path that it has saved', async () => {
  const file = scratch('pillar.se2nav', (await build(PILLAR)).toBytes());
  const plan = (y, ...flags) => se2nav('plan', file, '--from', `-6,${y},0,0`, '--to', '6,0,0,0', ...flags);
  const saved = scratch('previous.csv', plan(0.3, '--format', 'csv').stdout);
  assert.equal(
    [[], ['--previous', saved]].map((flags) => sideOf(plan(-0.1, '--json', ...flags).json())),
    [-1, 1],
  );
});

test.run();
