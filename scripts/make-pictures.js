// Makes the README's animation and the viewer's picture, from the example house: npm run pictures. It needs Chromium.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import gifenc from 'gifenc';
import { PNG } from 'pngjs';
import { launch } from '../test/helpers/browser.js';
import { startProgram } from '../test/helpers/files.js';

const { applyPalette, GIFEncoder, quantize } = gifenc;

const SIZE = { width: 1060, height: 660 };
/** From the yard to the balcony. */
const START = { x: 11, y: -2.7, z: -0.45, yaw: Math.PI };
const GOAL = { x: 10, y: -1, z: 2.88, yaw: 0 };
const FRAMES = 110;
/** In milliseconds: how long a frame is shown, and how long the first and the last are. */
const FRAME_TIME = 90;
const REST_TIME = 1200;
/** The scene is cut this many metres above the robot, but no lower than above the ground floor. */
const HEAD_HEIGHT = 1.5;
/** The palette's last entry, for a pixel that is as in the frame before. */
const UNCHANGED = 255;
const WARM_UP_PLANS = 20;

/** The last of several plans, so that the page shows the time of a warm planner. */
async function planOn(url) {
  const request = { method: 'POST', body: JSON.stringify({ start: START, goal: GOAL, spacing: 0.05 }) };
  for (let i = 1; i < WARM_UP_PLANS; i++) await fetch(`${url}/v1/meshes/house/plan`, request);
  return (await fetch(`${url}/v1/meshes/house/plan`, request)).json();
}

async function open(page, url) {
  const textOf = (pose) => Object.values(pose).join();
  await page.goto(`${url}/#mesh=house&from=${textOf(START)}&to=${textOf(GOAL)}`);
  await page.locator('#stages').waitFor();
  await page.locator('#terrain li').first().waitFor({ state: 'attached' });
}

async function pictureOf(page) {
  await page.evaluate('new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)))');
  return page.screenshot();
}

/** The robot walks the path, and the upper storey comes into view as it climbs. */
async function framesOf(page, { poses, cost }) {
  const slide = (id, value) =>
    page.locator(id).evaluate((slider, to) => {
      slider.value = to;
      slider.dispatchEvent(new Event('input'));
    }, value);
  for (const button of ['Storey 1', '3D']) await page.getByRole('button', { name: button }).click();
  await page.mouse.move(0, 0);
  const frames = [];
  for (let frame = 0; frame <= FRAMES; frame++) {
    const time = (cost * frame) / FRAMES;
    const { z } = poses.findLast((pose) => pose.time <= time);
    await slide('#clock', time);
    await slide('#cut', Math.max(z, 0) + HEAD_HEIGHT);
    frames.push(PNG.sync.read(await pictureOf(page)).data);
  }
  return frames;
}

function gifOf(frames) {
  const sample = Uint8Array.from(Buffer.concat([frames[0], frames[FRAMES / 2], frames.at(-1)]));
  const colours = quantize(sample, UNCHANGED);
  const palette = Array.from({ length: UNCHANGED + 1 }, (_, i) => colours[i] ?? [0, 0, 0]);
  const gif = GIFEncoder();
  let before;
  frames.forEach((frame, i) => {
    const pixels = applyPalette(Uint8Array.from(frame), colours);
    const isUnchanged = (at) => i > 0 && frame.readUInt32LE(4 * at) === before.readUInt32LE(4 * at);
    const changes = pixels.map((pixel, at) => (isUnchanged(at) ? UNCHANGED : pixel));
    const delay = i === 0 || i === FRAMES ? REST_TIME : FRAME_TIME;
    const overLast = { transparent: true, transparentIndex: UNCHANGED, dispose: 1 };
    gif.writeFrame(changes, SIZE.width, SIZE.height, { palette: i ? undefined : palette, delay, ...overLast });
    before = frame;
  });
  gif.finish();
  return gif.bytes();
}

// By its whole path, since the tests' helper takes a relative one for the compiled copy.
const { url, stop } = await startProgram([resolve('host/cli.ts'), 'view', 'examples/house.obj', '--no-open']);
const browser = await launch();
try {
  const plan = await planOn(url);
  const page = await browser.newPage({ viewport: SIZE });
  await open(page, url);
  writeFileSync('docs/house.gif', gifOf(await framesOf(page, plan)));

  await page.setViewportSize({ width: 1200, height: 790 });
  await page.locator('#clock').fill('0');
  for (const button of ['Storey 0', 'Top']) await page.getByRole('button', { name: button, exact: true }).click();
  writeFileSync('docs/viewer.png', await pictureOf(page));
} finally {
  await Promise.all([browser.close(), stop()]);
}
