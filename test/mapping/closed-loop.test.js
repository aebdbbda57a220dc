// SEEDS=200 npm test closed-loop drives many more trips than the usual few.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cameraRays, lidarRays } from '../../examples/sensor.ts';
import { Driver, post, roomOf, withDrop } from '../helpers/driving.js';
import { pose } from '../helpers/mesh.js';
import { randomOf } from '../helpers/scenes.js';
import '../helpers/warm-threads.js';

const SEEDS = Number(process.env.SEEDS ?? 5);
/** In metres: how far noise may carry a body into an obstacle, or past an edge. */
const TOLERANCE = 0.05;

/** The robot starts at the origin, on floor that is clear as far as its sensor is blind. Its goal is 3 m beyond that. */
async function trip(seed) {
  const random = randomOf(seed);
  const pick = (items) => items[Math.floor(random(0, items.length))];
  const fieldDegrees = random(30, 90);
  const sensor = pick([
    {
      rays: lidarRays({ rings: fieldDegrees < 45 ? 16 : 32, fieldDegrees, columns: 400 }),
      pitch: 0,
      down: fieldDegrees / 2,
    },
    { rays: cameraRays(80), pitch: random(0.1, 0.35), down: 42 },
  ]);
  sensor.height = random(0.45, 0.75);
  const clearStart = sensor.height / Math.tan((sensor.down * Math.PI) / 180) + 0.6;

  const room = roomOf([-1.5, clearStart + 4], [-random(1.2, 2), random(1.2, 2)]);
  const edge = clearStart + random(0.5, 2);
  const drop = pick([undefined, [edge, edge + random(0.25, 0.6)], [edge, edge + 9]]);
  const poles = [0, 1].map(() =>
    post(clearStart + random(0.3, 2), random(-1.2, 1.2), random(0.03, 0.1), random(0.5, 2)),
  );
  const world = [...(drop ? withDrop(room, drop, random(0.4, 1.5)) : room), ...poles];
  // Somebody crosses ahead of the robot, and leaves through the wall.
  const [crossing, pace] = [clearStart + random(0.3, 1.5), random(0.2, 0.35)];
  const walkerAt = (frame) => (pace * frame < 4.5 ? [post(crossing, pace * frame - 2)] : []);

  const driver = await Driver.in(
    world,
    sensor,
    { robot: pick(['anymal', 'go2', 'spot', 'husky']), clearStart },
    random,
  );
  await driver.goTo(pose(clearStart + 3, 0), 45, walkerAt);
  await driver.map.close();
  return { harm: driver.harm, gotOn: driver.pose.x > clearStart - 0.5 };
}

test('a robot with a random sensor drives among drops, poles and movers, and comes to no harm', async () => {
  const trips = [];
  for (let seed = 1; seed <= SEEDS; seed++) trips.push({ seed, ...(await trip(seed)) });
  assert.equal(
    trips.filter(({ harm }) => harm > TOLERANCE),
    [],
  );
  const stuck = trips.filter(({ gotOn }) => !gotOn);
  assert.ok(stuck.length <= SEEDS / 5, JSON.stringify(stuck));
});

test.run();
