import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { COLUMN, FILLED } from '../../engine/point-layout.ts';
import { createMap, loadScene, verify } from '../../host/index.ts';
import { packPoint } from '../../host/mapping/points/classify.ts';
import { pointGridFor } from '../../host/mapping/points/grid.ts';
import { RecentObstacles } from '../../host/mapping/points/recent-obstacles.ts';
import { SeenAir } from '../../host/mapping/points/seen-air.ts';
import { resolveRobot } from '../../host/robot/spec.ts';
import { pcdOf, scratch } from '../helpers/files.js';
import { build, pose } from '../helpers/mesh.js';
import { scan } from '../helpers/points.js';
import { floor, sceneOf } from '../helpers/scenes.js';

const ROBOT = { length: 0.6, width: 0.4, height: 1.4, maxStep: 0.1, crouch: { height: 0.5, speed: 0.5 } };
/** A table across a corridor. */
const HALL = [...floor([0, 5], [0, 1.6]), ...floor([2, 3], [0, 1.6], 0.75)];
const [START, UNDER, GOAL] = [0.8, 2.5, 4.2].map((x) => pose(x, 0.8));
const postureAt = (mesh, spot) =>
  mesh.isValid(spot) ? (mesh.probe(spot).crouched?.includes(0) ? 'low' : 'upright') : 'none';

test('a cloud keeps the floor under a table for a robot that can crouch', async () => {
  const cloud = await loadScene(scratch('hall.pcd', pcdOf(scan(HALL))), { up: 'z' });
  const mesh = await build(cloud, { robot: ROBOT });
  assert.equal([postureAt(mesh, START), postureAt(mesh, UNDER)], ['upright', 'low']);
  const { poses } = mesh.plan(START, GOAL);
  for (const scene of [cloud, sceneOf(HALL)]) assert.is((await verify(mesh, scene, { path: poses })).collisions, 0);
});

test('a live map keeps the table under which the robot has crawled', async () => {
  const map = await createMap({ robot: ROBOT });
  const sensor = { position: [0, 0, 1], orientation: [0, 0, 0, 1] };
  await map.integrate({ points: scan(HALL).map((value, i) => value - sensor.position[i % 3]), pose: sensor });
  for (let x = 1.6; x < 3.5; x += 0.2)
    for (const y of [0.6, 1]) await map.integrate({ points: [], pose: sensor, robotPose: pose(x, y) });
  const { mesh } = await map.update({ flush: true });
  await map.close();
  assert.equal([postureAt(mesh, START), postureAt(mesh, UNDER)], ['upright', 'low']);
  assert.is(mesh.plan(START, GOAL).status, 'ok');
});

const GRID = pointGridFor(resolveRobot(ROBOT), 0.1, false);
const unitsOf = (metres) => Math.round((metres / GRID.columnSize) * COLUMN);

/** A bin with level ground at 0 in its first column, and obstacles at these heights over the middle of that. */
function binWith(heights, info = 0) {
  const obstacles = Int32Array.from(heights.flatMap((z) => [COLUMN / 2, COLUMN / 2, unitsOf(z)]));
  return { x: 0, y: 0, grounds: Int32Array.of(0, 0, info), obstacles, strays: 0 };
}

function postureIn({ obstacles }) {
  const lowest = Math.min(...obstacles.filter((_, i) => i % 3 === 2));
  return lowest < unitsOf(ROBOT.crouch.height) ? 'none' : lowest < unitsOf(ROBOT.height) ? 'low' : 'upright';
}

test('a new thing under a table, or a new drop, blocks a crouched robot before the next snapshot', () => {
  const after = (bin, z) => {
    const geometryAt = (x, y) => (x || y ? undefined : bin);
    const recent = new RecentObstacles(0, 0, { ...GRID, geometryAt, keepsAllIn: () => false });
    recent.judge(Int32Array.of(packPoint(COLUMN / 2, COLUMN / 2, 1), unitsOf(z)));
    return postureIn(recent.geometry());
  };
  assert.equal([after(binWith([0.75]), 0.6), after(binWith([0.75]), 0.3)], ['low', 'none']);
  assert.is(after(binWith([], FILLED), -0.5), 'none');
});

test('a strict map allows each posture only in air that has been seen', () => {
  const seenUpTo = (top) => {
    const air = new SeenAir(0.2);
    air.addRays([0.05, 0.05, 0], [{ count: 1, means: [0.05, 0.05, top, 1] }], 1);
    return postureIn(air.blockUnseen(binWith([]), GRID));
  };
  assert.equal([0.3, 0.7, 1.5].map(seenUpTo), ['none', 'low', 'upright']);
});

test.run();
