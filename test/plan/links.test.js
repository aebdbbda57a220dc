import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NavMesh, resample } from '../../host/index.ts';
import { scratch, se2nav } from '../helpers/files.js';
import { build, fails, near, pose, sameBytes } from '../helpers/mesh.js';
import { floor, stairs } from '../helpers/scenes.js';

/** Three storeys. Stairs lead from the lowest to the middle one, and nothing but a link to the top. */
const STOREYS = await build([
  ...floor([-6, 0], [-2, 2]),
  ...stairs(12, [0.5, 2]),
  ...floor([3.36, 6], [-2, 2], 2.16),
  ...floor([-6, 0], [-2, 2], 5),
]);
const [LOW, MIDDLE, TOP] = [pose(-4, -1), pose(5, -1, 2.16), pose(-2, -1, 5)];
const lift = (time) => ({ id: 'lift', from: pose(-3, -1), to: pose(4, -1, 2.16), time });
const CHUTE = { id: 'chute', from: pose(-1, -1, 5), to: pose(-5, -1), time: 3, oneWay: true };
const linksOf = ({ poses }) => poses.flatMap(({ link }) => link ?? []);

test('a link is taken if it is quicker, in either direction, and costs its time', () => {
  const mesh = STOREYS.withLinks([lift(5)]);
  for (const plan of [mesh.plan(LOW, MIDDLE), mesh.plan(MIDDLE, LOW)]) {
    assert.equal(linksOf(plan), ['lift']);
    near(plan.cost, 2 + 5 + 2, 0.01);
    assert.ok(mesh.isPathValid(plan.poses) && !STOREYS.isPathValid(plan.poses));
    const samples = resample(plan.poses, 0.1);
    near(samples[samples.findIndex(({ link }) => link) + 1].time, 7, 0.01);
  }
  const walked = STOREYS.plan(LOW, MIDDLE);
  assert.equal(STOREYS.withLinks([lift(60)]).plan(LOW, MIDDLE).poses, walked.poses);
  assert.equal(mesh.plan(LOW, MIDDLE, { closed: ['lift'] }).poses, walked.poses);
});

test('connectivity, travel times and plans agree on one-way and closed links', () => {
  const mesh = NavMesh.fromBytes(STOREYS.withLinks([lift(5), CHUTE]).toBytes());
  for (const [from, to, closed, seconds] of [
    [TOP, MIDDLE, [], 2 + 3 + 4 + 5 + 2],
    [MIDDLE, TOP, [], Infinity],
    [TOP, LOW, ['chute'], Infinity],
  ]) {
    const isConnected = seconds < Infinity;
    const plan = mesh.plan(from, to, { closed });
    assert.equal(
      [mesh.areConnected(from, to, { closed }), plan.status],
      [isConnected, isConnected ? 'ok' : 'unreachable'],
    );
    const [estimate] = mesh.travelTimes(from, [to], { closed });
    if (isConnected) for (const time of [plan.cost, estimate]) near(time, seconds, 0.2);
    else assert.is(estimate, Infinity);
  }
});

test('pruning keeps what links lead to, and drops the links of what it drops', () => {
  const mesh = STOREYS.withLinks([lift(5), CHUTE]);
  sameBytes(mesh.prune({ keepFrom: [TOP] }), mesh);
  const below = mesh.prune({ keepFrom: [LOW] });
  assert.equal([below.links.map(({ id }) => id), below.isValid(TOP)], [['lift'], false]);
});

test('an end that is off the mesh, and a name that is no link, are errors that say which', async () => {
  const astray = { ...lift(5), to: pose(20, 0) };
  await fails(() => STOREYS.withLinks([astray]), 'bad-setting', /the "to" end of the link "lift" is/);
  await fails(() => STOREYS.withLinks([CHUTE, lift(-1)]), 'bad-setting', /links\[1\].*time is -1/);
  await fails(() => STOREYS.withLinks([CHUTE]).plan(LOW, TOP, { closed: ['shute'] }), 'bad-query', /"shute".*"chute"/);
});

test('the command closes links, and its CSV names those that are taken', () => {
  const file = scratch('storeys.se2nav', STOREYS.withLinks([{ ...CHUTE, id: '=chute, east' }]).toBytes());
  const plan = (...flags) => se2nav('plan', file, '--from', '-2,-1,5,0', '--to', '-4,-1,0,0', ...flags);
  assert.match(plan('--format', 'csv').stdout, /^2,-1,-1,5,0,"'=chute, east"$/m);
  const { status, stdout } = plan('--closed', '=chute, east');
  assert.is(status, 1);
  assert.match(stdout, /^unreachable: every way to the goal takes a link that is closed/);
});

test.run();
