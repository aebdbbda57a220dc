import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scratch } from '../helpers/files.js';
import { pose } from '../helpers/mesh.js';
import { assumed, buildPrisms, halfSeenHall } from '../helpers/prisms.js';
import { se2nav } from '../helpers/warm-command.js';

const MESH = await halfSeenHall();
const FILE = scratch('hall.se2nav', MESH.toBytes());
const plan = (...flags) => se2nav('plan', FILE, '--from', '-3,0,0,0', '--to', '3,0,0,0', ...flags);

test('an unconfirmed plan fails, and gives no path that could pass for a whole one', () => {
  const told = plan();
  assert.is(told.status, 1);
  assert.match(told.stdout, /^unconfirmed: .*--assume[^]*\nAhead, over assumed ground[^]* 3\.000 /);

  const csv = plan('--format', 'csv');
  assert.equal([csv.status, csv.stdout], [1, 'time,x,y,z,yaw\n']);
  const { poses } = plan('--format', 'ros', '--partial').json();
  assert.ok(poses.at(-1).pose.position.x > 0 && poses.every(({ pose: { position } }) => position.x < 1));
  assert.is(plan('--assume').status, 0);
});

test('a file of queries succeeds, with a status for each', () => {
  const queries = [-1, 3].map((x) => ({ start: pose(-3, 0), goal: pose(x, 0) }));
  const flags = ['--queries', scratch('queries.json', JSON.stringify(queries)), '--spacing', '0.1', '--json'];
  const { status, json } = se2nav('plan', FILE, ...flags);
  const [near, far] = json();
  assert.equal([status, near.status, far.status, far.reason], [0, 'ok', 'unconfirmed', 'unseen-ahead']);
  assert.ok(MESH.isPathValid(far.poses) && far.ahead.length > 20);
});

test('probe and inspect tell assumed ground from confirmed', async () => {
  const points = scratch('points.json', JSON.stringify([pose(-2, 0), pose(2.5, 0), pose(2.5, 1.1)]));
  const [seen, unseen, narrow] = se2nav('probe', FILE, '--points', points).stdout.split('\n');
  assert.match(seen, /: safe at any heading, on ground/);
  assert.match(unseen, /: only assumed to fit at any heading, on ground/);
  assert.match(narrow, /: only assumed to fit at .*°.*; this heading is not confirmed$/);

  assert.match(se2nav('inspect', FILE).stdout, /\nConfirmed +[\d.]+ m²; the other [\d.]+ m² are assumed\nComponents/);
  const unscanned = scratch('unscanned.se2nav', (await buildPrisms(assumed([0, 3], [0, 3]))).toBytes());
  assert.match(se2nav('inspect', unscanned).stdout, /\nConfirmed +0\.0 m².*\n +Most plans will be unconfirmed/);
});

test.run();
