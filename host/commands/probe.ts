import { type Command, Option } from 'commander';
import { type Answer, answerAt, explain } from '../audit/explain.ts';
import { CAUSES } from '../audit/refusal.ts';
import { loadMesh } from '../io/mesh-file.ts';
import { describeChannels } from '../navmesh/channels.ts';
import { checkGoal, type Goal } from '../pose.ts';
import { parseGoal, readList } from './arguments.ts';
import { metres, type OutputFlags, place, report } from './output.ts';
import { addSceneOptions, loadSceneWith, type SceneFlags } from './scene-options.ts';

interface Flags extends OutputFlags, SceneFlags {
  at?: Goal;
  points?: string;
}

export function addProbe(program: Command): void {
  const command = program
    .command('probe')
    .description('say at which headings the robot fits at a point, or why it does not')
    .argument('<mesh>', 'a navmesh file')
    .argument('[scene...]', 'the files that it was built from, to learn why a spot is refused')
    .addOption(
      new Option('--at <x,y,z[,yaw]>', 'one point, within 0.3 m of the ground')
        .argParser(parseGoal)
        .conflicts('points'),
    )
    .option('--points <file>', 'a JSON array of {x, y, z}, each with a yaw or not');
  addSceneOptions(command).action(probe);
}

async function probe(file: string, scenes: string[], flags: Flags, command: Command): Promise<void> {
  if (!flags.at && !flags.points) command.error('error: give --at x,y,z or --points FILE');
  const mesh = await loadMesh(file);
  const spots = flags.at ? [flags.at] : await readList(flags.points!, '{"x": 1, "y": 2, "z": 0}', checkGoal);
  const refusals = scenes.length ? await explain(mesh, await loadSceneWith(scenes, flags), spots) : [];
  const answers = spots.map((spot, i) => answerAt(mesh, spot, refusals[i]));
  report(flags, flags.at ? answers[0] : answers, () =>
    spots.map((spot, i) => `${place(spot)}: ${describe(answers[i], mesh.settings.channels)}`),
  );
}

function describe({ channels, z, valid, refusal }: Answer, total: number): string {
  const why = refusal ? `: ${CAUSES[refusal.cause]} at ${place(refusal.at)}` : '';
  if (z === null) return `the robot does not fit${why || '; name the scene after the mesh to learn why'}`;
  if (channels.length === total) return `safe at any heading, on ground at z = ${metres(z)}`;
  const verdict = valid === undefined ? '' : `; the robot ${valid ? 'fits' : 'does not fit'} at this heading${why}`;
  return `restricted to ${describeChannels(channels, total)}, on ground at z = ${metres(z)}${verdict}`;
}
