// The navigator alone, with a robot that stays where it is put.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { resolvePlanOptions } from '../../host/plan/options.ts';
import { Navigator } from '../../host/ros/navigator.ts';
import { Planning } from '../../host/ros/planning.ts';
import { statusIn } from '../../host/ros/reporter.ts';
import { build, pose } from '../helpers/mesh.js';
import { assumed, buildPrisms, measured } from '../helpers/prisms.js';
import { floor } from '../helpers/scenes.js';

const DECK = 0.65;
// prettier-ignore
const RAMP = [5, 2, DECK, 9, 2, 0, 9, 6, 0, 5, 2, DECK, 9, 6, 0, 5, 6, DECK];
const robot = { length: 0.6, width: 0.4, height: 0.4, maxStep: 0.1 };
const MESH = await build([...floor([0, 12], [0, 8]), ...floor([2, 5], [2, 6], DECK), ...RAMP], { robot });

function statusesFor(start, goal, options = {}, mesh = MESH) {
  const [localizer, statuses] = [{ robot: () => start }, []];
  const sources = { mesh: () => mesh, staleness() {} };
  const planning = new Planning(sources, localizer, resolvePlanOptions(options));
  const navigator = new Navigator(planning, localizer, sources.mesh, (summary) => statuses.push(statusIn(summary)));
  navigator.goTo({ ...goal, hasHeight: true });
  for (let i = 0; i < 5; i++) navigator.check();
  return statuses;
}

test('a robot has arrived beside its goal, and not on a deck over it', () => {
  assert.equal(statusesFor(pose(3.4, 4), pose(3.5, 4)), ['ok', 'arrived']);
  assert.equal(statusesFor(pose(3.5, 4, DECK), pose(3.5, 4)), ['ok']);
});

test('a robot that stops short of a goal on assumed ground gives the map time to confirm it', async () => {
  const mesh = await buildPrisms([...measured([0, 4], [0, 4]), ...assumed([4, 8], [0, 4])]);
  const start = mesh.nearest(pose(5, 2));
  assert.equal(statusesFor(start, { ...start, x: start.x + 0.15 }, {}, mesh), ['ok', 'arrived']);
  assert.equal(statusesFor({ ...start, x: start.x - 0.15 }, { ...start, x: start.x + 0.09 }, {}, mesh), ['ok']);
});

test('a path that had to begin far from the robot is not planned again and again', () => {
  assert.equal(statusesFor(pose(-0.4, 1), pose(10, 1), { snap: 1 }), ['ok']);
});

test.run();
