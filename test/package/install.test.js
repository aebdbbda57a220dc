// Installs the package outside the checkout, as users do. That needs the network and a minute, so only CI asks for it.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { availableDrivers } from '../../bench/drivers.ts';
import { objOf, scratch } from '../helpers/files.js';
import { MESHES } from '../helpers/formats.js';
import { cloud, mcapOf } from '../helpers/ros.js';
import { clutter } from '../helpers/scenes.js';

const run = (cwd, command, args, env = {}) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', env: { ...process.env, ...env } });
const VERSION = JSON.parse(readFileSync('package.json', 'utf8')).version;
const SE2NAV = 'node_modules/.bin/se2nav';
const HOUSE = resolve('examples/house.obj');
const PROGRAM = `
  import { createEngine, createMap, loadScene, verify, type Plan } from 'se2-navmesh';
  const scene = await loadScene(${JSON.stringify(HOUSE)});
  const mesh = await (await createEngine()).build(scene);
  const plan: Plan = mesh.plan({ x: 3, y: 2, z: 0, yaw: 0 }, { x: 10, y: 6, z: 2.88 });
  const map = await createMap();
  await map.setObstacle('house', { scene });
  const isSame = (await map.update()).mesh.summary.polygons === mesh.summary.polygons;
  // @ts-expect-error The declarations are there, and are not "any".
  void plan.nothing;
  console.log(plan.status, isSame, (await verify(mesh, scene, { samples: 5 })).collisions);`;

function tarball() {
  run('.', 'npm', ['pack', '--pack-destination', scratch('')]);
  return scratch(`se2-navmesh-${VERSION}.tgz`);
}

/** All link against the installed package. The quick ones also run, with this checkout's tsx but not its settings. */
async function checkExamples(folder) {
  const examples = join(folder, 'node_modules/se2-navmesh/examples');
  const argsOf = (name) => ['--import', import.meta.resolve('tsx'), join(examples, name)];
  assert.equal(readdirSync(examples), readdirSync('examples'));
  assert.ok(existsSync(join(examples, '../dist/host/ros/bridge.py')));
  const entryPoints = [join(examples, '*.ts')];
  await build({
    entryPoints,
    bundle: true,
    platform: 'node',
    format: 'esm',
    external: ['webgpu'],
    outdir: folder,
    write: false,
  });
  assert.is(run(folder, process.execPath, argsOf('make-house.ts')), '');

  const server = spawn(process.execPath, argsOf('server.ts'), { cwd: folder, env: { ...process.env, PORT: '0' } });
  const [url] = /http\S+/.exec((await once(server.stdout, 'data'))[0]);
  const answer = fetch(`${url}/route?from=3,2,0,0&to=10,6,2.88,0`).then((response) => response.json());
  assert.is((await answer.finally(() => server.kill())).status, 'ok');
}

/** The folder of a project that has installed the package. `source` gives npm's arguments. */
function installed(name, source) {
  if (!existsSync(scratch(name))) {
    mkdirSync(scratch(name));
    scratch(`${name}/package.json`, '{"type": "module"}');
    run(scratch(name), 'npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...source()]);
  }
  return scratch(name);
}

const withoutDawn = () => installed('tarball', () => [tarball(), '--omit=optional']);
const jsonIn = (folder) => (args, env) => JSON.parse(run(folder, SE2NAV, [...args, '--json'], env));

/** The command, the README's snippet and the viewer. The house's mesh is left in cpu.se2nav. */
async function checkBasics(folder) {
  assert.ok(jsonIn(folder)(['build', HOUSE, '--backend', 'cpu', '-o', 'cpu.se2nav']).area.largestComponent > 100);
  assert.is(run(folder, SE2NAV, ['--version']), `${VERSION}\n`);
  const [, snippet] = /```ts\n([^]*?)```/.exec(readFileSync('README.md', 'utf8'));
  assert.match(run(folder, process.execPath, ['--input-type=module', '-e', snippet]), /^ok /);

  const viewer = spawn(SE2NAV, ['view', HOUSE, '--no-open', '--json'], { cwd: folder });
  const { url } = JSON.parse((await once(viewer.stdout, 'data'))[0]);
  const paths = ['/', '/viewer.js', '/viewer.css', '/icon.svg', '/v1/meshes/house/scene'];
  const statuses = await Promise.all(paths.map(async (path) => (await fetch(url + path, { method: 'HEAD' })).status));
  viewer.kill();
  assert.equal([...statuses, (await once(viewer, 'close'))[0]], [200, 200, 200, 200, 200, 0]);
}

if (process.env.SE2NAV_TEST_PACKAGE) {
  test('installed from a tarball without Dawn, the command, the library and the examples work', async () => {
    const folder = withoutDawn();
    const json = jsonIn(folder);
    await checkBasics(folder);
    await checkExamples(folder);
    for (const name of ['draco.glb', 'meshopt.glb', 'square.dae'])
      assert.is(json(['inspect', scratch(name, MESHES[name])]).triangles, 2);
    const recording = scratch('one.mcap', await mcapOf([cloud('/points', 'lidar', 1, [1, 0, 0])], true));
    assert.is(json(['stream', recording]).frames, 1);

    const flags = ['--strict', '--module', 'nodenext', '--target', 'es2023'];
    run(folder, resolve('node_modules/.bin/tsc'), [...flags, scratch('tarball/program.ts', PROGRAM)]);
    assert.match(run(folder, process.execPath, ['program.js'], { FORCE_COLOR: '0' }), /^ok true 0\n$/);

    assert.not(existsSync(join(folder, 'node_modules/webgpu')));
    const { stderr } = spawnSync(SE2NAV, ['build', HOUSE, '--backend', 'gpu'], { cwd: folder });
    assert.match(`${stderr}`, /not installed/);
  });

  test('installed from a git URL, the command and the library work, and Dawn gives the same file', async () => {
    const folder = installed('git', () => [`git+file://${resolve('.')}`]);
    await checkBasics(folder);
    assert.ok(existsSync(join(folder, 'node_modules/se2-navmesh/dist/host/index.d.ts')));
    const { flags, env } = (await availableDrivers()).at(-1);
    const dawn = flags.flatMap((flag) => ['--dawn', flag]);
    assert.is(jsonIn(folder)(['build', HOUSE, '-o', 'gpu.se2nav', '--backend', 'gpu', ...dawn], env).backend, 'gpu');
    assert.ok(readFileSync(join(folder, 'gpu.se2nav')).equals(readFileSync(join(folder, 'cpu.se2nav'))));
  });
}

if (process.env.SE2NAV_ARM64_ROOT) {
  test('on emulated arm64, the installed command builds the same bytes and plans the same path', () => {
    const root = resolve(process.env.SE2NAV_ARM64_ROOT);
    const folder = withoutDawn();
    // The core of the first Jetson Nano. QEMU's default has more features, and is slower.
    const qemu = ['qemu-aarch64', '-cpu', 'cortex-a57', '-L', root];
    const nodes = { host: [process.execPath], arm64: [...qemu, join(root, 'usr/bin/node')] };
    const node = (name, args) => run(folder, nodes[name][0], [...nodes[name].slice(1), ...args]);
    const se2nav = (name, args) => JSON.parse(node(name, [SE2NAV, ...args, '--json']));

    const [host, arm64] = Object.keys(nodes).map((name) => {
      const file = scratch(`${name}.se2nav`);
      se2nav(name, ['build', scratch('clutter.obj', objOf(clutter(1))), '-o', file]);
      return {
        bytes: readFileSync(file),
        plan: se2nav(name, ['plan', file, '--from', '1,1,0,0', '--to', '5,5,0']),
      };
    });
    assert.ok(arm64.bytes.equals(host.bytes), 'The files differ.');
    assert.equal([host.plan.status, arm64.plan.status], ['ok', 'ok']);
    assert.is(arm64.plan.poses.length, host.plan.poses.length);
    // The last bits of a path depend on the processor.
    for (const [i, pose] of host.plan.poses.entries())
      for (const [key, value] of Object.entries(pose))
        assert.ok(Math.abs(arm64.plan.poses[i][key] - value) < 1e-9, `Pose ${i} differs in ${key}.`);
  });
} else {
  console.log('Skipping the arm64 test: SE2NAV_ARM64_ROOT is not set. docs/development.md says how to run it.');
}

test.run();
