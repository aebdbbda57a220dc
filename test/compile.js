// Under tsx, every process and every thread takes a second or two to start. So the tests run from a compiled copy.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { finishDist } from '../scripts/finish-dist.js';

const TYPESCRIPT_IMPORT = /((?:^import .*|^export .*|^\} from |\bimport\()['"]\.[^'"]*)\.ts(?=['"])/gm;

const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));

/** Fills a folder with the sources and the tests, as plain JavaScript and at their own paths. */
export async function compileInto(folder) {
  const { outputFiles } = await build({
    entryPoints: ['engine', 'fallback-cpu', 'host', 'bench', 'examples']
      .flatMap(filesIn)
      .filter((path) => path.endsWith('.ts') && !/^fallback-cpu.kernels./.test(path)),
    outdir: folder,
    target: 'es2023',
    sourcemap: 'inline',
    sourcesContent: false,
    write: false,
  });
  const tests = filesIn('test')
    .filter((path) => path.endsWith('.js'))
    .map((path) => ({ path: join(folder, path), text: readFileSync(path, 'utf8') }));
  for (const { path, text } of [...outputFiles, ...tests]) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text.replace(TYPESCRIPT_IMPORT, '$1.js'));
  }
  for (const path of ['bench/ros/peer.py', 'examples/house.obj']) cpSync(path, join(folder, path));
  const manifest = { ...JSON.parse(readFileSync('package.json', 'utf8')), exports: './host/index.js' };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  await finishDist(folder);
}
