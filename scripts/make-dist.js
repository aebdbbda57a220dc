// Makes dist/, which is what an installed package runs: plain JavaScript, its types, the kernels and the viewer.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { compileInto } from './compile.js';

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
  stdio: ['ignore', 2, 2],
});
await compileInto('dist');
