import { cpSync, writeFileSync } from 'node:fs';
import { bundleCommand } from './bundle-command.js';
import { bundleViewer } from './bundle-viewer.js';

/** Makes a folder of compiled modules ready to run: adds the kernels and the viewer, and bundles the command. */
export async function finishDist(folder) {
  for (const path of ['shaders', 'fallback-cpu/kernels.wasm', 'host/ros/bridge.py'])
    cpSync(path, `${folder}/${path}`, { recursive: true });
  cpSync('host/viewer', `${folder}/host/viewer`, { recursive: true, filter: (path) => !path.endsWith('.ts') });
  const [viewer] = await Promise.all([bundleViewer(), bundleCommand(`${folder}/host/commands`)]);
  writeFileSync(`${folder}/host/viewer/viewer.js`, viewer);
}
