// Makes dist/, which is what an installed package runs: plain JavaScript, its types, the kernels and the viewer.
import { execFileSync } from 'node:child_process';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { bundleCommand } from './bundle-command.js';
import { bundleViewer } from './bundle-viewer.js';

rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
  stdio: ['ignore', 2, 2],
});
for (const path of ['shaders', 'fallback-cpu/kernels.wasm', 'host/ros/bridge.py'])
  cpSync(path, `dist/${path}`, { recursive: true });
cpSync('host/viewer', 'dist/host/viewer', { recursive: true, filter: (path) => !path.endsWith('.ts') });
writeFileSync('dist/host/viewer/viewer.js', await bundleViewer());
await bundleCommand();
