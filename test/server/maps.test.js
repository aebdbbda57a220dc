import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { cameraRays, capture } from '../../examples/sensor.ts';
import { loadMap, NavMesh } from '../../host/index.ts';
import { objOf, pcdOf, scratch, startProgram } from '../helpers/files.js';
import { build, pose, sameBytes } from '../helpers/mesh.js';
import { labelledFrame, scan } from '../helpers/points.js';
import { floor, opening, randomOf, rectangle } from '../helpers/scenes.js';
import { eventually, refused, withServer } from '../helpers/server.js';

const DOOR = opening(0.8, 0.2);

test('a map is fed clouds, obstacles and zones, tells listeners, and can be saved', () =>
  withServer({}, async ({ call, url, catalog }) => {
    catalog.put('door', { mesh: await build(DOOR) });
    const reader = (await fetch(`${url}/v1/events`)).body.getReader();
    let text = '';
    (async () => {
      for (let chunk; (chunk = (await reader.read()).value);) text += Buffer.from(chunk);
    })();
    const isValid = async () => (await call('POST', '/v1/meshes/site/probe', { points: [pose(2, 0)] })).json[0].valid;
    assert.is((await call('PUT', '/v1/maps/site', { robot: 'go2' })).json.live, true);
    for (let i = 0; i < 4; i++) {
      const frame = capture(
        [
          [
            [-9, 9],
            [-9, 9],
            [-1, 0],
          ],
        ],
        cameraRays(100),
        [0.2 * i, 0, 1],
        0,
        0.6,
        randomOf(i),
      );
      const points =
        i % 2 ? Array.from(frame.points, (value) => value || 0) : Buffer.from(frame.points.buffer).toString('base64');
      assert.is((await call('POST', '/v1/maps/site/frames', { ...frame, points })).json.used, true);
    }
    assert.is(await isValid(), true);

    const crate = await call('PUT', '/v1/maps/site/obstacles/crate', {
      size: [0.2, 0.2, 1],
      pose: { position: [2, 0, 0.5] },
    });
    assert.ok(crate.json.changed.some(({ min, max }) => min[0] <= 2 && max[0] >= 2 && min[1] <= 0 && max[1] >= 0));
    assert.is(await isValid(), false);
    await call('DELETE', '/v1/maps/site/obstacles/crate');
    assert.is(await isValid(), true);
    const zone = {
      outline: [
        [1.8, -1],
        [2.2, -1],
        [2, 1],
      ],
      bottom: -1,
      top: 1,
      speed: 0,
    };
    await call('PUT', '/v1/maps/site/zones/wet', zone);
    assert.is(await isValid(), false);

    refused(await call('DELETE', '/v1/maps/site/zones/dry'), 404, /"dry"/);
    refused(
      await call('PUT', '/v1/maps/site/zones/all', { ...zone, outline: rectangle([0, 900], [0, 1]) }),
      400,
      /^outline spans over 200 m/,
    );
    refused(
      await call('POST', '/v1/maps/site/frames', {
        points: 'AAAA',
        pose: { position: [0, 0, 0], orientation: [0, 0, 0, 1] },
      }),
      400,
      /^points/,
    );
    refused(await call('PUT', '/v1/maps/door/zones/wet', zone), 409, /finished mesh/);
    refused(await call('PUT', '/v1/maps/door', {}), 409, /is taken/);
    refused(await call('POST', '/v1/meshes/site/build', { robot: 'husky' }), 409, /is a map/);
    refused(await call('PUT', '/v1/meshes/site?format=obj', objOf(DOOR)), 409, /is a map/);

    const file = scratch('site.map', (await call('GET', '/v1/maps/site/file')).bytes);
    const map = await loadMap(file);
    sameBytes(map.mesh, NavMesh.fromBytes((await call('GET', '/v1/meshes/site/file')).bytes));
    await map.close();
    const again = await startProgram(['host/cli.ts', 'serve', file, '--port', '0']);
    assert.is((await fetch(`${again.url}/v1/maps/site/zones/wet`, { method: 'DELETE' })).status, 200);
    assert.is((await again.stop()).status, 0);

    await call('DELETE', '/v1/meshes/site');
    await eventually(() => text.includes('deleted'));
    const events = text.match(/(?<=^data: ).*/gm).map(JSON.parse);
    assert.equal(
      events.map(({ revision }) => revision),
      [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
    );
    assert.equal(events[6], crate.json);
  }));

test('a map takes labels and links, explains its zones, and is built for another robot with all three', () =>
  withServer({}, async ({ call }) => {
    await call('PUT', '/v1/maps/site', { robot: 'go2', terrain: { grass: 0.5 } });
    await call(
      'POST',
      '/v1/maps/site/frames',
      labelledFrame((x) => (x < 1.5 ? 'grass' : 2)),
    );
    await call('PUT', '/v1/maps/site/zones/wet', { outline: rectangle([2.4, 2.6], [-1, 3]), speed: 0 });
    await call('PUT', '/v1/maps/site/links/door', { from: pose(1.2, 1), to: pose(3.8, 1), time: 7 });
    await call('PUT', '/v1/maps/site/links/lift', { from: pose(3.8, 1), to: pose(3.8, 1, 4), time: 30 });
    const { json } = await call('POST', '/v1/meshes/site/build', {
      as: 'low',
      radius: 0.2,
      terrain: 'grass=0.25,ice=0',
    });
    assert.equal(json.warnings.join().match(/terrain names "\w+"/g), ['terrain names "ice"']);

    const trip = async (name) =>
      (await call('POST', `/v1/meshes/${name}/plan`, { start: pose(1.2, 1), goal: pose(3.8, 1) })).json;
    for (const [name, speed] of Object.entries({ site: 0.5, low: 0.25 })) {
      const probe = { points: [pose(1, 1), pose(2.5, 1)], explain: true };
      const [grass, { refusal }] = (await call('POST', `/v1/meshes/${name}/probe`, probe)).json;
      assert.equal([grass.speed, refusal.cause, refusal.name], [speed, 'keep-out-zone', 'wet']);
      assert.is((await trip(name)).cost, 7);
    }
    await call('DELETE', '/v1/maps/site/links/door');
    assert.is((await trip('site')).status, 'unreachable');
  }));

test('an uploaded cloud is levelled, built from its points, and can be built again for another robot', () =>
  withServer({}, async ({ call }) => {
    const upright = [...scan(floor([0, 5], [0, 5]), { spacing: 0.03 }), 2, 2, 0.5];
    // In the file, down is along +X.
    const points = upright.map((value, i) => [-upright[i + 2], value, upright[i - 2]][i % 3]);
    const fitsAtStray = async (name) =>
      (await call('POST', `/v1/meshes/${name}/probe`, { points: [pose(2, 2), pose(4, 4)] })).json.map(
        ({ valid, assumed }) => (assumed ? 'assumed' : valid),
      );
    await call('PUT', '/v1/meshes/clean?format=pcd&gravity=1,0,0', pcdOf(points));
    await call('PUT', '/v1/meshes/all?format=pcd&gravity=1,0,0&keepStrays=true', pcdOf(points));
    await call('POST', '/v1/meshes/all/build', { width: 0.3, length: 0.3, as: 'small' });
    assert.equal(await fitsAtStray('clean'), ['assumed', true]);
    for (const name of ['all', 'small']) assert.equal(await fitsAtStray(name), [false, true]);
    refused(await call('PUT', '/v1/meshes/bad?format=pcd&gravity=down', pcdOf(points)), 400, /gravity/);
  }));

test('a map begins from the scene of a mesh, and takes corrections', () =>
  withServer({}, async ({ call }) => {
    await call('PUT', '/v1/meshes/model?format=obj&up=z', objOf(opening(0.3, 0.2)));
    assert.is((await call('PUT', '/v1/maps/site', { prior: 'model' })).status, 201);
    const way = { start: pose(-1.5, 0), goal: pose(1.5, 0) };
    const status = async () => (await call('POST', '/v1/meshes/site/plan', way)).json.status;
    const door = { kind: 'clear', outline: rectangle([-1, 1], [-0.5, 0.5]), bottom: 0, top: 5 };
    await call('PUT', '/v1/maps/site/edits/door', door);
    assert.is(await status(), 'ok');
    await call('DELETE', '/v1/maps/site/edits/door');
    assert.is(await status(), 'unreachable');
  }));

test.run();
