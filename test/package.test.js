// Installs the package outside the checkout, as users do. That needs the network and a minute, so only CI asks for it.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { availableDrivers } from '../bench/drivers.ts';
import { scratch } from './helpers/files.js';
import { MESHES } from './helpers/formats.js';
import { cloud, mcapOf } from './helpers/ros.js';

const run = (cwd, command, args, env = {}) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', env: { ...process.env, ...env } });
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
  mkdirSync(scratch('packed'), { recursive: true });
  if (!readdirSync(scratch('packed')).length) run('.', 'npm', ['pack', '--pack-destination', scratch('packed')]);
  return join(scratch('packed'), readdirSync(scratch('packed'))[0]);
}

const WAYS = {
  'a tarball': () => [tarball()],
  'a tarball without Dawn': () => [tarball(), '--omit=optional'],
  'a git URL': () => [`git+file://${resolve('.')}`],
};

for (const [way, argsOf] of process.env.SE2NAV_TEST_PACKAGE ? Object.entries(WAYS) : []) {
  test(`installed from ${way}, the command and the library work in plain Node`, async () => {
    mkdirSync(scratch(way));
    const folder = scratch(way);
    scratch(`${way}/package.json`, '{"type": "module"}');
    run(folder, 'npm', ['install', '--no-audit', '--no-fund', ...argsOf()]);
    const se2nav = join(folder, 'node_modules/.bin/se2nav');
    const json = (args, env) => JSON.parse(run(folder, se2nav, [...args, '--json'], env));

    assert.ok(json(['build', HOUSE]).area.largestComponent > 100);
    for (const name of ['draco.glb', 'meshopt.glb', 'square.dae'])
      assert.is(json(['inspect', scratch(name, MESHES[name])]).triangles, 2);
    assert.is(
      json(['stream', scratch('one.mcap', await mcapOf([cloud('/points', 'lidar', 1, [1, 0, 0])], true))]).frames,
      1,
    );
    scratch(`${way}/program.ts`, PROGRAM);
    run(folder, resolve('node_modules/.bin/tsc'), [
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2023',
      'program.ts',
    ]);
    assert.match(run(folder, process.execPath, ['program.js'], { FORCE_COLOR: '0' }), /^ok true 0\n$/);

    const viewer = spawn(se2nav, ['view', HOUSE, '--no-open', '--json'], { cwd: folder });
    const { url } = JSON.parse((await once(viewer.stdout, 'data'))[0]);
    const paths = ['/', '/viewer.js', '/viewer.css', '/icon.svg', '/v1/meshes/house/scene'];
    const statuses = await Promise.all(paths.map(async (path) => (await fetch(url + path, { method: 'HEAD' })).status));
    viewer.kill();
    assert.equal([...statuses, (await once(viewer, 'close'))[0]], [200, 200, 200, 200, 200, 0]);

    const hasDawn = !way.includes('without');
    assert.is(existsSync(join(folder, 'node_modules/webgpu')), hasDawn);
    if (!hasDawn)
      return assert.match(
        `${spawnSync(se2nav, ['build', HOUSE, '--backend', 'gpu'], { cwd: folder }).stderr}`,
        /not installed/,
      );
    const { flags, env } = (await availableDrivers()).at(-1);
    assert.is(
      json(['build', HOUSE, '--backend', 'gpu', ...flags.flatMap((flag) => ['--dawn', flag])], env).backend,
      'gpu',
    );
  });
}

test.run();
