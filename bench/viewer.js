// How the server and the page bear a large site: tsx bench/viewer.js [BUILDINGS]. It needs Chromium.
import { setTimeout as delay } from 'node:timers/promises';
import { shareScene } from '../host/base/scene.ts';
import { loadScene } from '../host/index.ts';
import { createServer } from '../host/server/server.ts';
import { launch } from '../test/helpers/browser.js';
import { makeCampus } from './campus.ts';

/** In milliseconds: the longest wait for the page, and the pause between two plans. */
const PATIENCE = 600_000;
const PAUSE = 20;
const IN_THE_HOUSE = { start: { x: 3.2, y: 1.5, z: 0, yaw: 0 }, goal: { x: 3.2, y: 5.5, z: 0 } };

const server = await createServer({ port: 0, backend: 'cpu', threads: 1, maxBuildMemory: Infinity });
const url = await server.listen();
const post = async (path, body) =>
  (await fetch(`${url}/v1/meshes/${path}`, { method: 'POST', body: JSON.stringify(body) })).json();

/** The milliseconds that each of another client's plans takes until `work` is done, from the least up. */
async function plansDuring(work) {
  let isDone = false;
  work.finally(() => (isDone = true));
  const times = [];
  while (!isDone) {
    const began = performance.now();
    await post('house/plan', IN_THE_HOUSE);
    // The client shares the server's thread, so a pause that overruns is a wait too.
    await delay(PAUSE);
    times.push(performance.now() - began - PAUSE);
  }
  return times.sort((a, b) => a - b);
}

async function measureServer(scene) {
  const { mesh } = await server.buildQueue.build({ scene: await loadScene('examples/house.obj') }, {});
  server.catalog.put('house', { mesh });
  server.catalog.put('campus', { mesh, scene: async () => scene });
  await plansDuring(delay(1000));
  const building = post('campus/build', {});
  const times = await plansDuring(building);
  const [median, longest] = [times[times.length >> 1], times.at(-1)].map(Math.round);
  console.log(`${(await building).polygons} polygons. Plans meanwhile: median ${median} ms, longest ${longest} ms.`);
}

async function measurePage(browser) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(PATIENCE);
  await page.addInitScript(() => {
    globalThis.scriptTimes = [];
    // Only scripts count: without a GPU, the drawing itself says nothing about a real machine.
    const keep = (frame) => globalThis.scriptTimes.push(...frame.scripts.map(({ duration }) => duration));
    new PerformanceObserver((frames) => frames.getEntries().forEach(keep)).observe({ type: 'long-animation-frame' });
  });
  const step = async (name, work) => {
    const began = performance.now();
    await work();
    const seconds = (performance.now() - began) / 1000;
    await page.screenshot({ path: process.env.SCREENSHOTS && `${process.env.SCREENSHOTS}/campus ${name}.png` });
    const longest = await page.evaluate(() => Math.max(50, ...globalThis.scriptTimes.splice(0)));
    console.log(`${name}: ${seconds.toFixed(1)} s, and no script ran for over ${Math.round(longest)} ms.`);
  };

  await step('First path', async () => {
    await page.goto(`${url}/#mesh=campus`);
    await page.locator('#stages').waitFor();
  });
  await step('Scene', () => page.locator('#activity span').waitFor({ state: 'detached' }));
  await step('Tooltip', async () => {
    const { x, y } = await page.locator('#start').boundingBox();
    // The start's handle lies over the ground that is known to be there.
    await page.locator('#handles').evaluate((handles) => (handles.hidden = true));
    await page.mouse.move(x + 12, y + 12);
    await page.locator('#tip').waitFor();
  });
  await step('Zoom', () => page.mouse.wheel(0, -4000));
  await step('One heading', async () => {
    await page.check('#one-layer');
    await page.locator('#layer', { hasText: 'm²' }).waitFor();
  });
}

await measureServer(shareScene(makeCampus(Number(process.argv[2] ?? 100))));
const browser = await launch();
await measurePage(browser).finally(() => Promise.all([browser.close(), server.close()]));
