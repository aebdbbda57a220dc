import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createMap, explain, loadMap, verify } from '../../host/index.ts';
import { scratch } from '../helpers/files.js';
import { build, fails, near, pose, sameBytes } from '../helpers/mesh.js';
import { labelledFrame } from '../helpers/points.js';
import { floor, randomOf, rectangle, sceneOf } from '../helpers/scenes.js';
import '../helpers/warm-threads.js';

const DECKS = { scene: sceneOf([0, 4].flatMap((z) => floor([0, 12], [0, 4], z))) };
const LIFT = { from: pose(6, 2), to: pose(6, 2, 4), time: 30 };

/** On assumed ground too, since frames that show only a floor leave the air over it unseen. */
const speedsAt = (mesh, spots) =>
  spots
    .map((spot) => mesh.probe(spot))
    .map(({ channels, assumed = [], speed = 1 }) => ([...channels, ...assumed].includes(0) ? speed : 0));

async function reloaded(map) {
  await map.save(scratch('site.se2map'));
  await map.close();
  return loadMap(scratch('site.se2map'));
}

test('as zones come, move and go, the mesh stays that of a fresh build, and only slabs nearby change', async () => {
  const random = randomOf(3);
  let map = await createMap();
  await map.setZone('site', { outline: rectangle([-5e3, 5e3], [-5e3, 5e3]), bottom: 3, speed: 0.9 });
  await map.setObstacle('decks', DECKS);
  await map.update();
  for (let i = 0; i < 5; i++) {
    const [x, y] = [random(0, 11), random(0, 3)];
    const outline = rectangle([x, x + 1], [y, y + 1]).slice(1);
    await map.setZone(`zone ${i % 4}`, { outline, top: i % 2 ? 1 : undefined, speed: (i % 3) / 3 });
    const { mesh, changed } = await map.update();
    assert.ok(changed.length && (i > 3 || changed.every(({ min, max }) => min[0] < x + 2 && max[0] > x - 1)));
    sameBytes(mesh, await build(await map.surface()));
  }
  const before = map.mesh;
  map = await reloaded(map);
  sameBytes(map.mesh, before);
  for (const i of [0, 1, 2, 3]) assert.ok(await map.remove(`zone ${i}`));
  await fails(() => map.setZone('vast', { outline: rectangle([0, 1e6], [0, 1]), speed: 0 }), 'too-large', /km across/);
  const { mesh } = await map.update();
  assert.equal([mesh.zones.map(({ id }) => id), mesh.probe(pose(6, 2, 4)).speed], [['site'], 0.9]);
  sameBytes(mesh, await build(DECKS.scene, { zones: mesh.zones }));
  await map.close();
});

test("a released map's keep-out zone is no ceiling: it is explained, holds for a lower robot, and goes", async () => {
  // Never make this file again. It has a floor of 6 × 2 m, and the zone "wet" across it from x = 2 to 4.
  const map = await loadMap('test/fixtures/version-1-keep-out.se2map');
  const surface = await map.surface();
  const [{ cause, name }] = await explain(map.mesh, surface, [pose(3, 1)]);
  assert.equal([cause, name, surface.indices.length], ['keep-out-zone', 'wet', 6]);
  const low = await build(surface, { robot: { radius: 0.1, height: 0.1, maxStep: 0.02 } });
  assert.equal([low.isValid(pose(1.7, 1)), low.isValid(pose(3, 1))], [true, false]);
  await map.remove('wet');
  assert.ok((await map.update()).mesh.isValid(pose(3, 1)));
  await map.close();
});

test("a link that is set before its ends, and an obstacle's labels, are saved, and go by their names", async () => {
  const robot = { length: 0.6, width: 0.4, terrain: { grass: 0.5, paint: 0 } };
  const marks = sceneOf([...floor([8, 9], [0, 4]), ...floor([10, 10.02], [0, 4])]);
  const spots = [pose(8.5, 2), pose(10, 2), pose(10, 2, 4)];
  const trip = (mesh) => mesh.plan(pose(1, 2), pose(11, 2, 4));
  let map = await createMap({ robot });
  await map.setLink('lift', [LIFT, { ...LIFT, to: pose(6, 2, 8) }]);
  await fails(() => map.setLink('door', { ...LIFT, time: -1 }), 'bad-setting', /time is -1/);
  await map.setObstacle('decks', DECKS);
  await map.update();
  await map.setObstacle('marks', { scene: { ...marks, labels: ['grass', 'grass', 'paint', 'paint'] } });
  assert.equal(speedsAt((await map.update()).mesh, spots), [0.5, 0, 1]);

  map = await reloaded(map);
  const surface = await map.surface();
  near(trip(map.mesh).cost, 10 / 0.5 + 30, 0.01);
  assert.equal(map.mesh.links[0], { id: 'lift', ...LIFT, oneWay: false });
  sameBytes(await build(surface, { robot }), map.mesh);
  assert.is((await explain(map.mesh, surface, spots))[1].name, 'paint');

  assert.ok(await map.remove('lift'));
  await map.setObstacle('marks', { scene: marks });
  const { mesh } = await map.update();
  assert.equal([trip(mesh).status, mesh.links, speedsAt(mesh, spots)], ['unreachable', [], [1, 1, 1]]);
  await map.close();
});

test('labelled frames slow and forbid, through saving, a fresh build, and a build for another robot', async () => {
  const robot = { length: 0.6, width: 0.4, terrain: { grass: 0.5, cable: 0 } };
  const labelAt = (x) => (x > 1 && x < 2 ? 'grass' : x > 3.4 && x < 3.7 ? 'cable' : 'paving');
  let map = await createMap({ robot });
  for (const seed of [1, 2]) await map.integrate(labelledFrame(labelAt, seed));
  const { mesh } = await map.update({ flush: true });
  const spots = [pose(1.5, 1), pose(2.6, 1), pose(3.5, 1)];
  const speedsOn = (any) => speedsAt(any, spots);
  assert.equal(speedsOn(mesh), [0.5, 1, 0]);

  map = await reloaded(map);
  const surface = await map.surface();
  sameBytes(map.mesh, mesh);
  sameBytes(await build(surface, { robot }), mesh);
  assert.is((await explain(mesh, surface, spots))[2].name, 'cable');
  assert.is((await verify(mesh, surface, { path: [spots[2]] })).trespasses, 1);
  const other = { ...robot, terrain: { grass: 0, paving: 0.75, cable: 0.25 } };
  assert.equal(speedsOn(await build(surface, { robot: other, cellSize: 0.05 })), [0, 0.75, 0.25]);

  await fails(() => map.integrate({ ...labelledFrame(labelAt), labels: [1] }), 'bad-frame', /one for each point/);
  for (let seed = 3; seed < 15; seed++) await map.integrate(labelledFrame(() => 'paving', seed));
  assert.equal(speedsOn((await map.update()).mesh), [1, 1, 1]);
  sameBytes(await build(await map.surface(), { robot }), map.mesh);
  await map.close();
});

test.run();
