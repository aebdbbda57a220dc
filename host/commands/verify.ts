import { type Command, Option } from 'commander';
import { type Verdict, verify, VERIFY_OPTIONS } from '../api/verify.ts';
import { degrees } from '../base/angles.ts';
import { declaredIn, type Given, keysOf } from '../base/declarations.ts';
import { count, place } from '../base/format.ts';
import { readPath } from '../io/pose-file.ts';
import { addFlags } from './flags.ts';
import { addMeshArgument, type MeshArgumentFlags, openMesh } from './mesh-argument.ts';
import { note, type OutputFlags, report, table } from './output.ts';
import { MeshPoses } from './poses.ts';
import { addSceneOptions, loadSceneWith, type SceneFlags } from './scene-options.ts';

interface Flags extends MeshArgumentFlags, OutputFlags, SceneFlags, Given<typeof VERIFY_OPTIONS> {
  path?: string;
}

export function addVerify(program: Command): void {
  const command = addMeshArgument(program.command('verify'))
    .description("test the robot's body against the scene's own triangles or points")
    .argument('<scene...>', 'the files that it was built from')
    .addOption(
      new Option('--path <file>', 'a path that plan saved, poses in JSON or CSV, or a trajectory').conflicts(
        keysOf(VERIFY_OPTIONS),
      ),
    );
  addSceneOptions(addFlags(command, VERIFY_OPTIONS)).action(run);
}

async function run(file: string, scenes: string[], flags: Flags): Promise<void> {
  const mesh = await openMesh(file, flags);
  const path =
    flags.path === undefined ? undefined : await readPath(flags.path, new MeshPoses(mesh).pathPose, note, mesh.graph);
  const scene = await loadSceneWith(scenes, flags);
  const verdict = await verify(mesh, scene, { ...declaredIn(VERIFY_OPTIONS, flags), path });
  report(flags, verdict, () => describe(verdict));
  if (verdict.collisions || verdict.unsupported || verdict.tilted || verdict.trespasses) process.exitCode = 1;
}

function describe({ poses, collisions, unsupported, tilted, trespasses, closest }: Verdict): string[] {
  const forbidden = trespasses === undefined ? '' : `, ${count(trespasses)} are over forbidden ground`;
  const where =
    closest && `at ${place(closest.pose)} facing ${degrees(closest.pose.yaw)}, to the scene at ${place(closest.point)}`;
  return table([
    [
      'Poses',
      `${count(poses)} tested: ${count(collisions)} collide, ${count(unsupported)} have no ground, ${count(tilted)} tilt too much${forbidden}`,
    ],
    ['Least clearance', closest ? `${closest.clearance.toFixed(3)} m ${where}` : 'nothing is near the body'],
  ]);
}
