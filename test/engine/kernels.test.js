import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runProgram, scratch } from '../helpers/files.js';
import { buildPrisms, measured } from '../helpers/prisms.js';

const read = (path) => readFileSync(path, 'utf8');
const filesIn = (folder) => readdirSync(folder, { recursive: true }).filter((path) => /\.(ts|wgsl)$/.test(path));
const STAGES = readdirSync('shaders').filter((folder) => folder !== 'common');

test('the compiled CPU kernels and their signatures are those of their source', () => {
  const folder = scratch('compiled');
  assert.is(runProgram(['scripts/compile-kernels.js', folder]).status, 0);
  for (const file of ['kernels/common/params.ts', 'kernels.wasm', 'signatures.ts']) {
    const isCurrent = readFileSync(join(folder, file)).equals(readFileSync(join('fallback-cpu', file)));
    assert.ok(isCurrent, `${file} is out of date; run "npm run kernels"`);
  }
});

test('each stage of the shaders has a file of its name in both backends, and an entry in the timings', async () => {
  const timings = {};
  await buildPrisms(measured([0, 2], [0, 2]), { timings });
  assert.equal(filesIn('engine/stages').sort(), STAGES.map((stage) => `${stage}.ts`).sort());
  for (const stage of STAGES) {
    assert.ok(filesIn('fallback-cpu/stages').includes(`${stage}.ts`), stage);
    assert.ok(stage in timings, stage);
  }
});

test('each shader of a stage has a CPU twin of the same name in that stage', () => {
  const kernels = filesIn('shaders').filter(
    (path) => STAGES.includes(dirname(path)) && read(join('shaders', path)).includes('@compute'),
  );
  assert.ok(kernels.length >= STAGES.length);
  for (const path of kernels) {
    const twin = basename(path, '.wgsl').replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    const sources = filesIn('fallback-cpu/kernels').filter((file) => file.startsWith(dirname(path)));
    assert.ok(
      sources.some((file) => read(join('fallback-cpu/kernels', file)).includes(`function ${twin}(`)),
      path,
    );
  }
});

test('no constant is declared twice among the layout, the shaders and the CPU kernels', () => {
  const sources = {
    layout: ['engine/layout.ts'],
    shaders: filesIn('shaders').map((path) => join('shaders', path)),
    kernels: filesIn('fallback-cpu/kernels').map((path) => join('fallback-cpu/kernels', path)),
  };
  const names = Object.values(sources).flatMap((paths) => [
    ...new Set(paths.flatMap((path) => read(path).match(/(?<=^(export )?const )[A-Z_]+\b/gm) ?? [])),
  ]);
  assert.ok(names.includes('CELL'));
  assert.equal(
    names.filter((name, i) => names.indexOf(name) < i),
    [],
  );
});

test.run();
