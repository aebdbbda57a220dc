// Bodies that are not one soft prism, against the exact geometry of `verify`, which shares nothing with the build.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NavMesh, verify } from '../../host/index.ts';
import { build, sameBytes, take } from '../helpers/mesh.js';
import { box, floor, placement, placements, ramp, randomOf, rectangle, sceneOf } from '../helpers/scenes.js';

const DEGREE = Math.PI / 180;
const SEEDS = Array.from({ length: Number(process.env.SEEDS ?? 2) }, (_, i) => i + 1);
const WHEELS = { maxStep: 0.03, maxSlope: 15 * DEGREE, sidewaysSpeed: 0 };
const LANE = [-1.5, 1.5];

/** A base, a mast somewhere on it, and a load that overhangs on one side. */
function randomParts(random) {
  const [length, width, deck] = [random(0.5, 1), random(0.4, 0.6), random(0.2, 0.4)];
  const [mast, load] = [random(-0.2, 0.1), deck + random(0.1, 0.4)];
  return [
    { length, width, top: deck },
    { footprint: rectangle([mast, mast + 0.1], [-0.1, 0.1]), bottom: deck, top: random(0.9, 1.4) },
    { footprint: rectangle([-0.2, random(0.2, 0.7)], [-0.2, random(0.2, 0.6)]), bottom: load, top: load + 0.2 },
  ];
}

function randomChassis(random, parts) {
  return { wheelbase: parts[0].length * random(0.5, 0.9), groundClearance: random(0.03, 0.07) };
}

/** Level ground, a ramp and a landing, with posts, shelves, beams and stones on them. */
function randomSite(random, slope) {
  const top = 1.2 * Math.tan(slope);
  const kinds = [
    () => box([0, 0.05], [0, 0.05], [-1, random(0.3, 1)]),
    () => box([0, random(0.2, 0.8)], [0, 0.2], [random(0.25, 0.9), 2]),
    () => box([0, 0.1], [0, random(0.5, 1.5)], [random(0.9, 1.5), 2]),
    () => box([0, random(0.04, 0.5)], [0, random(0.04, 0.5)], [-1, random(0.01, 0.03)]),
  ];
  const things = Array.from({ length: 8 }, (_, i) => {
    const x = random(-2.5, 2);
    const z = top * Math.min(Math.max(x / 1.2 + 1, 0), 1);
    return placement(random(0, 7), [x, random(...LANE), z]).triangles(kinds[i % kinds.length]());
  });
  const ground = [...floor([-3, -1.2], LANE), ...ramp([-1.2, 0], LANE, [0, top]), ...floor([0, 2.5], LANE, top)];
  return placement(random(0, 7), [random(), random(), random()]).triangles([...ground, ...things.flat()]);
}

/** Poses at the corners of polygons and the ends of their yaws, where a fault would be. */
function extremePoses(mesh, random, count) {
  const polygons = [...mesh.polygons()];
  const width = (2 * Math.PI) / mesh.settings.channels;
  const pick = (list) => list[Math.floor(random(0, list.length))];
  return Array.from({ length: count }, () => {
    const { corners, channels, yaws } = pick(polygons);
    const ends = yaws?.flat() ?? channels.flatMap((k) => [k - 0.5, k + 0.5]).map((k) => k * width);
    const [x, y, z] = pick(corners);
    return { x, y, z, yaw: pick(ends) };
  });
}

for (const isRigid of [false, true]) {
  test(`no part of a ${isRigid ? 'rigid' : 'soft'} body touches anything on its mesh`, async () => {
    for (const seed of SEEDS) {
      const random = randomOf(seed);
      const parts = randomParts(random);
      const robot = { ...WHEELS, parts, ...(isRigid && randomChassis(random, parts)) };
      const triangles = randomSite(random, random(3, 14) * DEGREE);
      const mesh = await build(triangles, { robot });
      assert.ok(mesh.summary.area.total > 2, `seed ${seed}`);
      const path = extremePoses(mesh, random, 150).map((pose) => ({ ...pose, link: 'jump' }));
      const { poses, collisions, unsupported, tilted } = await verify(mesh, sceneOf(triangles), { path });
      assert.equal([seed, poses >= 150, collisions, unsupported, tilted], [seed, true, 0, 0, 0]);
    }
  });

  test(`a ${isRigid ? 'rigid' : 'soft'} body is on its mesh wherever a slightly larger one fits`, async () => {
    for (const seed of SEEDS) {
      const random = randomOf(100 + seed);
      const parts = randomParts(random);
      const chassis = isRigid && randomChassis(random, parts);
      const triangles = randomSite(random, random(3, 14) * DEGREE);
      const mesh = await build(triangles, { robot: { ...WHEELS, parts, ...chassis } });
      // A whole cell and channel take up to 0.14 m and 0.11 m. Steps, the belly and other heights get some to spare too.
      const grown = parts.map((part) => ({
        ...part,
        footprint_padding: 0.25,
        bottom: Math.max((part.bottom ?? 0) - 0.06, 0),
        top: part.top + 0.06,
      }));
      const lower = chassis && { ...chassis, groundClearance: chassis.groundClearance - 0.02, track: parts[0].width };
      const larger = await build(floor([0, 1], [0, 1]), {
        robot: { ...WHEELS, maxStep: 0.01, parts: grown, ...lower },
      });
      const anywhere = await build(triangles, { robot: { ...WHEELS, radius: 0.2, height: 0.2 } });
      let fitting = 0;
      for (const pose of take(anywhere.randomPoses({ seed }), 100)) {
        const { collisions, unsupported, tilted } = await verify(larger, sceneOf(triangles), { path: [pose] });
        if (collisions + unsupported + tilted) continue;
        fitting++;
        assert.ok(mesh.isValid(pose), `seed ${seed}: ${JSON.stringify(pose)}`);
      }
      assert.ok(fitting > 0, `seed ${seed}`);
    }
  });
}

/** In how many of four placements the robot gets from x = -2 to x = 2 and a height. */
async function crossings(robot, scene, rise = 0) {
  let crossed = 0;
  for (const { triangles, pose } of placements(4)) {
    const mesh = await build(triangles(scene), { robot });
    crossed += Number(mesh.plan(pose(-2, 0), pose(2, 0, rise)).status === 'ok');
  }
  return crossed;
}

test('a chassis crosses a crest that its belly clears, and no other', async () => {
  // A crest rises under the belly by a quarter of the wheelbase times its slope.
  const rise = 1.2 * Math.tan(10 * DEGREE);
  const lane = [-0.42, 0.42];
  const crest = [...floor([-3, -1.2], lane), ...ramp([-1.2, 0], lane, [0, rise]), ...floor([0, 3], lane, rise)];
  const chassis = { ...WHEELS, length: 1.2, width: 0.6, height: 0.4, wheelbase: 1 };
  const over = (spare) => crossings({ ...chassis, groundClearance: rise / 1.2 / 4 + spare }, crest, rise);
  assert.equal([await over(0.02), await over(-0.01)], [4, 0]);
});

test('a load passes over crates with no floor under them, and over a drop', async () => {
  const parts = [{ length: 0.8, width: 0.5, top: 0.8 }, { length: 0.8, width: 1.3, bottom: 0.8, top: 1.2 }]; // prettier-ignore
  const beside = (height) => [...floor([-3, 3], [-0.35, 0.35]), ...box([-0.3, 0.3], [0.35, 1], [0, height])];
  assert.equal(
    [await crossings({ ...WHEELS, parts }, beside(0.79)), await crossings({ ...WHEELS, parts }, beside(0.81))],
    [4, 0],
  );
});

test('low forks do not pass over a kerb that is higher than they are', async () => {
  const parts = [{ length: 1, width: 0.5, top: 0.8 }, { length: 1, width: 1.1, bottom: 0.05, top: 0.1 }]; // prettier-ignore
  const robot = { maxStep: 0.02, maxSlope: 30 * DEGREE, sidewaysSpeed: 0, parts };
  const between = (height) => [
    ...floor([-3, 3], LANE),
    ...[-1.5, 0.42].flatMap((y) => box([-1, 1], [y, y + 1.08], [0, height])),
  ];
  assert.equal([await crossings(robot, between(0.015)), await crossings(robot, between(0.07))], [4, 0]);
});

test('a rigid body with parts gets the same mesh in many batches, and keeps off a crest by the plain method too', async () => {
  const random = randomOf(7);
  const parts = randomParts(random);
  const triangles = randomSite(random, 12 * DEGREE);
  const whole = await build(triangles, { robot: { ...WHEELS, parts, ...randomChassis(random, parts) } });
  const halves = [[-9, 0], [0, 9]].map(([west, east]) => ({ min: [west, -9, -9], max: [east, 9, 9] })); // prettier-ignore
  sameBytes(
    NavMesh.merge(await Promise.all(halves.map((bounds) => build(triangles, { robot: whole.robot, bounds })))),
    whole,
  );

  const chassis = { ...WHEELS, length: 1.2, width: 0.6, wheelbase: 1, groundClearance: 0.02 };
  const plain = await build([...ramp([-3, 0], LANE, [-0.7, 0]), ...floor([0, 3], LANE)], {
    robot: chassis,
    method: 'plain',
  });
  assert.equal(
    [0, 1.5].map((x) => plain.isValid({ x, y: 0, z: 0, yaw: 0 })),
    [false, true],
  );
});

test('a robot that spreads as it crouches needs the room of both sets of parts', async () => {
  const crouch = { parts: [{ length: 0.8, width: 0.8, top: 0.5 }], speed: 0.5 };
  const robot = { length: 0.8, width: 0.4, height: 1, maxStep: 0.1, crouch };
  const tunnel = (half) => [
    ...floor([-3, 3], LANE),
    ...box([-0.2, 0.2], LANE, [0.6, 2]),
    ...[-1.5, half].flatMap((y) => box([-0.2, 0.2], [y, y + 1.5 - half], [0, 2])),
  ];
  assert.equal([await crossings(robot, tunnel(0.46)), await crossings(robot, tunnel(0.35))], [4, 0]);
});

test.run();
