import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadMesh, loadRobot } from '../../host/index.ts';
import { adjustRobot, warningsFor } from '../../host/robot/adjust.ts';
import { riseBetweenCells } from '../../host/robot/robot.ts';
import { resolveRobot } from '../../host/robot/spec.ts';
import { objOf, pcdOf, scratch } from '../helpers/files.js';
import { build, fails, pose } from '../helpers/mesh.js';
import { scan } from '../helpers/points.js';
import { checkPath, motionOf } from '../helpers/paths.js';
import { box, floor, opening } from '../helpers/scenes.js';
import { se2nav } from '../helpers/warm-command.js';

const load = (text, name = 'cart.yaml') => loadRobot(scratch(name, text));

test('a robot reads alike from YAML, from JSON and in UTF-16, and takes the name of its file', async () => {
  const yaml = '# a cart\r\nlength: 1.2\r\nwidth: 0.6\r\nheight: 1\r\n';
  const robot = await load(yaml);
  assert.equal([robot.name, robot.footprint.outline[0], robot.height], ['cart', [0.6, 0.3], 1]);
  assert.equal(await load(Buffer.from(`\ufeff${yaml}`, 'utf16le')), robot);
  assert.equal(await load('{\n\t"length": 1.2,\n\t"width": 0.6,\n\t"height": 1\n}', 'cart.json'), robot);
});

test("Nav2's footprint, radius and padding can be pasted as they are", async () => {
  const polygon = await load(
    'robot_radius: 0.22\nfootprint: "[ [0.21, 0.195], [0.21, -0.195], [-.21, -0.195], [-0.21, 0.195] ]"\nfootprint_padding: 0.03',
  );
  assert.equal(polygon.footprint, {
    outline: [
      [0.21 + 0.03, 0.195 + 0.03],
      [0.21 + 0.03, -0.195 - 0.03],
      [-0.21 - 0.03, -0.195 - 0.03],
      [-0.21 - 0.03, 0.195 + 0.03],
    ],
    padding: 0,
  });
  assert.equal((await load('robot_radius: 0.22\nfootprint: "[]"')).footprint, { outline: [[0, 0]], padding: 0.22 });
});

test('unknown keys and impossible values are refused by name, with unit and range', async () => {
  await fails(() => load('radius: 0.3\nhieght: 1'), 'bad-robot', /cart\.yaml: the robot has an unknown key "hieght"/);
  await fails(() => load('radius: 0,3'), 'bad-robot', /radius is "0,3"; give a number from 0.01 to 20 \(metres\)/);
  await fails(
    () => load('radius: 0.3\nheight: 0.3\nmaxStep: 0.25'),
    'bad-robot',
    /maxStep is 0.25; .* 0 to 0.15 \(metres, up to half the height\)/,
  );
  await fails(() => load('radius: 0.3\nlength: 1\nwidth: 1'), 'bad-robot', /exactly one shape/);
  await fails(() => load('footprint: "[[0, 0], [1, 0], [1]]"'), 'bad-robot', /give its corners as/);
  await fails(() => load('radius: 0.3\n  height: [1'), 'bad-robot', /cart\.yaml: .*line \d/);
  await fails(() => load(''), 'bad-robot', /give an object/);
  await fails(() => loadRobot('spott'), 'bad-robot', /one of anymal, .*spot/);
});

test('each preset passes a door 0.25 m wider than itself, and none that is narrower', async () => {
  for (const [robot, width] of Object.entries({ anymal: 0.53, spot: 0.5, go2: 0.31, husky: 0.67 })) {
    const passes = async (door) => (await build(opening(door, 0.15), { robot })).areConnected(pose(-2, 0), pose(2, 0));
    assert.equal([await passes(width + 0.25), await passes(width - 0.01)], [true, false], robot);
  }
});

test('a robot without sideways speed is planned for as a differential drive', async () => {
  const mesh = await build(floor([0, 5], [0, 5]), { robot: 'husky' });
  const plan = mesh.plan(pose(2, 2), pose(2, 2.1));
  checkPath(mesh, plan);
  assert.ok(plan.status === 'ok' && motionOf(plan.poses).sideways < 1e-6);
});

test('flags change a preset, or give a new shape', () => {
  const robotWith = (...flags) => {
    se2nav('build', scratch('room.obj', objOf(floor([0, 4], [0, 4]))), '-o', scratch('room.se2nav'), ...flags);
    return se2nav('inspect', scratch('room.se2nav'), '--json').json().robot;
  };
  const spot = robotWith('--robot', 'spot', '--height', '1.2', '--max-slope', '20deg');
  assert.equal(
    [spot.name, spot.footprint.outline[0], spot.height, spot.maxSlope],
    ['spot', [0.55, 0.25], 1.2, Math.PI / 9],
  );
  assert.equal(robotWith('--footprint', '[[0.5, 0], [-0.2, 0.3], [-0.2, -0.3]]').footprint.outline[1], [-0.2, 0.3]);
});

test('a small step limit holds among triangles, and no way over it is confirmed among points', async () => {
  const kerb = [...floor([-3, 0], [-1, 1]), ...box([0, 3], [-1, 1], [0, 0.06])];
  const flags = ['-o', scratch('kerb.se2nav'), '--max-step', '0.03', '--backend', 'cpu', '--up', 'z', '--json'];
  const { stderr, json } = se2nav('build', scratch('kerb.obj', objOf(kerb)), ...flags);
  assert.equal([stderr, json().components], ['', 2]);
  assert.is(se2nav('build', scratch('kerb.pcd', pcdOf(scan(kerb, { noise: 0.003 }))), ...flags).status, 0);
  const ofPoints = await loadMesh(scratch('kerb.se2nav'));
  const reaches = (goal) => ofPoints.plan(pose(-2, 0), goal).status === 'ok';
  assert.equal([pose(-1, 0), pose(2, 0, 0.06)].map(reaches), [true, false]);
});

test('padding never moves an outline off the body', async () => {
  const outline = [
    [0.1, 0.2],
    [0.1, -0.2],
    [0.9, -0.2],
    [0.9, 0.2],
  ];
  const { footprint } = await load(`footprint: ${JSON.stringify(outline)}\nfootprint_padding: 0.05`);
  assert.equal(footprint, { outline, padding: 0.05 * Math.SQRT2 });
});

test('keys may be in snake_case, and angles may name their unit', async () => {
  const robot = await load('radius: 0.3\nmax_step: 0.05\nMax-Slope: 15deg\nturn_rate: 90 °/s');
  assert.equal([robot.maxStep, robot.maxSlope, robot.turnRate], [0.05, Math.PI / 12, Math.PI / 2]);
  await fails(() => load('radius: 0.3\nmaxStep: 0.1\nmax_step: 0.2'), 'bad-robot', /maxStep is given twice/);
  await fails(() => load('radius: 0.3\nmaxSlope: 30'), 'bad-robot', /maxSlope is 30;.*30deg/);
  assert.match(warningsFor(await load('radius: 0.3\nturnRate: 45')).join(), /turnRate is 45 .*45deg/);
  assert.equal(warningsFor(robot), []);
});

test('a robot of any height builds with the default limits, and a low one is not sent up a kerb', async () => {
  const kerb = [...floor([-3, 0], [-1, 1]), ...box([0, 3], [-1, 1], [0, 0.15])];
  for (const height of [0.05, 0.1, 0.19, 0.3, 0.49, 0.5]) {
    for (const robot of [resolveRobot({ radius: 0.2, height }), adjustRobot(resolveRobot('spot'), { height })]) {
      const mesh = await build(kerb, { robot });
      assert.ok(mesh.isValid(pose(-2, 0)) && riseBetweenCells(robot, 0.1) <= robot.maxStep, `${height}`);
      assert.is(mesh.areConnected(pose(-2, 0), pose(2, 0, 0.15)), height >= 0.5);
    }
  }
});

test("a whole Nav2 parameter file gives the global costmap's footprint, the speeds, and wheels", async () => {
  const node = (parameters) => ({ ros__parameters: parameters });
  const costmap = (name, parameters) => ({ [name]: { [name]: node(parameters) } });
  const params = {
    ...costmap('local_costmap', { robot_radius: 0.1 }),
    ...costmap('global_costmap', { footprint: '[[0.49, 0.24], [-0.49, 0.24], [-0.49, -0.24], [0.49, -0.24]]' }),
    controller_server: node({ FollowPath: { vx_max: 0.7, vy_max: 0.5, wz_max: 1.9, motion_model: 'DiffDrive' } }),
  };
  const robot = await load(JSON.stringify({ '/robot1': params }));
  assert.equal(robot.footprint.outline[0], [0.5, 0.25]);
  assert.equal([robot.forwardSpeed, robot.sidewaysSpeed, robot.turnRate, robot.maxStep], [0.7, 0, 1.9, 0.03]);
  const smoothed = await load(JSON.stringify({ ...params, velocity_smoother: node({ max_velocity: [1, 0.3, 2] }) }));
  assert.equal([smoothed.forwardSpeed, smoothed.sidewaysSpeed, smoothed.turnRate], [1, 0.3, 2]);

  const two = { a: params, b: costmap('global_costmap', { robot_radius: 0.4 }) };
  await fails(() => load(JSON.stringify(two)), 'bad-robot', /\/a\/global_costmap.*\/b\/global_costmap.*different/);
  await fails(() => load(JSON.stringify({ amcl: node({}) })), 'bad-robot', /no costmap/);
});

test("Nav2's Ackermann model makes a car, and its other models do not", async () => {
  const radiusWith = async (motion_model) => {
    const FollowPath = { motion_model, AckermannConstraints: { min_turning_r: 0.9 } };
    const nodes = {
      global_costmap: { ros__parameters: { robot_radius: 0.3 } },
      controller_server: { ros__parameters: { FollowPath } },
    };
    return (await load(JSON.stringify(nodes))).minTurningRadius;
  };
  assert.equal([await radiusWith('Ackermann'), await radiusWith('DiffDrive')], [0.9, 0]);
});

test('a limit that is left blank in a file is refused, and does not become the default', async () => {
  await fails(() => load('radius: 0.3\nheight: 1\nmax_step:\n'), 'bad-robot', /max_step has no value/);
});

test.run();
