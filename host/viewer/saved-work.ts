// The files that keep what is shown, and the commands that give the same result from them.
import { fileWord, type FlagValue, flagWords, poseText, shellLine } from '../base/command-words.ts';
import type { Goal, Pose } from '../base/pose.ts';
import { isSame } from '../base/same.ts';
import { adjustRobot } from '../robot/adjust.ts';
import { robotRequestOf, withAngleUnits } from '../robot/describe.ts';
import { PRESETS } from '../robot/presets.ts';
import type { Robot } from '../robot/robot.ts';
import { changedSettings } from './build-request.ts';
import type { MeshOutline } from './worker/outline.ts';

/** The body of a request for a plan, or for a tour if it has stops. Options that are as usual are left out. */
export interface Query {
  start: Pose;
  goal?: Goal;
  stops?: Goal[];
  closed?: string[];
  [option: string]: unknown;
}

export interface Work extends Pick<MeshOutline, 'robot' | 'settings' | 'zones' | 'links'> {
  name: string;
  /** What `se2nav build` takes to read the scene. Without it, the commands begin with the saved mesh. */
  sceneArguments?: string[];
  query?: Query;
}

/** They have only characters that browsers and file systems keep. */
export function fileNamesOf(name: string) {
  const stem = name.replace(/[^\p{L}\p{N}_]+/gu, '-').replace(/^-|-$/g, '') || 'mesh';
  return {
    mesh: `${stem}.se2nav`,
    path: `${stem}-path.json`,
    robot: `${stem}-robot.yaml`,
    zones: `${stem}-zones.json`,
    links: `${stem}-links.json`,
    stops: `${stem}-stops.json`,
  };
}

export function commandsFor({ name, robot, settings, zones, links, sceneArguments, query }: Work): string[] {
  const files = fileNamesOf(name);
  const commands: string[][] = [];
  if (sceneArguments) {
    const lists = { zones: zones.length ? files.zones : undefined, links: links.length ? files.links : undefined };
    const flags = flagWords({ ...changedSettings(settings), ...lists });
    commands.push([
      'build',
      ...sceneArguments,
      ...robotWords(robot, files.robot),
      ...flags,
      '-o',
      fileWord(files.mesh),
    ]);
  }
  if (query) {
    const { start, goal, stops, closed = [], ...options } = query;
    const ends = { from: poseText(start), to: goal && poseText(goal), stops: stops && files.stops };
    const flags = flagWords({ ...ends, ...(options as Record<string, FlagValue>) });
    const closures = closed.flatMap((id) => ['--closed', id]);
    commands.push([stops ? 'tour' : 'plan', files.mesh, ...flags, ...closures, '-o', files.path]);
  }
  return commands.map((words) => shellLine(['se2nav', ...words]));
}

/** A mesh records its robot's name, which flags cannot give, so a robot with a name of its own comes from its file. So does one with parts. */
function robotWords(robot: Robot, file: string): string[] {
  const request = robotRequestOf(robot);
  const { robot: preset, footprint, crouch, terrain = {}, ...numbers } = request;
  if (!preset || robot.parts || crouch?.parts || !isSame(adjustRobot(PRESETS[preset], request), robot))
    return ['--robot', file];
  return [
    ...flagWords({
      robot: preset,
      footprint: footprint && JSON.stringify(footprint),
      ...(withAngleUnits(numbers) as Record<string, FlagValue>),
      crouch: crouch && [crouch.height!, crouch.speed],
    }),
    ...Object.entries(terrain).flatMap(([label, share]) => ['--terrain', `${label}=${share}`]),
  ];
}
