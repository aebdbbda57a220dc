// Makes dist/, which is what an installed package runs: plain JavaScript, its types, the kernels and the viewer.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { bundleInPlace } from './bundle.js';
import { compileInto } from './compile.js';

/** An option's sentence is data, and editors show only comments. */
const DECLARATION = /^( *)(?:readonly )?\w+: \{\n *(?:readonly )?about: "(.*)";$/gm;

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
  stdio: ['ignore', 2, 2],
});
for (const name of readdirSync('dist', { recursive: true }).filter((path) => path.endsWith('.d.ts')))
  writeFileSync(`dist/${name}`, readFileSync(`dist/${name}`, 'utf8').replace(DECLARATION, '$1/** $2 */\n$&'));
await compileInto('dist');
await bundleInPlace('dist/host', 'index');
