import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { loadMesh } from '../api/mesh-file.ts';
import { outcomeOf } from '../api/plan-outcome.ts';
import { degrees } from '../base/angles.ts';
import type { TypedPose } from '../base/typed-pose.ts';
import { writeAtomically } from '../io/atomic-write.ts';
import { encodeCsv, rosPathOf } from '../io/exports/paths.ts';
import { readQueries } from '../io/pose-file.ts';
import { resample } from '../plan/path.ts';
import type { Plan } from '../plan/planner.ts';
import { parseNumber, parsePose } from './arguments.ts';
import { checkOutputs } from './mesh-options.ts';
import { note, type OutputFlags, report } from './output.ts';
import { addPlanOptions, type PlanFlags, planOptionsFrom } from './plan-options.ts';
import { MeshPoses } from './poses.ts';

interface Flags extends OutputFlags, PlanFlags {
  from?: TypedPose;
  to?: TypedPose;
  queries?: string;
  spacing?: number;
  format?: 'csv' | 'ros';
  frame: string;
  output?: string;
}

/** An end that moved less than this many metres is not worth a word. */
const LEAST_REPORTED_SNAP = 0.005;

export function addPlan(program: Command): void {
  const command = program
    .command('plan')
    .description('plan position and heading between two poses')
    .argument('<mesh>', 'a navmesh file')
    .option('--from <x,y,z,yaw>', 'the start; yaw in radians or as 90deg, and then z may be left out', parsePose)
    .option('--to <x,y[,z][,yaw]>', 'the goal; without a yaw, any heading will do', parsePose)
    .addOption(new Option('--queries <file>', 'many starts and goals, in JSON or CSV').conflicts(['from', 'to']));
  addPlanOptions(command)
    .option('--spacing <metres>', 'add poses so that none are farther apart', parseNumber)
    .option('--stages', "also give the path after each of the planner's stages")
    .addOption(
      new Option('--format <name>', "CSV, or JSON shaped as ROS's nav_msgs/Path")
        .choices(['csv', 'ros'])
        .conflicts('json'),
    )
    .option('--frame <id>', 'the frame_id for ROS', 'map')
    .option(
      '-o, --output <file>',
      'save the result: in the --format, or else as CSV if it ends in .csv and as JSON if not',
    )
    .action(plan);
}

async function plan(file: string, flags: Flags, command: Command): Promise<void> {
  const { json, from, to, queries: queryFile, spacing, format, frame, output } = flags;
  if (!queryFile && !(from && to)) command.error('error: give --from and --to, or --queries FILE');
  const options = planOptionsFrom(flags);
  await checkOutputs([output], [file, queryFile]);

  const mesh = await loadMesh(file);
  const poses = new MeshPoses(mesh, flags.snap);
  const queries = queryFile
    ? await readQueries(queryFile, poses.pose, poses.goal)
    : [{ start: poses.pose('--from', from), goal: poses.goal('--to', to) }];
  const plans = queries.map(({ start, goal }) => mesh.plan(start, goal, options));
  if (spacing !== undefined) for (const each of plans) each.poses = resample(each.poses, spacing);

  const hasFailed = !queryFile && plans[0].status !== 'ok';
  if (hasFailed) process.exitCode = 1;
  // A plan without a path is saved too, so that a robot is not left to follow an earlier one.
  if (output) await writeAtomically(output, `${encode(plans, { format, frame, output, queries: queryFile })}\n`);

  const headline = (i: number) => `${plans[i].status}: ${outcomeOf(mesh, plans[i], queries[i], flags.snap)}`;
  if (format && !output) {
    console.log(encode(plans, flags));
    if (hasFailed) note(headline(0));
  } else if (queryFile) {
    report({ json }, plans, () => plans.map((_, i) => `${i}  ${headline(i)}`));
  } else {
    report({ json }, plans[0], () => [headline(0), ...(output ? [`Saved ${output}`] : details(plans[0]))]);
  }
}

function encode(plans: Plan[], flags: Pick<Flags, 'format' | 'frame' | 'output' | 'queries'>): string {
  const format = flags.format ?? extname(flags.output!).slice(1).toLowerCase();
  if (format === 'csv') return encodeCsv(plans, Boolean(flags.queries));
  const values = flags.format === 'ros' ? plans.map((each) => rosPathOf(each, flags.frame)) : plans;
  return JSON.stringify(flags.queries ? values : values[0]);
}

function details({ poses, snapped, stages }: Plan): string[] {
  if (!poses.length) return [];
  const moved = Object.entries(snapped).filter(([, distance]) => distance >= LEAST_REPORTED_SNAP);
  const row = (cells: string[]) => cells.map((cell) => cell.padStart(12)).join(' ');
  return [
    ...moved.map(([end, distance]) => `The ${end} moved ${distance.toFixed(2)} m to get onto the mesh.`),
    ...Object.entries(stages ?? {}).map(
      ([stage, path]) => `Stage "${stage}": ${path.length.toFixed(2)} m in ${path.cost.toFixed(1)} s`,
    ),
    row(['time', 'x', 'y', 'z', 'yaw']),
    ...poses.map(({ time, x, y, z, yaw }) =>
      row([time.toFixed(2), x.toFixed(3), y.toFixed(3), z.toFixed(3), degrees(yaw)]),
    ),
  ];
}
