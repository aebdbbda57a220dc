import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cameraRays, capture, lidarRays } from '../../examples/sensor.ts';
import { outcomeOfExploring } from '../../host/api/explore-outcome.ts';
import { createMap, loadMap, verify } from '../../host/index.ts';
import { block, explored, lidarIn, room, slab, viewFromAbove } from '../helpers/exploring.js';
import { scratch, se2nav } from '../helpers/files.js';
import { fails, pose } from '../helpers/mesh.js';
import { lane, scan, wall } from '../helpers/points.js';
import { box, randomOf, sceneOf } from '../helpers/scenes.js';
import '../helpers/warm-threads.js';

/** Longer than the lidar's range either way. */
const CORRIDOR = room([-30, 30], [-1, 1]);

let map;
test.before.each(async () => (map = await createMap()));
test.after.each(() => map.close());

const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);
const goalOf = ({ poses }) => poses.at(-1);
const withoutTime = (plan) => ({ ...plan, ms: 0 });

/** `within` gives the option for bounds along x. */
async function siteOf(world, start = [0, 0]) {
  const within = (west, east) => ({ bounds: { min: [west, -2, 0], max: [east, 2, 1] } });
  const sense = lidarIn(world);
  if (start) await map.integrate(viewFromAbove(world, pose(...start)));
  const lookFrom = (robotPose) => map.integrate({ ...sense(robotPose), robotPose });
  /** One sweep confirms little more than the robot's own place. */
  const lookAlong = async () => {
    for (const x of [-1, 1, -0.5, 0.5, 0]) await lookFrom(pose(x, 0));
  };
  return { world, within, sense, lookFrom, lookAlong };
}

async function assertSafeAndDone(steps, mesh, world) {
  assert.is(steps.at(-1).answer.status, 'done');
  const scene = sceneOf(world.flatMap((ranges) => box(...ranges)));
  const { collisions, unsupported } = await verify(mesh, scene, { path: steps.flatMap(({ stride }) => stride) });
  assert.equal([collisions, unsupported], [0, 0]);
}

test('ground that ends at the unknown is a frontier, and ground that ends at a wall or a drop is not', async () => {
  assert.is((await map.explore(pose(0, 0))).status, 'start-off-mesh');
  // The floor has a wall to the north and to the south, a drop to the east, and nothing to the west.
  const walls = [-1.2, 1.2].flatMap((y) => wall([-2, y], [2.4, y], [0, 1.5]));
  const cloud = scan([...lane([-2, 0], [1.96, 0]), ...lane([2.2, -0.65], [4, -0.65]), ...walls], { noise: 0.003 });
  const position = [1.8, 0, 2];
  const points = Float32Array.from(cloud, (value, i) => value - position[i % 3]);
  await map.integrate({ points, pose: { position, orientation: [0, 0, 0, 1] } });
  await map.update({ flush: true });
  const frontiers = (await map.frontiers()).filter(({ y, z }) => z > -0.4 && Math.abs(y) < 1);
  assert.ok(frontiers.length >= 18, `${frontiers.length} points are too few for 2 m of the edge`);
  assert.ok(frontiers.every(({ x }) => Math.abs(x + 2) < 0.2));
  await fails(() => map.explore(pose(0, 0)), 'bad-query', /has a robotPose/);
});

test('a robot that cannot move is told why, and is not told that it is done', async () => {
  const { within, lookFrom } = await siteOf(CORRIDOR);
  await lookFrom(pose(0, 0));
  assert.is((await map.explore(pose(0, 0), within(20, 25))).status, 'unreachable');
  assert.is((await map.explore(pose(0, 5))).status, 'start-off-mesh');
  await fails(() => map.explore(pose(0, 0), { bounds: { min: [0, 0, 0] } }), 'bad-setting', /max/);
});

test('a robot whose heading is just off the mesh is led on from one that is near', async () => {
  const { within, lookFrom, sense } = await siteOf(room([-30, 30], [-0.45, 0.45]));
  await lookFrom(pose(0, 0));
  const askew = pose(0, 0, 0, 0.3);
  const { status, poses } = await map.explore(askew);
  assert.is(status, 'ok');
  assert.not(map.mesh.nearest(askew, 0.5));
  assert.ok(map.mesh.isPathValid(poses) && Math.abs(poses[0].yaw - askew.yaw) < 0.35);
  assert.is((await map.explore(pose(0, 0, 0, Math.PI / 2))).status, 'start-off-mesh');

  // With nothing left to see, it is still led back onto the mesh first.
  await explored({ map, start: pose(0, 0), sense, options: within(-0.8, 0.8) });
  const last = await map.explore(askew, within(-0.8, 0.8));
  assert.is(last.status, 'ok');
  assert.is((await map.explore(goalOf(last), within(-0.8, 0.8))).status, 'done');
});

test('a robot in a slot that the mesh does not hold is given no path', async () => {
  const slot = [block([0, 3], [-1.5, -0.28]), block([0, 3], [0.28, 1.5])];
  const { lookFrom } = await siteOf([...room([-4, 3], [-1.5, 1.5]), ...slot], [-2.5, 0]);
  for (const x of [-2.5, -1.5, -0.5, 0.9]) await lookFrom(pose(x, 0));
  const { status, poses } = await map.explore(pose(0.9, 0));
  assert.equal([status, poses], ['start-off-mesh', []]);
});

test('a robot in its blind ring looks again and is then told of clearStart, unless it may assume', async () => {
  const { world } = await siteOf(room([-4, 4], [-4, 4]), null);
  const [start, sense] = [pose(0, 0), lidarIn(world, lidarRays({ columns: 200 }))];
  const steps = await explored({ map, start, sense });
  const last = steps.pop().answer;
  assert.ok(steps.length > 1 && steps.every(({ stride }) => stride.every((other) => apart(other, start) === 0)));
  assert.equal([last.status, last.reason, last.poses], ['unconfirmed', 'unseen-start', []]);
  assert.match(outcomeOfExploring(map.mesh, last, start, 0.5), /clearStart/);

  const { status, length, poses } = await map.explore(start, { assume: true });
  assert.ok(status === 'ok' && length > 0.5 && map.mesh.isPathValid(poses, { assume: true }));
});

test('a robot that is shut in by what is only assumed is not told that it is done', async () => {
  const { world } = await siteOf(room([-4, 4], [-4, 4]));
  // The floor that it was set down on is confirmed, but it sees no other within 2.6 m.
  const steps = await explored({ map, start: pose(0, 0), sense: lidarIn(world, lidarRays({ columns: 200 })) });
  assert.is(steps.at(-1).answer.status, 'unconfirmed');
});

test('steps that are narrower than the robot get few looks', async () => {
  const ladder = [1, 2, 3, 4].map((step) => block([0.3 * step, 1.5], [-0.15, 0.15], 0.17 * step));
  const { lookFrom, sense, world } = await siteOf([...room([-2, 1.5], [-1.5, 1.5]), ...ladder], [-1, 0]);
  // The floor is seen first, so that only the steps are left to look at.
  for (const x of [-1.2, -0.3, 0.6]) for (const y of [-0.9, 0.9]) await lookFrom(pose(x, y));
  const steps = await explored({ map, start: pose(-1, 0), sense });
  await assertSafeAndDone(steps, map.mesh, world);
  const viewpoints = new Set(steps.slice(0, -1).map(({ answer }) => `${goalOf(answer).x} ${goalOf(answer).y}`));
  assert.ok(viewpoints.size <= 4, `${viewpoints.size} viewpoints`);
});

test('the command gives the next view of a saved map, and leaves the file alone', async () => {
  const { within, lookAlong } = await siteOf(CORRIDOR);
  await lookAlong();
  await map.update({ flush: true });
  const file = scratch('corridor.se2map');
  await map.save(file);
  const before = readFileSync(file);
  const { min, max } = within(-9, -1).bounds;
  const from = '0,0,0deg';
  const { status, json } = se2nav('explore', file, '--from', from, '--bounds', `${min},${max}`, '--json');
  assert.equal([status, json().status], [0, 'ok']);
  assert.ok(goalOf(json()).x < -1);
  assert.is(JSON.stringify(json().frontiers), JSON.stringify(await map.frontiers()));
  assert.ok(readFileSync(file).equals(before));
});

test('ground that cannot be seen is given up, also by the map when it is loaded', async () => {
  // No ray comes back from beyond the eastern edge, as from a chasm or black water.
  const chasm = await siteOf([slab([-1.5, 2], [-1.2, 1.2]), ...room([-1.5, 30], [-1.2, 1.2]).slice(1, -1)]);
  const steps = await explored({ map, start: pose(0, 0), sense: chasm.sense });
  await assertSafeAndDone(steps, map.mesh, chasm.world);
  assert.ok(steps.some(({ pose }) => pose.x > 0.8));
  await map.save(scratch('chasm.se2map'));
  const loaded = await loadMap(scratch('chasm.se2map'));
  assert.is((await loaded.explore(steps.at(-1).pose).finally(() => loaded.close())).status, 'done');
});

test('a viewpoint is kept until it is reached or hopeless, also by the map when it is loaded', async () => {
  const { lookAlong } = await siteOf(CORRIDOR);
  await lookAlong();
  const goal = goalOf(await map.explore(pose(0, 0)));
  const away = pose(-Math.sign(goal.x), 0);
  await map.save(scratch('begun.se2map'));
  const onward = await map.explore(away);
  assert.ok(apart(goalOf(onward), goal) < 0.01, 'the robot turned to the nearer end');

  const loaded = await loadMap(scratch('begun.se2map'));
  assert.equal(withoutTime(await loaded.explore(away).finally(() => loaded.close())), withoutTime(onward));

  // Something that the map does not show turns the robot back, again and again.
  let latest;
  for (let i = 0; i < 10; i++) latest = await map.explore(i % 2 ? away : { ...pose(0, 0), yaw: Math.PI });
  assert.ok(apart(goalOf(latest), goal) > 0.1);
});

test('a robot keeps its path while that holds, and gets another when it is blocked', async () => {
  const { lookAlong } = await siteOf(room([-2, 30], [-1.5, 1.5]));
  await lookAlong();
  const { poses } = await map.explore(pose(0, 0));
  // A new path would begin at the robot, which is a little to one side.
  assert.ok(apart((await map.explore(pose(0, 0.05))).poses[0], poses[0]) < 0.03);
  const { x, y } = poses.at(-1);
  await map.setObstacle('post', { size: [0.1, 0.1, 1], pose: { position: [x, y, 0.5] } });
  const next = await map.explore(pose(0, 0));
  assert.equal([map.mesh.isPathValid(poses), map.mesh.isPathValid(next.poses)], [false, true]);
});

test('a robot stays within bounds, is done when they are mapped, and goes on into others', async () => {
  const { world, within, sense } = await siteOf(CORRIDOR);
  const steps = await explored({ map, start: pose(0, 0), sense, options: within(-1, 5) });
  await assertSafeAndDone(steps, map.mesh, world);
  assert.ok(steps.flatMap(({ stride }) => stride).every(({ x }) => x >= -1 && x <= 5));
  assert.is(map.mesh.plan(pose(-0.9, 0), pose(4.4, 0)).status, 'ok');
  assert.ok(goalOf(await map.explore(steps.at(-1).pose, within(-20, -1))).x <= -1);
});

test('a robot whose way home has come into doubt goes back to look at it', async () => {
  // The corridor is longer than the lidar's range.
  const { lookFrom, sense } = await siteOf(room([-2, 9], [-0.5, 0.5]), [-1, 0]);
  for (let x = -1; x <= 8; x += 0.25) await lookFrom(pose(x, 0));
  await map.integrate({
    points: [0.5, 0, -0.2],
    pose: { position: [0, 0, 0.7], orientation: [0, 0, 0, 1] },
  });
  // That was something that moved. Its trail is only assumed to be free.
  for (let i = 0; i < 12; i++) await lookFrom(pose(8, 0));
  const wayHomeFrom = (from) => map.mesh.plan(from, pose(-1, 0)).status;
  await map.update({ flush: true });
  assert.is(wayHomeFrom(pose(8, 0)), 'unconfirmed');
  const steps = await explored({ map, start: pose(8, 0), sense });
  assert.is(wayHomeFrom(steps.at(-1).pose), 'ok');
});

const STAIRWAY = [
  ...room([-2.5, 4], [-0.8, 3]),
  ...[1, 2, 3, 4].map((step) => block([0.3 * step, 4], [-0.8, 0.8], 0.15 * step)),
  block([1.5, 4], [-0.8, 3], 0.75),
  block([-0.8, 2.2], [0.8, 3]),
];
// At 45°, each step hides 0.15 m of the next from above, and the robot's `maxGap` is 0.1 m.
const STAIR_WALKS = {
  'up stairs': { start: [-1.5, 0] },
  'down stairs that it may assume': { start: [3, 0, 0.75, Math.PI], options: { assume: true } },
};

for (const [way, { start, options }] of Object.entries(STAIR_WALKS)) {
  test(`a robot goes ${way}, looks round a corner there, and knows when it is done`, async () => {
    const { world, sense } = await siteOf(STAIRWAY, start);
    const steps = await explored({ map, start: pose(...start), sense, options });
    await assertSafeAndDone(steps, map.mesh, world);
    for (const corner of [pose(-1.6, 2.2), pose(3.1, 2.2, 0.75)])
      assert.is(map.mesh.plan(steps.at(-1).pose, corner, { snap: 0.2, ...options }).status, 'ok');
  });
}

test('a robot whose lidar looks down steeply confirms stairs from above, and can get home', async () => {
  const own = await createMap({ clearStart: 0.6 });
  const start = pose(3, 0, 0.75, Math.PI);
  // From 1 m up and 0.45 m before its edge, a step hides 0.07 m of the next.
  const sense = lidarIn(STAIRWAY, lidarRays({ rings: 48, fieldDegrees: 140, columns: 160 }), 1);
  const steps = await explored({ map: own, start, sense }).finally(() => own.close());
  await assertSafeAndDone(steps, own.mesh, STAIRWAY);
  assert.is(own.mesh.plan(pose(-1.6, 2.2), start, { snap: 0.2 }).status, 'ok');
});

test('a robot with a camera is told which way to face, and so maps what was behind it', async () => {
  const own = await createMap({ clearStart: 1.1 });
  const world = room([-2, 2], [-1.2, 1.2]);
  const [rays, random] = [cameraRays(64), randomOf(1)];
  const sense = ({ x, y, z, yaw }) =>
    capture(world, rays, [x + 0.4 * Math.cos(yaw), y + 0.4 * Math.sin(yaw), z + 0.85], yaw, 0.5, random);
  const steps = await explored({ map: own, start: pose(0, 0), sense }).finally(() => own.close());
  await assertSafeAndDone(steps, own.mesh, world);
  for (const x of [-1.3, 1.3]) {
    for (const y of [-0.7, 0.7]) assert.ok(own.mesh.isPathValid([pose(x, y)], { assume: true }));
    // A fringe of half the robot's width may stay assumed.
    for (const y of [-0.45, 0.45]) assert.ok(own.mesh.isValid(pose(x, y)));
  }
});

test('a robot with a 16-ring lidar confirms a hall, from the floor that is vouched for', async () => {
  const own = await createMap({ clearStart: 2.7 });
  const world = room([-2.8, 5], [-2.8, 2.8]);
  const sense = lidarIn(world, lidarRays({ columns: 360 }));
  const steps = await explored({ map: own, start: pose(0, 0), sense }).finally(() => own.close());
  await assertSafeAndDone(steps, own.mesh, world);
  assert.is(own.mesh.plan(pose(0, 0), pose(4, 0)).status, 'ok');
});

test('a goal in unmapped space is reached by the door, and not sought for ever in the dead end before it', async () => {
  //   +---------------+--------+
  //   |               :        |      S  start      :  door
  //   |       +-------+        |      G  goal
  //   |  S            |     G  |
  //   +---------------+--------+
  const walls = [block([0.5, 3], [1, 1.2]), block([3, 3.2], [-1, 1.2])];
  // This far north, rounding puts the face of a wall in the column before it.
  const north = 16;
  const world = [...room([-1.5, 6], [-1, 2.8]), ...walls].map(([x, y, z]) => [x, y.map((side) => side + north), z]);
  const { sense } = await siteOf(world, [0, north]);
  const goal = pose(5, north - 0.2);
  const choose = async (from) => {
    const { status, poses } = map.mesh.plan(from, goal, { partial: true });
    return { status: status === 'ok' && apart(from, goal) < 0.01 ? 'arrived' : 'ok', poses };
  };
  const steps = await explored({ map, start: pose(0, north), sense, choose });
  assert.ok(steps.some(({ pose }) => Math.abs(pose.x - 3) < 0.5 && pose.y > north + 1.2));
});

test.run();
