import type { Command } from 'commander';
import { createEngine } from '../engine.ts';
import { NavMeshError } from '../errors.ts';
import { withFile } from '../io/files.ts';
import { saveMesh } from '../io/mesh-file.ts';
import type { LoadedScene } from '../io/scene-file.ts';
import { type Bounds, boundsOf } from '../scene.ts';
import { resolveSettings } from '../settings.ts';
import { parseBounds } from './arguments.ts';
import {
  addMeshOptions,
  addOutputOption,
  addThreadsOption,
  checkOutputs,
  type MeshFlags,
  outputFor,
  pruned,
} from './mesh-options.ts';
import { backendRow, count, meshRows, metres, note, progressBar, report, table } from './output.ts';
import { robotFrom } from './robot-options.ts';
import { addSceneOptions, loadSceneWith, type SceneFlags } from './scene-options.ts';

export function addBuild(program: Command): void {
  const command = program
    .command('build')
    .description('turn a scene into a navmesh file')
    .argument('<scene...>', 'meshes or point clouds that together make the scene');
  addThreadsOption(addSceneOptions(addMeshOptions(addOutputOption(command), 'auto')))
    .option('--bounds <x,y,z,x,y,z>', 'build only between these corners, in metres with Z up', parseBounds)
    .option('--allow-empty', 'save a mesh even if the robot fits nowhere, as in a part to merge')
    .action(build);
}

async function build(
  files: string[],
  flags: MeshFlags & SceneFlags & { bounds?: Bounds; allowEmpty?: boolean },
): Promise<void> {
  const output = outputFor(files[0], flags);
  await checkOutputs([output], [...files, flags.robot]);
  const settings = resolveSettings(flags);
  const robot = await robotFrom(flags);

  const start = performance.now();
  const scene = await loadSceneWith(files, flags);
  const timings: Record<string, number> = { read: performance.now() - start };
  const engine = await createEngine({
    backend: flags.backend,
    dawn: flags.dawn,
    threads: flags.threads,
    onFallback: note,
  });
  const onProgress = progressBar('Building');
  const whole = await withFile(files.join(', '), async () => {
    const built = await engine.build(scene, { robot, ...settings, bounds: flags.bounds, timings, onProgress });
    if (!built.summary.polygons && !flags.allowEmpty)
      throw new NavMeshError('bad-scene', `the robot fits nowhere; ${likelyCause(scene, flags.bounds)}`);
    return built;
  }).finally(() => {
    onProgress(1);
    return engine.close();
  });
  const mesh = pruned(whole, flags);
  await saveMesh(output, mesh);

  const { backend, adapter, reason } = engine;
  const stages = Object.entries(timings).map(([stage, ms]) => `${stage} ${ms.toFixed(0)}`);
  const total = performance.now() - start;
  const origin = scene.voxelSize ? ` from points in ${scene.voxelSize} m voxels` : '';
  report(flags, { file: output, backend, adapter, reason, up: scene.up, ...mesh.summary, timings }, () =>
    table([
      ['Scene', `${count(scene.indices.length / 3)} triangles${origin}, ${scene.up.toUpperCase()} up`],
      backendRow(engine),
      ...meshRows(mesh),
      ['Time', `${total.toFixed(0)} ms: ${stages.join(', ')}`],
      ['Saved', output],
    ]),
  );
}

function likelyCause({ positions, up, voxelSize }: LoadedScene, bounds?: Bounds): string {
  const { min, max } = boundsOf(positions);
  const span = `the scene reaches from (${metres(...min)}) to (${metres(...max)})`;
  if (bounds) return `${span}, so check --bounds`;
  if (Math.max(max[0] - min[0], max[1] - min[1]) < 2) return `${span}, so if it is not in metres, give --scale`;
  const floors = voxelSize
    ? `if the floor has few points, give a --voxel-size over ${voxelSize}`
    : 'if floors face down, give --floors both';
  return `if ${up.toUpperCase()} is not up, give --up ${up === 'y' ? 'z' : 'y'}; ${floors}; if they are in another file, name that too`;
}
