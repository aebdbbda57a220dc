import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { availableDrivers } from '../../bench/drivers.ts';
import { checksOf } from '../../engine/system-checks.ts';
import { COMPILED, objOf, runProgram, scratch } from '../helpers/files.js';
import { clutter } from '../helpers/scenes.js';

const HEALTHY = {
  glibc: '2.35',
  glibcxx: 30,
  devices: ['/dev/nvidiactl'],
  openDevices: ['/dev/nvidiactl'],
  isContainer: true,
  nvidiaCapabilities: 'compute,graphics',
  vulkanLoader: '/usr/lib/libvulkan.so.1',
  vulkanDrivers: ['/etc/vulkan/icd.d/nvidia_icd.json'],
};

test('each thing that a machine can lack has one remedy, and a healthy machine has none', () => {
  const faultsWith = (changes) => checksOf({ ...HEALTHY, ...changes }).filter(({ remedy }) => remedy);
  assert.equal(faultsWith({}), []);
  for (const [changes, remedy] of [
    [{ glibc: '2.31' }, /needs 2\.34/],
    [{ glibc: undefined }, /needs 2\.34/],
    [{ glibcxx: 28 }, /GLIBCXX_3\.4\.30/],
    [{ openDevices: [] }, /groups render and video/],
    [{ devices: [], openDevices: [] }, /--gpus all/],
    [{ devices: [], openDevices: [], isContainer: false }, /no GPU/],
    [{ nvidiaCapabilities: 'compute,utility' }, /NVIDIA_DRIVER_CAPABILITIES/],
    [{ vulkanLoader: undefined }, /libvulkan1/],
    [{ vulkanDrivers: ['/usr/share/vulkan/icd.d/lvp_icd.x86_64.json'] }, /Vulkan driver/],
  ]) {
    const faults = faultsWith(changes);
    assert.is(faults.length, 1, JSON.stringify(changes));
    assert.match(faults[0].remedy, remedy);
  }
});

test('without an adapter, the doctor says why and times the CPU', () => {
  const { status, stdout } = runProgram(['host/cli.ts', 'doctor', '--dawn', 'backend=vulkan'], {
    VK_DRIVER_FILES: '/no/such/driver.json',
    VK_ICD_FILENAMES: '/no/such/driver.json',
  });
  assert.is(status, 0);
  assert.match(stdout, /^Adapter +none: /m);
  assert.match(stdout, /^Points, wheels +\d+\.\d\d$/m);
  if (process.platform === 'linux') assert.match(stdout, /^Vulkan drivers +none: install/m);
});

const driver = (await availableDrivers()).at(-1);
if (driver) {
  test("the doctor runs every kernel on an adapter, and compares its files with the CPU's", () => {
    const flags = driver.flags.flatMap((flag) => ['--dawn', flag]);
    // It builds the package's house 15 times, which is slow in software. So this copy has a smaller one.
    cpSync(COMPILED, scratch('package'), { recursive: true });
    symlinkSync(resolve('node_modules'), scratch('package/node_modules'));
    scratch('package/examples/house.obj', objOf(clutter(1, { side: 2.5, things: 4 })));
    const result = runProgram([scratch('package/host/cli.js'), 'doctor', '--json', ...flags], driver.env);
    const { trials } = result.json();
    assert.equal([result.status, trials.map(({ gpu }) => gpu.hasSameBytes)], [0, [true, true, true]]);

    const shaders = readdirSync('shaders', { recursive: true }).filter((name) => name.endsWith('.wgsl'));
    const kernels = shaders.filter((name) => readFileSync(`shaders/${name}`, 'utf8').includes('@compute'));
    const timed = new Set(trials.flatMap(({ gpu }) => Object.keys(gpu.kernels).map((name) => `${name}.wgsl`)));
    assert.equal([...timed].sort(), kernels.sort());
  });
}

test.run();
