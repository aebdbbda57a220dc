import { type Command, Option } from 'commander';
import { type Answer, answerAt, explain } from '../api/explain.ts';
import type { NavMesh } from '../api/mesh.ts';
import { wrongHeight } from '../api/off-mesh.ts';
import { describeRefusal } from '../audit/refusal.ts';
import { metres, place } from '../base/format.ts';
import type { Goal } from '../base/pose.ts';
import type { TypedPose } from '../base/typed-pose.ts';
import { holdsMap } from '../io/map-file.ts';
import { readPoses } from '../io/pose-file.ts';
import { describeYaws, holdsYaw, isAlwaysCrouched, yawsOf } from '../navmesh/fit.ts';
import { parsePose } from './arguments.ts';
import { addMeshArgument, type MeshArgumentFlags, openMesh } from './mesh-argument.ts';
import { note, type OutputFlags, report } from './output.ts';
import { MeshPoses } from './poses.ts';
import { addSceneOptions, loadSceneWith, type SceneFlags } from './scene-options.ts';

interface Flags extends MeshArgumentFlags, OutputFlags, SceneFlags {
  at?: TypedPose;
  points?: string;
}

export function addProbe(program: Command): void {
  const command = addMeshArgument(program.command('probe'))
    .description('say at which headings the robot fits at a point, or why it does not')
    .argument('[scene...]', 'the files that it was built from, to learn why a spot is refused')
    .addOption(
      new Option('--at <x,y[,z][,yaw]>', 'one point, within 0.3 m of the ground')
        .argParser(parsePose)
        .conflicts('points'),
    )
    .option('--points <file>', 'many points, each with a yaw or not, in JSON or CSV, or a trajectory');
  addSceneOptions(command).action(probe);
}

async function probe(file: string, scenes: string[], flags: Flags, command: Command): Promise<void> {
  if (!flags.at && !flags.points) command.error('error: give --at x,y,z or --points FILE');
  const mesh = await openMesh(file, flags);
  const { goal } = new MeshPoses(mesh);
  const spots = flags.at ? [goal('--at', flags.at)] : await readPoses(flags.points!, goal, note, mesh.graph);
  const sources = scenes.length || !(await holdsMap(file)) ? scenes : [file];
  const refusals = sources.length ? await explain(mesh, await loadSceneWith(sources, flags), spots) : [];
  const answers = spots.map((spot, i) => answerAt(mesh, spot, refusals[i]));
  report(flags, flags.at ? answers[0] : answers, () =>
    spots.map((spot, i) => `${place(spot)}: ${describe(mesh, spot, answers[i])}`),
  );
}

function describe(mesh: NavMesh, spot: Goal, answer: Answer): string {
  const { z, valid, refusal, speed } = answer;
  const inTheAir = z === null && (refusal?.cause ?? 'no-ground') === 'no-ground' && wrongHeight(mesh.graph, spot);
  if (inTheAir) return `this ${inTheAir}`;
  const why = refusal ? `: ${describeRefusal(refusal, ` at ${place(refusal.at)}`)}` : '';
  if (z === null) return `the robot does not fit${why || '; name the scene after the mesh to learn why'}`;

  const total = mesh.settings.channels;
  const yaws = yawsOf(answer, total);
  const { confirmed, assumed, crouched } = yaws;
  const isSafe = answer.channels.length === total;
  const parts = [
    confirmed.length && `${isSafe ? 'safe at' : 'restricted to'} ${describeYaws(confirmed)}`,
    assumed.length && `only assumed to fit at ${describeYaws(assumed)}`,
    crouched.length && (isAlwaysCrouched(yaws) ? 'crouched' : `crouched at ${describeYaws(crouched)}`),
    speed && `at ${speed} of its speed`,
  ];
  const fit = `${parts.filter(Boolean).join(', ')}, on ground at z = ${metres(z)}`;
  if (valid === undefined || isSafe || (!confirmed.length && answer.assumed?.length === total)) return fit;
  if (!valid && holdsYaw(assumed, spot.yaw)) return `${fit}; this heading is not confirmed`;
  return `${fit}; the robot ${valid ? 'fits' : 'does not fit'} at this heading${why}`;
}
