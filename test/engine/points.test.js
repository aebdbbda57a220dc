// The point kernels give the same results on the GPU as on the CPU.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { availableDrivers, engineOn, openDriver } from '../../bench/drivers.ts';
import { MAX_BUFFER_WORDS } from '../../engine/buffers.ts';
import { pointParamsOf } from '../../engine/point-contract.ts';
import * as layout from '../../engine/point-layout.ts';
import { CpuBackend } from '../../fallback-cpu/backend.ts';
import { WasmInstance } from '../../fallback-cpu/wasm-instance.ts';
import { loadScene } from '../../host/index.ts';
import { pointGridFor } from '../../host/mapping/points/grid.ts';
import { ChosenBackend } from '../../host/pipeline/backends/choose.ts';
import { resolveRobot } from '../../host/robot/spec.ts';
import { pcdOf, scratch } from '../helpers/files.js';
import { build, fails, sameBytes } from '../helpers/mesh.js';
import { floor, randomOf, sceneOf } from '../helpers/scenes.js';
import { CLOUDS, layers, SIDE, solidBlock, tower } from './clouds.js';

const { ATTRIBUTES, COLUMN, GROUND_MARGIN, GROUND_WORDS, OBSTACLE_MARGIN, POINT_WORDS, ROLE_SHIFT } = layout;
const { KEPT, MAX_GROUNDS, MAX_POINT_WEIGHT, UNDERSIDE } = layout;

const COLUMN_SIZE = 0.1;
/** The clouds reach into the margins. The window is not square, so that x cannot pass for y. */
const WINDOW = { columnsX: SIDE / COLUMN_SIZE + 3, columnsY: SIDE / COLUMN_SIZE };
const ROBOTS = [
  'anymal',
  { radius: 0.1, height: 0.12, maxStep: 0.01, maxSlope: 0.1, maxGap: 0 },
  { radius: 1, height: 3, maxStep: 1.2, maxSlope: 1, maxGap: 0.6 },
];
const GROUND_FLAGS = [
  ...['AREAL', 'PLANAR', 'DENSE', 'UNRESOLVED', 'FILLED', 'WALL_FOOT'],
  ...['WALL_ABOVE', 'WALL_BELOW', 'COVERED', 'ELEVATED', 'ON_SLAB'],
];
const ROLES = ['LOW_POINT', 'HIGH_POINT', 'GROUND_POINT', 'OBSTACLE_POINT', 'SUSPECT_POINT', 'STRAY_POINT'];

const cpu = new CpuBackend();
const sorter = new WasmInstance();

/** Sorts the part of a cloud that is in the window. A cloud is a list of x, y, z in metres, from a metre under zero up. */
function batchOf(cloud, { robot = 'anymal', dropsStrays = true, attributesOf = () => 1 } = {}) {
  const { settings } = pointGridFor(resolveRobot(robot), COLUMN_SIZE, dropsStrays);
  const inUnits = (metres) => Math.floor((metres / COLUMN_SIZE) * COLUMN);
  const unsorted = cloud
    .map(([x, y, z]) => [inUnits(x), inUnits(y), inUnits(z + 1), attributesOf(x, y, z)])
    .filter(([x, y, z]) => Math.min(x, y, z) >= 0 && x < WINDOW.columnsX * COLUMN && y < WINDOW.columnsY * COLUMN);

  sorter.reset();
  const buffers = {
    params: sorter.copyIn(pointParamsOf({ ...WINDOW, settings })),
    points: sorter.copyIn(Int32Array.from(unsorted.flat())),
    ...sorter.allocate({ spare: unsorted.length * POINT_WORDS, pointStarts: WINDOW.columnsX * WINDOW.columnsY + 1 }),
  };
  const count = sorter.kernels.sortPoints({ ...buffers, count: unsorted.length, top: 2 ** 31 - 1 });
  const points = sorter.view(buffers.points).slice(0, count * POINT_WORDS);
  return { ...WINDOW, settings, points, pointStarts: sorter.view(buffers.pointStarts).slice() };
}

/** Attributes as a live map has them: any weight, some points seen from below, and a strip that is kept. */
function mixedAttributes(random) {
  return (x) => {
    const weight = 1 + Math.floor(random(0, MAX_POINT_WEIGHT) * random());
    return weight | (random() < 0.2 ? UNDERSIDE : 0) | (x > 3.2 && x < 4 ? KEPT : 0);
  };
}

function* columnsInside({ columnsX, columnsY }, margin) {
  for (let row = margin; row < columnsY - margin; row++) {
    for (let place = margin; place < columnsX - margin; place++) yield row * columnsX + place;
  }
}

/** The results that the contract promises: each ground as column, height and info, and each point's four words. */
function validPart(batch, results) {
  const grounds = [];
  for (const column of columnsInside(batch, GROUND_MARGIN)) {
    for (let k = 0; k < results.groundCounts[column]; k++) {
      const at = (k * batch.columnsX * batch.columnsY + column) * GROUND_WORDS;
      grounds.push([column, results.grounds[at], results.grounds[at + 1]]);
    }
  }
  const obstacles = [];
  for (const column of columnsInside(batch, OBSTACLE_MARGIN)) {
    for (let point = batch.pointStarts[column]; point < batch.pointStarts[column + 1]; point++) {
      obstacles.push([...results.obstacles.subarray(point * POINT_WORDS, (point + 1) * POINT_WORDS)]);
    }
  }
  return { grounds, obstacles };
}

/** Checks a backend against the CPU, and returns what both found. */
async function compare(backend, batch, name) {
  const expected = validPart(batch, await cpu.classifyPoints(batch, {}));
  const actual = validPart(batch, await backend.classifyPoints(batch, {}));
  for (const part of ['grounds', 'obstacles']) {
    const at = expected[part].findIndex((record, i) => `${record}` !== `${actual[part][i]}`);
    assert.is(at, -1, `${name}: ${part} have ${actual[part][at]} for ${expected[part][at]}`);
    assert.is(actual[part].length, expected[part].length, `${name}: the number of ${part}`);
  }
  return expected;
}

for (const driver of await availableDrivers()) {
  const gpu = await openDriver(driver);
  test.after(() => gpu.close());

  test(`${driver.name}: every kind of cloud gets the CPU's grounds and roles, for small and large robots`, async () => {
    let flags = 0;
    const roles = new Set();
    let seed = 0;
    for (const [name, cloudOf] of Object.entries(CLOUDS)) {
      for (const robot of ROBOTS) {
        const random = randomOf(++seed);
        const attributesOf = seed % 2 ? undefined : mixedAttributes(random);
        const batch = batchOf(cloudOf(random), { robot, attributesOf, dropsStrays: seed % 5 > 0 });
        const { grounds, obstacles } = await compare(gpu, batch, `${name}, seed ${seed}`);
        for (const [, , info] of grounds) flags |= info;
        for (const point of obstacles) roles.add(point[ATTRIBUTES] >> ROLE_SHIFT);
      }
    }
    for (const flag of GROUND_FLAGS) assert.ok(flags & layout[flag], `no ground is ${flag}`);
    for (const role of ROLES) assert.ok(roles.has(layout[role]), `no point is a ${role}`);
  });

  test(`${driver.name}: an empty window, a solid block, a tower and a very high room get the CPU's results`, async () => {
    const random = randomOf(1);
    const heaviest = () => MAX_POINT_WEIGHT | KEPT;
    const lifted = CLOUDS.room(random).map(([x, y, z]) => [x, y, z + 1e6]);
    await compare(gpu, batchOf([]), 'no points');
    await compare(gpu, batchOf(solidBlock(), { attributesOf: heaviest }), 'a block');
    await compare(gpu, batchOf(solidBlock(0.55), { attributesOf: heaviest, robot: ROBOTS[2] }), 'a slab');
    await compare(gpu, batchOf(tower(random)), 'a tower');
    await compare(gpu, batchOf(lifted), 'high up');
  });

  test(`${driver.name}: a hundred layers fill a column's grounds, and never give a wrong result`, async () => {
    for (const share of [1, 0.5]) {
      const lines = [];
      // The fallback closes its device.
      const backend = new ChosenBackend(await openDriver(driver), '', '', (line) => lines.push(line));
      const { grounds } = await compare(backend, batchOf(layers(randomOf(2), 100, share)), `share ${share}`);
      backend.close();
      const middle = 30 * WINDOW.columnsX + 30;
      assert.is(grounds.filter(([column]) => column === middle).length, MAX_GROUNDS);
      // Only llvmpipe limits its loops.
      if (driver.name !== 'llvmpipe') assert.equal(lines, []);
      for (const line of lines) assert.match(line, /more layers than this driver can loop over/);
    }
  });

  test(`${driver.name}: only the layers in use are read back, and the time goes under "points"`, async () => {
    const timings = {};
    const { grounds } = await gpu.classifyPoints(batchOf(layers(randomOf(3), 3, 1)), timings);
    assert.is(grounds.length, 3 * WINDOW.columnsX * WINDOW.columnsY * GROUND_WORDS);
    assert.equal(Object.keys(timings), ['points']);
  });

  test(`${driver.name}: a batch that no buffer can hold is an error, which leaves the device usable`, async () => {
    const batch = batchOf(CLOUDS.room(randomOf(4)));
    const vast = { ...batch, points: new Int32Array(MAX_BUFFER_WORDS + POINT_WORDS) };
    const demanded = new ChosenBackend(gpu, gpu.adapter, 'as asked');
    await fails(() => demanded.classifyPoints(vast, {}), 'gpu', /more than WebGPU allows/);
    await compare(demanded, batch, 'afterwards');
  });

  test(`${driver.name}: a cloud file gives the same bytes, and triangles need no point shader`, async () => {
    const fresh = await openDriver(driver);
    const compiled = [];
    const compile = fresh.device.createComputePipeline.bind(fresh.device);
    fresh.device.createComputePipeline = (descriptor) => {
      compiled.push(descriptor.label);
      return compile(descriptor);
    };
    const pointShaders = () => compiled.filter((kernel) => kernel.startsWith('points/'));
    const engine = engineOn(fresh);
    await engine.build(sceneOf(floor([0, 3], [0, 3])));
    assert.equal(pointShaders(), []);

    const scene = await loadScene(scratch('room.pcd', pcdOf(CLOUDS.room(randomOf(5)).flat())), { up: 'z' });
    const mesh = await engine.build(scene);
    await engine.close();
    assert.ok(mesh.summary.polygons > 0 && pointShaders().length > 0);
    sameBytes(mesh, await build(scene));
  });
}

test.run();
