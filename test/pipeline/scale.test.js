// However a build is cut up, among batches, threads or machines, the bytes are the same.
import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { makeCampus } from '../../bench/campus.ts';
import { BatchTooLarge } from '../../engine/contract.ts';
import { FIT_ARRAYS } from '../../engine/contract.ts';
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { Engine } from '../../host/api/engine.ts';
import { createEngine, NavMesh } from '../../host/index.ts';
import { arcOf, arcsMeet, NO_ARC, sharedArc } from '../../host/navmesh/arcs.ts';
import { ChosenBackend } from '../../host/pipeline/backends/choose.ts';
import { FastestBackend } from '../../host/pipeline/backends/fastest.ts';
import { buildSlabs } from '../../host/pipeline/build.ts';
import { buildConfigFor } from '../../host/pipeline/config.ts';
import { Scratch } from '../../host/pipeline/scratch.ts';
import { quantize } from '../../host/pipeline/tiles/quantize.ts';
import { scheduleOf } from '../../host/pipeline/tiles/schedule.ts';
import { WorkerPool } from '../../host/pipeline/workers/worker-pool.ts';
import { objOf, scratch, se2nav } from '../helpers/files.js';
import { build, fails, pose, sameBytes } from '../helpers/mesh.js';
import { clutter, floor, placement, quad, randomOf, roughGround, sceneOf } from '../helpers/scenes.js';
import { eventually } from '../helpers/server.js';

const SITE = [...clutter(2, { side: 9, things: 25 }), ...placement(0.4, [4, 2, 2.5]).triangles(roughGround(2))];
const WHOLE = await build(SITE);
const CONFIG = buildConfigFor(WHOLE.robot, WHOLE.settings);

test('parts that are cut anywhere merge into the bytes of one build, in any order', async () => {
  for (let seed = 0; seed < 4; seed++) {
    const random = randomOf(seed);
    const cuts = [9 * random(), 9 * random(), 3 * random()];
    const parts = [];
    for (let octant = 0; octant < 8; octant++) {
      const [min, max] = [1, 0].map((side) =>
        cuts.map((cut, axis) => (((octant >> axis) & 1) === side ? cut : side ? -99 : 99)),
      );
      parts.splice(Math.floor(random() * octant), 0, await build(SITE, { bounds: { min, max } }));
    }
    assert.ok(parts.every((part) => part.summary.polygons < WHOLE.summary.polygons));
    sameBytes(NavMesh.merge(parts), WHOLE);
  }
});

test('the command merges parts, an empty one among them, and refuses those that do not belong together', async () => {
  const scene = scratch('site.obj', objOf(SITE));
  const part = (name, bounds, ...flags) => {
    assert.is(
      se2nav('build', scene, '--up', 'z', '--bounds', bounds, '--allow-empty', '-o', scratch(name), ...flags).status,
      0,
    );
    return scratch(name);
  };
  const parts = [
    part('west', '-99,-99,-9,4,99,9'),
    part('east', '4,-99,-9,50,99,9'),
    part('void', '50,-99,-9,99,99,9'),
  ];
  assert.is(se2nav('merge', ...parts, '-o', scratch('whole')).status, 0);
  assert.ok(readFileSync(scratch('whole')).equals(WHOLE.toBytes()));

  const other = scratch('other', (await build(clutter(3))).toBytes());
  assert.match(
    se2nav('merge', parts[0], other, '-o', scratch('no')).stderr,
    /west and .*other differ near \(.*\); build both/,
  );
  await fails(
    async () => NavMesh.merge([WHOLE, await build(SITE, { robot: 'go2' })]),
    'bad-setting',
    /parts\[1\] differ in their robot/,
  );
  await fails(
    async () => NavMesh.merge([WHOLE, await build(SITE, { refinement: 4 })]),
    'bad-setting',
    /differ in their settings: refinement is 8 and 4/,
  );
  await fails(() => NavMesh.merge([]), 'bad-setting', /one or more meshes/);
});

test('a stale part is refused where a newer one has found no ground at all', async () => {
  const bounds = { min: [-1, -1, -1], max: [40, 5, 1] };
  const stale = await build([...floor([0, 3], [0, 3]), ...floor([30, 33], [0, 3])], { bounds });
  const newer = NavMesh.fromBytes((await build(floor([0, 3], [0, 3]), { bounds })).toBytes());
  for (const parts of [
    [stale, newer],
    [newer, stale],
  ])
    await fails(() => NavMesh.merge(parts), 'bad-setting', /differ near \((2\d|3[0-3])\./);
});

test('helpers take jobs and give the same bytes, and a build that was stopped leaves them fit for the next', async () => {
  const pool = new WorkerPool(2, 1);
  const cpu = new CpuBackend();
  let own = 0;
  const run = (...args) => (own++, cpu.run(...args));
  const context = { backend: { kind: 'cpu', run }, scratch: new Scratch(), timings: {}, maxColumns: 58 * 58, pool };
  const stop = () => assert.unreachable('stopped');
  assert.is(
    await buildSlabs(sceneOf(SITE), CONFIG, { ...context, onProgress: stop }).catch(({ message }) => message),
    'stopped',
  );

  const { jobs } = scheduleOf(quantize(sceneOf(SITE), 0.1, WHOLE.robot.maxSlope, new Scratch()), CONFIG, context);
  await eventually(async () => {
    own = 0;
    const slabs = await buildSlabs(sceneOf(SITE), CONFIG, context);
    sameBytes(new NavMesh({ robot: WHOLE.robot, settings: WHOLE.settings, slabs }), WHOLE);
    return own < jobs.length;
  });
  await pool.close();
  await fails(() => createEngine({ threads: 0 }), 'bad-setting', /threads is 0/);
});

test('a campus of many chunks is the same in any order of its triangles, and is crossed by a nearly shortest way', async () => {
  const campus = makeCampus(5);
  const plaza = sceneOf(floor([-30, -4], [-10, 10]));
  const positions = Float64Array.from([...campus.positions, ...plaza.positions]);
  const indices = Uint32Array.from([
    ...campus.indices,
    ...Array.from(plaza.indices, (index) => index + campus.positions.length / 3),
  ]);
  const count = indices.length / 3;
  assert.ok(count > 2 ** 19 && count % 7919);
  const shuffled = indices.map((_, i) => indices[3 * ((Math.floor(i / 3) * 7919) % count) + (i % 3)]);

  const engine = await createEngine({ backend: 'cpu', threads: 2 });
  const mesh = await engine.build({ positions, indices });
  sameBytes(await engine.build({ positions, indices: shuffled }), mesh);
  await engine.close();
  // Along walkways, from the plaza to the crossing at (55, 55) is about 130 m.
  const { length } = mesh.plan({ x: -20, y: 0, z: 0, yaw: 0 }, { x: 55, y: 55, z: 0 });
  assert.ok(length > 120 && length < 130, `${length}`);
  const upstairs = mesh.plan(campus.places[0], campus.places.at(-1));
  assert.ok(upstairs.status === 'ok' && mesh.isPathValid(upstairs.poses));
});

test('empty space is in no window', () => {
  const columnsOf = (apart) => {
    const scene = sceneOf([...SITE, ...placement(0, [apart, apart, apart]).triangles(SITE)]);
    const { jobs } = scheduleOf(quantize(scene, 0.1, WHOLE.robot.maxSlope, new Scratch()), CONFIG);
    return jobs.reduce((sum, { window }) => sum + window.columnsX * window.columnsY, 0);
  };
  for (const apart of [32, 3200, 320_000])
    assert.ok(columnsOf(apart) < 4 * 120 * 120, `${apart} m: ${columnsOf(apart)}`);
});

test('a wall costs about the same however far it rises above the robot, and blocks right up to its head', async () => {
  const wall = (bottom, top) => quad([3, 0, bottom], [3, 4, bottom], [3, 4, top], [3, 0, top]);
  const piecesOf = (top) => {
    const scene = sceneOf([...floor([0, 6], [0, 4]), ...wall(0, top)]);
    return quantize(scene, 0.1, WHOLE.robot.maxSlope, new Scratch(), { overhead: 1 }).triangles.length;
  };
  assert.ok(piecesOf(100) < 1.5 * piecesOf(4));

  const random = randomOf(1);
  for (let trial = 0; trial < 12; trial++) {
    const [z, height] = [random(-4, 4), random(0.6, 5)];
    const crosses = async (lintel) => {
      const robot = { length: 0.8, width: 0.4, height };
      const mesh = await build([...floor([0, 6], [0, 4], z), ...wall(z + lintel, z + 20)], { robot });
      return mesh.areConnected(pose(1, 2, z), pose(5, 2, z));
    };
    assert.equal([await crosses(height - 0.02), await crosses(height + 0.02)], [false, true]);
  }
});

test('typed arrays with a bad index or coordinate are refused', async () => {
  const good = { positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0), indices: Uint32Array.of(0, 1, 2, 0, 1, 2) };
  for (const index of [3, -1])
    await fails(() => build({ ...good, indices: good.indices.with(5, index) }), 'bad-scene', /indices\[5\]/);
  for (const value of [NaN, -Infinity])
    for (const at of [0, 8])
      await fails(() => build({ ...good, positions: good.positions.with(at, value) }), 'bad-scene', /finite/);
});

test('two arcs share exactly the channels that both have', () => {
  for (const total of [1, 2, 5, 8]) {
    const runs = [
      [0, total],
      ...Array.from({ length: total * (total - 1) }, (_, i) => [i % total, 1 + Math.floor(i / total)]),
    ];
    const channelsOf = new Map(
      runs.map(([first, count]) => [arcOf(first, count), Array.from({ length: count }, (_, i) => (first + i) % total)]),
    );
    for (const [a, inA] of channelsOf) {
      for (const [b, inB] of channelsOf) {
        const both = inA.filter((channel) => inB.includes(channel)).sort();
        const shared = [0, 1].map((end) => sharedArc(a, b, total, end)).filter((arc) => arc !== NO_ARC);
        assert.equal(
          [shared.flatMap((arc) => channelsOf.get(arc)).sort(), arcsMeet(a, b, total)],
          [both, both.length > 0],
        );
      }
    }
  }
});

const RESULT_KEYS = ['columnStarts', 'surfaces', 'speedLosses', ...FIT_ARRAYS];
const EMPTY_RESULT = Object.fromEntries(RESULT_KEYS.map((key) => [key, new Int32Array(0)]));
const batchOfSize = (size) => ({
  triangles: Array(size),
  prisms: [],
  window: { columnsX: 1, columnsY: 1 },
  footprint: { words: 1 },
  kernelSettings: { refinement: 1 },
});

test('auto leaves the GPU alone at first, then gives it the sizes of batch on which it proves quicker', async () => {
  let now = 0;
  const ran = [];
  const backendOf = (kind, cost) => ({
    run: async ({ triangles }) => (ran.push(kind), (now += cost(triangles.length)), EMPTY_RESULT),
  });
  // The GPU takes long to compile, has a high latency, and is quick after that.
  const gpu = backendOf('gpu', (size) => (ran.indexOf('gpu') === ran.length - 1 ? 5000 : 20 + size / 100));
  const race = new FastestBackend(
    backendOf('cpu', (size) => size / 10),
    gpu,
    () => now,
  );
  const kindFor = async (size) => (await race.run(batchOfSize(size), {}), race.kind);

  assert.equal([await kindFor(6000), await kindFor(6000), ran], ['cpu', 'cpu', ['cpu', 'cpu']]);
  assert.equal([await kindFor(6000), race.reason], ['gpu', 'a batch took 80.0 ms on the GPU and 600.0 ms on the CPU']);
  assert.is(await kindFor(100), 'cpu');
  ran.length = 0;
  assert.equal([await kindFor(5000), await kindFor(90), ran], ['gpu', 'cpu', ['gpu', 'cpu']]);
});

/** Builds with a stand-in for a quick GPU, which is the CPU with `tamper` applied to its results. */
async function buildWithGpuThat(tamper, triangles) {
  let now = 0;
  const [cpu, other] = [new CpuBackend(), new CpuBackend()];
  const slow = { run: (batch) => ((now += 2000), cpu.run(batch, {})), close() {} };
  const gpu = { run: async (batch) => tamper(structuredClone(await other.run(batch, {}))), close() {} };
  const lines = [];
  const backend = new ChosenBackend(new FastestBackend(slow, gpu, () => now), 'a GPU', '', (line) => lines.push(line));
  const engine = new Engine(backend);
  await engine.build(sceneOf(triangles));
  sameBytes(await engine.build(sceneOf(triangles)), await build(triangles));
  return { backend: engine.backend, lines };
}

test('auto leaves a GPU whose result differs in one bit, and says so, but not one that orders its patches otherwise', async () => {
  const triangles = clutter(3);
  const reorder = (result) => {
    const slots = result.patchSlots.filter(Boolean).length;
    const words = result.patchChannels.length / slots;
    const patchesIn = (slot) => [...result.patchChannels.subarray(slot * words, (slot + 1) * words)];
    const patchChannels = Int32Array.from(Array.from({ length: slots }, (_, i) => patchesIn(slots - 1 - i)).flat());
    assert.ok(slots > 1);
    return { ...result, patchChannels, patchSlots: result.patchSlots.map((slot) => slot && slots + 1 - slot) };
  };
  assert.equal(await buildWithGpuThat(reorder, triangles), { backend: 'gpu', lines: [] });

  for (const name of ['surfaces', 'channels', 'patchChannels', 'subchannels']) {
    const flip = (result) => ({ ...result, [name]: result[name].with(-1, result[name].at(-1) ^ 256) });
    const { backend, lines } = await buildWithGpuThat(flip, triangles);
    assert.equal([backend, lines.length], ['cpu', 1]);
    assert.match(lines[0], /^Finishing on the CPU: .*differs from the CPU's/);
  }
});

test('auto gives the CPU a batch that is too large for the GPU, without a word', async () => {
  const refuse = () => Promise.reject(new BatchTooLarge());
  assert.equal(await buildWithGpuThat(refuse, clutter(3)), { backend: 'cpu', lines: [] });
});

test.run();
