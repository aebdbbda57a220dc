// Robots by name, and from their files.
import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { NavMeshError, type Warn } from '../base/errors.ts';
import { PRESETS } from '../robot/presets.ts';
import type { Robot } from '../robot/robot.ts';
import { inOwnWords, resolveRobot, type RobotSpec } from '../robot/spec.ts';
import { readText, withFile } from './files.ts';
import { NAV2_ASSUMPTIONS, robotInNav2Params } from './nav2-params.ts';
import { parseYaml } from './yaml.ts';

/** What a preset or a file states, once checked, and a sentence for each guess. */
export interface DescribedRobot {
  spec: RobotSpec;
  notes: string[];
}

export async function loadRobot(nameOrFile: string, { onWarning }: { onWarning?: Warn } = {}): Promise<Robot> {
  const { spec, notes } = await readRobot(nameOrFile);
  for (const line of notes) onWarning?.(line);
  return resolveRobot(spec);
}

export async function readRobot(nameOrFile: string): Promise<DescribedRobot> {
  if (Object.hasOwn(PRESETS, nameOrFile)) return { spec: PRESETS[nameOrFile], notes: [] };
  if (!existsSync(nameOrFile)) {
    const remedy = `give a URDF, YAML or JSON file, or one of ${Object.keys(PRESETS).join(', ')}`;
    throw new NavMeshError('bad-robot', `${nameOrFile}: no such robot or file; ${remedy}`);
  }
  return withFile(nameOrFile, async () => {
    const text = await readText(nameOrFile);
    const isXml = /\.(urdf|xacro)$/i.test(nameOrFile) || text.trimStart().startsWith('<');
    const { spec, notes } = await (isXml ? fromUrdf(nameOrFile, text) : fromYaml(text));
    resolveRobot(spec);
    return { spec: { ...spec, name: spec.name ?? parse(nameOrFile).name }, notes };
  });
}

/** Whether a name is a preset's, or that of a robot's file. Nav2's maps are YAML too, and are scenes. */
export async function namesRobot(name: string): Promise<boolean> {
  if (!existsSync(name)) return Object.hasOwn(PRESETS, name);
  if (!/\.ya?ml$/i.test(name)) return /\.(urdf|xacro|xml|json)$/i.test(name);
  const text = await withFile(name, () => readText(name));
  return text.includes('ros__parameters') || !/\b(image|resolution)["']?\s*:/.test(text);
}

async function fromUrdf(file: string, text: string): Promise<DescribedRobot> {
  const { readUrdf } = await import('./urdf/urdf.ts');
  const { spec, notes } = await readUrdf(file, text).catch((error) => {
    // It shares its readers with scenes.
    throw error?.code === 'bad-scene' ? new NavMeshError('bad-robot', error.message, { cause: error }) : error;
  });
  return { spec, notes: notes.map((line) => `${file}: ${line}.`) };
}

async function fromYaml(text: string): Promise<DescribedRobot> {
  const contents = (await parseYaml(text, 'bad-robot')) as RobotSpec;
  const fromNav2 = robotInNav2Params(contents);
  if (fromNav2) return { spec: fromNav2, notes: [NAV2_ASSUMPTIONS] };
  const spec = inOwnWords(contents);
  checkNoneEmpty(contents);
  return { spec, notes: [] };
}

/** An empty value in YAML is null. Taking the default for it would give a robot a step or a body that it does not have. */
function checkNoneEmpty(contents: object, place = '', depth = 0): void {
  for (const [key, value] of Object.entries(contents)) {
    const name = Array.isArray(contents) ? `${place}[${key}]` : `${place && `${place}.`}${key}`;
    if (value === null) throw new NavMeshError('bad-robot', `${name} has no value; give one, or remove it`);
    // YAML can hold itself. The deepest limits are those of a crouch's parts.
    if (typeof value === 'object' && depth < 3) checkNoneEmpty(value, name, depth + 1);
  }
}
