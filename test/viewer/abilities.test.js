// Crouching, labelled ground, zones, links, tours, drives, assumed ground and frontiers, as the page shows and sets them.
import * as assert from 'uvu/assert';
import { objOf } from '../helpers/files.js';
import { halfSeenHall } from '../helpers/prisms.js';
import { box, floor } from '../helpers/scenes.js';
import { eventually } from '../helpers/server.js';
import { browserSuite, emptyServer, withPage, withSite } from '../helpers/viewer.js';

const test = browserSuite('abilities in the viewer');

function labelled(parts) {
  return Object.entries(parts)
    .map(([label, triangles]) => `o ${label}\n${objOf(triangles)}`)
    .join('');
}

test('labels are listed as text, and crouched, slow and forbidden ground is shown', () =>
  withSite(
    labelled({
      path: floor([-4, 1], [-1.5, 1.5]),
      '<b>grass</b>': floor([1, 4], [-1.5, 1.5]),
      beam: box([-1.2, -1], [-1.5, 1.5], [0.75, 2]),
    }),
    'from=-3,0,0,0&to=3,0,0,0',
    async ({ page, sees, look, looksUntil, lookDown, unfold }) => {
      await sees('#outcome', /^Unreachable/);
      const at = await lookDown();
      const plain = await look('beam');
      await unfold('robot');
      await page.fill('[name="crouch.height"]', '0.55');
      await page.getByLabel('Speed on <b>grass</b>').fill('0.5');
      await page.click('#rebuild');
      await sees('#outcome', /It crouches for/);
      await sees('#legend', /Crouched.*Slow/s);
      await looksUntil(
        'crouched-and-slow',
        ({ purple, green }) => purple > plain.purple + 3000 && green > plain.green + 10_000,
      );
      await page.mouse.move(...at(2.2, 0.6));
      await sees('#tip', /50% of its speed.*<b>grass<\/b>/s);

      await page.getByLabel('Speed on <b>grass</b>').fill('0');
      await page.click('#rebuild');
      await sees('#legend', /Forbidden/);
      await looksUntil('forbidden', ({ red }) => red > 20_000);
      await unfold('scene');
      await page.selectOption('#scene-colours', 'labels');
      await sees('#labels', 'path<b>grass</b>beam');
      await looksUntil('labels', ({ green }) => green > plain.green + 3000);
    },
  ));

test('a keep-out zone cuts the way, a link mends it until it is closed, and a tour visits the stops that are pressed', () =>
  withSite(
    objOf(floor([-5, 5], [-2, 2])),
    'from=-4,0,0,0&to=4,0,0,0',
    async ({ page, sees, photograph, looksUntil, lookDown, drag, unfold }) => {
      await sees('#outcome', /^8\.0 m in 16\.0 s/);
      const at = await lookDown();
      await unfold('site');
      await page.click('#draw-zone');
      for (const [x, y] of [
        [-0.5, -2.3],
        [0.5, -2.3],
        [0.5, 2.3],
        [-0.5, 2.3],
        [-0.5, -2.3],
      ])
        await page.mouse.click(...at(x, y));
      await sees('#outcome', /^Unreachable/);
      const cut = await looksUntil('keep-out', ({ red }) => red > 10_000);

      await page.fill('#link-name', 'gate');
      await page.click('#place-link');
      for (const x of [-2, 2]) await page.mouse.click(...at(x, 0));
      // 2 m at each end at 0.5 m/s, and the link's 10 s.
      await sees('#outcome', /in (17\.[89]|18\.\d) s.*It takes “gate”/);
      await looksUntil('link', ({ teal }) => teal > cut.teal + 500);
      await page.check('#links >> text=Closed');
      await sees('#outcome', /^Unreachable/);
      await page.getByLabel('Remove zone 1').click();
      await sees('#outcome', /^8\.0 m in 16\.0 s/);

      await unfold('tour');
      await page.click('#add-stops');
      await page.mouse.click(...at(3, 0));
      await drag(at(-1, 0), at(1, 0));
      await page.mouse.click(...at(0, 3.5));
      await page.keyboard.press('Escape');
      await sees('#outcome', /It visits 2 stops: 2, 1\. It cannot reach 3\./);
      await photograph('tour');
      await page.check('#in-order');
      await sees('#outcome', /It visits 2 stops: 1, 2\./);
      await page.waitForURL(/in-order=1/);
      await page.reload();
      await sees('#outcome', /It visits 2 stops: 1, 2\./);
    },
  ));

test("each drive's path is drawn, and the one that is chosen is saved", () =>
  withSite(
    objOf(floor([-3, 3], [-3, 3])),
    'from=0,0,0,0&to=0,0.3,0,0',
    async ({ page, sees, look, looksUntil, lookDown, unfold }) => {
      await unfold('path');
      await page.check('#drives');
      await sees('#stages', /Omnidirectional.*Differential.*Car, radius 0\.8 m\s*[\d.]+ s/s);
      const lengths = await page.locator('#stages td:last-child').allTextContents();
      const [free, differential, car] = lengths.map(parseFloat);
      // The goal is 0.3 m to the side. One steps there, one turns to it, and the car must manoeuvre.
      assert.ok(free === 0.3 && differential >= free && car > differential, `${lengths}`);
      await lookDown();
      const before = await look('drives');
      await page.click('text=Car, radius');
      await looksUntil('car', ({ brown }) => brown > before.brown);
      await page.click('#save');
      await sees('#commands', /--min-turning-radius 0\.8/);
    },
  ));

test('assumed ground is grey, and a path over it is dashed until it is assumed', async () => {
  const { url, catalog } = await emptyServer();
  catalog.put('hall', { mesh: await halfSeenHall() });
  const use = async ({ page, sees, looksUntil, lookDown }) => {
    await sees('#outcome', /^Unconfirmed: after 3\.\d m/);
    await sees('#legend', /Assumed, \d/);
    const at = await lookDown();
    const [[x, y], [right]] = [at(1.2, 0.5), at(2.2, 0.5)];
    const east = { x, y, width: right - x, height: right - x };
    await looksUntil('assumed', ({ grey, pink, ink }) => grey > 0.8 * east.width ** 2 && ink > 50 && !pink, east);
    await page.mouse.move(...at(2.2, 0.6));
    await sees('#verdict', 'Assumed');
    await page.check('#assume');
    await sees('#outcome', /^6\.0 m in/);
    await looksUntil('assuming', ({ pink }) => pink > 100, east);
  };
  await withPage(url, use, { hash: '#mesh=hall&from=-3,0,0,0&to=3,0,0,0' });
});

test('a live map shows its frontiers, and takes a zone', async () => {
  const { url, send, catalog } = await emptyServer();
  const points = Array.from({ length: 100 * 80 }, (_, i) => [
    (i % 100) * 0.04 - 2,
    Math.floor(i / 100) * 0.04 - 1.6,
    -1,
  ]).flat();
  await send('PUT', '/v1/maps/yard', {});
  for (const x of [0, 0.01])
    await send('POST', '/v1/maps/yard/frames', { points, pose: { position: [x, 0, 1], orientation: [0, 0, 0, 1] } });
  const frontiers = await send('GET', '/v1/maps/yard/frontiers');
  await withPage(url, async ({ page, sees, looksUntil, lookDown, unfold }) => {
    await page.check('#show-frontiers');
    await sees('#frontiers', `Frontiers, ${frontiers.length}`);
    const at = await lookDown();
    await looksUntil('frontiers', ({ yellow }) => yellow > 300);
    await unfold('site');
    await page.click('#draw-zone');
    for (const [x, y] of [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 0],
    ])
      await page.mouse.click(...at(x, y));
    await sees('#zones', 'zone 1');
    await eventually(() => !catalog.get('yard').mesh.probe({ x: 0.7, y: 0.3, z: 0 }).channels.length);
  });
});

test.run();
