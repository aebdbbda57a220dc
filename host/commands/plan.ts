import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { encodeCsv, rosPathOf } from '../export/paths.ts';
import { writeAtomically } from '../io/files.ts';
import { loadMesh } from '../io/mesh-file.ts';
import type { NavMesh } from '../mesh.ts';
import { degrees } from '../navmesh/channels.ts';
import { DEFAULT_PLAN_OPTIONS, type PlanOptions } from '../plan/options.ts';
import { resample } from '../plan/path.ts';
import type { Plan } from '../plan/planner.ts';
import { checkGoal, checkPose, type Goal, type Pose } from '../pose.ts';
import { parseGoal, parseNumber, parsePose, readList } from './arguments.ts';
import { checkOutputs } from './mesh-options.ts';
import { note, type OutputFlags, place, report } from './output.ts';

interface Query {
  start: Pose;
  goal: Goal;
}

interface Flags extends OutputFlags, PlanOptions {
  from?: Pose;
  to?: Goal;
  queries?: string;
  reverse: boolean;
  spacing?: number;
  format?: 'csv' | 'ros';
  frame: string;
  output?: string;
}

export function addPlan(program: Command): void {
  program
    .command('plan')
    .description('plan position and heading between two poses')
    .argument('<mesh>', 'a navmesh file')
    .option('--from <x,y,z,yaw>', 'the start; yaw in radians, or as 90deg', parsePose)
    .option('--to <x,y,z[,yaw]>', 'the goal; without a yaw, any heading will do', parseGoal)
    .addOption(
      new Option('--queries <file>', 'a JSON array of {start, goal}, each {x, y, z, yaw}').conflicts(['from', 'to']),
    )
    .option('--snap <metres>', 'how far an end may move to get onto the mesh', parseNumber, DEFAULT_PLAN_OPTIONS.snap)
    .option('--reverse-cost <factor>', 'count walking backward this many times', parseNumber)
    .addOption(new Option('--no-reverse', 'never walk backward').conflicts('reverseCost'))
    .option('--no-sideways', 'never step sideways, as a differential drive')
    .option('--keep-away <metres>', 'room to keep on either side, where there is any', parseNumber)
    .option('--partial', 'if the goal cannot be reached, go as near as possible')
    .option('--time-limit <ms>', 'give up the search after this long', parseNumber)
    .option('--max-expansions <count>', 'give up the search after this many states', parseNumber)
    .option('--spacing <metres>', 'add poses so that none are farther apart', parseNumber)
    .option('--stages', "also give the path after each of ASA's stages")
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
  const { json, from, to, queries: list, reverse, spacing, format, frame, output, ...options } = flags;
  if (!list && !(from && to)) command.error('error: give --from and --to, or --queries FILE');
  if (!reverse) options.reverseCost = Infinity;
  await checkOutputs([output], [file, list]);
  const mesh = await loadMesh(file);
  const queries = list
    ? await readList(list, '{"start": {...}, "goal": {...}}', checkQuery)
    : [{ start: from!, goal: to! }];

  const plans = queries.map(({ start, goal }) => mesh.plan(start, goal, options));
  if (spacing !== undefined) for (const each of plans) each.poses = resample(each.poses, spacing);
  const headline = (i: number) => `${plans[i].status}: ${explain(mesh, plans[i], queries[i], options.snap!)}`;
  const shaped = <T>(values: T[]) => (list ? values : values[0]);
  const encoded = () =>
    (format ?? extname(output!).slice(1).toLowerCase()) === 'csv'
      ? encodeCsv(plans, Boolean(list))
      : JSON.stringify(shaped(format === 'ros' ? plans.map((each) => rosPathOf(each, frame)) : plans));
  const hasFailed = !list && plans[0].status !== 'ok';
  if (hasFailed) process.exitCode = 1;

  // Without a path too, so that a robot is not left to follow an earlier one.
  if (output) await writeAtomically(output, `${encoded()}\n`);
  if (format && !output) {
    console.log(encoded());
    if (hasFailed) note(headline(0));
  } else if (list) report({ json }, plans, () => plans.map((_, i) => `${i}  ${headline(i)}`));
  else report({ json }, plans[0], () => [headline(0), ...(output ? [`Saved ${output}`] : details(plans[0]))]);
}

function checkQuery(name: string, query: Query): void {
  checkPose(`${name}.start`, query?.start);
  checkGoal(`${name}.goal`, query.goal);
}

function explain(mesh: NavMesh, plan: Plan, query: Query, snap: number): string {
  if (plan.poses.length)
    return `${plan.length.toFixed(2)} m in ${plan.cost.toFixed(1)} s, planned in ${plan.ms.toFixed(1)} ms`;
  if (plan.status === 'limit-reached') return 'the search ran into its limit; raise it, or add --partial';
  if (plan.status !== 'unreachable') {
    const nearest = mesh.nearest(plan.status === 'start-off-mesh' ? query.start : query.goal);
    return `the robot does not fit at that heading within ${snap} m${nearest ? `; the nearest place is ${place(nearest)}` : ''}`;
  }
  if (!plan.closest) return 'no way was found within the bans on sideways or backward motion';
  const [here, there] = plan.closest;
  if (place(here) === place(there))
    return `the two sides meet at ${place(here)}, but the robot cannot turn from one into the other there`;
  return `the start's side comes closest to the goal's at ${place(here)}, across from ${place(there)}`;
}

function details({ poses, snapped, stages }: Plan): string[] {
  const moved = Object.entries(snapped).filter(([, distance]) => poses.length && distance >= 0.005);
  const row = (cells: string[]) => cells.map((cell) => cell.padStart(12)).join(' ');
  return [
    ...moved.map(([end, distance]) => `The ${end} moved ${distance.toFixed(2)} m to get onto the mesh.`),
    ...Object.entries(stages ?? {}).map(
      ([stage, path]) => `Stage "${stage}": ${path.length.toFixed(2)} m in ${path.cost.toFixed(1)} s`,
    ),
    ...(poses.length ? [row(['time', 'x', 'y', 'z', 'yaw'])] : []),
    ...poses.map(({ time, x, y, z, yaw }) =>
      row([time.toFixed(2), x.toFixed(3), y.toFixed(3), z.toFixed(3), degrees(yaw)]),
    ),
  ];
}
