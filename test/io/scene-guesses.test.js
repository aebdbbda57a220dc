import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadScene } from '../../host/index.ts';
import { guessUp } from '../../host/io/scenes/up-axis.ts';
import { objOf, pcdOf, scratch } from '../helpers/files.js';
import { fails } from '../helpers/mesh.js';
import { box, floor } from '../helpers/scenes.js';

const meshOf = (triangles, up) => ({
  positions: Float64Array.from(triangles),
  indices: Uint32Array.from({ length: triangles.length / 3 }, (_, i) => i),
  up,
});
const withYUp = (values) => values.map((_, i) => [values[i], values[i + 1], -values[i - 1]][i % 3]);
/** A box seen from within. Mirroring it turns its faces over. */
const room = (length, width, height) =>
  box([0, length], [0, width], [0, height]).map((value, i) => (i % 3 ? value : -value));

test('a corridor stands upright, though it has more wall than floor', () => {
  for (const width of [1, 2, 2.5]) {
    assert.is(guessUp([meshOf(withYUp(room(10, width, 2.8)), 'y')]).up, 'y');
    assert.is(guessUp([meshOf(room(10, width, 2.8), 'z')]).up, 'z');
  }
  assert.is(guessUp([meshOf(room(10, 1.5, 2.8))]).up, 'z');
});

test('a lone staircase stands upright along either axis', () => {
  const steps = Array.from({ length: 14 }, (_, i) => box([0.28 * i, 0.28 * (i + 1)], [0, 1.4], [0, 0.18 * (i + 1)]));
  const stairs = [...box([-2, 0], [0, 1.4], [-0.2, 0]), ...steps.flat()];
  assert.is(guessUp([meshOf(stairs)]).up, 'z');
  assert.is(guessUp([meshOf(withYUp(stairs), 'y')]).up, 'y');
});

test('clear geometry overrules the convention', () => {
  assert.is(guessUp([meshOf(room(10, 8, 2.5), 'y')]).up, 'z');
  assert.is(guessUp([meshOf(withYUp(room(10, 8, 2.5)), 'z')]).up, 'y');
});

test('a few outliers sway neither the unit nor the up axis', async () => {
  const points = Array.from({ length: 1600 }, (_, i) => [(i % 40) / 20, Math.floor(i / 40) / 20, 0]).flat();
  const cloud = scratch('outliers.pcd', pcdOf([...points, 1, 1, 300, 1, 2, -250]));
  const mesh = scratch('outliers.obj', objOf([...floor([0, 9], [0, 6]), 0, 0, 0, 0.05, 0, 0, 0, 0, 300]));
  for (const file of [cloud, mesh]) assert.is((await loadScene(file)).up, 'z');
});

test('stray faces of any size do not make a small scene centimetres, and do not hide that it is', async () => {
  for (const side of [1, 5, 200]) {
    const strays = [-1200, 900].map((z) => [900, 1500, z, 900 + side, 1500, z, 900, 1500 + 2 * side, z]);
    for (const stray of [strays[0], side < 200 ? strays.flat() : strays[1]]) {
      const file = scratch('stray.obj', objOf([...box([-4, 4], [-1, 1], [-0.1, 0]), ...stray]));
      assert.is((await loadScene(file)).up, 'z');
      const inCentimetres = scratch('cm.obj', objOf([...room(800, 500, 250), ...stray]));
      await fails(() => loadScene(inCentimetres), 'bad-scene', /looks like centimetres/);
    }
  }
});

test('turning a scene is said aloud, unless it was asked for', async () => {
  const file = scratch('turned.obj', objOf(withYUp(room(10, 8, 2.5))));
  assert.match((await loadScene(file)).notes.join(), /Y is up.*--up z/);
  assert.equal((await loadScene(file, { up: 'y' })).notes, []);
});

test.run();
