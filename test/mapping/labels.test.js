import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Bins } from '../../host/mapping/evidence/bins.ts';
import { Evidence } from '../../host/mapping/evidence/evidence.ts';
import { LabelTable } from '../../host/mapping/evidence/label-table.ts';
import { resolveRunOptions, resolveMapSettings } from '../../host/mapping/options.ts';
import { CloudSurvey } from '../../host/mapping/survey/cloud-survey.ts';
import { limitsFor } from '../../host/mapping/survey/limits.ts';
import { LiveSurvey } from '../../host/mapping/survey/live-survey.ts';
import { markingsOf } from '../../host/mapping/survey/labelled-areas.ts';
import { resolveRobot } from '../../host/robot/spec.ts';
import { randomOf } from '../helpers/scenes.js';

const [PAVING, GRASS, MUD, CABLE, NONE] = [0, 1, 2, 3, 4];
const ROBOT = { ...resolveRobot('anymal'), terrain: { [GRASS]: 0.5, [MUD]: 0.2, [CABLE]: 0 } };
const { settings, voxelSize } = resolveMapSettings({});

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

const NAMES = ['0', '1', '2', '3', []];
const labelsOf = (points, names = NAMES) => ({ names, ids: points.map((point) => point[3]) });

function surveyOf(points, { keepsStrays = false, names } = {}) {
  const labels = labelsOf(points, names);
  const cloud = { points: Float64Array.from(points.flatMap((point) => point.slice(0, 3))), labels, keepsStrays };
  return new CloudSurvey(cloud, { positions: [], indices: [] }, { robot: ROBOT, settings });
}

const mark = (points, options) => surveyOf(points, options).markings(ROBOT.terrain);

/** A live map without its mesh. `see` adds a frame, and returns the boxes that an update with no flush finds changed. */
function liveMap(options) {
  const bins = new Bins(voxelSize, new LabelTable(ROBOT.terrain));
  const evidence = new Evidence(bins, { clock: 0 }, ROBOT, resolveRunOptions(options ?? {}));
  const survey = new LiveSurvey(bins, settings.cellSize, () => true);
  const terms = { limits: limitsFor(ROBOT, settings, false), keepsStrays: false };
  const markings = () => markingsOf(survey.labelledAreasIn(), bins.labels.speeds);
  function see(frame) {
    evidence.add(frame);
    return survey.refresh(terms, { clock: evidence.state.clock, sensor: frame.pose.position }, false);
  }
  return { see, markings, speedsAt: (...xs) => xs.flatMap((x) => speedsAlong(markings(), [x])) };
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
  // A step above the floor, the cable is ground of its own, which may be filled in a column wider.
  for (const [z, beside] of [
    [0, [0.43, 0.61]],
    [ROBOT.maxStep, [0.33, 0.71]],
  ]) {
    const markings = mark([...floor, ...line(z)]);
    assert.equal([speedsAlong(markings, [0.52]), speedsAlong(markings, beside)], [[0], [1]]);
  }
});

test('a pond is forbidden wherever ground is assumed between its points', () => {
  const survey = surveyOf(scan(0.5, (x) => (x < 0 ? CABLE : PAVING)));
  const markings = survey.markings(ROBOT.terrain);
  const grounds = survey.groundsIn({ min: [-3, -3, -1], max: [-0.3, 3, 1] });
  assert.ok(grounds.length > 1000 && grounds.every((ground) => speedAt(markings, ...ground) === 0));
  assert.equal(speedsAlong(markings, between(0.4, 2.5)), [1]);
});

test('a forbidden ceiling marks neither the floor below it nor the carpet above it', () => {
  const at = (z, label, spacing) => scan(spacing, () => label, { heightAt: () => z });
  const [floor, carpet] = [at(0, PAVING, 0.3), at(3, GRASS, 0.3)];
  const markings = mark([...floor, ...at(2.7, CABLE, 0.1), ...carpet]);
  const middle = (metres) => (Math.floor(10 * metres) + 0.52) / 10;
  const speedsOn = (points) => [...new Set(points.map(([x, y, z]) => speedAt(markings, middle(x), middle(y), z)))];
  assert.equal([floor, carpet].map(speedsOn), [[1], [0.5]]);
});

test('a lone forbidden point is a slip only among many others, and not if strays are kept', () => {
  const [lone, second] = [
    [0.02, 0.02, 0, CABLE],
    [0.22, 0.02, 0, CABLE],
  ];
  const [dense, sparse] = [0.05, 0.3].map((spacing) => scan(spacing, () => PAVING));
  assert.equal(mark([...dense, lone]), []);
  for (const markings of [
    mark([...sparse, lone]),
    mark([...dense, lone, second]),
    mark([...dense, lone], { keepsStrays: true }),
  ])
    assert.is(speedAt(markings, 0.02, 0.02), 0);
});

test('more points on the same lawn make no more triangles', () => {
  const [{ triangles }] = mark(scan(0.02, () => GRASS));
  // The lawn meets 4 × 4 bins, and its edges are straight.
  assert.ok(triangles.length / 9 <= 2 * 16);
});

test('the order of the points and of their names makes no difference', () => {
  const points = scan(0.03, (x, y, random) => Math.floor(random(0, x > 0 ? 3 : 3.02))).filter(([, y]) => y > 2);
  const reversed = points.map(([x, y, z, label]) => [x, y, z, NONE - label]).reverse();
  const markings = mark(points);
  assert.is(markings.length, 3);
  assert.equal(mark(reversed, { names: NAMES.toReversed() }), markings);
});

test('in a finished cloud, points without a label are plain ground', () => {
  const markings = mark([...scan(0.05, () => NONE), ...line(0)]);
  assert.equal([speedsAlong(markings, [0.52]), speedsAlong(markings, [0.43, 0.61])], [[0], [1]]);
});

test('labels keep their shares among thousands of others', () => {
  const names = [...Array.from({ length: 3000 }, (_, i) => `tile ${i}`), '1', '3'];
  const floor = scan(0.05, (x, y, random) => (x < -1 ? 3000 : Math.floor(random(0, 3000))));
  const markings = mark([...floor, ...line(0, 3001)], { names });
  assert.equal(
    [-2, 0, 0.52].flatMap((x) => speedsAlong(markings, [x])),
    [0.5, 1, 0],
  );
});

const strip = (label, seed) => scan(0.025, () => label, { seed }).filter(([x]) => Math.abs(x) < 0.8);

test('a live map marks what a posed frame shows within range as a finished cloud does, and says where', () => {
  const points = [...scan(0.04, (x) => (x < -1 ? GRASS : PAVING)), ...line(0)];
  const shortSighted = liveMap({ maxRange: 1.05 });
  shortSighted.see(frameOf(points));
  assert.equal(shortSighted.markings(), []);

  const map = liveMap();
  map.see({ ...frameOf(points), labels: undefined });
  assert.equal(map.markings(), []);
  map.see(frameOf(points));
  assert.equal(map.speedsAt(-2, -1.2, -0.8, 0.43, 0.52, 0.61), [0.5, 0.5, 1, 1, 0, 1]);
  assert.equal(map.see(frameOf(points)), []);

  const isOnPuddle = ([x, y]) => x > 2 && x < 2.1 && y > 2 && y < 2.1;
  const [{ min, max }, ...others] = map.see(frameOf(points.map((at) => (isOnPuddle(at) ? at.with(3, CABLE) : at))));
  assert.equal(others, []);
  for (const axis of [0, 1]) assert.ok(min[axis] > 1.9 && min[axis] < 2.02 && max[axis] > 2.08 && max[axis] < 2.2);
});

test('a new forbidden label shows in the next update, where good news has to wait', () => {
  const map = liveMap({ maxRange: 20, maxPoints: 1e6 });
  const yard = [-6, 0, 6].flatMap((east) => scan(0.04, () => GRASS).map(([x, ...rest]) => [x + east, ...rest]));
  map.see(frameOf(yard));
  const mown = yard.map((point) => point.with(3, PAVING));
  map.see(frameOf([...mown, ...line(0)]));
  assert.equal(map.speedsAt(0.52, 7), [0, 0.5]);
});

test('a frame that is thinned keeps its forbidden points', () => {
  const map = liveMap({ maxPoints: 8000 });
  map.see(frameOf([...strip(PAVING), ...line(0)]));
  assert.equal(map.speedsAt(0.52, 0), [0, 1]);
});

test('points without a label have no vote', () => {
  const map = liveMap();
  map.see(frameOf(scan(0.3, (x) => (x < 0 ? CABLE : GRASS))));
  for (let i = 0; i < 12; i++) map.see(frameOf(strip(NONE, i + 1)));
  assert.equal(map.speedsAt(-0.62, -0.42, 0.42, 0.62), [0, 0, 0.5, 0.5]);
});

test('a flat thing that has left is forgotten after ten views of the floor under it, and a slow label sooner', () => {
  const map = liveMap();
  const [before, after] = [frameOf([...strip(GRASS), ...line(0.06)]), frameOf(strip(PAVING))];
  for (let i = 0; i < 10; i++) map.see(before);
  const views = Array.from({ length: 10 }, () => (map.see(after), map.speedsAt(0.52, 0)));
  assert.equal(
    [views[4], views[8], views[9]],
    [
      [0, 0.5],
      [0, 1],
      [1, 1],
    ],
  );
});

test('a cable that one view in five hits stays forbidden, while slips on known ground last for their frame', () => {
  const map = liveMap();
  const floor = strip(PAVING);
  for (let i = 0; i < 20; i++) {
    const slips = i === 17 ? line(0).map(([x, ...rest]) => [-x, ...rest]) : [];
    map.see(frameOf([...floor, ...(i % 5 ? [] : line(0)), ...slips]));
    assert.equal(map.speedsAt(0.52, -0.52), [0, i === 17 ? 0 : 1], `frame ${i}`);
  }
});

test.run();
