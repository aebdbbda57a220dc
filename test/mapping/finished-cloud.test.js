import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { explain, loadScene, verify } from '../../host/index.ts';
import { objOf, pcdOf, scratch, se2nav } from '../helpers/files.js';
import { build, fails, near, pose, sameBytes } from '../helpers/mesh.js';
import { fitOf, lane, loadPoints, scan, wall, wallsAround } from '../helpers/points.js';
import { box, floor, placements, randomOf } from '../helpers/scenes.js';

const SIDE = [0, 5];
const FLOOR = floor(SIDE, SIDE);
const ROOM = [...FLOOR, ...floor(SIDE, SIDE, 2.6), ...wallsAround(SIDE, SIDE, [0, 2.6])];
const fitsAt = (mesh, ...place) => mesh.isValid(pose(...place));

async function buildPoints(points, loadOptions, buildOptions) {
  const scene = await loadPoints(points, loadOptions);
  let report;
  const mesh = await build(scene, { ...buildOptions, onCloud: (found) => (report = found) });
  return { scene, mesh, report };
}

/** The statuses of a way from x = -2 to 2, at a few placements. */
async function crossings(triangles, endHeight, robot, sampling) {
  const statuses = new Set();
  for (const [seed, place] of placements(3).entries()) {
    const { mesh } = await buildPoints(scan(place.triangles(triangles), { ...sampling, seed }), {}, { robot });
    statuses.add(mesh.plan(place.pose(-2, 0), place.pose(2, 0, endHeight)).status);
  }
  return [...statuses];
}

// prettier-ignore
const HUSKY_LANES = {
  'passes a flat floor': ['ok', [3, 0]],
  'climbs a ramp': ['ok', [-1, 0], [1, 0.4], [3, 0.4]],
  'stops at a kerb': ['unreachable', [0, 0], [0, 0.22], [3, 0.22]],
  'stops at a drop': ['unreachable', [0, 0], [0, -0.6], [3, -0.6]],
  'stops at a trench': ['unreachable', [0, 0], [0, -0.4], [0.6, -0.4], [0.6, 0], [3, 0]],
  'stops at a low barrier': ['unreachable', [0, 0], [0, 0.35], [0.1, 0.35], [0.1, 0], [3, 0]],
};

for (const [name, [status, ...corners]] of Object.entries(HUSKY_LANES)) {
  test(`a Husky ${name}, in dense, noisy and sparse points`, async () => {
    for (const sampling of [{}, { noise: 0.03 }, { spacing: 0.18 }]) {
      const found = await crossings(lane([-3, 0], ...corners), corners.at(-1)[1], 'husky', sampling);
      assert.equal(found, [status === 'ok' && sampling.spacing ? 'unconfirmed' : status], JSON.stringify(sampling));
    }
  });
}

test('a narrow gap without points in a dense floor is assumed, and one of a metre is a hole', async () => {
  const across = (width) => crossings([...lane([-3, 0], [0, 0]), ...lane([width, 0], [3, 0])], 0, 'husky', {});
  assert.equal([await across(0.4), await across(1)], [['unconfirmed'], ['unreachable']]);
});

test('a floor that was mapped twice is one floor for a Husky, and a real step as high is a step', async () => {
  const across = (rise, ...triangles) => crossings(triangles.flat(), rise, 'husky', {});
  const doubled = (rise) => across(rise, lane([-3, 0], [1, 0]), lane([-1, rise], [3, rise]));
  assert.equal([await doubled(0.08), await doubled(0.12)], [['ok'], ['unconfirmed']]);
  assert.equal(await across(0.12, lane([-3, 0], [0, 0], [0, 0.12], [3, 0.12])), ['unreachable']);
});

test('the outliers of a thinned floor make no hole in it, and the way over a high one is assumed', async () => {
  const points = [...scan(FLOOR, { spacing: 0.1 }), 1.52, 1.52, -0.11, 3.52, 3.52, 0.12];
  const { mesh } = await buildPoints(points, {}, { robot: 'husky' });
  near(mesh.probe(pose(1.52, 1.52)).z, 0, 0.02);
  assert.is(fitOf(mesh, pose(3.52, 3.52)), 'assumed');
});

test('ANYmal climbs noisy stairs', async () => {
  const steps = [0, 1, 2, 3, 4].flatMap((i) => [i, i + 1].map((level) => [0.3 * i - 0.8, 0.16 * level]));
  assert.equal(await crossings(lane([-3, 0], ...steps, [3, 0.8]), 0.8, 'anymal', { noise: 0.025 }), ['ok']);
});

test('clean stairs are climbed wherever their risers fall among the columns, and a bank as steep is not', async () => {
  const status = async (corners, noise) => {
    const { mesh } = await buildPoints(scan(lane([-3, 0], ...corners, [3, 0.9]), { noise }));
    return mesh.plan(pose(-2, 0), pose(2, 0, 0.9)).status;
  };
  for (const foot of [-0.8, -0.78, -0.75]) {
    const steps = [0, 1, 2, 3, 4].flatMap((i) => [i, i + 1].map((level) => [foot + 0.27 * i, 0.18 * level]));
    assert.is(await status(steps, 0.002), 'ok', `${foot}`);
  }
  const bank = [0, 1].map((share) => [1.3 * share - 0.8, 0.9 * share]);
  for (const noise of [0.002, 0.015]) assert.is(await status(bank, noise), 'unreachable', `${noise}`);
});

test('noise does not close a door, nor open one that is too narrow', async () => {
  // ANYmal is 0.53 m wide. The points of these walls reach 6 cm and more into the door.
  const door = (width) => [
    ...lane([-3, 0], [3, 0]),
    ...[-1, 1].flatMap((side) => wallsAround([-0.4, 0.4], [(side * width) / 2, 1.2 * side], [0, 1.2])),
  ];
  assert.equal(await crossings(door(0.76), 0, 'anymal', { noise: 0.025 }), ['ok']);
  assert.equal(await crossings(door(0.5), 0, 'anymal', { noise: 0.025 }), ['unreachable']);
});

test('a pole and a wire that are one point thick stay in the way', async () => {
  const pole = Array.from({ length: 10 }, (_, i) => [1, 1, 0.1 * i]).flat();
  const wire = Array.from({ length: 25 }, (_, i) => [3.5, 0.2 * i, 0.6]).flat();
  const { mesh } = await buildPoints([...scan(FLOOR), ...pole, ...wire]);
  assert.equal([fitsAt(mesh, 1, 1), fitsAt(mesh, 3.5, 2.5), fitsAt(mesh, 2, 3)], [false, false, true]);
});

test('points at random leave no holes in the assumed floor, and a real hole is not confirmed', async () => {
  const random = randomOf(2);
  const scattered = Array.from({ length: 64 * 100 }, () => [random(0, 8), random(0, 8), random(-0.01, 0.01)]);
  const { mesh } = await buildPoints(scattered.filter(([x, y]) => Math.hypot(x - 6, y - 6) > 0.5).flat());
  const spots = Array.from({ length: 200 }, () => [random(1, 4.5), random(1, 7)]);
  assert.ok(spots.every((spot) => mesh.probe(pose(...spot)).z !== null));
  assert.not(fitsAt(mesh, 6, 6));
});

test('a gap in dense points is confirmed up to maxGap, and assumed from twice that', async () => {
  const across = (gap) => crossings([...lane([-3, 0], [0, 0]), ...lane([gap, 0], [3, 0])], 0, 'go2', { noise: 0.005 });
  assert.equal([await across(0.07), await across(0.2), await across(1.3)], [['ok'], ['unconfirmed'], ['unreachable']]);
});

test('no confirmed footprint hangs over an edge by more than a spot and the noise', async () => {
  for (const [seed, place] of placements(4).entries()) {
    const { mesh } = await buildPoints(scan(place.triangles(lane([-3, 0], [0, 0])), { seed }), {}, { robot: 'go2' });
    const overhangs = [-0.15, 0.05].map((metres) => mesh.isValid(place.pose(metres - 0.35, 0)));
    assert.equal(overhangs, [true, false]);
  }
});

test('for a robot with a small step, a low step blocks, a thin sill is never confirmed, and a slope that could hide one is assumed', async () => {
  const robot = { length: 0.6, width: 0.4, height: 0.5, maxStep: 0.03 };
  const status = (...corners) => crossings(lane([-3, 0], ...corners), corners.at(-1)[1], robot, { noise: 0.003 });
  assert.equal(await status([-1, 0], [1, 0.1], [3, 0.1]), ['ok']);
  assert.equal(await status([0, 0], [0, 0.07], [3, 0.07]), ['unreachable']);
  assert.not((await status([0, 0], [0, 0.08], [0.02, 0.08], [0.02, 0], [3, 0])).includes('ok'));
  assert.equal(await status([-1, 0], [1, 0.7], [3, 0.7]), ['unconfirmed']);
});

test('the summary has the area where the spacing could hide a gap', async () => {
  const dense = await buildPoints(scan(FLOOR), {}, { robot: 'husky' });
  const sparse = await buildPoints(scan(FLOOR, { spacing: 0.3 }), {}, { robot: 'husky' });
  near(dense.report.groundArea, 25, 1.5);
  assert.ok(dense.mesh.summary.area.assumed < 1 && dense.mesh.summary.area.total > 16);
  assert.ok(
    sparse.mesh.summary.area.assumed > 12 && sparse.mesh.summary.area.assumed === sparse.mesh.summary.area.total,
  );
});

test('a sparse deck is filled over its underside', async () => {
  const top = scan(floor(SIDE, SIDE, 0.3), { spacing: 0.25 });
  const { mesh } = await buildPoints([...scan(FLOOR, { spacing: 0.1 }), ...top]);
  assert.is(mesh.plan(pose(1, 1, 0.3), pose(4, 4, 0.3)).status, 'unconfirmed');
});

test('a ceiling is not ground', async () => {
  const { mesh, report } = await buildPoints(scan(ROOM));
  assert.equal([fitsAt(mesh, 2.5, 2.5), fitsAt(mesh, 2.5, 2.5, 2.6)], [true, false]);
  near(report.ceilingArea, 25, 4);
});

test('a ceiling is not ground, though the walls of the next storey are seen through a stairwell', async () => {
  const upstairs = [
    ...wall([0, 0], [5, 0], [2.9, 4.5]),
    ...wall([0, 0], [0, 5], [2.9, 4.5]),
    ...wall([5, 0], [5, 5], [2.9, 4.5]),
  ];
  const { mesh } = await buildPoints(scan([...ROOM, ...upstairs]));
  assert.equal([fitsAt(mesh, 2.5, 2.5), fitsAt(mesh, 2.5, 2.5, 2.6)], [true, false]);
});

test('a ceiling is not ground, though stairs lead up to it', async () => {
  const steps = Array.from({ length: 12 }, (_, i) =>
    floor([5 + 0.3 * (11 - i), 5.3 + 0.3 * (11 - i)], [1, 3], 0.2 * (i + 1)),
  );
  const points = scan([...ROOM, ...floor([5, 11], SIDE), ...steps.flat()]);
  const walk = scratch('under.txt', [1, 2, 3, 4].map((x) => `${x} ${x} 2 0.6 0 0 0 1`).join('\n'));
  for (const trajectory of [undefined, walk]) {
    const { mesh } = await buildPoints(points, { trajectory });
    assert.equal([fitsAt(mesh, 2.5, 2.5), fitsAt(mesh, 7, 2, 1.2), fitsAt(mesh, 2.5, 2.5, 2.6)], [true, true, false]);
  }
});

test('a roof is not ground, though a small gantry with railings lies a step under it', async () => {
  const railings = [0, 2].flatMap((y) => wall([6, y], [8, y], [3, 4]));
  const gantry = [...floor([6, 8], [0, 2], 3), ...railings, ...wall([8, 0], [8, 2], [3, 4])];
  const { mesh } = await buildPoints(scan([...floor([0, 8], [0, 6]), ...floor([0, 6], [0, 6], 3.2), ...gantry]));
  assert.equal([fitsAt(mesh, 3, 3), fitsAt(mesh, 7, 1, 3), fitsAt(mesh, 3, 3, 3.2)], [true, true, false]);
});

test('open treads high over a floor are no ceiling, though walls close in the space under them', async () => {
  const flight = Array.from({ length: 14 }, (_, i) => {
    const [from, to, z] = [0.3 * i, 0.3 * (i + 1), 0.19 * (i + 1)];
    return [
      ...floor([from, to], [-0.55, 0.55], z),
      ...[-0.55, 0.55].flatMap((y) => wall([from, y], [to, y], [0, z - 0.5])),
    ];
  });
  for (const [seed, place] of placements(3).entries()) {
    const { mesh } = await buildPoints(scan(place.triangles([...floor([-2, 5], [-2, 2]), ...flight.flat()]), { seed }));
    assert.is(mesh.plan(place.pose(-1, 0), place.pose(3.45, 0, 2.28)).status, 'ok');
  }
});

test("a car park's upper deck is ground, and its underside is not", async () => {
  const deck = [...floor(SIDE, SIDE, 2.9), ...wallsAround(SIDE, SIDE, [2.6, 4])];
  const { mesh } = await buildPoints(scan([...ROOM, ...deck]));
  for (const z of [0, 2.9]) near(mesh.probe(pose(2.5, 2.5, z)).z ?? Infinity, z, 0.02);
  assert.ok(mesh.summary.area.total < 2 * 25);
});

test('a trajectory settles whether a bare deck is a floor or a roof', async () => {
  const points = scan([...FLOOR, ...floor(SIDE, SIDE, 3)]);
  const isGroundWith = async (...heights) => {
    const rows = heights.flatMap((z, level) => [1, 2, 3, 4].map((x) => `${10 * level + x} ${x} 2 ${z} 0 0 0 1`));
    const { mesh } = await buildPoints(points, { trajectory: scratch('poses.txt', rows.join('\n')) });
    return [0, 3].map((z) => fitsAt(mesh, 2.5, 2.5, z));
  };
  assert.equal(await isGroundWith(0.6), [true, false]);
  assert.equal(await isGroundWith(0.6, 3.6), [true, true]);
  const elsewhere = scratch('far.txt', '0 90 90 1 0 0 0 1');
  await fails(() => loadPoints(points, { trajectory: elsewhere }), 'bad-scene', /far\.txt lies outside the cloud/);
});

test('the way through a stray is assumed, and mirror images are left out, unless both are to be kept', async () => {
  const points = [...scan(floor([0, 7], [0, 7])), 2, 2, 0.5, 5, 2, 0.7, ...scan(floor([2, 4], [4, 6], -2.5))];
  const spots = (mesh) => [pose(2, 2), pose(5, 2), pose(3, 5), pose(3, 5, -2.5)].map((spot) => fitOf(mesh, spot));
  const { mesh, report } = await buildPoints(points);
  assert.equal([...spots(mesh), report.strayPoints], ['assumed', 'assumed', 'confirmed', 'blocked', 2]);
  near(report.ghostArea, 4, 1);
  const kept = await buildPoints(points, { keepStrays: true });
  assert.equal(spots(kept.mesh), ['blocked', 'blocked', 'confirmed', 'confirmed']);
});

function pitched(points, degrees) {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
  return points.map((value, i) => [cos * value - sin * points[i + 2], value, sin * points[i - 2] + cos * value][i % 3]);
}

test('a tilted cloud is said to be so, and gravity levels it', async () => {
  const points = pitched(scan(ROOM), 20);
  assert.match((await loadPoints(points)).notes.join(), /tilted by (20|19\.9|20\.1)°.*--gravity auto/);
  for (const gravity of ['auto', pitched([0, 0, -9.81], 20)]) {
    const { mesh } = await buildPoints(points, { gravity });
    for (const x of [1, 4]) near(mesh.probe(pose(x, 2.5)).z ?? Infinity, 0, 0.03);
  }
  await fails(() => loadPoints(points, { gravity: [0, 0, 0] }), 'bad-setting', /gravity/);
});

test('a hillside with upright walls is not called tilted', async () => {
  const hill = [...lane([0, 0], [6, 1]), ...wall([0, 0], [6, 0], [0, 3]), ...wall([3, -1], [3, 1], [0.5, 3])];
  assert.equal((await loadPoints(scan(hill))).notes, []);
});

test('the command names the tilt of a cloud that is too steep to stand on', () => {
  const file = scratch('steep.pcd', pcdOf(pitched(scan(FLOOR), 42)));
  const { status, stderr } = se2nav('build', file, '--up', 'z', '--robot', 'husky', '--backend', 'cpu');
  assert.is(status, 1);
  assert.match(stderr, /tilted by 42(\.\d)?°.*--gravity auto/);
});

test('verify and explain test against the points', async () => {
  const things = [...box([1, 1.6], [1, 1.6], [0, 1.5]), ...floor([3, 4.5], [3, 4.5], 0.6)];
  const { mesh, scene } = await buildPoints(scan([...FLOOR, ...things]));
  const own = await verify(mesh, scene, { samples: 500 });
  assert.equal([own.collisions, own.unsupported], [0, 0]);
  assert.ok((await verify(await build(FLOOR), scene, { samples: 500 })).collisions > 20);
  assert.ok((await verify(await build(floor([6, 9], SIDE)), scene, { samples: 50 })).unsupported === 50);

  const refusals = await explain(mesh, scene, [pose(0.8, 1.3), pose(3.7, 3.7), pose(7, 2), pose(3.5, 1)]);
  assert.equal(
    refusals.map((refusal) => refusal?.cause),
    ['footprint-blocked', 'low-ceiling', 'no-ground', undefined],
  );
});

test('points are obstacles on the floor of a mesh in the same scene', async () => {
  const files = [scratch('floor.obj', objOf(FLOOR)), scratch('post.pcd', pcdOf(scan(box([2, 2.2], [2, 2.2], [0, 1]))))];
  const mesh = await build(await loadScene(files, { up: 'z' }));
  assert.equal([fitsAt(mesh, 2.1, 2.1), fitsAt(mesh, 4, 4)], [false, true]);
});

test('the order of the points does not matter, and every cell size finds the wall', async () => {
  const points = scan([...FLOOR, ...wall([2.5, 0], [2.5, 5], [0, 1])]);
  const reversed = points.map((_, i) => points[points.length - 3 - i + 2 * (i % 3)]);
  sameBytes((await buildPoints(reversed)).mesh, (await buildPoints(points)).mesh);
  for (const cellSize of [0.04, 0.07, 0.2]) {
    const { mesh } = await buildPoints(points, {}, { cellSize });
    assert.equal(
      [pose(1.2, 3.8), pose(3.8, 1.2)].map((goal) => mesh.plan(pose(1.2, 1.2), goal).status),
      ['ok', 'unreachable'],
    );
  }
});

test.run();
