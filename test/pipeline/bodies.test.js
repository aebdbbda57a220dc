// Bodies that are not one soft prism, against the exact geometry of `verify`, which shares nothing with the build.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { NavMesh, verify } from '../../host/index.ts';
import { build, fails, pose, sameBytes, take } from '../helpers/mesh.js';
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
      const path = extremePoses(mesh, random, 150).map((one) => ({ ...one, link: 'jump' }));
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
      for (const one of take(anywhere.randomPoses({ seed }), 100)) {
        const { collisions, unsupported, tilted } = await verify(larger, sceneOf(triangles), { path: [one] });
        if (collisions + unsupported + tilted) continue;
        fitting++;
        assert.ok(mesh.isValid(one), `seed ${seed}: ${JSON.stringify(one)}`);
      }
      assert.ok(fitting > 0, `seed ${seed}`);
    }
  });
}

/** In how many of four placements the robot gets from x = -2 to x = 2 and a height. */
async function crossings(robot, scene, rise = 0, count = 4) {
  let crossed = 0;
  for (const { triangles, pose: at } of placements(count)) {
    const mesh = await build(triangles(scene), { robot });
    crossed += Number(mesh.plan(at(-2, 0), at(2, 0, rise)).status === 'ok');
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

test('a tail that dips at the foot of a narrow ramp passes, though its top leans further back', async () => {
  const rise = 1.3 * Math.tan(15 * DEGREE);
  const lane = [-0.475, 0.475];
  const scene = [...floor([-3, -1.3], lane), ...ramp([-1.3, 0], lane, [0, rise]), ...floor([0, 3], lane, rise)];
  assert.is(await crossings('husky', scene, rise, 16), 16);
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

test('a rigid body is refused where it would touch, in poses that its cells and channels do not show', async () => {
  const whole = floor([-2, 3], LANE);
  const tall = { ...WHEELS, length: 0.7, width: 0.5, height: 1.6, wheelbase: 0.5, groundClearance: 0.1 };
  const long = { ...tall, length: undefined, width: undefined, footprint: rectangle([-0.2, 2.2], [-0.5, 0.5]), height: 1, wheelbase: 2, rearAxle: 0, maxStep: 0.08 }; // prettier-ignore
  const round = { ...WHEELS, radius: 1, height: 0.3, wheelbase: 1.6, groundClearance: 0.05 };
  const parts = [{ length: 0.8, width: 0.5, top: 0.4 }, { footprint: rectangle([-0.2, 0.2], [0, 0.8]), bottom: 0.4, top: 1 }]; // prettier-ignore
  const crouching = { ...WHEELS, parts, wheelbase: 0.6, groundClearance: 0.1, crouch: { height: 0.6, speed: 0.5 } };
  // prettier-ignore
  const cases = {
    'one axle on a plate': [tall, [...whole, ...box([-0.17, 0.33], LANE, [0, 0.03]), ...box([0.48, 0.6], LANE, [1.2, 2])], (share) => pose(0.1 * share, 0.05)],
    'a wheel that swings onto a kerb': [long, [...whole, ...box([-2, 3], [0.705, 1.5], [0, 0.08]), ...box([1.5, 2.5], LANE, [1.02, 2])], (share) => pose(0.05, 0.095, 0, 0.077 * share)],
    'wheels outside a round base': [round, [...ramp([-2, 0], LANE, [-0.32, 0]), ...floor([0, 3], LANE)], (share) => pose(-0.2, 0, -0.03, 6 * share)],
    'wheels under a body that can crouch': [crouching, [...whole, ...box([-2, 3], [-1.5, -0.1], [0, 0.03]), ...box([-1, 1], [0.5, 1], [0.3, 0.39])], (share) => pose(share - 0.5, 0.05)],
  };
  for (const [name, [robot, triangles, poseAt]] of Object.entries(cases)) {
    const mesh = await build(triangles, { robot });
    const poses = Array.from({ length: 10 }, (_, i) => poseAt((i + 0.5) / 10));
    const touches = await Promise.all(
      poses.map(async (one) => (await verify(mesh, sceneOf(triangles), { path: [one] })).collisions),
    );
    assert.ok(touches.some(Boolean), `${name} never touches`);
    assert.equal([name, poses.filter((one, i) => touches[i] && mesh.isPathValid([one]))], [name, []]);
  }
});

test('among points, a belly keeps off a stone that the wheels could climb', async () => {
  const ground = Array.from({ length: 150 * 100 }, (_, i) => [
    0.02 * (i % 150) - 1.5,
    0.02 * Math.floor(i / 150) - 1,
    0,
  ]);
  const stone = Array.from({ length: 4 * 4 * 5 }, (_, i) => [0.015 * (i & 3), 0.015 * ((i >> 2) & 3), 0.02 * (i >> 4)]);
  const scene = { positions: [], indices: [], cloud: { points: [...ground, ...stone].flat() } };
  const fitsWith = async (groundClearance) =>
    (await build(scene, { robot: { length: 0.8, width: 0.6, maxStep: 0.1, wheelbase: 0.6, groundClearance } })).isValid(
      pose(0, 0),
    );
  assert.equal([await fitsWith(0.15), await fitsWith(0.03)], [true, false]);
});

test('ground that is narrow throughout is on the mesh', async () => {
  for (const place of placements(6)) {
    const mesh = await build(place.triangles(floor([-0.85, 0.85], [-0.39, 0.39])));
    assert.is(mesh.plan(place.pose(-0.1, 0), place.pose(0.1, 0)).status, 'ok');
  }
});

test('a part that hangs below the ground clearance is an error', () => {
  const parts = [{ length: 1, width: 0.5, top: 0.5 }, { radius: 0.4, bottom: 0.05, top: 0.15 }]; // prettier-ignore
  return fails(
    () => build(floor([0, 1], [0, 1]), { robot: { parts, wheelbase: 0.8, groundClearance: 0.15 } }),
    'bad-robot',
    /groundClearance.*raised part/,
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
