import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { resample } from '../../host/index.ts';
import { build, near, pose, take } from '../helpers/mesh.js';
import { box, clutter, floor, randomOf } from '../helpers/scenes.js';

const CLUTTER = await build(clutter(4, { steps: false }));

test('a pose is valid exactly when its channel is among those at its point', () => {
  const random = randomOf(1);
  const answers = Array.from({ length: 3000 }, () => {
    const at = pose(random(-1, 7), random(-1, 7), 0, random(-20, 20));
    const channel = (Math.round(at.yaw / (Math.PI / 20)) + 400) % 40;
    assert.is(CLUTTER.isValid(at), CLUTTER.probe(at).channels.includes(channel));
    return CLUTTER.isValid(at);
  });
  assert.is(new Set(answers).size, 2);
  assert.not(CLUTTER.isValid(pose(1e300, -1e300)));
});

test('the nearest pose is valid, and no polygon with that yaw is nearer', () => {
  const random = randomOf(2);
  const polygons = [...CLUTTER.polygons()];
  for (let i = 0; i < 60; i++) {
    const channel = Math.floor(random(0, 40));
    const at = pose(random(-1, 7), random(-1, 7), random(-0.2, 0.2), (channel * Math.PI) / 20);
    const gap = ({ corners: [low, , high] }) =>
      Math.hypot(Math.max(low[0] - at.x, 0, at.x - high[0]), Math.max(low[1] - at.y, 0, at.y - high[1]), low[2] - at.z);
    const least = Math.min(...polygons.filter(({ channels }) => channels.includes(channel)).map(gap));
    for (const found of [CLUTTER.nearest(at), CLUTTER.nearest(at, least + 0.01)]) {
      assert.ok(CLUTTER.isValid(found) && found.yaw === at.yaw);
      near(Math.hypot(found.x - at.x, found.y - at.y, found.z - at.z), least, 1e-9);
    }
    assert.is(CLUTTER.nearest(at, 0.9 * least), undefined);
    assert.ok(CLUTTER.isValid(CLUTTER.nearest({ ...at, yaw: undefined })));
  }
});

test('a straight motion is valid exactly when dense samples of it are', () => {
  const random = randomOf(3);
  const answers = take(CLUTTER.randomPoses(), 400).map((from) => {
    const to = pose(from.x + random(-0.6, 0.6), from.y + random(-0.6, 0.6), from.z, from.yaw + random(-1, 1));
    const isValid = resample([from, to], 0.0005, 0.0005).every((sample) => CLUTTER.isValid(sample));
    assert.is(CLUTTER.isMotionValid(from, to), isValid);
    return isValid;
  });
  assert.ok(answers.filter(Boolean).length > 50 && answers.filter(Boolean).length < 350);
});

test('motions along edges and through corners of polygons are valid, and those to another storey are not', async () => {
  const mesh = await build([...floor([-4, 4], [-4, 4]), ...floor([-4, 4], [-4, 4], 2)]);
  assert.ok(mesh.isMotionValid(pose(-3, 0), pose(3, 0, 0, 3)) && mesh.isMotionValid(pose(-3.2, -3.2), pose(3.2, 3.2)));
  assert.not(mesh.isMotionValid(pose(-3, 0), pose(3, 0, 2)));
});

test('an earlier path holds until something stands on it', async () => {
  const room = floor([0, 8], [0, 4]);
  const { poses } = (await build(room)).plan(pose(1, 1), pose(7, 1));
  const withBox = (y) => build([...room, ...box([4, 4.2], [y, y + 0.2], [0, 1])]);
  assert.equal(
    [(await withBox(3)).isPathValid(poses), (await withBox(1.2)).isPathValid(poses), CLUTTER.isPathValid([])],
    [true, false, false],
  );
});

test('random poses are valid, repeatable, uniform by area, and can keep to one component', async () => {
  const mesh = await build([...floor([0, 6.8], [0, 6.8]), ...floor([10, 13.8], [0, 3.8])]);
  const poses = take(mesh.randomPoses({ seed: 5 }), 5000);
  assert.ok(poses.every((each) => mesh.isValid(each)));
  near(poses.filter(({ x }) => x > 9).length / 5000, 9 / 45, 0.02);
  near(poses.filter(({ x, y }) => x < 3.4 && y < 3.4).length / 5000, 9 / 45, 0.02);
  assert.equal(take(mesh.randomPoses({ seed: 5 }), 3), poses.slice(0, 3));
  assert.not.equal(take(mesh.randomPoses({ seed: 6 }), 3), poses.slice(0, 3));
  assert.ok(take(mesh.randomPoses({ connectedTo: pose(12, 2) }), 200).every(({ x }) => x > 9));
  assert.equal(
    [pose(1, 1), pose(12, 2), pose(8, 2)].map((other) => mesh.areConnected(pose(3, 3), other)),
    [true, false, false],
  );
});

test.run();
