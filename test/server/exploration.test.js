import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { lidarIn, room } from '../helpers/exploring.js';
import { build, pose } from '../helpers/mesh.js';
import { floor } from '../helpers/scenes.js';
import { refused, withServer } from '../helpers/server.js';

test('a map says where to look next and when it is done, and a finished mesh refuses to', () =>
  withServer({}, async ({ call, catalog }) => {
    const here = pose(0, 0);
    const explore = (name, body) => call('POST', `/v1/maps/${name}/explore`, { pose: here, ...body });
    const sense = lidarIn(room([-1.5, 30], [-1, 1]));
    await call('PUT', '/v1/maps/site', { clearStart: 0.8 });
    for (const robotPose of [here, pose(-0.5, 0), pose(0.5, 0), pose(1, 0)]) {
      const frame = sense(robotPose);
      const points = Buffer.from(frame.points.buffer).toString('base64');
      await call('POST', '/v1/maps/site/frames', { ...frame, points, robotPose });
    }

    const { status, poses } = (await explore('site', { spacing: 0.2 })).json;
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
