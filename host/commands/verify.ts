import { type Command, Option } from 'commander';
import { DEFAULT_SAMPLES, type Verdict, verify } from '../audit/verify.ts';
import { loadMesh } from '../io/mesh-file.ts';
import { degrees } from '../navmesh/channels.ts';
import { parseNumber, readPath } from './arguments.ts';
import { count, type OutputFlags, place, report, table } from './output.ts';
import { addSceneOptions, loadSceneWith, type SceneFlags } from './scene-options.ts';

interface Flags extends OutputFlags, SceneFlags {
  path?: string;
  samples: number;
  seed?: number;
}

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description("test the robot's body against the scene's own triangles")
    .argument('<mesh>', 'a navmesh file')
    .argument('<scene...>', 'the files that it was built from')
    .addOption(
      new Option('--path <file>', 'the output of plan --json, or an array of poses').conflicts(['samples', 'seed']),
    )
    .option('--samples <count>', 'without a path, how many random poses to test', parseNumber, DEFAULT_SAMPLES)
    .option('--seed <number>', 'for other random poses', parseNumber);
  addSceneOptions(command).action(run);
}

async function run(file: string, scenes: string[], flags: Flags): Promise<void> {
  const mesh = await loadMesh(file);
  const path = flags.path === undefined ? undefined : await readPath(flags.path);
  const verdict = await verify(mesh, await loadSceneWith(scenes, flags), {
    path,
    samples: flags.samples,
    seed: flags.seed,
  });
  report(flags, verdict, () => describe(verdict));
  if (verdict.collisions || verdict.unsupported) process.exitCode = 1;
}

function describe({ poses, collisions, unsupported, closest }: Verdict): string[] {
  const where =
    closest && `at ${place(closest.pose)} facing ${degrees(closest.pose.yaw)}, to the scene at ${place(closest.point)}`;
  return table([
    ['Poses', `${count(poses)} tested: ${count(collisions)} collide, ${count(unsupported)} have no ground`],
    ['Least clearance', closest ? `${closest.clearance.toFixed(3)} m ${where}` : 'nothing is near the body'],
  ]);
}
