// The flags that describe a robot.
import type { Command } from 'commander';
import { NAV2_ASSUMPTIONS } from '../io/nav2-params.ts';
import { readRobot } from '../io/robot-file.ts';
import { adjustRobot, ROBOT_CHANGES, type RobotChanges, warningsFor } from '../robot/adjust.ts';
import { PRESETS } from '../robot/presets.ts';
import type { Robot } from '../robot/robot.ts';
import { flagFor } from './flags.ts';
import { note } from './output.ts';

export interface RobotFlags extends RobotChanges {
  robot: string;
}

export function addRobotOptions(command: Command): Command {
  const kinds = `${Object.keys(PRESETS).join(', ')}, a YAML or JSON file, or Nav2's parameters`;
  command.optionsGroup('Robot:').option('--robot <name|file>', `${kinds}; the flags below change it`, 'anymal');
  for (const [key, declaration] of Object.entries(ROBOT_CHANGES)) command.addOption(flagFor(key, declaration));
  return command;
}

/** `saved` takes the place of the flag `robot`. */
export async function robotFrom(flags: RobotFlags, saved?: Robot): Promise<Robot> {
  const { robot: described, isFromNav2 } = saved ? { robot: saved, isFromNav2: false } : await readRobot(flags.robot);
  const robot = adjustRobot(described, { ...flags, terrain: { ...described.terrain, ...flags.terrain } });
  if (isFromNav2 && [flags.height, flags.maxStep, flags.maxSlope].includes(undefined)) note(NAV2_ASSUMPTIONS);
  warningsFor(robot).forEach(note);
  return robot;
}
