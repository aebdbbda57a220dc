// A robot's own track is a confirmed way, even where it has seen no floor beside it.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { capture } from '../../examples/sensor.ts';
import { createMap, loadMap, resample } from '../../host/index.ts';
import { Track } from '../../host/mapping/evidence/track.ts';
import { resolveRobot } from '../../host/robot/spec.ts';
import { roomOf, SENSORS } from '../helpers/driving.js';
import { scratch } from '../helpers/files.js';
import { near, pose } from '../helpers/mesh.js';
import { randomOf } from '../helpers/scenes.js';
import '../helpers/warm-threads.js';

const HEIGHT = 0.7;
const HOME = pose(0, 0);

/** A frame from a robot at `x`, whose only returns are at these places in the world. */
function look(map, x, returns = []) {
  const points = returns.flatMap(([east, north, z]) => [east - x, north, z - HEIGHT]);
  return map.integrate({
    points,
    pose: { position: [x, 0, HEIGHT], orientation: [0, 0, 0, 1] },
    robotPose: pose(x, 0),
  });
}

/** The robot is carried from a floor that is vouched for to x = 5, and sees nothing on its way. */
const afterWalk = (options, body) => async () => {
  const map = await createMap({ clearStart: 1.2, ...options });
  const mesh = async () => (await map.update({ flush: true })).mesh;
  try {
    for (let x = 0; x < 5.01; x += 0.125) await look(map, x);
    await body(map, mesh);
  } finally {
    await map.close();
  }
};

function assertOnTrack(poses, [west, east]) {
  const over = resample(poses, 0.05).filter(({ x }) => x > west && x < east);
  assert.ok(over.length > 10);
  for (const { y, yaw } of over) near(Math.hypot(y, yaw), 0, 1e-6);
}

test(
  'a robot backs out along its track, from any place on it, and gets no farther than it has been',
  afterWalk({}, async (map, update) => {
    const mesh = await update();
    assert.not.ok(mesh.isValid(pose(3, 0)));
    for (const start of [pose(5, 0), pose(3.06, 0.03, 0, 0.05)]) {
      const { status, poses, length } = mesh.plan(start, HOME);
      assert.is(status, 'ok');
      near(length, start.x, 0.01);
      assertOnTrack(poses, [1.2, 5]);
      assert.ok(mesh.isPathValid(poses) && mesh.isPathValid(resample(poses, 0.03)));
      assert.not.ok(mesh.isPathValid(poses.map((each) => ({ ...each, y: each.y + 0.03 }))));
    }
    const onward = mesh.plan(pose(5, 0), pose(5.3, 0), { partial: true });
    assert.equal([onward.reason, onward.poses], ['unseen-start', []]);
    assert.is(mesh.plan(pose(3, 0, 0, 0.45), HOME).reason, 'unseen-start');
    assert.is(mesh.plan(pose(5, 0), HOME, { stages: true }).stages.search.poses[0].x, 5);
    assert.is(mesh.plan(pose(5, 0), HOME, { reverseCost: Infinity }).reason, 'unseen-start');

    await look(map, 5, [[9, 3, 0]]);
    const back = await map.explore(pose(5, 0));
    assert.ok(back.status === 'ok' && map.mesh.isPathValid(back.poses) && map.mesh.isValid(back.poses.at(-1)));

    await map.save(scratch('track.se2map'));
    const loaded = await loadMap(scratch('track.se2map'));
    await loaded.close();
    assert.equal(loaded.mesh.plan(pose(5, 0), HOME).poses, mesh.plan(pose(5, 0), HOME).poses);
  }),
);

test(
  'a track joins two confirmed floors, in the directions in which the robot may drive it',
  afterWalk({}, async (map, update) => {
    await map.setObstacle('deck', { size: [3, 3, 0.1], pose: { position: [5.5, 0, -0.05] } });
    const mesh = await update();
    const there = pose(6, 0.5);
    const { status, poses } = mesh.plan(HOME, there, { reverseCost: Infinity });
    assert.is(status, 'ok');
    assertOnTrack(poses, [1.2, 4]);
    assert.ok(mesh.isPathValid(poses) && poses.every(({ link }) => link === undefined));
    // Halfway, it goes on, and does not turn back to where the track began.
    near(mesh.plan(pose(2, 0), pose(6, 0)).length, 4, 0.01);
    assert.is(mesh.plan(there, HOME).status, 'ok');
    assert.is(mesh.plan(there, HOME, { reverseCost: Infinity }).status, 'unconfirmed');
  }),
);

test(
  'a track is no way where something has appeared on it, a zone forbids it, or rays have gone through its floor',
  afterWalk({}, async (map, update) => {
    const closes = async (x, change) => {
      const leg = [pose(x, 0), pose(x + 0.1, 0)];
      assert.ok((await update()).isPathValid(leg));
      await change();
      const { mesh } = await map.update();
      assert.not.ok(mesh.isPathValid(leg), `${change}`);
      assert.is.not(mesh.plan(pose(5, 0), HOME).status, 'ok');
      await map.remove('it');
    };
    await closes(2.5, () => map.setObstacle('it', { size: [0.3, 0.3, 1], pose: { position: [2.5, 0, 0.5] } }));
    await closes(2.5, () => map.setZone('it', { outline: [[2.4, -1], [2.6, -1], [2.6, 1], [2.4, 1]], speed: 0 })); // prettier-ignore
    await closes(4, () => look(map, 5, [[4, 0, 0.6]]));
    const inPit = Array.from({ length: 21 }, (_, i) => [0.7, (i - 10) / 20, -0.5]);
    await closes(2.5, () => look(map, 5, inPit));
  }),
);

test(
  'a robot that can crouch does so on its track, where the air over it is unseen',
  afterWalk(
    { robot: { length: 0.9, width: 0.5, height: 0.9, crouch: { height: 0.6, speed: 0.5 } } },
    async (map, update) => {
      const mesh = await update();
      const { poses } = mesh.plan(pose(5, 0), HOME);
      assert.ok(mesh.isPathValid(poses) && poses.every(({ x, crouch }) => crouch || x < 1.2));
      assert.not.ok(mesh.isPathValid(poses.map((each) => ({ ...each, crouch: false }))));
    },
  ),
);

test(
  "a localizer's correction is no side step, and a real one takes its time",
  afterWalk({}, async (map, update) => {
    const stand = (x, y) =>
      map.integrate({
        points: [],
        pose: { position: [x, y, HEIGHT], orientation: [0, 0, 0, 1] },
        robotPose: pose(x, y),
      });
    for (let x = 5.125; x <= 6; x += 0.125) await stand(x, 0.05);
    assert.is((await update()).plan(pose(6, 0.05), HOME, { sideways: false }).status, 'ok');
    for (let y = 0.175; y < 1.1; y += 0.125) await stand(6, y);
    const mesh = await update();
    assert.is(mesh.plan(pose(6, 1.05), HOME, { sideways: false }).reason, 'unseen-start');
    assert.ok(mesh.plan(pose(6, 1.05), HOME).cost >= 6 / mesh.robot.forwardSpeed + 1 / mesh.robot.sidewaysSpeed);
  }),
);

test('stairs that a 16-ring lidar has seen only in the middle are a way, though they lie askew on the grid', async () => {
  const [run, rise, steps, askew] = [0.28, 0.17, 16, 0.8];
  const treads = Array.from({ length: steps }, (_, i) => [[i * run, 9], [-1, 1], [0, (i + 1) * rise]]); // prettier-ignore
  const world = [...roomOf([-3, 8], [-0.6, 0.6], 5.4), ...treads];
  const heightAt = (x) => Math.min(Math.max((x / run + 0.5) * rise, 0), steps * rise);
  const inMap = (x, yaw = 0) => pose(x * Math.cos(askew), x * Math.sin(askew), heightAt(x), yaw + askew);
  const random = randomOf(1);
  const map = await createMap();
  for (let i = -40; i <= 40; i++) {
    const [x, yaw] = [6.5 - Math.abs(i) / 5, i > 0 ? Math.PI : 0];
    const pitch = -Math.atan((heightAt(x + 0.35) - heightAt(x - 0.35)) / 0.7) * Math.cos(yaw);
    const { points } = capture(world, SENSORS.rings16.rays, [x, 0, heightAt(x) + HEIGHT], yaw, pitch, random);
    const robotPose = inMap(x, yaw);
    const position = [robotPose.x, robotPose.y, robotPose.z + HEIGHT];
    await map.integrate({ points, pose: capture([], [], position, robotPose.yaw, pitch, random).pose, robotPose });
  }
  const { mesh } = await map.update();
  await map.close();
  assert.is(mesh.plan(inMap(-1), inMap(6), { assume: true }).status, 'ok');
});

test('a track breaks at a jump, and keeps only what the mesh does not confirm, up to a limit', () => {
  const track = new Track();
  const walk = (from, to) => {
    for (let x = from; x <= to; x += 0.125) track.add(resolveRobot('anymal').footprint, pose(x, 0));
  };
  const ends = () => track.runs.map((run) => [run[0].x, run.at(-1).x]);
  walk(0, 20);
  walk(21, 30);
  assert.equal(ends(), [[0, 20], [21, 30]]); // prettier-ignore
  track.prune(({ x }) => x < 10 || x > 11);
  assert.equal(ends(), [[8.75, 12.25], [28.75, 30]]); // prettier-ignore
  walk(30, 500);
  track.prune(() => false);
  assert.equal(ends(), [[500 - 999 * 0.125, 500]]);
});

test.run();
