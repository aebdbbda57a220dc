import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { createMap, explain, surfaceOf, verify } from '../../host/index.ts';
import { build, fails, pose, sameBytes } from '../helpers/mesh.js';
import { labelledFrame, loadPoints, scan } from '../helpers/points.js';
import { floor } from '../helpers/scenes.js';

const POINTS = scan(floor([0, 3], [0, 2]));
const withCloud = (cloud) => ({ positions: [], indices: [], cloud });

test('a loaded cloud has no triangles, and its copies build the same bytes', async () => {
  const scene = await loadPoints(POINTS);
  assert.equal([scene.positions.length, scene.indices.length, scene.cloud.points.length], [0, 0, POINTS.length]);
  const mesh = await build(scene);
  assert.ok(mesh.isValid(pose(1.5, 1)));
  for (const copy of [{ ...scene }, structuredClone(scene), withCloud({ points: [...scene.cloud.points] })])
    sameBytes(await build(copy), mesh);
});

test("copies of a live map's scene keep its points, obstacles and zones", async () => {
  const map = await createMap();
  for (const seed of [1, 2]) await map.integrate(labelledFrame(() => null, seed));
  await map.setObstacle('crate', { size: [0.4, 0.4, 1], pose: { position: [1, 1, 0.5] } });
  await map.setZone('slow', {
    outline: [
      [3, 0],
      [5, 0],
      [5, 2],
    ],
    speed: 0.5,
  });
  const { mesh } = await map.update({ flush: true });
  const scene = await map.surface().finally(() => map.close());
  assert.equal([scene.indices.length / 3, mesh.zones.length], [12, 1]);
  for (const copy of [{ ...scene }, structuredClone(scene)]) sameBytes(await build(copy), mesh);
});

test('points without a reading are skipped, and so are their labels', async () => {
  const robot = { length: 0.6, width: 0.4, terrain: { grass: 0.5 } };
  const labels = Array.from({ length: POINTS.length / 3 }, (_, i) => (POINTS[3 * i] < 1.5 ? 'grass' : null));
  const unread = Array(500).fill([NaN, 0, 0, 1, 1, Infinity]).flat();
  const scene = withCloud({ points: [...unread, ...POINTS], labels: [...Array(1000).fill('grass'), ...labels] });
  const mesh = await build(scene, { robot });
  sameBytes(mesh, await build(withCloud({ points: POINTS, labels }), { robot }));
  assert.equal([mesh.probe(pose(0.7, 1)).speed, (await verify(mesh, scene, { samples: 20 })).unsupported], [0.5, 0]);
});

test('every call that takes a scene refuses a malformed cloud', async () => {
  const mesh = await build(floor([0, 3], [0, 2]));
  const calls = [build, surfaceOf, (scene) => verify(mesh, scene), (scene) => explain(mesh, scene, [pose(9, 9)])];
  for (const [scene, message] of [
    [withCloud({}), /cloud\.points is .*x, y, z for each point/],
    [withCloud({ points: [1, 2] }), /cloud\.points has 2 numbers/],
    [withCloud({ points: Array(3).fill([0, 0, 0]) }), /cloud\.points\[0\] is .*flat array/],
    [withCloud({ points: [0, 0, 0], views: new Int8Array(1) }), /cloud\.views has 1 entries/],
    [withCloud({ points: [0, 0, 0], labels: [] }), /one for each point/],
    [withCloud({ points: [0, 0, 0], trajectory: [1] }), /cloud\.trajectory has 1 numbers/],
    [{ cloud: { points: [0, 0, 0] } }, /positions must be an array/],
  ]) {
    for (const call of calls) await fails(async () => call(scene), 'bad-scene', message);
  }
});

test('an obstacle with points is refused, and its surface is taken', async () => {
  const map = await createMap();
  const scene = withCloud({ points: POINTS });
  try {
    await fails(() => map.setObstacle('scan', { scene }), 'bad-scene', /surfaceOf\(scene\)/);
    await map.setObstacle('scan', { scene: surfaceOf(scene) });
    assert.ok((await map.update()).mesh.isValid(pose(1.5, 1)));
  } finally {
    await map.close();
  }
});

test.run();
