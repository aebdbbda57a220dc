import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { fits, refusedSpot } from '../../host/api/explain.ts';
import { whyOffMesh } from '../../host/api/off-mesh.ts';
import { NavMesh } from '../../host/index.ts';
import { CONFIRMED_FLOOR, floorOf } from '../../host/io/exports/floor.ts';
import { encodeJson } from '../../host/io/exports/polygons.ts';
import { Cover } from '../../host/navmesh/cover.ts';
import { polygonsIn } from '../../host/navmesh/storeys.ts';
import { scratch, se2nav } from '../helpers/files.js';
import { checkInvariants, fails, near, pose, sameBytes, take } from '../helpers/mesh.js';
import { checkPath } from '../helpers/paths.js';
import { randomOf } from '../helpers/scenes.js';
import { ASSUMED, CROUCHED, meshOfSlab, slabOf, yawAt } from '../helpers/slabs.js';

const CROUCHER = { length: 0.8, width: 0.4, height: 1, crouch: { height: 0.6, speed: 0.5 } };
const DEGREE = Math.PI / 180;
const ANY_YAW = [0, 1280];
/** Two rooms of 0.5 m square, and from x = 0.5 to 1 a passage between them, at y = 0.25 to 0.275. */
const roomsWith = (...runs) => [
  { box: [0, 0, 40, 40], runs: [ANY_YAW] },
  { box: [40, 20, 80, 22], runs },
  { box: [80, 0, 120, 40], runs: [ANY_YAW] },
];
/** A subchannel is 9/32°, so this is from -1.125° to 2.25°. */
const NEAR_EAST = [12, 12];
const PASSAGE = meshOfSlab(slabOf(roomsWith(NEAR_EAST)));
const inPassage = (degrees) => pose(0.75, 0.26, 0, degrees * DEGREE);
const [WEST, EAST] = [pose(0.2, 0.1, 0, 2), pose(1.3, 0.4, 0, -1)];
const inDegrees = (ranges) => ranges?.map((range) => range.map((yaw) => +(yaw / DEGREE).toFixed(6) + 0));

test('a yaw is valid, upright, confirmed and listed exactly where a run says so, for any number of channels', () => {
  const random = randomOf(1);
  const below = (limit) => Math.floor(random() * limit);
  for (const channels of [1, 5, 32, 33, 40, 360]) {
    const total = 32 * channels;
    const polygons = Array.from({ length: 12 }, (_, i) => ({
      box: [8 * i, 0, 8 * i + 8, 8],
      runs: Array.from({ length: 1 + below(4) }, () => [below(total), 1 + below(i % 2 ? 20 : total), below(4)]),
    }));
    const mesh = meshOfSlab(slabOf(polygons, channels), { robot: CROUCHER, channels });
    checkInvariants(mesh);
    polygons.forEach(({ runs }, i) => {
      const has = (subchannel, excluded) =>
        runs.some(([first, count, flags]) => !(flags & excluded) && (subchannel - first + total) % total < count);
      const probe = mesh.probe(pose(0.1 * i + 0.05, 0.05));
      const isWhole = (channel) => Array.from({ length: 32 }).every((_, j) => has(32 * channel + j, ASSUMED));
      assert.equal(probe.channels, [...Array(channels).keys()].filter(isWhole));
      for (const edge of runs.flatMap(([first, count]) => [first - 1, first, first + count - 1, first + count])) {
        const subchannel = (edge + total) % total;
        const at = pose(0.1 * i + 0.05, 0.05, 0, yawAt(subchannel + 0.5, channels));
        const isListed = (ranges, whole = []) =>
          ranges?.some(([from, to]) => (at.yaw - from + 4 * Math.PI) % (2 * Math.PI) < to - from) ??
          whole.includes(subchannel >> 5);
        const [isAny, isSure] = [has(subchannel, 0), has(subchannel, ASSUMED)];
        assert.equal(
          [
            mesh.isValid(at),
            mesh.isPathValid([at]),
            mesh.isPathValid([at], { assume: true }),
            mesh.isPathValid([{ ...at, crouch: true }], { assume: true }),
            isListed(probe.yaws, probe.channels),
            isListed(probe.assumedYaws, probe.assumed),
            isListed(probe.crouchedYaws, probe.crouched),
          ],
          [
            isSure,
            has(subchannel, ASSUMED | CROUCHED),
            has(subchannel, CROUCHED),
            isAny,
            isSure,
            isAny && !isSure,
            isAny && !has(subchannel, isSure ? ASSUMED | CROUCHED : CROUCHED),
          ],
        );
      }
    });
  }
});

test('probe gives ranges of yaw only where whole channels do not tell all', () => {
  assert.equal(Object.keys(PASSAGE.probe(WEST)), ['channels', 'z']);
  const { channels, yaws } = PASSAGE.probe(inPassage(0));
  assert.equal([channels, inDegrees(yaws)], [[], [[-1.125, 2.25]]]);
  // The run wraps around, and holds all of channel 0.
  const wider = meshOfSlab(slabOf(roomsWith([1272, 48]))).probe(inPassage(0));
  assert.equal([wider.channels, inDegrees(wider.yaws)], [[0], [[-6.75, 6.75]]]);
});

test('a polygon without a whole channel is ground like any other', () => {
  const area = 0.5 * 0.025;
  assert.equal([PASSAGE.summary.components, PASSAGE.summary.area.restricted], [1, area]);
  assert.ok(fits(PASSAGE, { x: 0.75, y: 0.26, z: 0 }));
  near(PASSAGE.nearest({ x: 0.75, y: 0.26, z: 0 }).yaw, 0.5625 * DEGREE, 1e-9);
  near(Math.abs(PASSAGE.nearest(inPassage(3)).x - 0.75), 0.25, 1e-9);
  assert.equal(
    [2, 3].map((degrees) => PASSAGE.isMotionValid(pose(0.2, 0.26), { ...inPassage(degrees), x: 0.99 })),
    [true, false],
  );
  const inside = take(PASSAGE.randomPoses(), 2000).filter(({ x }) => x > 0.5 && x < 1);
  assert.ok(inside.length > 20 && inside.every(({ yaw }) => yaw >= -1.125 * DEGREE && yaw <= 2.25 * DEGREE));
  assert.match(whyOffMesh(PASSAGE.graph, inPassage(3), 0.01), /fits only at -1.1° to 2.[23]°/);
});

test('two parts of one channel that do not overlap make no way', () => {
  const lane = (...runs) => meshOfSlab(slabOf(runs.map((run, i) => ({ box: [8 * i, 0, 8 * i + 8, 8], runs: [run] }))));
  assert.equal(
    [lane([2, 8], [10, 8]), lane([2, 8], [9, 8])].map(({ summary }) => summary.components),
    [2, 1],
  );
});

test('an entry is crouched or assumed by its flags, in a slab that has no other section', () => {
  const low = meshOfSlab(slabOf(roomsWith([...NEAR_EAST, CROUCHED])), { robot: CROUCHER });
  const { poses, cost } = low.plan(pose(0.2, 0.26), pose(1.3, 0.26));
  // At 0.5 m/s, and at half of that for 0.5 m.
  near(cost, (1.1 + 0.5) / 0.5, 0.01);
  assert.ok(low.isPathValid(poses) && !low.isPathValid(poses.map((each) => ({ ...each, crouch: undefined }))));

  const doubtful = meshOfSlab(slabOf(roomsWith([...NEAR_EAST, ASSUMED])));
  assert.equal(
    [doubtful.plan(WEST, EAST).status, doubtful.plan(WEST, EAST, { assume: true }).status],
    ['unconfirmed', 'ok'],
  );
  assert.is(doubtful.summary.area.assumed, 0.5 * 0.025);
  const isAssumed = (degrees) => refusedSpot(inPassage(degrees), doubtful.probe(inPassage(0)), 40).isAssumed;
  assert.equal([2, 3].map(isAssumed), [true, false]);
});

test('pruning takes only the subchannels of what it drops, and numbers the entries again', () => {
  const island = { box: [0, 60, 8, 68], runs: [[100, 3]] };
  const [west, passage] = roomsWith(NEAR_EAST);
  const deadEnd = { box: [80, 20, 90, 22], runs: [NEAR_EAST, [26, 80]] };
  const pruned = meshOfSlab(slabOf([island, west, passage, deadEnd])).prune({ keepFrom: [WEST] });
  sameBytes(pruned, meshOfSlab(slabOf([west, passage, { ...deadEnd, runs: [NEAR_EAST] }])));
});

test('parts that differ only in subchannels are not merged', async () => {
  sameBytes(NavMesh.merge([PASSAGE, PASSAGE]), PASSAGE);
  await fails(() => NavMesh.merge([PASSAGE, meshOfSlab(slabOf(roomsWith([12, 13])))]), 'bad-setting', /differ near/);
});

test('a file whose entries are unsound is refused', async () => {
  const slab = slabOf(roomsWith(NEAR_EAST));
  const own = 1 << 11;
  const unsound = {
    'half an entry': [own, 1, own],
    'no subchannel': [own, 0],
    'no such channel': [own | 40, 1],
    'no such polygon': [own, 1, 3 << 11, 1],
    'out of order': [own | 1, 1, own, 1],
    'crouched, for a robot that cannot': [own | (CROUCHED << 9), 1],
    'a polygon with no yaw': [2 << 11, 1],
  };
  for (const words of Object.values(unsound))
    await fails(() => meshOfSlab({ ...slab, subchannels: Int32Array.from(words) }), 'bad-mesh', /slab 0 is malformed/);
});

test('the footprint covers the ground around a polygon that has only subchannels', () => {
  const mesh = meshOfSlab(slabOf([{ box: [40, 40, 48, 48], runs: [NEAR_EAST] }]), { robot: CROUCHER });
  // The body is 0.8 by 0.4 m and faces east, anywhere from 0.5 to 0.6 m along each axis.
  const places = [
    [0.95, 0.55],
    [0.55, 0.95],
  ];
  const cover = new Cover(mesh.robot, mesh.settings);
  const mayReach = ([x, y]) => cover.mayReach(mesh.slabs[0], { min: [x, y, 0], max: [x, y, 0] }, 0);
  const { pixels, west, south, width } = floorOf(mesh.graph, polygonsIn(mesh.graph), 0, 0.02);
  const isFloor = ([x, y]) =>
    pixels[Math.floor((y - south) / 0.02) * width + Math.floor((x - west) / 0.02)] === CONFIRMED_FLOOR;
  assert.equal([...places.map(mayReach), ...places.map(isFloor)], [true, false, true, false]);
});

test('the JSON export and probe name the finer yaws', async () => {
  const { polygons, portals } = JSON.parse(encodeJson(PASSAGE.graph, polygonsIn(PASSAGE.graph)));
  assert.equal(polygons[1].runs, [{ first: 12 / 32, count: 12 / 32, component: 0 }]);
  for (const { yaws } of [polygons[1], ...portals]) assert.equal(inDegrees(yaws), [[-1.125, 2.25]]);
  const { stdout } = await se2nav('probe', scratch('passage.se2nav', PASSAGE.toBytes()), '--at', '0.75,0.26,0,3deg');
  assert.match(stdout, /restricted to -1.1° to 2.[23]°, .*does not fit at this heading/);
});

test('a robot that moves freely, and a differential drive, pass where one subchannel fits, even askew', () => {
  for (const first of [16, 15, 30, 100]) {
    const mesh = meshOfSlab(slabOf(roomsWith([first, 1])));
    for (const sideways of [true, false]) {
      const plan = mesh.plan(WEST, EAST, { sideways });
      assert.is(plan.status, 'ok', `subchannel ${first}, sideways ${sideways}`);
      checkPath(mesh, plan);
    }
  }
});

test.run();
