import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { NavMeshError } from '../base/errors.ts';
import { PRESETS } from '../robot/presets.ts';
import type { Robot } from '../robot/robot.ts';
import { resolveRobot, type RobotSpec } from '../robot/spec.ts';
import { readText, withFile } from './files.ts';
import { robotInNav2Params } from './nav2-params.ts';
import { parseYaml } from './yaml.ts';

/**
 * A preset, or else the robot that a YAML or JSON file describes, which may be a whole Nav2 parameter file. It is named
 * after the file unless it says otherwise.
 */
export async function loadRobot(nameOrFile: string): Promise<Robot> {
  const { robot } = await readRobot(nameOrFile);
  return robot;
}

export async function readRobot(nameOrFile: string): Promise<{ robot: Robot; isFromNav2: boolean }> {
  if (Object.hasOwn(PRESETS, nameOrFile)) return { robot: resolveRobot(nameOrFile), isFromNav2: false };
  if (!existsSync(nameOrFile)) {
    const remedy = `give a YAML or JSON file, or one of ${Object.keys(PRESETS).join(', ')}`;
    throw new NavMeshError('bad-robot', `${nameOrFile}: no such robot or file; ${remedy}`);
  }
  return withFile(nameOrFile, async () => {
    const contents = await parseYaml(await readText(nameOrFile), 'bad-robot');
    const fromNav2 = robotInNav2Params(contents);
    const spec = fromNav2 ?? (contents as RobotSpec);
    const robot = resolveRobot(spec);
    checkNoEmptyLimit(spec, robot);
    const name = spec.name === undefined ? parse(nameOrFile).name : robot.name;
    return { robot: { ...robot, name }, isFromNav2: Boolean(fromNav2) };
  });
}

/** An empty value in YAML is null. Taking the default for it would give a wheeled robot ANYmal's step. */
function checkNoEmptyLimit(spec: RobotSpec, robot: Robot): void {
  const plain = (key: string) => key.replace(/[_-]/g, '').toLowerCase();
  const limits = Object.entries(robot).flatMap(([key, value]) => (typeof value === 'number' ? plain(key) : []));
  const empty = Object.entries(spec).find(([key, value]) => value === null && limits.includes(plain(key)));
  if (empty) throw new NavMeshError('bad-robot', `${empty[0]} has no value; give one, or remove it`);
}
