import { test } from 'uvu';
import * as assert from 'uvu/assert';
// prettier-ignore
import {
  MEASURED_GROUND, OBSTACLE, PRISM_WORDS, SUSPECT, UNSEEN_AIR,
} from '../../engine/layout.ts';
import { Bins } from '../../host/mapping/evidence/bins.ts';
import { Evidence } from '../../host/mapping/evidence/evidence.ts';
import { UNITS_A_METRE } from '../../host/mapping/evidence/grid.ts';
import { LabelTable } from '../../host/mapping/evidence/label-table.ts';
import { resolveMapSettings, resolveRunOptions } from '../../host/mapping/options.ts';
import { CloudSurvey } from '../../host/mapping/survey/cloud-survey.ts';
import { limitsFor } from '../../host/mapping/survey/limits.ts';
import { LiveSurvey } from '../../host/mapping/survey/live-survey.ts';
import { resolveRobot } from '../../host/robot/spec.ts';
import { pose } from '../helpers/mesh.js';
import { scan } from '../helpers/points.js';
import { box, floor } from '../helpers/scenes.js';

const BASE = { length: 0.8, width: 0.6, top: 0.4 };
const MAST = { maxStep: 0.05, parts: [BASE, { radius: 0.1, bottom: 0.4, top: 1.6 }] };
const LOAD = { maxStep: 0.05, parts: [BASE, { length: 0.8, width: 1.6, bottom: 0.8, top: 1.2 }] };
const { settings, voxelSize } = resolveMapSettings({});
const SHELF = box([-0.3, 0.3], [0.2, 0.3], [0.5, 0.55]);
const POST = box([0, 0.1], [0.5, 0.6], [0, 0.7]);

/** Whether a survey has a prism of a role in the column of a place, within 3 cm of its height. */
const finder = (survey) => (role, x, y, z) =>
  survey.prismsIn().some((prisms) => {
    for (let at = 0; at < prisms.length; at += PRISM_WORDS) {
      const [column, row, bottom, top, own] = prisms.subarray(at, at + PRISM_WORDS);
      const isAtHeight = bottom / UNITS_A_METRE <= z + 0.03 && top / UNITS_A_METRE >= z - 0.03;
      if (own === role && column === Math.floor(10 * x) && row === Math.floor(10 * y) && isAtHeight) return true;
    }
    return false;
  });

/** The survey of a live map whose robot has stood at the origin, while a sensor 3 m over it saw some triangles. */
function liveSurveyOf(spec, triangles = []) {
  const robot = resolveRobot(spec);
  const bins = new Bins(voxelSize, new LabelTable());
  const evidence = new Evidence(bins, { clock: 0 }, robot, resolveRunOptions({}));
  const points = Float32Array.from(scan(triangles, { noise: 0 }), (value, i) => (i % 3 === 2 ? value - 3 : value));
  evidence.add({ points, pose: { position: [0, 0, 3], orientation: [0, 0, 0, 1] }, robotPose: pose(0, 0) });
  const survey = new LiveSurvey(bins, settings.cellSize, () => true);
  survey.refresh({ limits: limitsFor(robot, settings, false) }, { clock: 0, sensor: [0, 0, 3] }, true);
  return finder(survey);
}

function cloudSurveyOf(spec, triangles, drive) {
  const cloud = { points: Float64Array.from(scan(triangles, { noise: 0 })), ...drive };
  return finder(new CloudSurvey(cloud, { positions: [], indices: [] }, { robot: resolveRobot(spec), settings }));
}

test('a body confirms the ground under its base and the air in its parts, and no more', () => {
  const has = liveSurveyOf(LOAD);
  assert.equal([0.25, 0.55].map((y) => has(MEASURED_GROUND, 0.05, y, 0)), [true, false]); // prettier-ignore
  const unseenAt = (y) => [0.25, 0.65, 0.95].map((z) => has(UNSEEN_AIR, 0.05, y, z));
  assert.equal(unseenAt(0.05), [false, true, false]);
  assert.equal(unseenAt(0.75), [true, true, false]);
  // The ground ends 0.6 m out, with the margin around the track, and the load can reach 0.5 m beyond it.
  assert.equal(unseenAt(1.05), [true, true, true]);
});

test('a body that may be crouched confirms only the air that it fills either way', () => {
  const has = liveSurveyOf({ ...MAST, crouch: { parts: [BASE, { radius: 0.1, bottom: 0.4, top: 1 }], speed: 0.5 } });
  assert.equal([0.35, 0.95, 1.25].map((z) => has(UNSEEN_AIR, 0.05, 0.05, z)), [false, false, true]); // prettier-ignore
});

test('returns from a part are dropped, and those from a shelf over the base or a post under the load are not', () => {
  const ofMast = liveSurveyOf(MAST, [...SHELF, ...box([-0.07, 0.07], [-0.07, 0.07], [0.5, 1.5])]);
  assert.equal([ofMast(OBSTACLE, 0.05, 0.25, 0.55), ofMast(OBSTACLE, 0.05, 0.05, 1)], [true, false]);
  const ofLoad = liveSurveyOf(LOAD, [...POST, ...box([-0.4, 0.4], [-0.8, 0.8], [0.8, 1.2])]);
  assert.equal([ofLoad(OBSTACLE, 0.05, 0.55, 0.5), ofLoad(OBSTACLE, 0.05, 0.55, 1.2)], [true, false]);
});

test('a drive clears the way of each part, and leaves the shelf that its base passed under', () => {
  const trajectory = Float64Array.from([-1, -0.5, 0, 0.5, 1].flatMap((x) => [x, 0, 1]));
  const things = [...box([-0.3, 0.3], [0.21, 0.29], [0.5, 0.55]), ...box([0.52, 0.58], [0.01, 0.04], [0, 1.5])];
  const has = cloudSurveyOf(MAST, [...floor([-2, 2], [-1, 1]), ...things], { trajectory, driven: 1 });
  assert.ok(has(OBSTACLE, 0.05, 0.25, 0.55));
  assert.not([0.3, 1].some((z) => has(OBSTACLE, 0.55, 0.05, z) || has(SUSPECT, 0.55, 0.05, z)));
});

test('what a load can reach over a drop is an obstacle, at its own height only', () => {
  const has = cloudSurveyOf(LOAD, [...floor([-1, 1], [-1, 0]), ...box([-1, 1], [0.41, 0.49], [1, 1.04])]);
  assert.equal([1, 0.6].map((z) => has(OBSTACLE, 0.05, 0.45, z)), [true, false]); // prettier-ignore
  assert.not(has(UNSEEN_AIR, 0.05, 0.25, 0.95));
});

test('a beam is kept as high as a rigid body can lift itself', () => {
  const robot = { length: 1.2, width: 0.6, height: 0.4, maxStep: 0.05, maxSlope: 0.35 };
  const room = [...floor([-1, 1], [-1, 1]), ...box([0.01, 0.09], [-1, 1], [0.6, 0.64])];
  const isKept = (spec) => cloudSurveyOf(spec, room)(OBSTACLE, 0.05, 0.05, 0.6);
  assert.equal([isKept(robot), isKept({ ...robot, wheelbase: 0.8, groundClearance: 0.1 })], [false, true]);
});

test.run();
