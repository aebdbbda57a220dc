// Clients that get in each other's way: by racing for one mesh, by stalling, or by leaving a mess.
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { objOf, scratch, startProgram } from '../helpers/files.js';
import { build, pose } from '../helpers/mesh.js';
import { floor, sceneOf } from '../helpers/scenes.js';
import { eventually, refused, withServer } from '../helpers/server.js';
import '../helpers/warm-threads.js';

const HALL = floor([0, 40], [0, 3]);
const MESH = await build(HALL);
const QUERY = { start: pose(1, 1.5), goal: pose(39, 1.5) };
// prettier-ignore
const BARRIER = { id: 'wet', outline: [[5, -1], [6, -1], [6, 4], [5, 4]], speed: 0 };

const health = async (call) => (await call('GET', '/healthz')).json;
const upload = (call, name, triangles = HALL) => call('PUT', `/v1/meshes/${name}?format=obj&up=z`, objOf(triangles));

/** A request of some length, or 'chunked', of which only `body` is sent. Nothing is read unless the socket is resumed. */
function rawRequest(url, head, body, length = body.length) {
  const { port, host } = new URL(url);
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  const size = length === 'chunked' ? 'Transfer-Encoding: chunked' : `Content-Length: ${length}`;
  socket.write(`${head} HTTP/1.1\r\nHost: ${host}\r\n${size}\r\n\r\n${body}`);
  return socket;
}

test('builds of one mesh at once all take effect', () =>
  withServer({}, async ({ call, catalog }) => {
    await upload(call, 'hall');
    const link = { id: 'door', from: pose(10, 1.5), to: pose(20, 1.5), time: 1 };
    const changes = [{ zones: [BARRIER] }, { clearance: 0.02 }, { links: [link] }, { height: 1.5 }];
    const replies = await Promise.all(changes.map((body) => call('POST', '/v1/meshes/hall/build', body)));
    assert.equal(
      replies.map(({ status }) => status),
      [201, 201, 201, 201],
    );
    const { zones, settings, links, robot } = catalog.get('hall').mesh;
    assert.equal([zones, settings.clearance, links.length, robot.height], [[BARRIER], 0.02, 1, 1.5]);
    assert.is((await call('POST', '/v1/meshes/hall/plan', QUERY)).json.status, 'unreachable');
  }));

test('a build brings back neither a mesh that was deleted meanwhile, nor a scene that was replaced', () =>
  withServer({}, async ({ call, catalog }) => {
    const whileRebuilding = async (act) => {
      const { promise: gate, open } = gateOf();
      catalog.put('hall', { mesh: MESH, scene: () => gate.then(() => sceneOf(HALL)) });
      const rebuilt = call('POST', '/v1/meshes/hall/build', { clearance: 0.02 });
      await eventually(async () => (await health(call)).builds === 1);
      const acted = await act();
      open();
      return Promise.all([rebuilt, acted?.reply]);
    };
    const [afterDeleting] = await whileRebuilding(() => call('DELETE', '/v1/meshes/hall'));
    refused(afterDeleting, 409, /deleted during the build/);
    assert.not(catalog.has('hall'));

    await whileRebuilding(async () => {
      const reply = upload(call, 'hall', floor([0, 3], [0, 3]));
      await eventually(async () => (await health(call)).builds === 2);
      return { reply };
    });
    assert.ok(catalog.get('hall').mesh.summary.area.total < 9);
  }));

test('a request that is abandoned while it waits its turn frees its place, and replaces nothing', () =>
  withServer({}, async ({ call, catalog }) => {
    const { promise: gate, open } = gateOf();
    catalog.put('hall', { mesh: MESH, scene: () => gate.then(() => sceneOf(HALL)) });
    const zoned = call('POST', '/v1/meshes/hall/build', { zones: [BARRIER] });
    await eventually(async () => (await health(call)).builds === 1);
    const leave = new AbortController();
    call('PUT', '/v1/meshes/hall?format=se2nav', MESH.toBytes(), { signal: leave.signal }).catch(() => {});
    await eventually(async () => (await health(call)).builds === 2);
    leave.abort();
    await eventually(async () => (await health(call)).builds === 1);
    open();
    assert.is((await zoned).status, 201);
    await call('POST', '/v1/meshes/hall/build', { links: [] });
    assert.equal(catalog.get('hall').mesh.zones, [BARRIER]);
  }));

test('uploads that stall hold up no build', () =>
  withServer({ maxBuilds: 1, idleTimeout: 600 }, async ({ call, url }) => {
    const stalled = [0, 1, 2, 3].map((i) => rawRequest(url, `PUT /v1/meshes/${i}?format=obj`, 'v 0 0 0\n', 1000));
    await eventually(async () => (await health(call)).uploads === 4);
    assert.is((await upload(call, 'late')).status, 201);
    for (const socket of stalled) socket.destroy();
  }));

test('a client is cut off if it stalls as it sends or reads, but not while the server is at work', () =>
  withServer({ idleTimeout: 1 }, async ({ call, url, catalog }) => {
    const { promise: gate, open } = gateOf();
    catalog.put('hall', { mesh: MESH, scene: () => gate.then(() => sceneOf(HALL)) });
    const waiting = rawRequest(url, 'POST /v1/meshes/hall/build', '{}');
    await eventually(async () => (await health(call)).builds === 1);

    const batch = JSON.stringify({ queries: Array(250).fill(QUERY), spacing: 0.01 });
    const reader = rawRequest(url, 'POST /v1/meshes/hall/plans', batch);
    await once(reader, 'readable');
    // One after another, these take longer than the reader may stall.
    for (const head of ['PUT /v1/meshes/a?format=obj', 'POST /v1/meshes/hall/plan', 'POST /v1/maps/a/frames'])
      await once(rawRequest(url, head, '{', 1000).resume(), 'close');
    let bytes = 0;
    await new Promise((resolve) => reader.on('data', ({ length }) => (bytes += length)).on('close', resolve));
    assert.ok(bytes < 30e6, `${bytes} of some 70 million bytes came`);
    assert.is((await health(call)).uploads, 0);

    open();
    assert.match(`${await once(waiting, 'data')}`, /^HTTP\/1.1 201/);
    waiting.destroy();
  }));

test('large bodies that are not read or not sent are held only up to a limit, while small ones go through', () =>
  withServer({ idleTimeout: 600 }, async ({ call, url, catalog }) => {
    catalog.put('hall', { mesh: MESH });
    catalog.put('vast', { mesh: { toBytes: () => new Uint8Array(120e6) } });
    const readers = [0, 1].map(() => rawRequest(url, 'GET /v1/meshes/vast/file', ''));
    await Promise.all(readers.map((reader) => once(reader, 'readable')));
    refused(await call('GET', '/v1/meshes/vast/file'), 429, /limit of 256 MB/);
    const sender = rawRequest(url, 'POST /v1/maps/a/frames', '{', 30e6);
    assert.match(`${await once(sender, 'data')}`, /^HTTP\/1.1 429/);
    const inChunks = (route) => rawRequest(url, `POST ${route}`, '2\r\n{}\r\n0\r\n\r\n', 'chunked');
    const [mayBeLarge, small] = ['/v1/maps/a/frames', '/v1/meshes/hall/plans'].map(inChunks);
    assert.match(`${await once(mayBeLarge, 'data')}`, /^HTTP\/1.1 429/);
    assert.match(`${await once(small, 'data')}`, /^HTTP\/1.1 400/);
    const { json } = await call('POST', '/v1/meshes/hall/plans', { queries: Array(10).fill(QUERY), spacing: 0.01 });
    assert.equal(
      json.map(({ poses }) => poses.length > 3800),
      Array(10).fill(true),
    );

    for (const socket of [...readers, sender, mayBeLarge, small]) socket.destroy();
    await eventually(async () => (await call('GET', '/v1/meshes/vast/file')).status === 200);
  }));

test('a server removes the uploads that a killed one left, and not those of one that runs', async () => {
  const TMPDIR = scratch('uploads');
  mkdirSync(TMPDIR);
  const serve = () => startProgram(['host/cli.ts', 'serve', '--port', '0', '--backend', 'cpu'], { TMPDIR });
  const first = await serve();
  rawRequest(first.url, 'PUT /v1/meshes/a?format=obj', 'v', 1000);
  await eventually(() => readdirSync(TMPDIR).length);
  await (await serve()).stop();
  assert.is(readdirSync(TMPDIR).length, 1);
  await first.stop('SIGKILL');
  await (await serve()).stop();
  assert.equal(readdirSync(TMPDIR), []);
});

function gateOf() {
  let open;
  return { promise: new Promise((resolve) => (open = resolve)), open };
}

test.run();
