import type { Command } from 'commander';
import { loadMesh, saveMesh } from '../api/mesh-file.ts';
import { NavMesh } from '../api/mesh.ts';
import { addPruningOptions, checkOutputs, type MeshFlags, pruned } from './mesh-options.ts';
import { meshRows, report, table } from './output.ts';

export function addMerge(program: Command): void {
  const command = program
    .command('merge')
    .description('join parts that were built with --bounds')
    .argument('<mesh...>', 'navmesh files of one scene, robot and settings')
    .requiredOption('-o, --output <file>', 'where to save the whole');
  addPruningOptions(command).action(merge);
}

async function merge(files: string[], flags: MeshFlags & { output: string }): Promise<void> {
  await checkOutputs([flags.output], files);
  const parts: NavMesh[] = [];
  for (const file of files) parts.push(await loadMesh(file));
  const mesh = pruned(NavMesh.mergeNamed(parts, files), flags);
  await saveMesh(flags.output, mesh);
  report(flags, { file: flags.output, ...mesh.summary }, () => table([...meshRows(mesh), ['Saved', flags.output]]));
}
