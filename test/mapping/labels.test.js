import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { markingsOfCloud } from '../../host/mapping/labels/cloud-markings.ts';
import { LabelMap } from '../../host/mapping/labels/label-map.ts';
import { resolveRobot } from '../../host/robot/spec.ts';
import { fails } from '../helpers/mesh.js';
import { randomOf } from '../helpers/scenes.js';

const [PAVING, GRASS, MUD, CABLE] = [0, 1, 2, 3];
const ROBOT = { ...resolveRobot('anymal'), terrain: { [GRASS]: 0.5, [MUD]: 0.2, [CABLE]: 0 } };
const EVERYWHERE = { min: [-1e3, -1e3, -1e3], max: [1e3, 1e3, 1e3] };
const RANGE = { minRange: 0.1, maxRange: 10 };

/** Jittered and noisy points over the square from -3 to 3, each as x, y, z and its label. */
function scan(spacing, labelAt, { heightAt = () => 0, seed = 1 } = {}) {
  const random = randomOf(seed);
  const points = [];
  for (let x = -3; x < 3; x += spacing) {
    for (let y = -3; y < 3; y += spacing) {
      const [px, py] = [x + spacing * random(0.1, 0.9), y + spacing * random(0.1, 0.9)];
      points.push([px, py, heightAt(px, py) + random(-0.02, 0.02), labelAt(px, py, random)]);
    }
  }
  return points;
}

const line = (z, label = CABLE) => Array.from({ length: 60 }, (_, i) => [0.52, -2.98 + 0.1 * i, z, label]);

const labelsOf = (points) => ({ names: ['0', '1', '2', '3'], ids: points.map((point) => point[3]) });

function mark(points, keepsStrays = false) {
  const labels = labelsOf(points);
  const cloud = { points: Float64Array.from(points.flatMap((point) => point.slice(0, 3))), labels, keepsStrays };
  return markingsOfCloud(cloud, ROBOT, 0.1);
}

/** The share of its speed that the markings leave on ground within a few millimetres of a place. */
function speedAt(markings, x, y, z = 0) {
  const covers = ({ triangles, below, above }) => {
    for (let at = 0; at < triangles.length; at += 18) {
      const [left, bottom, height, , , , right, top] = triangles.subarray(at, at + 8);
      const gap = Math.max(left - x, x - right, bottom - y, y - top);
      if (gap < 0.003 && z >= height - below && z <= height + above) return true;
    }
    return false;
  };
  return Math.min(1, ...markings.filter(covers).map(({ speed }) => speed));
}

/** The speeds that are found along y, at these x. */
function speedsAlong(markings, xs, heightAt = () => 0) {
  const places = xs.flatMap((x) => Array.from({ length: 50 }, (_, i) => [x, -2.48 + 0.1 * i]));
  return [...new Set(places.map(([x, y]) => speedAt(markings, x, y, heightAt(x, y))))];
}

const between = (from, to) => Array.from({ length: Math.floor((to - from) / 0.1) + 1 }, (_, i) => from + 0.1 * i);

/** From a sensor at (1, 2, 1) that is turned a quarter to the left. */
function frameOf(points) {
  const pose = { position: [1, 2, 1], orientation: [0, 0, Math.SQRT1_2, Math.SQRT1_2] };
  return {
    pose,
    points: points.flatMap(([x, y, z]) => [y - 2, 1 - x, z - 1]),
    labels: labelsOf(points),
  };
}

test('a lawn is one even area that ends where the paving begins, at any spacing and on a slope', () => {
  for (const [spacing, slope] of [
    [0.03, 0],
    [0.15, 0.5],
    [0.4, 0],
    [0.4, 0.3],
  ]) {
    const heightAt = (x, y) => 0.05 + slope * y;
    const markings = mark(scan(spacing, (x) => (x < 0.3 ? GRASS : PAVING), { heightAt }));
    const doubt = spacing + 0.05;
    assert.equal(speedsAlong(markings, between(-2.5, 0.3 - doubt), heightAt), [0.5], `lawn at ${spacing}`);
    assert.equal(speedsAlong(markings, between(0.3 + doubt, 2.5), heightAt), [1], `paving at ${spacing}`);
  }
});

test('one slow label in twenty may be wrong', () => {
  const labelAt = (x, y, random) => [MUD, GRASS, PAVING][(Math.floor(x / 2 + 1.5) + (random(0, 1) < 0.05 ? 1 : 0)) % 3];
  const markings = mark(scan(0.08, labelAt));
  const speeds = [between(-2.5, -1.2), between(-0.8, 0.8), between(1.2, 2.5)].map((xs) => speedsAlong(markings, xs));
  assert.equal(speeds, [[0.2], [0.5], [1]]);
});

test('a cable that is one point wide is forbidden, whether it lies in the floor or a step above it', () => {
  const floor = scan(0.025, () => PAVING);
  for (const z of [0, ROBOT.maxStep]) {
    const markings = mark([...floor, ...line(z)]);
    assert.equal([speedsAlong(markings, [0.52]), speedsAlong(markings, [0.43, 0.61])], [[0], [1]]);
  }
});

test('a pond is forbidden between its points too', () => {
  const markings = mark(scan(0.5, (x) => (x < 0 ? CABLE : PAVING)));
  assert.equal([speedsAlong(markings, between(-2.5, -0.3)), speedsAlong(markings, between(0.4, 2.5))], [[0], [1]]);
});

test('a forbidden ceiling marks neither the floor below it nor the carpet above it', () => {
  const at = (z, label, spacing) => scan(spacing, () => label, { heightAt: () => z });
  const markings = mark([...at(0, PAVING, 0.3), ...at(2.7, CABLE, 0.1), ...at(3, GRASS, 0.3)]);
  assert.equal(
    [0, 2.7, 3].map((z) => speedsAlong(markings, between(-1, 1), () => z)),
    [[1], [0], [0.5]],
  );
});

test('a lone forbidden point is a slip only among many others, and not if strays are kept', () => {
  const [lone, second] = [
    [0.02, 0.02, 0, CABLE],
    [0.22, 0.02, 0, CABLE],
  ];
  const [dense, sparse] = [0.05, 0.3].map((spacing) => scan(spacing, () => PAVING));
  assert.equal(mark([...dense, lone]), []);
  for (const markings of [mark([...sparse, lone]), mark([...dense, lone, second]), mark([...dense, lone], true)])
    assert.is(speedAt(markings, 0.02, 0.02), 0);
});

test('more points on the same lawn make no more triangles', () => {
  const [{ triangles }] = mark(scan(0.02, () => GRASS));
  // With its fill, the lawn meets 4 × 4 blocks, and its edges are straight.
  assert.ok(triangles.length / 9 <= 2 * 16);
});

test('a live map marks what a posed frame shows within range, and says where', () => {
  const map = new LabelMap(ROBOT, 0.1);
  const points = [...scan(0.04, (x) => (x < -1 ? GRASS : PAVING)), ...line(0)];
  map.add(frameOf(points), { minRange: 0.1, maxRange: 1 });
  map.add({ ...frameOf(points), labels: undefined }, RANGE);
  assert.equal([map.takeChanges(), map.markingsIn(EVERYWHERE)], [[], []]);

  map.add(frameOf(points), RANGE);
  assert.equal(map.markingsIn(EVERYWHERE), mark(points));
  assert.ok(map.takeChanges().length);
  map.add(frameOf(points), RANGE);
  assert.equal(map.takeChanges(), []);

  map.add(
    frameOf([
      [2.02, 2.02, 0, CABLE],
      [2.03, 2.03, 0, CABLE],
    ]),
    RANGE,
  );
  const [{ min, max }, ...others] = map.takeChanges();
  assert.equal(others, []);
  for (const axis of [0, 1]) assert.ok(min[axis] > 1.9 && min[axis] <= 2.02 && max[axis] >= 2.03 && max[axis] < 2.15);
});

test('a thing that has left is outvoted by the floor under it, and so is a slow label', () => {
  const map = new LabelMap(ROBOT, 0.1);
  const floor = (label) => scan(0.025, () => label).filter(([x]) => Math.abs(x) < 1);
  const [before, after] = [frameOf([...floor(GRASS), ...line(0.2)]), frameOf(floor(PAVING))];
  const speeds = () => [0.52, 0].flatMap((x) => speedsAlong(map.markingsIn(EVERYWHERE), [x]));
  for (let i = 0; i < 15; i++) map.add(before, RANGE);
  for (let i = 0; i < 5; i++) map.add(after, RANGE);
  assert.equal(speeds(), [0, 0.5]);
  map.takeChanges();
  for (let i = 0; i < 5; i++) map.add(after, RANGE);
  assert.equal(speeds(), [1, 1]);
  assert.ok(map.takeChanges().length);
});

test('a cable that one view in five hits stays forbidden, while slips on known ground forbid nothing', () => {
  const map = new LabelMap(ROBOT, 0.1);
  const floor = scan(0.025, () => PAVING).filter(([x]) => Math.abs(x) < 1);
  for (let i = 0; i < 20; i++) {
    const slips = i === 17 ? line(0).map(([x, ...rest]) => [-x, ...rest]) : [];
    map.add(frameOf([...floor, ...(i % 5 ? [] : line(0)), ...slips]), RANGE);
    assert.equal(
      [0.52, -0.52].flatMap((x) => speedsAlong(map.markingsIn(EVERYWHERE), [x])),
      [0, 1],
      `frame ${i}`,
    );
  }
});

test('markings are the same in any box, and after saving', async () => {
  const frames = [1, 2].map((seed) => frameOf(scan(0.2, (x, y) => (x * y > 1 ? MUD : PAVING), { seed })));
  const [whole, restored] = [0, 1].map(() => new LabelMap(ROBOT, 0.1));
  whole.add(frames[0], RANGE);
  restored.restore(whole.encode());
  whole.markingsIn(EVERYWHERE);
  for (const map of [whole, restored]) map.add(frames[1], RANGE);
  const part = restored.markingsIn({ min: [1, -3, 0], max: [1.5, 3, 0] });
  const profile = (markings) => between(-2.9, 2.9).map((y) => speedAt(markings, 1.22, y));
  assert.equal(profile(part), profile(whole.markingsIn(EVERYWHERE)));
  assert.equal(new Set(profile(part)), new Set([1, 0.2]));
  assert.equal([restored.markingsIn(EVERYWHERE), restored.encode()], [whole.markingsIn(EVERYWHERE), whole.encode()]);
  assert.ok(whole.bytes >= whole.encode().byteLength);
  await fails(() => restored.restore(whole.encode().subarray(0, -1)), 'bad-map', /labels are damaged/);
});

test.run();
