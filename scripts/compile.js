import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { bundleViewer } from './bundle-viewer.js';
import { bundleInPlace } from './bundle.js';

const TYPESCRIPT_IMPORT = /((?:^import .*|^export .*|^\} from |\bimport\()['"]\.[^'"]*)\.ts(?=['"])/gm;
/** These have compilers of their own. */
const APART = /^(fallback-cpu.kernels|host.viewer)[/\\]/;

/** Fills a folder with the product as plain JavaScript, its kernels and its viewer. `also` names more source folders. */
export async function compileInto(folder, { also = [], sourcemap } = {}) {
  const sources = ['engine', 'fallback-cpu', 'host', ...also]
    .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => join(root, name)))
    .filter((path) => !APART.test(path));
  const entryPoints = sources.filter((path) => path.endsWith('.ts'));
  const { outputFiles } = await build({
    entryPoints,
    outdir: folder,
    target: 'es2023',
    sourcemap,
    sourcesContent: false,
    write: false,
  });
  const scripts = sources
    .filter((path) => path.endsWith('.js'))
    .map((path) => ({ path: join(folder, path), text: readFileSync(path, 'utf8') }));
  for (const { path, text } of [...outputFiles, ...scripts]) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text.replace(TYPESCRIPT_IMPORT, '$1.js'));
  }
  for (const path of ['shaders', ...sources.filter((each) => /\.(wasm|py|obj)$/.test(each))])
    cpSync(path, join(folder, path), { recursive: true });
  cpSync('host/viewer', `${folder}/host/viewer`, { recursive: true, filter: (path) => !path.endsWith('.ts') });
  const [viewer] = await Promise.all([bundleViewer(), bundleInPlace(`${folder}/host/commands`, 'program')]);
  writeFileSync(`${folder}/host/viewer/viewer.js`, viewer);
}
