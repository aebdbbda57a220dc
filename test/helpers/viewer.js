// Drives the viewer's page as a user does. With SCREENSHOTS=FOLDER, what the tests look at is saved there.
import { PNG } from 'pngjs';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { createServer } from '../../host/server/server.ts';
import { CHROMIUM, launch, SOFTWARE_WEBGL } from './browser.js';
import { eventually } from './server.js';

const COLOURS = {
  blue: (r, g, b) => b > 200 && r < 110 && g > 140,
  orange: (r, g, b) => r > 220 && g > 130 && g < 190 && b < 110,
  pink: (r, g, b) => r > 170 && g < 90 && b > 80,
  green: (r, g, b) => g > r + 35 && g > b + 15,
  lime: (r, g, b) => r < 60 && g > 180 && b < 60,
  purple: (r, g, b) => b > r + 35 && r > g + 25,
  red: (r, g, b) => r > g + 60 && Math.abs(g - b) < 25,
  teal: (r, g, b) => r < 70 && g > 110 && Math.abs(g - b) < 25,
  yellow: (r, g, b) => r > 235 && g > 210 && b < 80,
  grey: (r, g, b) => r > 130 && b < 170 && b - r < 20 && g >= r && b >= g,
  ink: (r, g, b) => r + g + b < 180,
  dark: (r, g, b) => r + g + b < 500,
  brown: (r, g, b) => r > 130 && r < 180 && g > 55 && g < 100 && b < 50,
};
/** Without a GPU, smoothing edges and composing the page through WebGL take most of the tests' time. */
const LESS_DRAWING = ['--webgl-antialiasing-mode=none', '--disable-gpu-compositing'];
const NEXT_PICTURE = 'new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)))';

let browser;
/** Its threads are slow to start, so a suite's tests share it. */
let server;

/** A suite that has a browser, and does not run where there is none. */
export function browserSuite(name) {
  const test = suite(name);
  test.before(async () => {
    browser = await launch([...SOFTWARE_WEBGL, ...LESS_DRAWING]);
  });
  test.after(() => Promise.all([browser.close(), server?.close()]));
  return CHROMIUM ? test : Object.assign(test, { run() {} });
}

/** The page may ask for nothing from elsewhere, and may throw nothing. `options` are those of Playwright's page. */
export async function withPage(url, use, { from = browser, hash = '', ...options } = {}) {
  const page = await from.newPage({ viewport: { width: 1000, height: 700 }, ...options });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on('request', (request) => request.url().replace('blob:', '').startsWith(url) || faults.push(request.url()));
  const user = userOf(page);
  try {
    await page.goto(`${url}/${hash}`);
    await use(user);
    assert.equal(faults, []);
  } catch (error) {
    await user.photograph('failure').catch(() => {});
    throw faults.length ? new Error(faults.join('\n')) : error;
  } finally {
    await page.close();
  }
}

/** The suite's server, with no meshes. `send` makes a request that must succeed. */
export async function emptyServer() {
  server ??= await createServer({ port: 0, backend: 'cpu', threads: 1 });
  server.url ??= await server.listen();
  for (const { name } of server.catalog.entries) await server.catalog.delete(name);
  const send = async (method, path, body) => {
    const response = await fetch(server.url + path, {
      method,
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const answer = await response.json();
    assert.ok(response.ok, answer.message);
    return answer;
  };
  return { ...server, send };
}

/** Serves the text of an OBJ file as the mesh `site`, and opens the page on it with the address's `fields`. */
export async function withSite(obj, fields, use, options) {
  const { url, send, catalog } = await emptyServer();
  await send('PUT', '/v1/meshes/site?format=obj&up=z', obj);
  await withPage(url, (user) => use({ ...user, catalog }), { hash: `#mesh=site&${fields}`, ...options });
}

function userOf(page) {
  async function sees(selector, pattern) {
    const wanted = typeof pattern === 'string' ? { text: pattern } : { source: pattern.source, flags: pattern.flags };
    const isSeen = ([element, { text, source, flags }]) =>
      element.checkVisibility() &&
      (text ? element.textContent.includes(text) : new RegExp(source, flags).test(element.textContent));
    await page.waitForFunction(isSeen, [await page.$(selector), wanted], { polling: 20 }).catch(async () => {
      assert.unreachable(`${selector} says "${await page.textContent(selector)}", and not ${pattern}`);
    });
  }

  async function photograph(name) {
    if (process.env.SCREENSHOTS) await page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });
  }

  /** How many pixels of the view, or of a part of the page, have each colour. */
  async function look(name, part) {
    await page.evaluate(NEXT_PICTURE);
    await photograph(name);
    const { data } = PNG.sync.read(
      await page.screenshot({ clip: part ?? (await page.locator('#stage').boundingBox()) }),
    );
    const countOf = (isIt) => {
      let count = 0;
      for (let at = 0; at < data.length; at += 4) count += isIt(data[at], data[at + 1], data[at + 2]);
      return count;
    };
    return Object.fromEntries(Object.entries(COLOURS).map(([colour, isIt]) => [colour, countOf(isIt)]));
  }

  /** Looks until the colours are as wanted, and gives them. A thread paints the mesh, so it may lag behind the text. */
  async function looksUntil(name, isSo, part) {
    let counts;
    await eventually(async () => isSo((counts = await look(name, part)))).catch((error) => {
      throw new Error(`${JSON.stringify(counts)} never met ${isSo}`, { cause: error });
    });
    return counts;
  }

  /** Looks from the top, and reads off the grid's numbers and the scale bar where each x and y is on the screen. */
  async function lookDown() {
    await page.click('#look-down');
    await page.evaluate(NEXT_PICTURE);
    const stage = await page.locator('#stage').boundingBox();
    const bar = await page.locator('#scale-bar').boundingBox();
    const scale = bar.width / parseFloat(await page.textContent('#scale-length'));
    const numbers = await page.$$eval('#grid text', (texts) =>
      texts.map((text) => [text.textContent, text.getAttribute('x'), text.getAttribute('y')].map(Number)),
    );
    // A number stands 3 pixels off its line. The columns' numbers come first.
    const [[east, column], [north, , row]] = [numbers[0], numbers.at(-1)];
    return (x, y) => [stage.x + column - 3 + (x - east) * scale, stage.y + row + 3 - (y - north) * scale];
  }

  async function drag(from, to) {
    await page.mouse.move(...from);
    await page.mouse.down();
    await page.mouse.move(...to, { steps: 2 });
    await page.mouse.up();
  }

  async function type(selector, text) {
    await page.fill(selector, text);
    await page.press(selector, 'Enter');
  }

  async function choose(name, contents) {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.click('#open')]);
    await chooser.setFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(contents) });
  }

  /** Stops the clock of the page's animations. It resolves to a function that moves it on by some milliseconds. */
  async function stopClock() {
    const clock = await page.evaluateHandle(() => {
      const [request, state] = [globalThis.requestAnimationFrame, { now: performance.now() }];
      performance.now = () => state.now;
      globalThis.requestAnimationFrame = (draw) => request(() => draw(state.now));
      return state;
    });
    return (step) => clock.evaluate((state, ms) => (state.now += ms), step);
  }

  const unfold = (id) => page.click(`#${id}-fold > summary`);
  return { page, sees, photograph, look, looksUntil, lookDown, drag, type, choose, stopClock, unfold };
}
