import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { build } from 'esbuild';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const PACKAGE = /^(@[^/]+\/)?[^/]+/;

function declaredIn(folder) {
  const manifest = JSON.parse(readFileSync(`${folder}package.json`, 'utf8'));
  const { name, dependencies, optionalDependencies, peerDependencies } = manifest;
  return [name, ...Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies })];
}

test('each package that the product loads is declared, by the package that loads it or else by ours', async () => {
  const { metafile } = await build({
    entryPoints: ['host/**/*.ts'],
    bundle: true,
    splitting: true,
    platform: 'node',
    format: 'esm',
    external: ['webgpu'],
    outdir: 'unused',
    loader: { '.wasm': 'empty' },
    write: false,
    metafile: true,
    logLevel: 'error',
  });
  const loaded = Object.entries(metafile.inputs).flatMap(([file, { imports }]) => {
    const [folder = ''] = /^.*node_modules\/(@[^/]+\/)?[^/]+\//.exec(file) ?? [];
    const names = imports.flatMap(({ original = '.' }) =>
      /^[.#]/.test(original) || isBuiltin(original) ? [] : original,
    );
    return names.map((name) => ({ folder, name: PACKAGE.exec(name)[0] }));
  });
  const ours = declaredIn('');
  assert.ok(loaded.some(({ name }) => name === 'tslib'));
  assert.equal(
    loaded.filter(({ folder, name }) => !ours.includes(name) && !declaredIn(folder).includes(name)),
    [],
  );
});

test.run();
