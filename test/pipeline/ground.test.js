// Edges, gaps, steps and tilt against exact geometry, for robots and placements drawn at random.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { build, pose } from '../helpers/mesh.js';
import { box, floor, placements, ramp, randomOf, scannedFloor } from '../helpers/scenes.js';

const DEGREE = Math.PI / 180;
const LANE = [-0.8, 0.8];
const CART = { length: 0.8, width: 0.5, height: 0.4, maxStep: 0.02, maxGap: 0.03 };
const slab = (x, top = 0, y = LANE) => box(x, y, [-0.3, top]);

async function isCrossed(triangles, place, robot, endHeight = 0) {
  const mesh = await build(place.triangles(triangles), { robot });
  const ends = [place.pose(-1.2, 0), place.pose(1.2, 0, endHeight)];
  assert.ok(ends.every((end) => mesh.isValid(end)));
  return mesh.areConnected(...ends);
}

/** The corners of each polygon, at the ends of its channels. */
function* extremePoses(mesh) {
  const width = (2 * Math.PI) / mesh.settings.channels;
  for (const { corners, channels } of mesh.polygons())
    for (const [x, y, z] of corners)
      for (const channel of channels) for (const end of [-0.5, 0, 0.5]) yield pose(x, y, z, (channel + end) * width);
}

/** The inverse of a placement, for x, y and the yaw. */
function unplace(place, { x, y, yaw }) {
  const origin = place.pose(0, 0);
  const [cos, sin] = [Math.cos(origin.yaw), Math.sin(origin.yaw)];
  const [dx, dy] = [x - origin.x, y - origin.y];
  return { x: cos * dx + sin * dy, y: cos * dy - sin * dx, yaw: yaw - origin.yaw };
}

test('the footprint reaches at most a centimetre over the edge of a walkway, and uses a narrow one', async () => {
  const random = randomOf(1);
  for (const place of placements(10, 2)) {
    const half = random(0.36, 0.5);
    const robot = { ...CART, maxStep: random(0.02, 0.2), maxGap: random(0, 0.1) };
    const mesh = await build(place.triangles(slab([-2, 2], 0, [-half, half])), { robot });
    let overhang = -Infinity;
    for (const extreme of extremePoses(mesh)) {
      const { y, yaw } = unplace(place, extreme);
      const reach = (CART.length * Math.abs(Math.sin(yaw)) + CART.width * Math.abs(Math.cos(yaw))) / 2;
      overhang = Math.max(overhang, Math.abs(y) + reach - half);
    }
    assert.ok(overhang > -0.02 && overhang <= 0.01, `${overhang} m over a walkway of ${2 * half} m`);
    assert.is(mesh.plan(place.pose(-1.3, 0), place.pose(1.3, 0)).status, 'ok');
  }
});

test('a gap is crossed up to maxGap, and refused from two centimetres more', async () => {
  const random = randomOf(3);
  for (const place of placements(12, 4)) {
    const robot = { ...CART, maxStep: random(0.02, 0.2), maxGap: random(0, 0.3) };
    const gap = (width) => [...slab([-2, -width / 2]), ...slab([width / 2, 2])];
    assert.ok(await isCrossed(gap(Math.max(robot.maxGap - 0.012, 0)), place, robot), `${robot.maxGap}`);
    assert.not(await isCrossed(gap(robot.maxGap + 0.02), place, robot), `${robot.maxGap}`);
  }
});

test('a step, up or down, and a thin sill are crossed up to maxStep, and refused from a centimetre more', async () => {
  const random = randomOf(5);
  for (const place of placements(12, 6)) {
    const robot = { ...CART, maxStep: random(0.005, 0.12) };
    const sign = random() < 0.5 ? -1 : 1;
    const depth = random(0.002, 0.05);
    for (const [extra, isPassable] of [
      [0, true],
      [0.01, false],
    ]) {
      const rise = robot.maxStep + extra;
      const step = [...slab([-2, 0]), ...slab([0, 2], sign * rise)];
      const sill = [...slab([-2, 2]), ...slab([0, depth], rise)];
      assert.is(await isCrossed(step, place, robot, sign * rise), isPassable, `a step of ${sign * rise}`);
      assert.is(await isCrossed(sill, place, robot), isPassable, `a sill of ${rise} by ${depth}`);
    }
  }
});

test('on a bank, the channels are those whose roll is within the limit', async () => {
  const random = randomOf(7);
  for (const place of placements(8, 8)) {
    const incline = random(5, 28) * DEGREE;
    const maxRoll = random(4, 20) * DEGREE;
    const bank = ramp(
      [-1.5, 1.5],
      [-1.5, 1.5],
      [-1.5, 1.5].map((x) => x * Math.tan(incline)),
    );
    const mesh = await build(place.triangles(bank), { robot: { ...CART, maxRoll } });
    const rollAt = (yaw) => Math.atan(Math.tan(incline) * Math.abs(Math.sin(yaw)));
    for (const extreme of extremePoses(mesh)) assert.ok(rollAt(unplace(place, extreme).yaw) <= maxRoll + DEGREE);
    for (let yaw = 0; yaw < 2 * Math.PI; yaw += 0.05) {
      const fitsWholeChannel = [-9, 0, 9].every((off) => rollAt(yaw + off * DEGREE) < maxRoll - 2 * DEGREE);
      if (fitsWholeChannel) assert.ok(mesh.isValid(place.pose(0, 0, 0, yaw)), `${yaw} on ${incline}`);
    }
  }
});

test('stairs are climbed if their pitch is a little under maxIncline, and refused if it is over', async () => {
  const random = randomOf(9);
  for (const place of placements(6, 10)) {
    const rise = random(0.14, 0.22);
    const tread = random(0.18, 0.3);
    const pitch = Math.atan2(rise, tread);
    const treads = [0, 1, 2, 3, 4, 5, 6].flatMap((i) => slab([(i - 3) * tread, 3], (i + 1) * rise));
    const isClimbed = async (maxIncline) => {
      const mesh = await build(place.triangles([...slab([-3, 3]), ...treads]), {
        robot: { length: 0.93, width: 0.53, maxIncline },
      });
      return mesh.areConnected(place.pose(-2, 0), place.pose(2, 0, 7 * rise));
    };
    assert.equal(
      [await isClimbed(pitch + 4 * DEGREE), await isClimbed(pitch - 2 * DEGREE)],
      [true, false],
      `${pitch / DEGREE}`,
    );
  }
});

test('a pinhole in a scan is assumed ground, but neither a larger hole nor a small one in a model is', async () => {
  const fitsOver = async (triangles) => (await build(triangles)).probe(pose(2, 2)).assumed?.length;
  const holeOf = (half) => (x, y) => Math.max(Math.abs(x - 2), Math.abs(y - 2)) < half;
  assert.ok(await fitsOver(scannedFloor(1, holeOf(0.08), { pitch: 0.04 })));
  assert.not(await fitsOver(scannedFloor(1, holeOf(0.16), { pitch: 0.04 })));
  const sides = [
    [0, 1.92],
    [2.08, 4],
  ];
  assert.not(await fitsOver(sides.flatMap((side) => [...floor(side, [0, 4]), ...floor([1.92, 2.08], side)])));
});

test.run();
