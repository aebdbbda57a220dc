// Drives the page with the mouse, in headless Chromium.
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import * as assert from 'uvu/assert';
import { cameraRays, capture } from '../../examples/sensor.ts';
import { launch } from '../helpers/browser.js';
import { block, slab } from '../helpers/exploring.js';
import { objOf, pcdOf, scratch, se2nav, startProgram } from '../helpers/files.js';
import { build, near } from '../helpers/mesh.js';
import { opening, randomOf } from '../helpers/scenes.js';
import { eventually, withServer } from '../helpers/server.js';
import { browserSuite, emptyServer, withPage } from '../helpers/viewer.js';

const test = browserSuite('viewer');
const DOOR = opening(0.8, 0.2);
/** A camera moves sideways along a wall. The rays to that show the air, which confirms the floor. */
const YARD = [slab([-9, 9], [-9, 19]), block([5, 5.2], [-9, 19])];
const WALK = Array.from({ length: 10 }, (_, i) => capture(YARD, cameraRays(100), [0, 0.4 * i, 1], 0, 0.6, randomOf(i)));

test('the example house is explored, planned on, compared and rebuilt', async () => {
  const { url, stop } = await startProgram(['host/cli.ts', 'view', 'examples/house.obj', '--no-open']);
  await withPage(url, async ({ page, sees, photograph, look, looksUntil, lookDown, drag, stopClock }) => {
    await sees('#outcome', /planned in/);
    await looksUntil('house', ({ blue, orange, pink }) => blue > 2e4 && orange > 5e3 && pink > 500);
    await sees('#cut-height', '1.50 m');
    await page.click('text=Storey 1');
    await sees('#cut-height', '4.38 m');
    await page.click('text=Storey 0');
    await sees('#cut-height', '1.50 m');
    const at = await lookDown();
    const lower = await look('ground-floor');

    await page.mouse.move(...at(3.2, 1.5));
    await sees('#tip', /Safe.*, -?0\.00/s);
    await page.mouse.move(...at(2.3, 0));
    await sees('#tip', /Restricted/);
    // A wedge's second corner is on the rim. The view is from above, with x to the right.
    const rims = await page.$$eval('#rose path[fill="#f5a63b"]', (paths) =>
      paths.map((path) => /L(.*?),(.*?)A/.exec(path.getAttribute('d')).slice(1).map(Number)),
    );
    const isLit = ([x, y]) => rims.some((rim) => Math.hypot(rim[0] - x, rim[1] - y) < 4);
    assert.equal(
      [
        [40, 0],
        [0, 40],
        [-40, 0],
        [0, -40],
      ].map(isLit),
      [false, true, false, true],
    );
    await page.mouse.move(...at(4.6, 0.9));
    await sees('#tip', /Refused\s*The footprint is blocked/);
    await photograph('refusal');

    await page.click('#set-start');
    await drag(at(3.2, 1.5), at(3.2, 2.5));
    await page.keyboard.press('g');
    await drag(at(3.2, 5.5), at(3.2, 6.5));
    // Straight ahead for 4 m, at 0.5 m/s.
    await sees('#outcome', /^(3\.9|4\.[01]) m in (7\.[89]|8\.[0-3]) s/);
    assert.is(await page.locator('#stages tbody tr').count(), 4);
    await drag(at(3.2, 5.5), at(8.3, 6));
    await sees('#outcome', /^1\d\.\d m/);
    await page.hover('#goal-heading');
    await page.mouse.down();
    await page.mouse.move(...at(10, 6), { steps: 3 });
    await page.mouse.up();
    await page.waitForURL(/to=[^&]*,-?[0-2]deg/);
    const goal = (await page.inputValue('#goal-text')).split(',').map(parseFloat);
    [8.3, 6, 0].forEach((value, i) => near(goal[i], value, 0.08));

    const still = await look('path');
    const skip = await stopClock();
    await page.click('#play');
    await skip(2000);
    await sees('#time', /^[2-9]\.|^\d\d/);
    await page.click('text=Pause');
    await looksUntil('playing', ({ pink }) => pink > still.pink + 300);
    await page.click('text=1. Search');
    await looksUntil('first-stage', ({ pink }) => pink < still.pink);

    await page.click('#dial', { position: { x: 52, y: 15 } });
    await sees('#layer', /^90°: 1[0-3]\d/);
    await looksUntil('layer', ({ orange }) => orange < 0.8 * lower.orange);
    await page.uncheck('#one-layer');
    await page.selectOption('#colouring', 'components');
    await looksUntil('components', ({ blue }) => blue > 1.2 * lower.blue);

    await page.check('#compare');
    await sees('#stages', /Classical navmesh\s*no path/);
    const [ours, , classical] = (await page.textContent('#areas tbody')).match(/[\d.]+(?= m²)/g).map(Number);
    assert.ok(ours > 1.3 * classical);
    await looksUntil('classical', ({ green }) => green > 2e4);

    await page.fill('#width', '0.85');
    await page.click('#rebuild');
    await sees('#outcome', /^Unreachable/);
    assert.is(await page.inputValue('#meshes'), 'house (edited)');
    await page.fill('#step', '0.8');
    await page.click('#rebuild');
    await sees('#robot-note', /half the height/);
    await photograph('edited');
    await page.selectOption('#meshes', 'house');
    await page.waitForURL(/mesh=house&(?!.*build=)/);
    await page.reload();
    await sees('#outcome', /^1\d\.\d m/);

    assert.is((await stop()).status, 0);
    await sees('#notice', /does not answer/);
    await photograph('no-server');
  });
});

test('the page asks for the token, is empty, loads a file, says what is wrong with another, and keeps names as text', () =>
  withServer({ token: 'secret' }, ({ url, catalog }) =>
    withPage(url, async ({ page, sees, photograph, looksUntil, choose }) => {
      await sees('#notice', /needs its token/);
      await photograph('token');
      await page.fill('#token', 'secret');
      await page.click('text=Connect');
      await sees('#notice', /no mesh yet/);
      await photograph('empty');

      await choose('broken.obj', 'f 1 2 3\n');
      await page.click('#open-build');
      await sees('#open-note', /broken\.obj cannot be built.*line 1/is);
      await photograph('error');
      await page.click('#open-cancel');

      let release;
      const held = new Promise((resolve) => {
        release = resolve;
      });
      await page.route(/format=obj/, (route) => held.then(() => route.continue()));
      await choose('<img src=x>.obj', objOf(DOOR));
      await page.click('#open-build');
      await sees('#open-note', 'Building <img src=x>.obj');
      await photograph('loading');
      release();
      await sees('#outcome', /planned in/);
      assert.equal([await page.textContent('#meshes'), await page.locator('img').count()], ['<img src=x>', 1]);

      catalog.put('bare', { mesh: await build(DOOR) });
      await page.selectOption('#meshes', 'bare');
      await sees('#robot-note', /open the scene too/);
      await looksUntil('bare', ({ blue }) => blue > 1e4);
      assert.ok(await page.isDisabled('#rebuild'));
    }),
  ));

test('without WebGL, the page says so', async () => {
  const plain = await launch(['--disable-3d-apis']);
  await withServer({}, ({ url }) =>
    withPage(url, ({ sees }) => sees('#notice', /needs WebGL/), { from: plain }),
  ).finally(() => plain.close());
});

test('a live map is shown as it grows, and its new slabs light up and fade', async () => {
  const { url, send } = await emptyServer();
  const feed = ({ points, pose }) =>
    send('POST', '/v1/maps/walk/frames', { pose, points: Buffer.from(points.buffer).toString('base64') });
  await send('PUT', '/v1/maps/walk', {});
  for (const frame of WALK.slice(0, 4)) await feed(frame);
  await withPage(url, async ({ page, sees, look, looksUntil, stopClock }) => {
    await sees('#live', 'Live: 0 slabs');
    await looksUntil('early', ({ green, blue }) => green < 100 && blue > 5000);
    const early = parseFloat(await page.textContent('#summary'));
    const skip = await stopClock();
    for (const frame of WALK.slice(4)) await feed(frame);
    await eventually(async () => parseFloat(await page.textContent('#summary')) > early + 5);
    await looksUntil('growing', ({ green }) => green > 1500);
    await eventually(async () => (await skip(2500), (await look('grown')).green < 100));
    assert.ok((await look('grown')).blue > 5000);
  });
});

test('stream --view waits for the browser, shows the map, and saves it', async () => {
  mkdirSync(scratch('walk'));
  const poses = WALK.slice(0, 4).map(({ points, pose }, i) => {
    scratch(`walk/${i}.pcd`, pcdOf(points));
    return [i, ...pose.position, ...pose.orientation].join(' ');
  });
  const args = ['stream', scratch('walk'), '--trajectory', scratch('walk.txt', poses.join('\n'))];
  const file = scratch('walk.se2nav');
  const began = performance.now();
  const { url, stop } = await startProgram(['host/cli.ts', ...args, '-o', file, '--view'], { BROWSER: 'true' });
  // One that starts later, and waits for no browser, ends first. The wait lasts 10 s at most.
  const { area } = se2nav(...args, '-o', scratch('unseen.se2nav'), '--json').json();
  assert.ok(!existsSync(file) || performance.now() - began > 10_000, 'it did not wait');

  await withPage(url, async ({ page }) => {
    await eventually(() => existsSync(file));
    await eventually(async () => Math.abs(parseFloat(await page.textContent('#summary')) - area.total) < 0.6);
  });
  const served = Buffer.from(await (await fetch(`${url}/v1/meshes/walk/file`)).arrayBuffer());
  assert.is((await stop()).status, 0);
  assert.ok(served.equals(readFileSync(file)));
  assert.match(se2nav('view', file, '--radius', '1').stderr, /built already; leave out --radius/);
});

test('in a clone, the server bundles the viewer when it is asked for', async () => {
  const { url, stop } = await startProgram([resolve('host/cli.ts'), 'serve', '--port', '0']);
  await withPage(url, ({ sees }) => sees('#notice', /no mesh yet/));
  await stop();
});

test.run();
