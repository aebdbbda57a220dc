import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { availableDrivers, engineOn, openDriver } from '../../bench/drivers.ts';
import { sameHeightfields } from '../../engine/same-results.ts';
import { submissionsOf } from '../../engine/submissions.ts';
import { CpuBackend, runStages } from '../../fallback-cpu/backend.ts';
import { WasmInstance } from '../../fallback-cpu/wasm-instance.ts';
import { Engine } from '../../host/api/engine.ts';
import { seededRandom } from '../../host/base/random.ts';
import { resolveSettings } from '../../host/navmesh/settings.ts';
import { ChosenBackend } from '../../host/pipeline/backends/choose.ts';
import { buildConfigFor } from '../../host/pipeline/config.ts';
import { Scratch } from '../../host/pipeline/scratch.ts';
import { quantize } from '../../host/pipeline/tiles/quantize.ts';
import { batchOf, scheduleOf } from '../../host/pipeline/tiles/schedule.ts';
import { resolveRobot } from '../../host/robot/spec.ts';
import { objOf, runProgram, scratch } from '../helpers/files.js';
import { build, fails, sameBytes } from '../helpers/mesh.js';
import { buildPrisms, chunksOf, doubtfulSite, suspect } from '../helpers/prisms.js';
import {
  box,
  clutter,
  floor,
  holedScan,
  L_SHAPE,
  placement,
  ramp,
  scannedFloor,
  roughGround,
  sceneOf,
} from '../helpers/scenes.js';

const drivers = await availableDrivers();
if (process.env.SE2NAV_REQUIRE_GPU) {
  test('both software drivers are present', () => {
    assert.equal(drivers.map(({ name }) => name).slice(-2), ['SwiftShader', 'llvmpipe']);
  });
} else if (!drivers.length) {
  console.log('Skipping the GPU tests: WebGPU has no adapter here. docs/development.md says how to get one.');
}

const SHELVES = Array.from({ length: 9 }, (_, i) => floor([0, 2], [0, 2], 0.3 * i)).flat();
const SLOTS = [
  ...floor([0, 6], [0, 4]),
  ...Array.from({ length: 9 }, (_, i) => box([0.75 * i, 0.75 * i + 0.01], [0, 4], [0, 1])).flat(),
];
const SUSPECT_SLOTS = Array.from({ length: 9 }, (_, i) => suspect([0.75 * i, 0.75 * i + 0.01], [0, 4])).flat();
const RIGID_WITH_LOAD = {
  parts: [
    { length: 0.5, width: 0.3, top: 0.3 },
    { footprint: [[0.4, 0.3], [0, 0.3], [0, -0.2], [0.4, -0.2]], bottom: 0.4, top: 0.6 }, // prettier-ignore
  ],
  maxStep: 0.04,
  maxSlope: 0.3,
  wheelbase: 0.3,
  groundClearance: 0.04,
};
const BUMPS = [
  ...scannedFloor(1, (x, y) => x + y < 0.3, { side: 1.6 }),
  ...ramp([1.6, 2.4], [0, 1.6], [0, 0.15]),
  ...box([1.5, 1.6], [0, 1], [0.62, 1]),
  ...box([0.6, 0.7], [0.1, 0.2], [0, 0.39]),
  ...box([0.5, 0.54], [1, 1.2], [0, 0.035]),
];
const CASES = [
  ['clutter', clutter(1), 'anymal', {}],
  ['rough ground', roughGround(2), 'anymal', {}],
  ['the plain method', roughGround(3), 'anymal', { method: 'plain' }],
  ['an L with 72 channels', roughGround(4), { ...L_SHAPE, maxGap: 0.3 }, { channels: 72, refinement: 8 }],
  ['fine cells', clutter(5, { side: 3, things: 5 }), { radius: 0.3 }, { cellSize: 0.04, refinement: 2 }],
  ['small steps and a roll limit', roughGround(6), { radius: 0.2, maxStep: 0.02, maxGap: 0.03, maxRoll: 0.1 }, {}],
  ['small steps among clutter', clutter(7), { ...L_SHAPE, maxStep: 0.03, maxIncline: 0.2 }, {}],
  ['a scan with missing faces', holedScan(8), 'go2', {}],
  ['gaps of several rounds', holedScan(9), { radius: 0.3, maxGap: 0.45, maxIncline: Math.PI / 2 }, {}],
  ['more spans than were guessed', SHELVES, 'anymal', {}],
  ['more pinch points than were guessed', SLOTS, 'anymal', {}],
  ['prisms', [], { ...L_SHAPE, maxRoll: 0.2 }, {}, doubtfulSite(1)],
  ['prisms among triangles', clutter(2), 'go2', {}, doubtfulSite(2)],
  [
    'prisms by the plain method',
    floor([0, 3], [0, 8]),
    { radius: 0.2, maxGap: 0.3 },
    { method: 'plain' },
    doubtfulSite(3),
  ],
  ['a rigid body with parts', BUMPS, RIGID_WITH_LOAD, { channels: 8 }],
  [
    'a rigid body among prisms',
    floor([0, 0.5], [0, 1.6]),
    RIGID_WITH_LOAD,
    { channels: 8, refinement: 4 },
    doubtfulSite(5, { side: 1.6, things: 4 }),
  ],
  ['one doubt', SLOTS, 'anymal', {}, suspect([2.6, 2.62], [2, 2.02])],
  ['more pinch points in doubt than were guessed', floor([0, 6], [0, 4]), 'anymal', {}, SUSPECT_SLOTS],
];
/** The buffers that must be equal word for word. After a batch in doubt, the GPU's hold the confirmed result. */
const OUTPUTS = [
  'occupancy',
  'columnStarts',
  'surfaces',
  'connections',
  'bodyBottoms',
  'subcellHeights',
  'assumed',
  'gaps',
  'confirmedGaps',
  'holes',
  'blocked',
  'clearances',
  'boundaries',
  'rowDistances',
  'distances',
  'channels',
  'possibleChannels',
  'openChannels',
  'pinches',
  'tightChannels',
  'channelsToRefine',
  'splitChannels',
];

for (const driver of drivers) {
  test(`${driver.name}: every kernel matches its CPU twin`, async () => {
    const gpu = await openDriver(driver, { chunkTriangles: 500 });
    let [refined, split] = [0, 0];
    for (const [name, triangles, robot, settings, prisms = []] of CASES) {
      const config = buildConfigFor(resolveRobot(robot), resolveSettings(settings));
      const memory = new Scratch();
      const schedule = scheduleOf(
        quantize(sceneOf(triangles), config.settings.cellSize, config.robot.maxSlope, memory),
        config,
        { prisms: chunksOf(prisms) },
      );
      const batch = batchOf(schedule, schedule.jobs[0], config, memory);
      const wasm = new WasmInstance();
      const buffers = runStages(wasm, batch);
      const last = { ...buffers, ...buffers.confirmed, ...(buffers.confirmed ?? buffers).parts[0] };
      const expected = Object.fromEntries(OUTPUTS.map((key) => [key, wasm.view(last[key])]));
      const heightfield = await gpu.run(batch, {});
      const actual = await gpu.buffers.read(Object.fromEntries(OUTPUTS.map((key) => [key, expected[key].length])));
      for (const key in actual)
        assert.is(
          actual[key].findIndex((word, i) => word !== expected[key][i]),
          -1,
          `${name}: ${key} differs`,
        );

      const onCpu = await new CpuBackend().run(batch, {});
      assert.ok(sameHeightfields(batch, heightfield, onCpu), `${name}: the results differ`);
      assert.is(Boolean(heightfield.confirmed), Boolean(onCpu.confirmed), name);
      refined += onCpu.patchChannels.length;
      split += onCpu.subchannels.filter(Boolean).length;
    }
    gpu.close();
    assert.ok(refined > 1000 && split > 1000);
  });

  test(`${driver.name}: zones, labels and crouching give the CPU's bytes`, async () => {
    const triangles = [...clutter(8), ...placement(0.5, [2, 1, 0.002]).triangles(floor([0, 1.5], [0, 1]))];
    const count = triangles.length / 9;
    const ids = Uint32Array.from({ length: count }, (_, face) => (face < count - 2 ? face % 2 : 2));
    const scene = { ...sceneOf(triangles), labels: { names: ['concrete', 'grass', 'oil'], ids } };
    const options = {
      robot: { ...L_SHAPE, height: 1.3, crouch: { height: 0.6, speed: 0.5 }, terrain: { grass: 0.5, oil: 0 } },
      zones: [0, 0.3].map((speed, i) => ({
        speed,
        outline: [
          [4, 1 + 3 * i],
          [5.5, 1.3 + 3 * i],
          [4.4, 2 + 3 * i],
        ],
      })),
    };
    const gpu = await openDriver(driver);
    const mesh = await engineOn(gpu).build(scene, options);
    gpu.close();
    sameBytes(mesh, await build(scene, options));
    const polygons = [...mesh.polygons()];
    assert.equal(new Set(polygons.map(({ speed }) => speed)), new Set([undefined, 0.3, 0.5]));
    assert.ok(polygons.some(({ crouched }) => crouched));
  });

  test(`${driver.name}: prisms give the CPU's bytes, for a robot that crouches and in a batch that is halved`, async () => {
    const options = { robot: { radius: 0.25, height: 1, crouch: { height: 0.5, speed: 0.5 } } };
    const prisms = doubtfulSite(4, { side: 12, things: 40 });
    const backend = await openDriver(driver, { maxListWords: 1 << 15 });
    sameBytes(await buildPrisms(prisms, { ...options, backend }), await buildPrisms(prisms, options));
    backend.close();
    assert.ok(backend.buffers.traffic.readbacks > 16);
  });

  test(`${driver.name}: a batch takes two readbacks and is timed by kernel; one with too many pairs is cut up`, async () => {
    const triangles = [...roughGround(2), ...clutter(1), ...floor([200, 203], [200, 203])];
    const roomy = await openDriver(driver, { timeKernels: true });
    const cramped = await openDriver(driver, { maxPairs: 4000 });
    for (const gpu of [roomy, cramped])
      sameBytes(await engineOn(gpu).build(sceneOf(triangles)), await build(triangles));
    assert.ok(cramped.buffers.traffic.readbacks > roomy.buffers.traffic.readbacks);
    assert.ok(roomy.kernelTimes['headroom/block-subcells'] > 0 && roomy.kernelTimes['voxelize/voxelize'] > 0);

    roomy.buffers.traffic.readbacks = 0;
    await engineOn(roomy).build(sceneOf([...floor([0, 4], [0, 4]), ...floor([200, 203], [200, 203])]));
    assert.is(roomy.buffers.traffic.readbacks, 2 * 2);
    for (const gpu of [roomy, cramped]) gpu.close();
  });

  test(`${driver.name}: a batch that no buffer can hold is halved, and long passes are cut into slices`, async () => {
    const rooms = [0, 8, 16].flatMap((x) => placement(0, [x, 0, 0]).triangles(SLOTS));
    const options = { refinement: 8, zones: [{ outline: L_SHAPE.footprint, speed: 0.5 }] };
    const maxListWords = 1 << 16;
    const gpu = await openDriver(driver, { maxListWords, submissionSteps: 2 ** 24 });
    const reserve = gpu.buffers.reserve.bind(gpu.buffers);
    gpu.buffers.reserve = (name, words, usage) => {
      if (name === 'patchChannels') assert.ok(words <= maxListWords);
      return reserve(name, words, usage);
    };
    sameBytes(await engineOn(gpu).build(sceneOf(rooms), options), await build(rooms, options));
    const { submissions, readbacks } = gpu.buffers.traffic;
    gpu.close();
    assert.ok(readbacks > 4 && submissions > 3 * readbacks, `${readbacks} readbacks, ${submissions} submissions`);
  });

  /** An engine whose GPU is sabotaged after the first of a scene's three batches. */
  const buildFailing = async (sabotage, onFallback) => {
    const gpu = await openDriver(driver);
    const engine = new Engine(new ChosenBackend(gpu, gpu.adapter, 'for a test', onFallback));
    const triangles = [...clutter(6), ...floor([200, 203], [200, 203]), ...floor([400, 403], [0, 3])];
    const mesh = await engine
      .build(sceneOf(triangles), { onProgress: () => sabotage(gpu.device) })
      .finally(() => engine.close());
    sameBytes(mesh, await build(triangles));
    return engine;
  };
  const lose = (device) => device.destroy();
  const exhaust = (device) => {
    const create = device.createBuffer.bind(device);
    device.createBuffer = (descriptor) => create({ ...descriptor, size: 2 ** 40 });
  };

  test(`${driver.name}: a device that is lost or refuses memory in mid-build hands over to the CPU`, async () => {
    for (const sabotage of [lose, exhaust]) {
      const lines = [];
      const engine = await buildFailing(sabotage, (line) => lines.push(line));
      assert.equal([engine.backend, engine.adapter, lines.length], ['cpu', null, 1]);
      assert.match(lines[0], /^Finishing on the CPU: the GPU failed \(.+\)\.$/);
    }
  });

  test(`${driver.name}: a lost device is an error when the GPU was demanded`, () =>
    fails(() => buildFailing(lose), 'gpu', /device was lost/));

  test(`${driver.name}: the command builds and exits by itself, and auto leaves software alone`, () => {
    const args = [
      'host/build.ts',
      scratch('gpu.obj', objOf(clutter(7))),
      '-o',
      scratch('gpu.se2nav'),
      '--json',
      ...driver.flags.flatMap((flag) => ['--dawn', flag]),
    ];
    const forced = runProgram([...args, '--backend', 'gpu'], driver.env);
    assert.equal([forced.status, forced.json().backend], [0, 'gpu']);
    const auto = runProgram(args, driver.env);
    assert.equal([auto.status, auto.json().backend], [0, 'cpu']);
    if (driver.name !== 'hardware') assert.match(auto.stderr, /^Using the CPU: the only WebGPU adapter is software/m);
  });
}

test('no submission has more work than its budget, and every invocation is in exactly one', () => {
  const random = seededRandom(1);
  const budget = 2 ** 24;
  const passes = Array.from({ length: 200 }, (_, i) => ({
    kernel: `${i}`,
    size: i % 2 ? Math.ceil(2 ** (22 * random())) : { counter: 0 },
    steps: Math.ceil(2 ** (12 * random())),
  }));
  const invocationsOf = ({ size }) => (typeof size === 'number' ? size : 30_000);
  const reached = passes.map(() => 0);
  for (const submission of submissionsOf(passes, { 0: 30_000 }, budget)) {
    assert.ok(submission.passes.reduce((sum, pass) => sum + invocationsOf(pass) * pass.steps, 0) <= budget);
    for (const pass of submission.passes) {
      assert.is(submission.sliceStart, reached[pass.kernel]);
      reached[pass.kernel] += invocationsOf(pass);
    }
  }
  passes.forEach((pass, i) => assert.ok(reached[i] >= invocationsOf(pass)));
});

test('without Dawn, auto says so in one line, and gpu is an error', () => {
  const hook = `export const resolve = (name, context, next) => next(name === 'webgpu' ? 'absent-package' : name, context);`;
  const loader = `import { register } from 'node:module'; register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});`;
  const args = [
    '--import',
    scratch('no-dawn.mjs', loader),
    'host/build.ts',
    scratch('gpu.obj', objOf(clutter(7))),
    '-o',
    scratch('gpu.se2nav'),
    '--dawn',
    'backend=vulkan',
  ];
  const auto = runProgram(args);
  assert.is(auto.status, 0);
  assert.match(auto.stderr, /^Using the CPU: Dawn .* is not installed[^\n]*\n$/);
  const forced = runProgram([...args, '--backend', 'gpu']);
  assert.is(forced.status, 1);
  assert.match(forced.stderr, /^error: Dawn .* use the backend "cpu"\n$/);
});

test.run();
