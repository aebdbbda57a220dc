// The flags that describe a robot.
import type { Command } from 'commander';
import { NAV2_ASSUMPTIONS } from '../io/nav2-params.ts';
import { readRobot } from '../io/robot-file.ts';
import { crouchFromText, terrainFromText } from '../robot/ability-text.ts';
import { adjustRobot, type RobotChanges, warningsFor } from '../robot/adjust.ts';
import { PRESETS } from '../robot/presets.ts';
import type { Robot } from '../robot/robot.ts';
import { asArgument, parseAngle, parseNumber } from './arguments.ts';
import { note } from './output.ts';

export interface RobotFlags extends RobotChanges {
  robot: string;
}

export function addRobotOptions(command: Command): Command {
  return command
    .optionsGroup('Robot:')
    .option(
      '--robot <name|file>',
      `${Object.keys(PRESETS).join(', ')}, a YAML or JSON file, or Nav2's parameters; the flags below change it`,
      'anymal',
    )
    .option('--length <metres>', 'with --width, a rectangle', parseNumber)
    .option('--width <metres>', 'with --length, a rectangle', parseNumber)
    .option('--radius <metres>', 'a circle', parseNumber)
    .option('--footprint <corners>', 'a polygon, as Nav2 writes it: "[[x, y], ...]"')
    .option('--height <metres>', 'from the ground to the top of the body', parseNumber)
    .option('--max-step <metres>', 'the highest step', parseNumber)
    .option('--max-slope <angle>', 'the steepest slope, such as 30deg', parseAngle)
    .option('--max-incline <angle>', 'the steepest ground under the whole footprint, as on stairs', parseAngle)
    .option('--max-roll <angle>', 'the most that the ground may lean across the heading', parseAngle)
    .option('--max-gap <metres>', 'the widest hole', parseNumber)
    .option('--forward-speed <m/s>', 'forward and backward', parseNumber)
    .option('--sideways-speed <m/s>', '0 for a differential drive', parseNumber)
    .option('--turn-rate <angle>', 'in a second', parseAngle)
    .option('--min-turning-radius <metres>', 'for a robot that steers like a car', parseNumber)
    .option('--crouch <height,speed>', 'how low it can go, and its share of the speeds then', parseCrouch)
    .option(
      '--terrain <label=share>',
      'its share of the speeds on labelled ground, where 0 forbids; may be repeated',
      parseTerrain,
    )
    .option('--cylinder', 'treat the robot as the cylinder around it, as a classical navmesh does');
}

export async function robotFrom(flags: RobotFlags): Promise<Robot> {
  const { robot: described, isFromNav2 } = await readRobot(flags.robot);
  const robot = adjustRobot(described, { ...flags, terrain: { ...described.terrain, ...flags.terrain } });
  if (isFromNav2 && [flags.height, flags.maxStep, flags.maxSlope].includes(undefined)) note(NAV2_ASSUMPTIONS);
  warningsFor(robot).forEach(note);
  return robot;
}

function parseCrouch(text: string): Robot['crouch'] {
  return asArgument(() => crouchFromText(text));
}

function parseTerrain(text: string, earlier: Robot['terrain']): Robot['terrain'] {
  return { ...earlier, ...asArgument(() => terrainFromText(text)) };
}
