import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { contains } from '../../host/base/polygon.ts';
import { readKeepOutMask, readSpeedMask } from '../../host/io/scenes/nav2/masks.ts';
import { readLinks, readZones } from '../../host/io/zones-and-links.ts';
import { scratch } from '../helpers/files.js';
import { fails, pose } from '../helpers/mesh.js';
import { rectangle } from '../helpers/scenes.js';

const json = (value) => scratch('list.json', JSON.stringify(value));
const LIFT = { id: 'lift', from: pose(0, 0), to: pose(0, 0, 4, Math.PI), time: 30, oneWay: false };
const WET = { id: 'wet', outline: rectangle([0, 2], [0, 1]), speed: 0 };

test("a link's ends are poses in any form, in JSON or YAML", async () => {
  const yaml = 'links:\n- id: lift\n  from: [0, 0, 0, 0]\n  to: {x: 0, y: 0, z: 4, theta: 180deg}\n  time: 30\n';
  assert.equal(await readLinks(scratch('links.yaml', yaml)), [LIFT]);
  assert.equal(await readLinks(json([{ ...LIFT, id: 2, from: '0,0,0,0', oneWay: null }])), [{ ...LIFT, id: '2' }]);
});

test("a zone's corners are pairs or objects, and null is not set", async () => {
  const outline = WET.outline.map(([x, y]) => ({ x, y }));
  assert.equal(await readZones(json({ zones: [{ ...WET, outline, top: null }] })), [WET]);
});

test('a fault is named with its file, its item and a remedy', async () => {
  for (const [read, value, pattern] of [
    [readLinks, [LIFT, { ...LIFT, to: [0, 0, 4] }], /list\.json: links\[1\] \("lift"\): to has no yaw; give/],
    [readLinks, [{ ...LIFT, oneway: true }], /unknown key "oneway"; the keys are/],
    [readLinks, LIFT, /give an array such as/],
    [readZones, [{ ...WET, speed: 50 }], /zones\[0\] \("wet"\): speed is 50; give a number from 0 to 1/],
    [readZones, [WET.outline], /zones\[0\]: it is .*give an object/],
    [readZones, { image: 'mask.pgm' }, /give it to --keep-out-mask/],
  ])
    await fails(() => read(json(value)), 'bad-setting', pattern);
});

/** Pixels of 0.5 m, in rows from the top, whose bottom left corner is at (10, 20). */
function maskOf(rows, mode, thresholds, yaw = 0) {
  scratch('mask.pgm', `P2 ${rows[0].length} ${rows.length} 255\n${rows.flat().join(' ')}\n`);
  const fields = { image: 'mask.pgm', mode, resolution: 0.5, origin: [10, 20, yaw], negate: 0 };
  return scratch(
    'mask.yaml',
    JSON.stringify({ ...fields, free_thresh: thresholds[0], occupied_thresh: thresholds[1] }),
  );
}

/** The speeds of the zones over the middle of each pixel, in the image's order. */
function speedsOver(rows, { zones }) {
  const at = (x, y) => zones.filter(({ outline }) => contains(outline, x, y)).map(({ speed }) => speed);
  return rows.flatMap((row, i) => row.map((_, j) => at(10.25 + j / 2, 19.75 + (rows.length - i) / 2).join()));
}

const GREYS = [
  [255, 153, 0],
  [255, 51, 0],
];

test('only the occupied pixels of a keep-out mask forbid, and the mask turns about its origin', async () => {
  const scaled = await readKeepOutMask(maskOf(GREYS, 'scale', [0, 1]));
  assert.equal(speedsOver(GREYS, scaled), ['', '', '0', '', '', '0']);
  assert.match(scaled.notes[0], /^2 pixels are partly occupied/);
  const trinary = await readKeepOutMask(maskOf(GREYS, 'trinary', [0.25, 0.65]));
  assert.equal([speedsOver(GREYS, trinary), trinary.notes], [['', '', '0', '', '0', '0'], []]);
  const [{ outline }] = (await readKeepOutMask(maskOf([[255, 0]], 'trinary', [0.25, 0.65], Math.PI / 2))).zones;
  assert.ok(contains(outline, 9.75, 20.75));
});

test("a speed mask's limit is base plus multiplier times value, and white or a limit of 0 is none", async () => {
  const file = maskOf(GREYS, 'scale', [0, 1]);
  const percent = await readSpeedMask(file, { base: 100, multiplier: -1, fullSpeed: 100 });
  assert.equal(speedsOver(GREYS, percent), ['', '0.6', '', '', '0.2', '']);
  assert.match(percent.notes[0], /^2 pixels come to a speed of 0/);
  const absolute = await readSpeedMask(file, { base: 0, multiplier: 0.01, fullSpeed: 0.8 });
  assert.equal(speedsOver(GREYS, absolute), ['', '0.5', '', '', '', '']);
});

test.run();
