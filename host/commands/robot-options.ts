// The flags that describe a robot.
import type { Command } from 'commander';
import { NAV2_ASSUMPTIONS } from '../io/nav2-params.ts';
import { readRobot } from '../io/robot-file.ts';
import { adjustRobot, ROBOT_CHANGES, type RobotChanges, unnamedRobot, warningsFor } from '../robot/adjust.ts';
import { PRESETS } from '../robot/presets.ts';
import type { Robot } from '../robot/robot.ts';
import { flagFor } from './flags.ts';
import { note } from './output.ts';

export interface RobotFlags extends RobotChanges {
  robot?: string;
}

export function addRobotOptions(command: Command): Command {
  const kinds = `${Object.keys(PRESETS).join(', ')}, a URDF, a YAML or JSON file, or Nav2's parameters`;
  command.optionsGroup('Robot:').option('--robot <name|file>', `${kinds}; the flags below change it (default: anymal)`);
  for (const [key, declaration] of Object.entries(ROBOT_CHANGES)) command.addOption(flagFor(key, declaration));
  return command;
}

/** `saved` is the robot when the flags name none. */
export async function robotFrom(flags: RobotFlags, saved?: Robot): Promise<Robot> {
  const { spec, notes } =
    flags.robot === undefined ? { spec: unnamedRobot(flags, saved), notes: [] } : await readRobot(flags.robot);
  const robot = adjustRobot(spec, { ...flags, terrain: { ...spec.terrain, ...flags.terrain } });
  const isNav2Complete = ![flags.height, flags.maxStep, flags.maxSlope].includes(undefined);
  for (const line of [...notes, ...warningsFor(robot)]) if (line !== NAV2_ASSUMPTIONS || !isNav2Complete) note(line);
  return robot;
}
