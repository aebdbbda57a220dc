// What the server keeps off its main thread: the previews of scenes, and the graphs of large meshes.
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { makeCampus } from '../../bench/campus.ts';
import { decodePreview } from '../../host/api/preview-format.ts';
import { createEngine } from '../../host/index.ts';
import { previewOfPoints } from '../../host/server/preview/points.ts';
import { previewOfTriangles } from '../../host/server/preview/triangles.ts';
import { objOf } from '../helpers/files.js';
import { build, near, pose } from '../helpers/mesh.js';
import { floor } from '../helpers/scenes.js';
import { refused, withServer } from '../helpers/server.js';

const test = suite('scenes and large meshes on the server');
const YARD = floor([1000, 1006], [0, 4]);
const GATE = { id: 'gate', from: pose(1001, 2), to: pose(1005, 2), time: 1 };

test('meshes that share a scene share its preview, which lasts as long as one of them', () =>
  withServer({}, async ({ call }) => {
    await call('PUT', '/v1/meshes/yard?format=obj&up=z&label=my%20yard.obj', `o grass\n${objOf(YARD)}`);
    await call('POST', '/v1/meshes/yard/build', { as: 'round', radius: 0.3 });
    const { json: source } = await call('GET', '/v1/meshes/round/source');
    assert.equal((await call('GET', '/v1/meshes/yard/source')).json, source);
    assert.equal([source.parts, source.arguments], [['triangles'], ['my yard.obj', '--up', 'z']]);

    await call('DELETE', '/v1/meshes/yard');
    const { bytes } = await call('GET', `/v1/scenes/${source.id}/triangles`);
    const { origin, labelNames, chunks } = decodePreview(new Uint8Array(bytes));
    const [{ positions, indices, labels }] = chunks;
    assert.equal([origin, Math.max(...positions), indices.length], [[1000, 0, 0], 6, 6]);
    assert.equal([labelNames[labels[0]]].flat(), ['grass']);
    refused(await call('GET', `/v1/scenes/${source.id}/points`), 404, /has no points/);
    await call('DELETE', '/v1/meshes/round');
    refused(await call('GET', `/v1/scenes/${source.id}/triangles`), 404, /no mesh has the scene/);
  }));

test('a preview of too many triangles or points has fewer, over the same ground', async () => {
  const building = makeCampus(1);
  const triangles = await previewOfTriangles(building, 20_000);
  const points = previewOfPoints({ points: building.positions }, 20_000);
  assert.ok(triangles.chunks.reduce((sum, { indices }) => sum + indices.length / 3, 0) <= 20_000);
  assert.is(points.chunks[0].positions.length / 3, 20_000);
  const top = (positions) => positions.reduce((most, value, i) => (i % 3 === 2 ? Math.max(most, value) : most), 0);
  for (const { isReduced, origin, chunks } of [triangles, points]) {
    assert.ok(isReduced);
    near(origin[2] + Math.max(...chunks.map(({ positions }) => top(positions))), top(building.positions), 0.02);
  }
});

test('links are changed without the scene', () =>
  withServer({}, async ({ call, catalog }) => {
    catalog.put('yard', { mesh: await build(YARD) });
    assert.is((await call('POST', '/v1/meshes/yard/build', { links: [GATE] })).status, 201);
    near((await call('POST', '/v1/meshes/yard/plan', { start: GATE.from, goal: GATE.to })).json.cost, 1, 1e-6);
    refused(await call('POST', '/v1/meshes/yard/build', { links: [], width: 1, length: 1 }), 409, /without its scene/);
  }));

test('a large mesh answers as the library does, and its graph is never made on the main thread', async () => {
  const campus = makeCampus(7);
  const engine = await createEngine({ backend: 'cpu', threads: 1 });
  const mesh = await engine.build(campus).finally(() => engine.close());
  const [start, goal, other] = campus.places;
  const plain = (value) => JSON.parse(JSON.stringify({ ...value, ms: 0 }));
  await withServer({}, async ({ call, catalog }) => {
    const { json: description } = await call('PUT', '/v1/meshes/campus?format=se2nav', mesh.toBytes());
    assert.equal(description.area, mesh.summary.area);
    const ask = async (route, body) => (await call('POST', `/v1/meshes/campus/${route}`, body)).json;
    assert.equal(plain(await ask('plan', { start, goal })), plain(mesh.plan(start, goal)));
    assert.equal(plain(await ask('tour', { start, stops: [other, goal] })), plain(mesh.tour(start, [other, goal])));
    assert.equal(await ask('travel-times', { start, goals: [goal] }), mesh.travelTimes(start, [goal]));
    assert.equal(await ask('probe', { points: [start] }), [{ ...mesh.probe(start), valid: mesh.isValid(start) }]);
    assert.is((await ask('plan', { start, goal, snap: -1 })).code, 'bad-query');

    // A mesh that has its graph gives itself for any part of it.
    const hasGraph = (served) => served.around([], 0) === served;
    const first = catalog.get('campus');
    assert.equal([hasGraph(mesh), hasGraph(first.mesh)], [true, false]);

    const lift = { id: 'lift', from: mesh.nearest(start), to: mesh.nearest(goal), time: 1 };
    assert.match((await ask('build', { links: [{ ...lift, to: pose(-500, 0) }] })).message, /"to" end of the link/);
    await ask('build', { links: [lift] });
    assert.ok((await ask('plan', { start, goal })).poses.some(({ link }) => link === 'lift'));
    assert.equal([hasGraph(catalog.get('campus').mesh), first.thread.isAlive], [false, false]);
  });
});

test.run();
