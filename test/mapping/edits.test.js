import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { area } from '../../host/base/polygon.ts';
import { createMap, loadMap, withEdits } from '../../host/index.ts';
import { readEdits } from '../../host/io/zones-and-links.ts';
import { Driver, post, roomOf, SENSORS } from '../helpers/driving.js';
import { scratch } from '../helpers/files.js';
import { build, fails, near, pose, sameBytes } from '../helpers/mesh.js';
import { fitOf, scan, wall } from '../helpers/points.js';
import { box, floor, randomOf, rectangle, sceneOf } from '../helpers/scenes.js';
import '../helpers/warm-threads.js';

const WIDE = [-0.8, 0.8];
const cloudOf = (triangles) => ({ positions: [], indices: [], cloud: { points: scan(triangles) } });
const GHOST = { id: 'ghost', kind: 'clear', outline: rectangle([-0.4, 0.4], WIDE), bottom: 0.04, top: 2 };
const GLOSSY = { id: 'glossy', kind: 'floor', outline: rectangle([0.9, 2.1], WIDE), top: 0 };
const FLAWED = [...floor([-3, 1], WIDE), ...floor([2, 4], WIDE), ...box([-0.2, 0.2], [-0.5, 0.5], [0.001, 1.7])];
const statusOf = (mesh) => mesh.plan(pose(-2, 0), pose(3, 0)).status;

test('a clear takes out of a floor just the area of its outline, convex or not', () => {
  const random = randomOf(7);
  for (let round = 0; round < 50; round++) {
    const outline = Array.from({ length: 7 }, (_, i) => {
      const [angle, radius] = [(2 * Math.PI * (i + random(0, 0.9))) / 7, random(0.3, 2)];
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    });
    const { positions } = withEdits(sceneOf(floor([-3, 3], [-3, 3])), [{ kind: 'clear', outline, bottom: -1, top: 1 }]);
    let left = 0;
    for (let at = 0; at < positions.length; at += 9) left += area([0, 3, 6].map((i) => positions.slice(at + i, at + i + 2))); // prettier-ignore
    near(left, 36 - area(outline), 1e-9);
  }
});

test('in points and in triangles, the way is confirmed only with the ghost cleared and the floor laid', async () => {
  for (const scene of [cloudOf(FLAWED), sceneOf(FLAWED)]) {
    const edits = scene.cloud ? [GHOST, GLOSSY] : [{ ...GHOST, bottom: 0 }, GLOSSY];
    const statuses = [];
    for (const some of [edits.slice(0, 1), edits.slice(1), edits]) statuses.push(statusOf(await build(scene, { edits: some }))); // prettier-ignore
    assert.equal(statuses, ['unreachable', 'unreachable', 'ok']);
  }
});

test('a door that is cut into a wall leaves its lintel and the labels, and a clear of nothing is reported', async () => {
  const triangles = [...floor([-3, 4], WIDE), ...wall([0, -0.8], [0, 0.8], [0, 3])];
  const scene = { ...sceneOf(triangles), labels: ['grass', 'grass', 'brick', 'brick'] };
  const door = (top) => ({ ...GHOST, bottom: -0, top });
  assert.is(statusOf(await build(scene, { edits: [door(0.8)] })), 'unreachable');
  const warnings = [];
  const edits = [door(1), { ...GHOST, id: 'too high', bottom: 4, top: 5 }];
  const options = { edits, robot: { length: 0.9, width: 0.5, height: 0.9, terrain: { grass: 0.5 } } };
  const mesh = await build(scene, { ...options, onWarning: (line) => warnings.push(line) });
  assert.equal([statusOf(mesh), mesh.probe(pose(0, 0)).speed], ['ok', 0.5]);
  assert.match(warnings.join(), /^The edit "too high" finds nothing to clear[^,]*$/);
});

test("on a live map, edits change a prior's points or triangles, and can be undone after saving", async () => {
  for (const prior of [cloudOf(FLAWED), sceneOf(FLAWED)]) {
    const plain = await createMap({ prior });
    const edited = await createMap({ prior, edits: [{ ...GHOST, bottom: prior.cloud ? 0.04 : 0 }, GLOSSY] });
    assert.is(statusOf(edited.mesh), 'ok');
    sameBytes(edited.mesh, await build(await edited.surface()));
    await edited.save(scratch('edited.se2map'));
    const loaded = await loadMap(scratch('edited.se2map'));
    sameBytes(loaded.mesh, edited.mesh);
    for (const id of ['ghost', 'glossy']) assert.ok(await loaded.remove(id));
    sameBytes((await loaded.update()).mesh, plain.mesh);
    await Promise.all([plain, edited, loaded].map((map) => map.close()));
  }
});

test('what a sensor sees in a cleared place counts again, and so does an obstacle that is set there', async () => {
  const robot = await Driver.in([...roomOf([-3, 3], [-2, 2]), post(0, 0)], SENSORS.rings32);
  await robot.look(pose(-2, 0));
  const isBlocked = async () => fitOf(await robot.mesh(), pose(-0.55, 0)) === 'blocked';
  assert.ok(await isBlocked());
  await robot.map.setEdit('ghost', GHOST);
  await robot.map.setEdit('floor', { ...GLOSSY, outline: rectangle([-1.2, 0.4], WIDE) });
  assert.not(await isBlocked());
  await robot.map.setObstacle('cart', { size: [0.4, 0.4, 1], pose: { position: [0, 0, 0.5] } });
  assert.ok(await isBlocked());
  await robot.map.remove('cart');
  await robot.look();
  assert.ok(await isBlocked());
  await robot.map.close();
});

test('a file of edits may be YAML, and a faulty one names the edit and the remedy', async () => {
  const yaml = '- { id: 7, kind: floor, outline: [{ x: 0, y: 0 }, [1, 0], [0, 1]], bottom: null, top: 0.5 }\n';
  const outline = [[0, 0], [1, 0], [0, 1]]; // prettier-ignore
  assert.equal(await readEdits(scratch('edits.yaml', yaml)), [{ id: '7', kind: 'floor', outline, top: 0.5 }]);
  const refuses = (edit, words) =>
    fails(() => readEdits(scratch('edits.json', JSON.stringify([GLOSSY, edit]))), 'bad-setting', words);
  await refuses({ ...GHOST, bottom: undefined }, /edits\.json: edits\[1\].*no bottom; give both/);
  await refuses({ ...GLOSSY, top: undefined }, /no top; give the height of the floor/);
  await refuses({ ...GHOST, kind: 'erase' }, /kind is "erase".*clear/);
});

test.run();
