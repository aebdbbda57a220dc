import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { separation } from '../../host/base/polygon-distance.ts';
import { rotate } from '../../host/base/polygon.ts';
import { channelPeriod, circle, rectangle } from '../../host/robot/footprint.ts';
import { SWEEP_TOLERANCE, sweptMask } from '../../host/robot/masks.ts';
import { L_SHAPE, randomOf } from '../helpers/scenes.js';

const GRID = { pitch: 0.1, halfSide: 0.05, radius: 8 };
const SHAPES = [
  rectangle(0.93, 0.53),
  circle(0.34),
  { outline: L_SHAPE.footprint, padding: 0 },
  { outline: L_SHAPE.footprint, padding: 0.07 },
];

/** By brute force: for each square, its least distance from the footprint at any of the yaws. */
function gaps({ outline, padding }, yaws) {
  const turned = yaws.map((yaw) => rotate(outline, yaw));
  return Array.from({ length: 17 * 17 }, (_, i) => {
    const [x, y] = [((i % 17) - 8) * 0.1, (Math.floor(i / 17) - 8) * 0.1];
    const square = rectangle(0.1, 0.1).outline.map((corner) => [x + corner[0], y + corner[1]]);
    return Math.min(...turned.map((corners) => separation(corners, square).distance)) - padding;
  });
}

function compare(mask, distances, tolerance) {
  distances.forEach((distance, i) => {
    if (distance <= 0) assert.is(mask[i], 1, `square ${i} is touched and missing`);
    if (distance > tolerance) assert.is(mask[i], 0, `square ${i} is ${distance} m away and present`);
  });
}

test('an isolated mask holds the squares that the footprint touches', () => {
  const random = randomOf(1);
  for (const shape of SHAPES) {
    for (const yaw of [random(0, 7), random(0, 7), random(0, 7)])
      compare(sweptMask(shape, yaw, 0, GRID), gaps(shape, [yaw]), 1e-9);
  }
});

test('a swept mask holds the squares touched at any yaw of its channel, for any channel count', () => {
  const random = randomOf(2);
  for (const shape of SHAPES) {
    for (const channels of [8, 40, 72]) {
      const width = (2 * Math.PI) / channels;
      const yaw = Math.floor(random(0, channels)) * width;
      const yaws = Array.from({ length: 41 }, (_, i) => yaw + width * (i / 40 - 0.5));
      compare(sweptMask(shape, yaw, width, GRID), gaps(shape, yaws), 2 * SWEEP_TOLERANCE + (0.6 * width) / 80);
    }
  }
});

test('a 0.93 × 0.53 m robot facing along x covers 11 × 7 cells', () => {
  const cells = [...sweptMask(SHAPES[0], 0, Math.PI / 20, GRID).keys()].filter(
    (i) => sweptMask(SHAPES[0], 0, Math.PI / 20, GRID)[i],
  );
  assert.equal([new Set(cells.map((i) => i % 17)).size, new Set(cells.map((i) => Math.floor(i / 17))).size], [11, 7]);
});

test('symmetry is used only where it holds', () => {
  assert.equal(
    [rectangle(1, 0.5), rectangle(1, 1), circle(1), SHAPES[2]].map((shape) => channelPeriod(shape, 40)),
    [20, 10, 1, 40],
  );
  assert.is(channelPeriod(rectangle(1, 0.5), 9), 9);
});

test.run();
