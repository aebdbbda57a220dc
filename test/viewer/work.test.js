// What is made on the page can be changed, sent and kept.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import * as assert from 'uvu/assert';
import { loadRobot } from '../../host/io/robot-file.ts';
import { objOf, scratch, SHELL_ALIAS } from '../helpers/files.js';
import { near } from '../helpers/mesh.js';
import { box, floor, opening, quad } from '../helpers/scenes.js';
import { eventually } from '../helpers/server.js';
import { browserSuite, emptyServer, withPage, withSite } from '../helpers/viewer.js';

const test = browserSuite('work in the viewer');
const DOOR = opening(0.8, 0.2);
const ACROSS = 'from=-2,0,0,0&to=2,0,0,0';

test('a changed robot, a zone and a typed goal are kept in the address, and in files that the shown commands make again', () =>
  withSite(objOf(DOOR), ACROSS, async ({ page, sees, photograph, lookDown, type, unfold, catalog }) => {
    /** For each request for a scene, whether it went to the server. */
    const scenesFetched = () =>
      page.evaluate(() =>
        performance
          .getEntriesByType('resource')
          .flatMap(({ name, transferSize }) => (name.includes('/scenes/') ? transferSize > 0 : [])),
      );
    await sees('#outcome', /^4\.0 m in [89]\.\d s/);
    await unfold('robot');
    await page.selectOption('#preset', 'spot');
    assert.is(await page.inputValue('#length'), '1.1');
    const limits = { forwardSpeed: '1', maxSlope: '20', clearance: '0.02', cellSize: '0.05' };
    for (const [name, text] of Object.entries(limits)) await page.fill(`#robot [name=${name}]`, text);
    await page.click('#rebuild');
    await sees('#outcome', /^4\.0 m in 4\.\d s/);
    const { robot, settings } = catalog.get('site (edited)').mesh;
    assert.equal([robot.name, settings.clearance, settings.cellSize], ['spot', 0.02, 0.05]);
    near(robot.maxSlope, Math.PI / 9, 1e-9);

    await unfold('path');
    await type('#goal-text', 'the door');
    await sees('#pose-note', /^The goal.*give a finite number/);
    await type('#goal-text', '1.5, 0, 0deg');
    await page.uncheck('#sideways');
    await sees('#outcome', /^3\.5 m in 3\.[56] s/);

    const at = await lookDown();
    await unfold('site');
    await page.fill('#zone-speed', '0.5');
    await page.click('#draw-zone');
    for (const [x, y] of [
      [1.2, 1.1],
      [2.8, 1.1],
      [2.8, -1.1],
      [1.2, -1.1],
      [1.2, 1.1],
    ])
      await page.mouse.click(...at(x, y));
    await sees('#legend', /Slow/);
    await sees('#outcome', /^3\.5 m in (3\.[7-9]|4\.\d) s/);
    const outcome = (await page.textContent('#outcome')).split(',')[0];
    assert.equal(await scenesFetched(), [true], 'the three meshes share one download of their scene');

    // The address alone brings it all back, even on a server that has lost the edited mesh.
    await page.waitForURL(/zone%201/);
    await catalog.delete('site (edited)');
    const address = page.url();
    await page.goto('about:blank');
    await page.goto(address);
    await sees('#outcome', outcome);
    await eventually(async () => (await scenesFetched()).length);
    assert.equal(await scenesFetched(), [false], 'the browser has kept the scene');
    assert.equal(
      [await page.isChecked('#sideways'), await page.getAttribute('#look-down', 'aria-pressed')],
      [false, 'true'],
    );

    await page.click('#save');
    await sees('#commands', /se2nav build site\.obj --up z --robot spot .*\nse2nav plan .*--no-sideways/);
    await photograph('save');
    const saved = {};
    mkdirSync(scratch('again'));
    for (const kind of ['Mesh', 'Path', 'Robot', 'Zones']) {
      const [download] = await Promise.all([page.waitForEvent('download'), page.click(`#downloads >> text="${kind}"`)]);
      const file = scratch(`again/${download.suggestedFilename()}`);
      await download.saveAs(file);
      saved[kind] = { file, bytes: readFileSync(file) };
    }
    assert.equal(await loadRobot(saved.Robot.file), robot);

    scratch('again/site.obj', objOf(DOOR));
    const command = `${SHELL_ALIAS}\nrm *.se2nav *-path.json\n${await page.textContent('#commands')}`;
    execFileSync('sh', ['-ec', command], { cwd: scratch('again'), stdio: 'pipe' });
    assert.ok(readFileSync(saved.Mesh.file).equals(saved.Mesh.bytes));
    assert.equal(JSON.parse(readFileSync(saved.Path.file)).poses, JSON.parse(saved.Path.bytes).poses);
  }));

test('parts and a chassis are typed, drawn, and kept through other changes and in the address', () =>
  withSite(objOf(floor([-3, 3], [-2, 2])), ACROSS, async ({ page, sees, photograph, unfold, catalog }) => {
    const robotNow = () => catalog.entries.find(({ name }) => name === 'site (edited)')?.mesh.robot;
    const rebuildWith = async (texts, outcome) => {
      for (const [name, text] of Object.entries(texts)) await page.fill(`#robot [name="${name}"]`, text);
      await page.click('#rebuild');
      await sees('#outcome', outcome);
    };
    await sees('#outcome', /^4\.0 m in 8/);
    await unfold('robot');
    const parts = (top) =>
      JSON.stringify([
        { length: 0.9, width: 0.8, top: 0.35 },
        { radius: 0.1, bottom: 0.35, top },
      ]);
    const body = { parts: parts(1.6), 'crouch.parts': parts(1), wheelbase: '0.6', groundClearance: '0.05' };
    await rebuildWith({ ...body, forwardSpeed: '1' }, /^4\.0 m in 4/);
    await rebuildWith({ height: '1.8', 'crouch.speed': '0.3', forwardSpeed: '2' }, /^4\.0 m in 2/);
    const robot = robotNow();
    assert.equal([robot.parts[1].top, robot.crouch.parts[1].top, robot.wheelbase, robot.track], [1.8, 1, 0.6, 0.8]);
    await page
      .locator('#clock')
      .evaluate((clock) => Object.assign(clock, { value: 1 }).dispatchEvent(new Event('input')));
    await photograph('parts');

    await page.waitForURL(/1\.8/);
    await catalog.delete('site (edited)');
    await page.reload();
    await sees('#outcome', /^4\.0 m in 2/);
    assert.equal(robotNow(), robot);
    if (!(await page.isVisible('[name=wheelbase]'))) await unfold('robot');
    await rebuildWith({ parts: '', wheelbase: '', forwardSpeed: '1' }, /^4\.0 m in 4/);
    assert.equal([robotNow().parts, robotNow().height, robotNow().wheelbase], [undefined, 1.8, undefined]);
  }));

test('a file is opened with its unit and up axis, and a cloud shows its coloured points or its surface', async () =>
  withPage((await emptyServer()).url, async ({ page, sees, photograph, looksUntil, choose, unfold }) => {
    const room = [...floor([0, 4], [0, 3]), ...box([0, 0.2], [0, 3], [0, 2])];
    const inMillimetresWithYUp = room.map((_, i) => 1000 * [room[i], room[i + 1], -room[i - 1]][i % 3]);
    await choose('room.obj', objOf(inMillimetresWithYUp));
    await page.selectOption('[name=up]', 'y');
    await page.selectOption('[name=scale]', '1');
    await page.click('#open-build');
    await sees('#open-note', /cannot be built.*“Unit/s);
    assert.not.match(await page.textContent('#open-note'), /--/);
    await photograph('wrong-unit');
    await page.selectOption('[name=scale]', { label: 'Millimetres' });
    await page.click('#open-build');
    // 3.8 × 3 m, less half the robot's width all round.
    await sees('#summary', /^[67](\.\d)? m²/);

    const points = Array.from({ length: 60 * 60 }, (_, i) => `${(i % 60) / 20} ${Math.floor(i / 60) / 20} 0 0 200 0`);
    const properties = ['float x', 'float y', 'float z', 'uchar red', 'uchar green', 'uchar blue'];
    const header = [
      'ply',
      'format ascii 1.0',
      `element vertex ${points.length}`,
      ...properties.map((text) => `property ${text}`),
      'end_header',
    ];
    await choose('lawn.ply', [...header, ...points, ''].join('\n'));
    await page.click('#open-build');
    await page.waitForURL(/mesh=lawn/);
    await sees('#outcome', /planned in/);
    await looksUntil('points', ({ lime }) => lime > 2000);
    await unfold('scene');
    await page.selectOption('#scene-colours', 'plain');
    await looksUntil('plain-points', ({ lime }) => lime === 0);
    await page.uncheck('#show-points');
    const bare = await page.locator('#canvas').screenshot();
    await page.check('#show-surface');
    await eventually(async () => !bare.equals(await page.locator('#canvas').screenshot()));
    await photograph('surface');
  }));

test('a door is measured, and the start is set, with the keyboard alone too', () =>
  withSite(
    objOf([...DOOR, ...quad([3, -1.2, 0], [3, 1.2, 0], [3, 1.2, 2], [3, -1.2, 2])]),
    ACROSS,
    async ({ page, sees, photograph, lookDown, drag }) => {
      await sees('#outcome', /^4\.0 m/);
      assert.is(await page.locator('details[open]').count(), 0);
      const at = await lookDown();
      await page.click('#measure');
      // Each end is a few centimetres short of its jamb.
      await drag(at(0, -0.36), at(0, 0.37));
      await sees('#distance', /^0\.80 m$/);
      await photograph('ruler');
      await page.keyboard.press('Escape');
      await page.locator('#distance').waitFor({ state: 'hidden' });

      // The cross is in the doorway. Arrows move it west, and Enter puts the start there.
      for (const key of ['s', ...Array(5).fill('ArrowLeft'), 'Enter']) await page.keyboard.press(key);
      const metres = 100 / (at(1, 0)[0] - at(0, 0)[0]);
      const startX = async () => parseFloat(await page.inputValue('#start-text'));
      near(await startX(), -metres, 0.02);
      for (const key of ['Tab', 'ArrowLeft', 'ArrowLeft']) await page.keyboard.press(key);
      near(await startX(), -metres - 0.2, 0.02);
      await sees('#outcome', `${(2 - (await startX())).toFixed(1)} m`);
    },
  ));

test('on an upright tablet, nothing covers the view, and taps ask and set the goal', () =>
  withSite(
    objOf(DOOR),
    ACROSS,
    async ({ page, sees, photograph, lookDown }) => {
      await sees('#outcome', /^4\.0 m/);
      const at = await lookDown();
      const [stage, tools, panels] = await Promise.all(
        ['#stage', '#tools', 'aside'].map((id) => page.locator(id).boundingBox()),
      );
      assert.ok(stage.width === 768 && tools.y + tools.height <= stage.y && stage.y + stage.height <= panels.y);
      assert.ok(at(-3, 0)[0] > 0 && at(3, 0)[0] < stage.width);
      await page.touchscreen.tap(...at(0, 0.7));
      await sees('#tip', /Refused/);
      await photograph('tablet');
      await page.tap('#set-goal');
      await page.touchscreen.tap(...at(1, 0));
      await sees('#outcome', /^3\.0 m/);
    },
    { viewport: { width: 768, height: 1024 }, hasTouch: true, isMobile: true },
  ));

test.run();
