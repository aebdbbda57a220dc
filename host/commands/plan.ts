import { type Command, Option } from 'commander';
import { outcomeOf } from '../api/plan-outcome.ts';
import type { TypedPose } from '../base/typed-pose.ts';
import { writeAtomically } from '../io/atomic-write.ts';
import { withSpacing } from '../io/exports/paths.ts';
import { readPath, readQueries } from '../io/pose-file.ts';
import { PLAN_OPTIONS } from '../plan/options.ts';
import { sentencesOfMoves } from '../plan/plan-words.ts';
import type { Plan } from '../plan/plan.ts';
import { parsePose } from './arguments.ts';
import { addMeshArgument, type MeshArgumentFlags, openMesh } from './mesh-argument.ts';
import { checkOutputs } from './mesh-options.ts';
import { note, progressBar, report } from './output.ts';
import { addPathOutputOptions, encodePlans, type PathFlags, pathTables } from './path-output.ts';
import { addPlanOptions, type PlanFlags, planOptionsFrom } from './plan-options.ts';
import { MeshPoses } from './poses.ts';

interface Flags extends MeshArgumentFlags, PathFlags, PlanFlags {
  previous?: string;
  from?: TypedPose;
  to?: TypedPose;
  queries?: string;
}

export function addPlan(program: Command): void {
  const command = addMeshArgument(program.command('plan'))
    .description('plan position and heading between two poses')
    .option('--from <x,y,z,yaw>', 'the start; yaw in radians or as 90deg, and then z may be left out', parsePose)
    .option('--to <x,y[,z][,yaw]>', 'the goal; without a yaw, any heading will do', parsePose)
    .addOption(new Option('--queries <file>', 'many starts and goals, in JSON or CSV').conflicts(['from', 'to']));
  addPathOutputOptions(addPlanOptions(command, PLAN_OPTIONS)).action(plan);
}

async function plan(file: string, flags: Flags, command: Command): Promise<void> {
  const { json, from, to, queries: queryFile, spacing, format, output } = flags;
  if (!queryFile && !(from && to)) command.error('error: give --from and --to, or --queries FILE');
  await checkOutputs([output], [file, queryFile]);

  const mesh = await openMesh(file, flags);
  const poses = new MeshPoses(mesh, flags.snap);
  const previous = flags.previous ? await readPath(flags.previous, poses.pathPose, note) : [];
  const options = { ...planOptionsFrom(flags), previous };
  const queries = queryFile
    ? await readQueries(queryFile, poses.pose, poses.goal, note)
    : [{ start: poses.pose('--from', from), goal: poses.goal('--to', to) }];
  const onProgress = progressBar('Planning');
  const plans = queries.map(({ start, goal }, i) => {
    const found = withSpacing(mesh.plan(start, goal, options), spacing);
    onProgress((i + 1) / queries.length);
    return found;
  });

  const hasFailed = !queryFile && plans[0].status !== 'ok';
  if (hasFailed) process.exitCode = 1;
  // A plan without a path is saved too, so that a robot is not left to follow an earlier one.
  if (output) await writeAtomically(output, `${encodePlans(plans, flags, Boolean(queryFile))}\n`);

  const headline = (i: number) => `${plans[i].status}: ${outcomeOf(mesh, plans[i], queries[i], flags.snap)}`;
  if (format && !output) {
    console.log(encodePlans(plans, flags, Boolean(queryFile)));
    if (hasFailed) note(headline(0));
  } else if (queryFile) {
    report({ json }, plans, () => plans.map((_, i) => `${i}  ${headline(i)}`));
  } else {
    report({ json }, plans[0], () => [headline(0), ...(output ? [`Saved ${output}`] : details(plans[0]))]);
  }
}

function details(plan: Plan): string[] {
  const { poses, ahead, stages } = plan;
  if (!poses.length && !ahead) return [];
  return [
    ...sentencesOfMoves(plan, ['start']),
    ...(poses.length
      ? [`The body has at least ${(Math.floor(100 * plan.clearance) / 100).toFixed(2)} m of room all the way.`]
      : []),
    ...Object.entries(stages ?? {}).map(
      ([stage, path]) => `Stage "${stage}": ${path.length.toFixed(2)} m in ${path.cost.toFixed(1)} s`,
    ),
    ...pathTables({ poses, ahead }),
  ];
}
