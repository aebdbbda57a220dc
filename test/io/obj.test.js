import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadScene } from '../../host/index.ts';
import { objOf, scratch } from '../helpers/files.js';
import { fails, near } from '../helpers/mesh.js';
import { box, clutter, randomOf } from '../helpers/scenes.js';

const load = (contents, up = 'z') => loadScene(scratch('scene.OBJ', contents), { up, scale: 1, floors: 'up' });
const SQUARE =
  '# a square\nmtllib absent.mtl\nv 0 0 0.5\nv 2 0 0.5\nv 2 2 0.5\nv 0 2 0.5\nvn 0 0 1\nf 1//1 2//1 3//1 4//1\n';

test('encodings, line ends, blanks and continuations change nothing', async () => {
  const utf16 = Buffer.from(`\ufeff${SQUARE}`, 'utf16le');
  const spellings = [
    `\ufeff${SQUARE}`,
    utf16,
    Buffer.from(utf16).swap16(),
    SQUARE.replaceAll('\n', '\r\n'),
    SQUARE.replaceAll('\n', '\r'),
    SQUARE.replaceAll(' ', ' \t ').trimEnd(),
    SQUARE.replace('2//1 ', '2//1 \\\r\n').replace('v 2 2', 'v 2\\\n2'),
    SQUARE.replaceAll('0.5', '+5e-1 1 0.2 0.3').replace(/f .*/, 'f -4/1 -3/1 -2/1 -1/1 # the face'),
  ];
  for (const text of [SQUARE, ...spellings]) {
    const { positions, indices } = await load(text);
    assert.equal(
      [[...positions], [...indices]],
      [
        [0, 0, 0.5, 2, 0, 0.5, 2, 2, 0.5, 0, 2, 0.5],
        [0, 1, 2, 0, 2, 3],
      ],
    );
  }
});

test('numbers are read exactly, across the blocks of a large file', async () => {
  const random = randomOf(1);
  const words = Array.from({ length: 9 * 30_000 }, () => (random(-1, 1) * 10 ** random(-3, 7)).toFixed(random(0, 13)));
  const { positions } = await load(objOf(words).replaceAll('\n', '\r\n'));
  assert.is(
    words.findIndex((word, i) => Number(word) !== positions[i]),
    -1,
  );
});

test('a concave face keeps its area and the side that it faces', async () => {
  const outline = [
    [0, 0],
    [3, 0],
    [3, 3],
    [2, 3],
    [2, 1],
    [1, 1],
    [1, 3],
    [0, 3],
  ];
  for (const [corners, area] of [
    [outline, 7],
    [outline.toReversed(), -7],
  ]) {
    const { positions: p, indices } = await load(
      `${corners.map(([x, y]) => `v ${x} ${y} 0\n`).join('')}f 1 2 3 4 5 6 7 8`,
    );
    const areas = Array.from({ length: indices.length / 3 }, (_, t) => {
      const [a, b, c] = [...indices.subarray(3 * t, 3 * t + 3)].map((vertex) => 3 * vertex);
      return ((p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a])) / 2;
    });
    assert.ok(areas.every((each) => each * area >= 0));
    near(
      areas.reduce((sum, each) => sum + each),
      area,
      1e-9,
    );
  }
});

test('a Y-up file is recognized and turned, unless the option says otherwise', async () => {
  const upright = clutter(1);
  const text = objOf(upright.map((_, i) => [upright[i], upright[i + 1], -upright[i - 1]][i % 3]));
  const scene = await load(text, 'auto');
  assert.ok(scene.up === 'y' && upright.every((value, i) => value === scene.positions[i]));
  assert.equal([(await load(text, 'z')).up, (await load(objOf(upright), 'auto')).up], ['z', 'z']);
});

test('several files make one scene', async () => {
  const { positions, indices } = await loadScene(
    [scratch('a.obj', SQUARE), scratch('b.obj', objOf(box([7, 8], [0, 1], [0, 1])))],
    { up: 'z' },
  );
  assert.is(indices.length, 3 * 14);
  assert.ok(indices.subarray(6).every((vertex) => positions[3 * vertex] >= 7));
});

test('a bad file is named, with the line and a remedy', async () => {
  await fails(
    () => load(SQUARE.replace('v 2 0', 'v 2 NaN')),
    'bad-scene',
    /scene\.OBJ: line 4: expected y and found "NaN"/,
  );
  await fails(() => load(SQUARE.replaceAll('0.5', '0,5')), 'bad-scene', /line 3: .*decimals with a point/);
  await fails(() => load(SQUARE.replace('4//1', '5')), 'bad-scene', /line 8: a face uses vertex 5, but 4/);
  await fails(() => load(SQUARE.slice(0, -11)), 'bad-scene', /line 8: a face has 2 corners/);
  await fails(() => load(''), 'bad-scene', /holds no faces/);
  await fails(() => loadScene(scratch('scene.abcd', SQUARE)), 'bad-scene', /give one of \.obj/);
});

test.run();
