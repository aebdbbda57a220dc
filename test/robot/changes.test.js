// Parts, a chassis and wheels, by every way in.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadRobot, NavMesh } from '../../host/index.ts';
import { adjustRobot } from '../../host/robot/adjust.ts';
import { robotFileOf, robotRequestOf } from '../../host/robot/describe.ts';
import { circle } from '../../host/robot/footprint.ts';
import { PRESETS } from '../../host/robot/presets.ts';
import { resolveRobot } from '../../host/robot/spec.ts';
import { optionsFrom } from '../../host/server/build-options.ts';
import { objOf, scratch } from '../helpers/files.js';
import { build, fails, near } from '../helpers/mesh.js';
import { floor } from '../helpers/scenes.js';
import { withServer } from '../helpers/server.js';
import { se2nav } from '../helpers/warm-command.js';

const FLOOR = floor([0, 3], [0, 3]);
const BASE = { length: 0.9, width: 0.8, top: 0.35 };
const MAST = { radius: 0.1, bottom: 0.35, top: 1.6 };
const TRUCK = resolveRobot({
  parts: [BASE, MAST],
  wheelbase: 0.6,
  groundClearance: 0.05,
  crouch: { parts: [BASE, { ...MAST, top: 1 }], speed: 0.5 },
});
const CART = { length: 0.8, width: 0.5, sidewaysSpeed: 0 };

const heightsOf = ({ parts }) => parts?.map(({ bottom, top }) => [bottom, top]);
const groundLimitsOf = ({ maxStep, maxSlope, maxGap }) => [maxStep, Math.round((maxSlope * 180) / Math.PI), maxGap];
const [WHEELS, LEGS] = [[0.03, 10, 0.05], [0.25, 30, 0.1]]; // prettier-ignore

function robotWith(...flags) {
  const built = se2nav('build', scratch('room.obj', objOf(FLOOR)), '-o', scratch('room.se2nav'), ...flags);
  assert.is(built.status, 0, built.stderr);
  return se2nav('inspect', scratch('room.se2nav'), '--json').json().robot;
}

test('a new height stretches the tallest part, or cuts the parts off', () => {
  const at = (height) => adjustRobot(TRUCK, { height });
  assert.equal(heightsOf(at(2)).flat(), [0, 0.35, 0.35, 2]);
  assert.equal([heightsOf(at(0.8)).flat(), at(0.8).crouch], [[0, 0.35, 0.35, 0.8], undefined]);
  assert.equal([at(0.3).parts, at(0.3).height, at(0.3).wheelbase], [undefined, 0.3, 0.6]);
  assert.equal(adjustRobot(TRUCK, {}), TRUCK);
});

test('a new shape replaces the parts at their height, and the cylinder is one soft prism', () => {
  const round = adjustRobot(TRUCK, { radius: 0.5 });
  assert.equal([round.parts, round.height, round.crouch], [undefined, 1.6, { height: 1, speed: 0.5 }]);
  const { parts, wheelbase, footprint, height } = adjustRobot(TRUCK, { cylinder: true });
  assert.equal([parts, wheelbase, footprint, height], [undefined, undefined, circle(Math.hypot(0.45, 0.4)), 1.6]);
  assert.throws(() => adjustRobot(TRUCK, { parts: [BASE], height: 1 }), /both parts and a height/);
});

test('wheels that were placed stay, as far as the base is wide, and the others follow it', () => {
  const trackOf = (robot, width) => adjustRobot(robot, { length: 1, width }).track;
  assert.equal([trackOf(PRESETS.husky, 0.8), trackOf(PRESETS.husky, 0.5), trackOf(TRUCK, 1)], [0.555, 0.5, 1]);
  near(adjustRobot(TRUCK, { wheelbase: 0.8 }).rearAxle, -0.4, 1e-9);
  assert.is(adjustRobot({ ...TRUCK, rearAxle: -0.4 }, { wheelbase: 0.7 }).rearAxle, -0.4);
  const soft = adjustRobot(PRESETS.husky, { wheelbase: 0 });
  assert.equal([soft.wheelbase, soft.groundClearance, soft.maxStep], [undefined, undefined, 0.1]);
});

test('flags that take the side steps away give wheels, except for the limits that a named robot states', () => {
  const limitsWith = (...flags) => groundLimitsOf(robotWith(...flags));
  const file = scratch('cart.yaml', 'radius: 0.3\nmax_slope: 20deg');
  assert.equal(limitsWith('--radius', '0.3', '--sideways-speed', '0'), WHEELS);
  assert.equal(limitsWith('--min-turning-radius', '0.8', '--legged'), LEGS);
  assert.equal(limitsWith('--robot', 'anymal', '--radius', '0.3', '--sideways-speed', '0'), LEGS);
  assert.equal(limitsWith('--robot', file, '--min-turning-radius', '0.8'), [0.03, 20, 0.05]);
  assert.equal(groundLimitsOf(adjustRobot(CART, { sidewaysSpeed: 0.3 })), WHEELS);
});

test("a request for a cart does not inherit a mesh's legs, and one for another drive does", () => {
  const limitsFor = (request, robot) =>
    groundLimitsOf(optionsFrom(request, robot && { robot, zones: [], links: [] }).robot);
  assert.equal([limitsFor(CART), limitsFor(CART, PRESETS.spot)], [WHEELS, WHEELS]);
  assert.equal(limitsFor(CART, { ...PRESETS.anymal, maxStep: 0.01 }), [0.01, 10, 0.05]);
  assert.equal(limitsFor({ minTurningRadius: 0.8 }, PRESETS.anymal), LEGS);
});

test('a mesh opens with the limits that it was built with, wheels or not', async () => {
  const mesh = await build(FLOOR, { robot: { ...CART, legged: true } });
  assert.equal(groundLimitsOf(NavMesh.fromBytes(mesh.toBytes()).robot), LEGS);
});

test('parts and a chassis are the same as flags, as a request and in a query', () =>
  withServer({}, async ({ call }) => {
    const { parts, crouch, wheelbase, groundClearance } = TRUCK;
    const [partsText, crouchText] = [parts, crouch].map((value) => JSON.stringify(value));
    const chassis = ['--wheelbase', '0.6', '--ground-clearance', '0.05'];
    assert.equal(robotWith('--parts', partsText, '--crouch', crouchText, ...chassis), TRUCK);
    const query = new URLSearchParams({ parts: partsText, crouch: crouchText, wheelbase, groundClearance });
    assert.equal((await call('PUT', `/v1/meshes/a?format=obj&up=z&${query}`, objOf(FLOOR))).json.robot, TRUCK);
    await call('POST', '/v1/meshes/a/build', { robot: 'spot' });
    assert.equal((await call('POST', '/v1/meshes/a/build', robotRequestOf(TRUCK))).json.robot, TRUCK);
  }));

test("a robot's file and its request give the same robot again", async () => {
  const padded = { footprint: '[[0.1, 0.2], [0.1, -0.2], [0.9, 0]]', footprint_padding: 0.05, top: 0.5 };
  const robots = [
    TRUCK,
    resolveRobot({ parts: [padded, MAST], terrain: { 'wet: "grass"': 0.5 }, sidewaysSpeed: 0, legged: true }),
    adjustRobot(PRESETS.husky, { wheelbase: 0 }),
    adjustRobot(PRESETS.husky, { wheelbase: 0.7, rearAxle: -0.256 }),
    ...Object.keys(PRESETS).map((name) => resolveRobot(name)),
  ];
  for (const robot of robots) {
    assert.equal(await loadRobot(scratch('again.yaml', robotFileOf(robot))), robot);
    assert.equal(optionsFrom(robotRequestOf(robot)).robot, robot);
  }
});

test('no key of the body may be left blank in a file', async () => {
  const blanks = {
    wheelbase: 'radius: 0.3\nwheelbase:',
    legged: 'radius: 0.3\nlegged:',
    parts: 'radius: 0.3\nparts:',
    'parts.0..bottom': 'parts:\n  - { radius: 0.3, top: 1, bottom: }',
    'crouch.parts': 'radius: 0.3\ncrouch: { height: 0.6, speed: 0.5, parts: }',
  };
  for (const [key, text] of Object.entries(blanks))
    await fails(() => loadRobot(scratch('blank.yaml', text)), 'bad-robot', new RegExp(`${key} has no value`));
});

test.run();
