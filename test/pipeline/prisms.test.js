// Prisms, and the two results of a build: with all that is assumed, and confirmed only.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ASSUMED_GROUND, MEASURED_GROUND, OBSTACLE, SUSPECT, UNSEEN_AIR } from '../../engine/layout.ts';
import { explain, NavMesh } from '../../host/index.ts';
import { WorkerPool } from '../../host/pipeline/workers/worker-pool.ts';
import { build, checkInvariants, fails, near, pose, sameBytes, take } from '../helpers/mesh.js';
import { assumed, buildPrisms, doubtfulSite, measured, obstacle, suspect, unseenAir } from '../helpers/prisms.js';
import { floor, L_SHAPE, sceneOf } from '../helpers/scenes.js';

const DISC = { radius: 0.3, height: 1, maxGap: 0.1 };
const CROUCHING = { ...DISC, crouch: { height: 0.5, speed: 0.5 } };
const HALL = measured([0, 6], [0, 3]);
const ASSUME = { assume: true };

/** Whether the robot gets from one end of the hall to the other. */
async function crossing(prisms, options) {
  const mesh = await buildPrisms(prisms, { robot: DISC, ...options });
  checkInvariants(mesh);
  return mesh.plan(pose(1, 1.5), pose(5, 1.5)).status;
}

test('measured ground is confirmed up to its last subcell, and stores nothing more', async () => {
  const mesh = await buildPrisms(measured([0, 3.05], [0, 3], -1.2), { robot: DISC });
  assert.equal(
    [2.65, 2.76].map((x) => mesh.isValid(pose(x, 1.5, -1.2))),
    [true, false],
  );
  near(mesh.probe(pose(1, 1, -1)).z, -1.2, 1e-3);
  assert.ok(mesh.summary.area.assumed === 0 && mesh.slabs.every(({ confirmed }) => !confirmed));
});

test('a strip across a hall bars it, or leaves it unconfirmed, by its role', async () => {
  const strip = [
    [3, 3.02],
    [0, 3],
  ];
  assert.is(await crossing([...HALL, ...obstacle(...strip)]), 'unreachable');
  assert.is(await crossing([...HALL, ...suspect(...strip)]), 'unconfirmed');
  assert.is(await crossing([...HALL, ...unseenAir(...strip)]), 'unconfirmed');
  for (const heights of [
    [-1, 0.05],
    [1.02, 2],
  ])
    assert.is(await crossing([...HALL, ...obstacle(...strip, heights), ...suspect(...strip, heights)]), 'ok');
});

test('assumed ground is a hole in the confirmed result, which the robot bridges if it is narrow', async () => {
  const parted = (width) => [...measured([0, 3], [0, 3]), ...measured([3 + width, 6], [0, 3])];
  const filled = (width) => [...parted(width), ...assumed([3, 3 + width], [0, 3])];
  assert.is(await crossing(filled(0.075)), 'ok');
  assert.is(await crossing(filled(0.15)), 'unconfirmed');
  assert.is(await crossing(parted(0.15)), 'unreachable');
});

test('a suspect does not make a hole look narrower', async () => {
  // The suspect would leave a slit of the hole, which is all that the footprint reaches.
  const ground = [...measured([0, 3.05], [0, 3]), ...assumed([3.05, 3.5], [0, 3])];
  const valid = async (prisms) => (await buildPrisms([...ground, ...prisms], { robot: DISC })).isValid(pose(2.75, 1.5));
  assert.equal(
    [await valid(obstacle([3.125, 3.5], [0, 3])), await valid(suspect([3.125, 3.5], [0, 3]))],
    [true, false],
  );
});

test("unseen air leaves a model's floor confirmed, and a suspect does not", async () => {
  const triangles = floor([0, 6], [0, 3]);
  assert.is(await crossing(unseenAir([2, 4], [0, 3]), { triangles }), 'ok');
  assert.is(await crossing([...HALL, ...unseenAir([2, 4], [0, 3])], { triangles }), 'ok');
  assert.is(await crossing(suspect([2, 4], [0, 3]), { triangles }), 'unconfirmed');
});

test('a door between suspects is passed where only its patches hold the robot', async () => {
  const door = (width) => [...HALL, ...suspect([3, 3.1], [0, 1.2]), ...suspect([3, 3.1], [1.2 + width, 3])];
  assert.equal([await crossing(door(0.65)), await crossing(door(0.575))], ['ok', 'unconfirmed']);
});

test('a robot stays low under air that it has not seen', async () => {
  const mesh = await buildPrisms([...HALL, ...unseenAir([2.5, 3.5], [0, 3], [0.7, 2])], { robot: CROUCHING });
  const crouches = (options) => mesh.plan(pose(1, 1.5), pose(5, 1.5), options).poses.some(({ crouch }) => crouch);
  assert.equal([crouches(), crouches(ASSUME), mesh.probe(pose(3, 1.5)).crouched.length], [true, false, 40]);
  assert.equal(
    [{}, ASSUME].map((options) => mesh.isPathValid([pose(3, 1.5)], options)),
    [false, true],
  );
});

test("a scan's closed pinhole is assumed, and explain says where it is", async () => {
  const faces = [];
  for (let y = 0; y < 60; y++) {
    for (let x = 0; x < 60; x++) {
      const isMissing = x >= 30 && x < 33 && y >= 30 && y < 33;
      if (!isMissing) faces.push(...floor([0.05 * x, 0.05 * (x + 1)], [0.05 * y, 0.05 * (y + 1)]));
    }
  }
  const mesh = await build(faces, { robot: DISC });
  const spot = pose(1.35, 1.55);
  assert.equal([mesh.probe(spot).channels.length, mesh.probe(spot).assumed.length], [0, 40]);
  const [refusal, none] = await explain(mesh, sceneOf(faces), [spot, pose(0.7, 0.7)]);
  assert.equal([refusal.cause, none], ['only-assumed', null]);
  near(refusal.at.x, 1.575, 0.075);
  // The hole, widened by the robot's radius and by up to a cell.
  assert.ok(mesh.summary.area.assumed > 0.48 && mesh.summary.area.assumed < 0.9, `${mesh.summary.area.assumed}`);
});

for (const [seed, robot] of [DISC, 'anymal', { ...L_SHAPE, maxRoll: 0.2 }, CROUCHING].entries()) {
  test(`site ${seed}: each result is that of a build in which nothing is in doubt`, async () => {
    // Only passages depend on more than the nearby geometry, so these builds leave them out.
    const options = { robot, settings: { refinement: 1 } };
    const prisms = doubtfulSite(seed);
    const withRoles = (roles) =>
      prisms.flatMap((prism) => (roles[prism[4]] === null ? [] : [prism.with(4, roles[prism[4]] ?? prism[4])]));
    const mesh = await buildPrisms(prisms, options);
    const hopeful = await buildPrisms(
      withRoles({ [ASSUMED_GROUND]: MEASURED_GROUND, [SUSPECT]: null, [UNSEEN_AIR]: null }),
      options,
    );
    const bare = withRoles({ [SUSPECT]: OBSTACLE, [UNSEEN_AIR]: OBSTACLE }).map((prism) =>
      prism[4] === ASSUMED_GROUND ? [...prism.slice(0, 4), MEASURED_GROUND, 0, 0] : prism,
    );
    const wary = await buildPrisms(bare, options);
    let differing = 0;
    for (const place of take(hopeful.randomPoses({ seed }), 3000)) {
      const { channels, assumed: further = [] } = mesh.probe(place);
      assert.equal(
        [...channels, ...further].sort((a, b) => a - b),
        hopeful.probe(place).channels,
      );
      const expected = wary.probe(place).channels;
      assert.ok(channels.every((channel) => expected.includes(channel)));
      differing += channels.length < expected.length;
    }
    // Unlike a suspect, an obstacle can narrow a hole.
    assert.ok(differing < 30 && mesh.summary.area.assumed > 1, `${differing}`);
  });

  test(`site ${seed}: windows, threads, parts and files all keep both results`, async () => {
    const prisms = doubtfulSite(seed, { side: 12, things: 8 + 12 * seed });
    const mesh = await buildPrisms(prisms, { robot });
    checkInvariants(mesh);
    const pool = new WorkerPool(1, 1);
    for (let run = 0; run < 3; run++) sameBytes(await buildPrisms(prisms, { robot, maxColumns: 80 * 80, pool }), mesh);
    await pool.close();
    const part = (min, max) => buildPrisms(prisms, { robot, bounds: { min: [min, -1, -5], max: [max, 13, 5] } });
    sameBytes(NavMesh.merge([await part(-1, 6), await part(5, 13)]), mesh);
    sameBytes(mesh.prune({}), mesh);
    assert.equal([...NavMesh.fromBytes(mesh.toBytes()).polygons()], [...mesh.polygons()]);
  });
}

test('a site at UTM coordinates has the same polygons, and one that is too wide is refused', async () => {
  const prisms = doubtfulSite(5);
  const [east, north, up] = [5120 * 1000, -5120 * 10_000, 5120 * 128];
  const moved = prisms.map(([x, y, bottom, top, ...rest]) => [x + east, y + north, bottom + up, top + up, ...rest]);
  const recordsOf = async (some) =>
    (await buildPrisms(some)).slabs.map(({ polygons, confirmed }) => [polygons, confirmed]);
  assert.equal(await recordsOf(moved), await recordsOf(prisms));
  await fails(() => buildPrisms([...prisms, ...moved]), 'too-large', /the limits are/);
});

test('prisms may lie on any side of the triangles', async () => {
  const mesh = await buildPrisms(measured([-60, 0], [0, 2], -0.05), { triangles: floor([0, 3], [0, 2]) });
  assert.is(mesh.plan(pose(-58, 1), pose(2, 1)).status, 'ok');
});

test.run();
