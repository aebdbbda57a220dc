// The flags that describe a robot.
import type { Command } from 'commander';
import { loadRobot } from '../io/robot-file.ts';
import { adjustRobot, type RobotChanges, warningsFor } from '../robot/adjust.ts';
import { PRESETS } from '../robot/presets.ts';
import { type Robot } from '../robot/robot.ts';
import { parseAngle, parseNumber } from './arguments.ts';
import { note } from './output.ts';

export interface RobotFlags extends RobotChanges {
  robot: string;
}

export function addRobotOptions(command: Command): Command {
  return command
    .optionsGroup('Robot:')
    .option(
      '--robot <name|file>',
      `${Object.keys(PRESETS).join(', ')}, or a YAML or JSON file; the flags below change it`,
      'anymal',
    )
    .option('--length <metres>', 'with --width, a rectangle', parseNumber)
    .option('--width <metres>', 'with --length, a rectangle', parseNumber)
    .option('--radius <metres>', 'a circle', parseNumber)
    .option('--footprint <corners>', 'a polygon, as Nav2 writes it: "[[x, y], ...]"')
    .option('--height <metres>', 'from the ground to the top of the body', parseNumber)
    .option('--max-step <metres>', 'the highest step', parseNumber)
    .option('--max-slope <angle>', 'the steepest slope, such as 30deg', parseAngle)
    .option('--max-gap <metres>', 'the widest hole', parseNumber)
    .option('--forward-speed <m/s>', 'forward and backward', parseNumber)
    .option('--sideways-speed <m/s>', '0 for a differential drive', parseNumber)
    .option('--turn-rate <angle>', 'in a second', parseAngle)
    .option('--cylinder', 'treat the robot as the cylinder around it, as a classical navmesh does');
}

export async function robotFrom(flags: RobotFlags & { cellSize: number }): Promise<Robot> {
  const robot = adjustRobot(await loadRobot(flags.robot), flags);
  warningsFor(robot, flags.cellSize).forEach(note);
  return robot;
}
