import { encode } from 'fast-png';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadScene } from '../../host/index.ts';
import { exportFiles } from '../../host/io/exports/files.ts';
import { readScene } from '../../host/io/scenes/formats.ts';
import { scratch } from '../helpers/files.js';
import { build, fails, near, pose } from '../helpers/mesh.js';
import { randomOf } from '../helpers/scenes.js';

function mapOf(image, changes = {}) {
  scratch('map.image', image);
  const fields = {
    image: 'map.image',
    resolution: 1,
    origin: [0, 0, 0],
    negate: 0,
    occupied_thresh: 0.65,
    free_thresh: 0.196,
  };
  return scratch('map.yaml', JSON.stringify({ ...fields, ...changes }));
}

/** For an image of one row: the columns that have a floor. */
async function freeColumns(image, changes) {
  const { positions, indices } = await readScene(mapOf(image, changes));
  const columns = new Set();
  for (let at = 0; at < indices.length; at += 3) {
    const corners = [...indices.subarray(at, at + 3)];
    if (corners.some((corner) => positions[3 * corner + 2] > 0)) continue;
    const xs = corners.map((corner) => positions[3 * corner]);
    for (let x = Math.min(...xs); x < Math.max(...xs); x++) columns.add(x);
  }
  return [...columns].sort();
}

const GREYS = [254, 205, 0, 255];
const pgm = (width, greys) =>
  Buffer.from([...Buffer.from(`P5\n# a map\n${width} ${greys.length / width}\n255\n`), ...greys]);
const png = (channels, data, rest) => encode({ width: 4, height: 1, channels, data: Uint8Array.from(data), ...rest });

test('the floor covers each free cell once, and no other', async () => {
  const random = randomOf(1);
  for (const blockedShare of [0, 0.0005, 0.01, 0.3]) {
    const [width, height] = [Math.floor(random(70, 110)), Math.floor(random(70, 110))];
    const free = Array.from({ length: width * height }, () => Number(random() >= blockedShare));
    const greys = free.map((isFree) => 254 * isFree);
    const { positions, indices } = await readScene(mapOf(pgm(width, greys)));
    const covered = free.map(() => 0);
    // Each triangle is half of the box around it.
    for (let at = 0; at < indices.length; at += 3) {
      const corners = [...indices.subarray(at, at + 3)];
      const [xs, ys, zs] = [0, 1, 2].map((axis) => corners.map((corner) => positions[3 * corner + axis]));
      if (zs.some((z) => z > 0)) continue;
      for (let y = Math.min(...ys); y < Math.max(...ys); y++)
        for (let x = Math.min(...xs); x < Math.max(...xs); x++) covered[(height - 1 - y) * width + x] += 0.5;
    }
    assert.equal(covered, free);
  }
});

test('every kind of image gives the same free cells', async () => {
  const images = [
    pgm(4, GREYS),
    `P2 4 1 1000\n${GREYS.map((grey) => Math.floor((grey * 1000) / 255)).join(' ')}`,
    Buffer.from([...Buffer.from('P5 4 1 65535\n'), ...GREYS.flatMap((grey) => [grey, 0])]),
    png(1, GREYS),
    png(
      3,
      GREYS.flatMap((grey) => [grey, grey, grey]),
    ),
    png(
      4,
      GREYS.flatMap((grey) => [grey, grey, grey, 255]),
    ),
    png(2, [255, 255, 255, 0, 0, 255, 255, 255]),
    png(1, [3, 2, 1, 0], { palette: GREYS.toReversed().map((grey) => [grey, grey, grey]) }),
    png(1, [0b10010000], { depth: 1 }),
  ];
  for (const image of images) assert.equal(await freeColumns(image), [0, 3]);
});

test('the mode, negate and the thresholds decide what is free', async () => {
  const image = pgm(4, GREYS);
  assert.equal(await freeColumns(image, { negate: true }), [2]);
  assert.equal(await freeColumns(image, { mode: 'raw', negate: 1 }), [2]);
  assert.equal(await freeColumns(image, { mode: 'scale', free_thresh: 0.1 }), [0, 3]);
  assert.equal(await freeColumns(image, { free_thresh: 0.25 }), [0, 1, 3]);
  assert.match((await readScene(mapOf(image, { free_thresh: 0.25 }))).notes[0], /grey pixels count as free/);
});

test('a turned map has ground on its free cells alone, and builds again once exported', async () => {
  // Two rooms 3 m square, with a wall and unknown space between them. The top right corner is occupied.
  const row = [254, 254, 254, 0, 205, 205, 254, 254, 254];
  const file = mapOf(pgm(9, [...row.with(8, 0), ...row, ...row]), { origin: [10, 20, Math.PI / 2] });
  const mesh = await build(await loadScene(file));
  const fitsAt = (column, y) => mesh.isValid(pose(10 - y, 20 + column));
  assert.equal([fitsAt(1.5, 1.5), fitsAt(5, 1.5), fitsAt(8.4, 0.7), fitsAt(8.4, 2.3)], [true, false, true, false]);
  assert.is(mesh.summary.components, 2);

  const files = await exportFiles(mesh.graph, scratch('again.yaml'), {});
  for (const { file, contents } of files) scratch(file.split(/[\\/]/).at(-1), contents);
  near((await build(await loadScene(scratch('again.yaml')))).summary.area.total, mesh.summary.area.total, 1);
});

test('a map that cannot be read is refused with the cause', async () => {
  const image = pgm(4, GREYS);
  await fails(() => readScene(mapOf(image, { image: 'absent.pgm' })), 'file', /map\.yaml: .*absent\.pgm: no such file/);
  await fails(() => readScene(mapOf(image, { resolution: undefined })), 'bad-scene', /resolution is missing/);
  await fails(() => readScene(mapOf(image.subarray(0, -1))), 'bad-scene', /ends before/);
  await fails(() => readScene(mapOf(image), 'upload'), 'bad-scene', /an upload must hold all its data/);
});

test.run();
