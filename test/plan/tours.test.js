import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { bestOrder } from '../../host/plan/tour-order.ts';
import { scratch, se2nav } from '../helpers/files.js';
import { build, fails, near, pose, take } from '../helpers/mesh.js';
import { checkPath } from '../helpers/paths.js';
import { clutter, floor, randomOf } from '../helpers/scenes.js';
import { withServer } from '../helpers/server.js';

const ROOM = await build([...clutter(4, { side: 8, things: 10 }), ...floor([20, 23], [0, 3])]);
const [START, ...STOPS] = take(ROOM.randomPoses({ seed: 1, connectedTo: ROOM.nearest(pose(4, 4)) }), 6);
const ISLAND = pose(21, 1);

function* ordersOf(items) {
  if (!items.length) yield [];
  for (const first of items)
    for (const rest of ordersOf(items.filter((item) => item !== first))) yield [first, ...rest];
}

function timeOf(times, order, returns) {
  return [...order, ...(returns ? [0] : [])].reduce((sum, to, i) => sum + times[order[i - 1] ?? 0][to], 0);
}

function leastTime(times, returns) {
  const orders = [...ordersOf([...times.keys()].slice(1))];
  return Math.min(...orders.map((order) => timeOf(times, order, returns)));
}

test('for a few stops, the order is the best of all, also if times differ by direction', () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = randomOf(seed);
    const times = Array.from({ length: 2 + (seed % 7) }, () => 0).map((_, __, row) => row.map(() => random(1, 9)));
    const returns = seed % 2 === 0;
    near(timeOf(times, bestOrder(times, returns), returns), leastTime(times, returns), 1e-9);
  }
});

test('a round of 200 stops on a lattice is within 3% of the shortest, which takes one step for each', () => {
  const random = randomOf(1);
  const places = Array.from({ length: 200 }, (_, i) => [i % 20, Math.floor(i / 20), random()]).sort(
    (a, b) => a[2] - b[2],
  );
  const times = places.map(([x, y]) => places.map(([u, v]) => Math.hypot(x - u, y - v)));
  const order = bestOrder(times, true);
  assert.is(new Set([0, ...order]).size, 200);
  assert.ok(timeOf(times, order, true) <= 1.03 * 200);
});

test('a tour is as quick as the best order of its planned legs, and is at each stop when it says', () => {
  const times = [START, ...STOPS].map((from, _, all) => all.map((to) => ROOM.plan(from, to).cost));
  for (const returns of [false, true]) {
    const tour = ROOM.tour(START, STOPS, { return: returns });
    assert.is(tour.status, 'ok');
    checkPath(ROOM, tour);
    near(tour.cost, leastTime(times, returns), 0.01 * tour.cost);
    tour.order.forEach((stop, i) => {
      const there = tour.poses.find(({ time }) => Math.abs(time - tour.arrivals[i]) < 1e-6);
      for (const key of ['x', 'y', 'yaw']) near(there[key], STOPS[stop][key], 1e-6);
    });
  }
});

test('a tour of two far crowds of stops visits them all, and crosses between them only there and back', async () => {
  const hall = await build(floor([0, 40], [0, 6]));
  const random = randomOf(1);
  const stops = Array.from({ length: 60 }, (_, i) => pose((i % 2) * 34 + random(1, 5), random(1, 5)));
  const { status, order } = hall.tour(pose(3, 3), stops, { return: true });
  assert.is(status, 'ok');
  assert.is([0, ...order, 0].filter((stop, i, all) => i && (stop - all[i - 1]) % 2).length, 2);
});

test('stops that cannot be reached are listed, and the rest are visited in the order given', async () => {
  const tour = ROOM.tour(START, [STOPS[0], ISLAND, STOPS[1], pose(50, 50), STOPS[2]], { inOrder: true });
  assert.equal([tour.status, tour.order, tour.skipped], ['partial', [0, 2, 4], [1, 3]]);
  assert.equal(
    [ROOM.tour(START, [ISLAND]).status, ROOM.tour(pose(50, 50), STOPS).status],
    ['unreachable', 'start-off-mesh'],
  );
  await fails(() => ROOM.tour(START, []), 'bad-query', /no stops/);
  await fails(() => ROOM.tour(START, [{ x: 1 }]), 'bad-query', /stops\[0\]/);
});

test('a stop beyond a one-way link comes last, and is skipped if the robot must return', () => {
  const mesh = ROOM.withLinks([{ id: 'slide', from: START, to: ISLAND, time: 1, oneWay: true }]);
  const stops = [pose(22, 2), STOPS[0], STOPS[1]];
  assert.is(mesh.tour(START, stops).order.at(-1), 0);
  assert.equal(mesh.tour(START, stops, { return: true }).skipped, [0]);
});

test('too many stops are refused, and a tour reports its progress up to 1', async () => {
  const many = (count) => Array(count).fill(STOPS[0]);
  await fails(() => ROOM.tour(START, many(1001)), 'too-large', /1,001 stops.*up to 1,000.*several tours/);
  await fails(() => ROOM.tour(START, many(10_001), { inOrder: true }), 'too-large', /10,001 stops/);
  for (const inOrder of [false, true]) {
    const shares = [];
    ROOM.tour(START, STOPS, { inOrder, onProgress: (share) => shares.push(share) });
    assert.ok(shares.length > STOPS.length && shares.every((share, i) => share >= (shares[i - 1] ?? 0)));
    assert.is(shares.indexOf(1), shares.length - 1);
  }
});

test("the command and the server give the library's tour", async () => {
  const stops = [...STOPS, ISLAND];
  const expected = JSON.parse(JSON.stringify({ ...ROOM.tour(START, stops, { return: true }), ms: 0 }));
  const file = scratch('room.se2nav', ROOM.toBytes());
  const tour = (list) =>
    se2nav(
      'tour',
      file,
      `--from=${Object.values(START)}`,
      '--stops',
      scratch('stops.json', JSON.stringify(list)),
      '--return',
      '--json',
    );
  const printed = tour(stops);
  assert.equal([printed.status, { ...printed.json(), ms: 0 }, tour([ISLAND]).status], [0, expected, 1]);

  await withServer({}, async ({ catalog, call }) => {
    catalog.put('room', { mesh: ROOM });
    const { json } = await call('POST', '/v1/meshes/room/tour', { start: START, stops, return: true });
    assert.equal({ ...json, ms: 0 }, expected);
    const times = await call('POST', '/v1/meshes/room/travel-times', { start: START, goals: stops });
    assert.equal(times.json, [...ROOM.travelTimes(START, STOPS), null]);
  });
});

test.run();
