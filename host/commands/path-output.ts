// How `plan` and `tour` show and save their paths.
import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { degrees } from '../base/angles.ts';
import { encodeCsv, rosPathOf } from '../io/exports/paths.ts';
import type { TimedPose } from '../plan/path.ts';
import type { Plan } from '../plan/plan.ts';
import { parseNumber } from './arguments.ts';
import { note, type OutputFlags } from './output.ts';

export interface PathFlags extends OutputFlags {
  spacing?: number;
  format?: 'csv' | 'ros';
  frame: string;
  output?: string;
  partial?: boolean;
}

export function addPathOutputOptions(command: Command): Command {
  return command
    .option('--spacing <metres>', 'add poses so that none are farther apart', parseNumber)
    .addOption(
      new Option('--format <name>', "CSV, or JSON shaped as ROS's nav_msgs/Path")
        .choices(['csv', 'ros'])
        .conflicts('json'),
    )
    .option('--frame <id>', 'the frame_id for ROS', 'map')
    .option(
      '-o, --output <file>',
      'save the result: in the --format, or else as CSV if it ends in .csv and as JSON if not',
    );
}

/** `isList` is for the plans of a file of queries. */
export function encodePlans(plans: Plan[], flags: PathFlags, isList = false): string {
  const format = flags.format ?? extname(flags.output!).slice(1).toLowerCase();
  // Where the output has no status, a path is taken to end at the goal, unless the user has asked for partial ones.
  const whole = plans.map((plan) => (plan.status === 'unconfirmed' && !flags.partial ? { ...plan, poses: [] } : plan));
  if (format === 'csv') return encodeCsv(isList ? plans : whole, isList);
  const isMarked = plans.some(({ poses }) => poses.some(({ crouch, link }) => crouch || link !== undefined));
  if (flags.format === 'ros' && isMarked)
    note('The path crouches or takes a link, which nav_msgs/Path cannot say; JSON and CSV do.');
  const values = flags.format === 'ros' ? whole.map((each) => rosPathOf(each, flags.frame)) : plans;
  return JSON.stringify(isList ? values : values[0]);
}

export function pathTables({ poses, ahead }: Pick<Plan, 'poses' | 'ahead'>): string[] {
  return [
    ...(poses.length ? poseTable(poses) : []),
    ...(ahead ? ['Ahead, over assumed ground, and not to be driven yet:', ...poseTable(ahead)] : []),
  ];
}

function poseTable(poses: TimedPose[]): string[] {
  const row = (cells: string[]) => cells.map((cell) => cell.padStart(12)).join(' ');
  const markOf = ({ crouch, link }: TimedPose) => (link === undefined ? (crouch ? '  crouch' : '') : `  link ${link}`);
  return [
    row(['time', 'x', 'y', 'z', 'yaw']),
    ...poses.map((pose) => {
      const { time, x, y, z, yaw } = pose;
      return row([time.toFixed(2), x.toFixed(3), y.toFixed(3), z.toFixed(3), degrees(yaw)]) + markOf(pose);
    }),
  ];
}
