import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { lidarRays } from '../../examples/sensor.ts';
import { lidarIn, room } from '../helpers/exploring.js';
import { build, pose } from '../helpers/mesh.js';
import { floor } from '../helpers/scenes.js';
import { refused, withServer } from '../helpers/server.js';

test('a map says where to look next and when it is done, and a finished mesh refuses to', () =>
  withServer({}, async ({ call, catalog }) => {
    const here = pose(0, 0);
    const explore = (name, body) => call('POST', `/v1/maps/${name}/explore`, { pose: here, ...body });
    // One sweep must confirm a way, so it is a dense one.
    const frame = lidarIn(room([-1.5, 30], [-1, 1]), lidarRays({ rings: 96, fieldDegrees: 90, columns: 500 }))(here);
    const points = Buffer.from(frame.points.buffer).toString('base64');
    await call('PUT', '/v1/maps/site', { clearStart: 0.8 });
    await call('POST', '/v1/maps/site/frames', { ...frame, points, robotPose: here });

    const { status, poses } = (await explore('site', { spacing: 0.1 })).json;
    assert.is(status, 'ok');
    assert.ok(poses.at(-1).x > 0.5 && poses.length > 5);
    assert.ok(catalog.get('site').mesh.isPathValid(poses));
    assert.ok((await call('GET', '/v1/maps/site/frontiers')).json.some(({ x }) => x > 2));
    const bounds = { min: [-0.3, -0.3, 0], max: [0.3, 0.3, 1] };
    assert.is((await explore('site', { bounds })).json.status, 'done');

    refused(await explore('site', { bounds: { min: bounds.max, max: bounds.min } }), 400, /bounds/);
    catalog.put('yard', { mesh: await build(floor([-1, 1], [-1, 1])) });
    refused(await explore('yard'), 409, /finished mesh/);
  }));

test.run();
