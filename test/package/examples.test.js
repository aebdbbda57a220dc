import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { separation } from '../../host/base/polygon-distance.ts';
import { rotate } from '../../host/base/polygon.ts';
import { rectangle } from '../../host/robot/footprint.ts';
import { runProgram, startProgram } from '../helpers/files.js';
import { near } from '../helpers/mesh.js';

test('the example server plans, and refuses a bad pose', async () => {
  const { url, stop } = await startProgram(['examples/server.ts'], { PORT: '0' });
  const [good, bad] = await Promise.all(
    ['10,6,2.88,0', 'x'].map(async (to) => (await fetch(`${url}/route?from=3,2,0,0&to=${to}`)).json()),
  );
  await stop();
  assert.equal([good.status, bad.code], ['ok', 'bad-query']);
});

test('the example robot reaches its goal, keeps clear of the crate, and stands while it is blind', () => {
  const { status, stdout } = runProgram(['examples/robot-loop.ts']);
  const poses = stdout.trim().split('\n').map(JSON.parse);
  assert.equal([status, poses[0].status === 'ok', poses.at(-1).status], [0, false, 'ok']);
  near(poses.at(-1).x, 5, 0.01);
  const blind = poses.filter(({ time }) => time >= 2.25 && time < 4);
  assert.ok(blind[0].x > 0.2 && blind.every(({ x, yaw }) => x === blind[0].x && yaw === blind[0].yaw));
  const crate = rectangle(0.8, 1).outline.map(([x, y]) => [x + 2.9, y - 0.1]);
  for (const { x, y, yaw } of poses) {
    const body = rotate(rectangle(0.93, 0.53).outline, yaw).map(([u, v]) => [x + u, y + v]);
    assert.ok(separation(body, crate).distance > 0, `the robot touches the crate at ${x}, ${y}`);
  }
});

test.run();
