import { mkdirSync } from 'node:fs';
import { Euler, Vector3 } from 'three';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { seededRandom } from '../../host/base/random.ts';
import { loadRobot } from '../../host/index.ts';
import { footprintTest, sizeOf } from '../../host/robot/footprint.ts';
import { MAX_PARTS } from '../../host/robot/parts.ts';
import { bodyParts } from '../../host/robot/robot.ts';
import { objOf, runProgram, scratch, se2nav } from '../helpers/files.js';
import { fails, near, pose } from '../helpers/mesh.js';
import { box as boxTriangles } from '../helpers/scenes.js';

const origin = (xyz, rpy = [0, 0, 0]) => `<origin xyz="${xyz.join(' ')}" rpy="${rpy.join(' ')}"/>`;
const collision = (shape, xyz = [0, 0, 0], rpy) =>
  `<collision>${origin(xyz, rpy)}<geometry><${shape}/></geometry></collision>`;
const box = (size, xyz, rpy) => collision(`box size="${size.join(' ')}"`, xyz, rpy);
const link = (name, contents, { parent = 'base', type = 'fixed', xyz = [0, 0, 0], rpy } = {}) =>
  `<link name="${name}">${contents}</link>\n<joint name="to_${name}" type="${type}">` +
  `<parent link="${parent}"/><child link="${name}"/>${origin(xyz, rpy)}<axis xyz="0 0 1"/></joint>`;
const urdf = (base, ...links) => `<robot name="r">\n<link name="base">${base}</link>\n${links.join('\n')}</robot>`;

const SIDEWAYS = [-1.5707963, 0, 0];
/** Of 0.1 m radius, with its axle at the root link's height. */
const wheel = (name, x, y) =>
  link(name, collision('cylinder radius="0.1" length="0.06"'), { type: 'continuous', xyz: [x, y, 0], rpy: SIDEWAYS });
const axle = (name, x) => [wheel(`${name}_l`, x, 0.35), wheel(`${name}_r`, x, -0.35)];
/** From 0.05 to 0.35 m above the ground. */
const BASE = box([0.9, 0.8, 0.3], [0, 0, 0.1]);
const MAST = link('mast', box([0.3, 0.2, 1.25], [0, 0, 0.625]), { xyz: [0, 0, 0.25], rpy: [0, 0, 1.5707963] });

async function load(text, name = 'robot.urdf') {
  const notes = [];
  const robot = await loadRobot(scratch(name, text), { onWarning: (line) => notes.push(line) });
  return { robot, notes: notes.join('\n') };
}
const bandsOf = (robot) => bodyParts(robot).map(({ footprint, bottom, top }) => [...sizeOf(footprint), bottom, top]);
const chassisOf = ({ wheelbase, rearAxle, track, groundClearance }) => [wheelbase, rearAxle, track, groundClearance];

test("a base with a mast is two parts, and two wheels give a wheeled robot's limits but no chassis", async () => {
  const { robot, notes } = await load(urdf(BASE, MAST, ...axle('a', 0)));
  assert.equal(bandsOf(robot), [
    [0.9, 0.8, 0, 0.35],
    [0.2, 0.3, 0.35, 1.6],
  ]);
  assert.equal([robot.name, robot.sidewaysSpeed, robot.maxStep, robot.wheelbase], ['r', 0, 0.03, undefined]);
  assert.match(notes, /lowest point, at z = -0\.1[^]*a_l, a_r[^]*no rigid chassis[^]*differential drive/);
});

test('four wheels, or two and a caster, make a chassis', async () => {
  const car = await load(urdf(BASE, ...axle('rear', -0.3), ...axle('front', 0.2)));
  assert.equal(chassisOf(car.robot), [0.5, -0.3, 0.7, 0.05]);
  const ball = collision('sphere radius="0.03"', [-0.4, 0, -0.065]);
  assert.equal(chassisOf((await load(urdf(BASE + ball, ...axle('a', 0.1)))).robot), [0.5, -0.4, 0.7, 0.05]);
});

test('a robot that is nearly a box is one prism, and a round one is a circle', async () => {
  const { robot } = await load(urdf(BASE + box([0.1, 0.1, 0.01], [0, 0, 0.255]), ...axle('a', 0)));
  assert.equal([robot.parts, bandsOf(robot)], [undefined, [[0.9, 0.8, 0, 0.36]]]);
  const { footprint } = (await load(urdf(collision('cylinder radius="0.25" length="1"')))).robot;
  assert.equal(footprint.outline, [[0, 0]]);
  near(footprint.padding, 0.251, 0.0011);
});

test("legs keep ANYmal's limits, with a note on the posture, and the feet alone are not the base", async () => {
  const leg = (x) =>
    link(`leg${x}`, box([0.04, 0.6, 0.04], [0, 0.3, 0]), { type: 'revolute', xyz: [x, 0, 0], rpy: SIDEWAYS });
  const { robot, notes } = await load(urdf(box([0.8, 0.4, 0.2]), leg(-0.3), leg(0.3)));
  assert.equal([bandsOf(robot), robot.maxStep, robot.sidewaysSpeed], [[[0.8, 0.4, 0, 0.7]], 0.25, 0.1]);
  assert.match(notes, /taken at zero.*to_leg-0\.3[^]*it has legs/);
});

test('what has only a visual is named, and wheels of that kind do not make the robot lower', async () => {
  const sole = link('base_footprint', '', { xyz: [0, 0, -0.1] });
  const { robot, notes } = await load(urdf(BASE, sole, link('tyres', '<visual/>')));
  assert.equal([robot.height, robot.maxStep], [0.35, 0.03]);
  assert.match(notes, /ground is at base_footprint[^]*left out: tyres/);
});

test('a mesh is found by a relative path, a file URI or its package, and is scaled', async () => {
  mkdirSync(scratch('ws/src/cart/meshes'), { recursive: true });
  const mesh = scratch('ws/src/cart/meshes/body.obj', objOf(boxTriangles([-500, 500], [-200, 200], [0, 700])));
  const text = (uri, scale = '0.001 -0.001 0.001') => urdf(collision(`mesh filename="${uri}" scale="${scale}"`));
  const inPackage = 'package://cart/meshes/body.obj';
  for (const uri of ['meshes/body.obj', `file://${mesh}`, inPackage])
    assert.equal(bandsOf((await load(text(uri), 'ws/src/cart/cart.urdf')).robot), [[1, 0.4, 0, 0.7]], uri);

  await fails(() => load(text(inPackage)), 'bad-robot', /robot\.urdf: line 2: .*body\.obj.*ROS_PACKAGE_PATH/);
  for (const folder of ['ws/src', 'ws/src/cart']) {
    const args = ['host/cli.ts', 'inspect', scratch('robot.urdf'), '--json'];
    assert.is(runProgram(args, { ROS_PACKAGE_PATH: scratch(folder) }).json().robot.height, 0.7);
  }
  await fails(() => load(text(mesh, '1 1 1')), 'bad-robot', /reaches 700 m.*scale="0\.001/);
});

test('a file that would give too small a robot is refused, with the place and the remedy', async () => {
  const cases = [
    [urdf('<visual/>'), /line 1: <robot> has no <collision>/],
    [urdf(BASE, '<link name="arm"/>'), /line 3: <link> "arm" is not joined/],
    [urdf(BASE, link('arm', BASE, { parent: 'bsae' })), /line 4: <joint> has the parent "bsae"/],
    [urdf(BASE, link('a', BASE, { parent: 'b' }), link('b', '', { parent: 'a' })), /"a" is not joined/],
    [urdf(BASE + '<collision/>'), /line 2: <collision> has no shape/],
    [urdf(collision('cone')), /<cone> is a shape that is not read/],
    [urdf(box([1, '0,5', 1])), /<box size> has "0,5" in place of a number/],
    [urdf(BASE).slice(0, -5), /not whole XML/],
    ['<sdf/>', /<sdf> is not <robot>/],
  ];
  for (const [text, message] of cases) await fails(() => load(text), 'bad-robot', message);
});

test('for xacro, by its name or its contents, the message gives the command', async () => {
  await fails(() => load(urdf(BASE), 'a b.urdf.xacro'), 'bad-robot', /: xacro '.*a b\.urdf\.xacro' > '.*a b\.urdf'$/);
  for (const text of [urdf(BASE, '<xacro:arm/>'), urdf(box(['${length}', 1, 1]))])
    await fails(() => load(text), 'bad-robot', /: xacro \S+robot\.urdf > \S+robot\.expanded\.urdf$/);
});

test('what inspect prints is a robot file of the same robot', async () => {
  const { robot } = await load(urdf(BASE, MAST, ...axle('rear', -0.3), ...axle('front', 0.2)));
  const { stdout, stderr } = se2nav('inspect', scratch('robot.urdf'));
  assert.match(stdout, /^# r: 0\.9 × 0\.8 × 1\.6 m in 2 parts.*wheelbase 0\.5 m/);
  assert.match(stderr, /ground clearance is that of base/);
  assert.equal((await load(stdout, 'pasted.yaml')).robot, robot);
  assert.is(se2nav('inspect', scratch('pasted.yaml')).stdout, stdout);
});

test('the parts hold every point of any shapes, however they are placed', async () => {
  const random = seededRandom(25);
  const three = (size) => [0, 1, 2].map(() => size * (2 * random() - 1));
  const turned = (point, rpy) => point.clone().applyEuler(new Euler(...rpy, 'ZYX'));
  const around = Array.from({ length: 24 }, (_, i) => [Math.cos(i * 0.2618), Math.sin(i * 0.2618)]);
  const shares = [-1, -0.71, -0.3, 0, 0.17, 0.55, 1];
  const cube = shares.flatMap((x) => shares.flatMap((y) => shares.map((z) => [x, y, z])));
  scratch('plate.obj', objOf([-1, -1, 0, 1, -1, 0, 0, 1, 0]));
  // Each gives its element and points of it, for half sizes along the axes.
  const kinds = [
    ([x, y, z]) => [`box size="${2 * x} ${2 * y} ${2 * z}"`, cube.map(([u, v, w]) => [u * x, v * y, w * z])],
    ([r, , z]) => [
      `cylinder radius="${r}" length="${2 * z}"`,
      shares.flatMap((w) => around.map(([u, v]) => [u * r, v * r, w * z])),
    ],
    ([r]) => [`sphere radius="${r}"`, cube.map((point) => new Vector3(...point).setLength(r).toArray())],
    ([x, y]) => [
      `mesh filename="plate.obj" scale="${x} ${y} 1"`,
      shares.flatMap((v) => shares.map((u) => [(u * x * (1 - v)) / 2, v * y, 0])),
    ],
  ];
  for (let trial = 0; trial < 40; trial++) {
    // Level shapes at round heights put faces on the very ends of bands.
    const isLevel = trial % 2;
    const tidy = (values) => (isLevel ? values.map((value) => Math.round(20 * value) / 20) : values);
    const angles = () => (isLevel ? [0, 0, 3 * random()] : three(3));
    const points = [];
    const links = Array.from({ length: 1 + (trial % 12) }, (_, i) => {
      const [shape, own] = kinds[Math.floor(4 * random())](tidy(three(0.3).map((size) => 0.05 + Math.abs(size))));
      const [xyz, rpy, innerXyz, innerRpy] = [tidy(three(0.8)), angles(), tidy(three(0.2)), angles()];
      for (const point of own) {
        const inLink = turned(new Vector3(...point), innerRpy).add(new Vector3(...innerXyz));
        points.push(turned(inLink, rpy).add(new Vector3(...xyz)));
      }
      return link(`l${i}`, collision(shape, innerXyz, innerRpy), { xyz, rpy });
    });
    const parts = bodyParts((await load(urdf(box([0.1, 0.1, 0.1], [0, 0, -1.95]), ...links))).robot);
    assert.ok(parts.length <= MAX_PARTS && parts.every(({ bottom }, i) => bottom === (parts[i - 1]?.top ?? 0)));
    const holders = parts.map(({ footprint, bottom, top }) => {
      const isOver = footprintTest(footprint, pose(0, 0), 1e-5);
      return ({ x, y, z }) => z + 2 > bottom - 1e-5 && z + 2 < top + 1e-5 && isOver(x, y);
    });
    assert.is(
      points.find((point) => !holders.some((holds) => holds(point))),
      undefined,
      `trial ${trial}`,
    );
  }
});

test.run();
