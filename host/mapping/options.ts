import { checkChoice, checkKeys, checkNumber } from '../base/validate.ts';
import { DEFAULT_SETTINGS, resolveSettings, type Settings } from '../navmesh/settings.ts';
import { BACKEND_CHOICES, type BackendChoice } from '../pipeline/backends/choose.ts';
import type { Robot } from '../robot/robot.ts';
import { resolveRobot, type RobotSpec } from '../robot/spec.ts';
import { checkVoxelSize, DEFAULT_VOXEL_SIZE } from './voxel-size.ts';

/** How a map runs. These may differ each time that it is loaded. */
export interface RunOptions {
  /** As for an engine, except that the default is the CPU. */
  backend?: BackendChoice;
  dawn?: string[];
  /** Points nearer than this many metres are ignored. Those past `maxRange` only clear the space before it. */
  minRange?: number;
  maxRange?: number;
  /** A cloud with more points is thinned evenly. */
  maxPoints?: number;
  /** How many frames may wait. When another comes, the oldest is dropped. */
  queueLength?: number;
  /** Megabytes for all that the map holds. Past that, the blocks farthest from the sensor are packed. */
  memoryBudget?: number;
}

export interface MapOptions extends RunOptions, Partial<Settings> {
  robot?: string | RobotSpec;
  /** The side of a voxel of the reconstruction, in metres. */
  voxelSize?: number;
  /** Whether air that no ray has crossed counts as blocked. By default it is free until something is seen in it. */
  strict?: boolean;
  /** Whether to keep points that stand alone over densely seen ground, and mirror images under the floor. */
  keepStrays?: boolean;
}

/** What a map is made for. It keeps these for good. */
export interface MapSettings {
  robot: Robot;
  settings: Settings;
  voxelSize: number;
  strict: boolean;
  keepStrays: boolean;
}

export const DEFAULT_RUN_OPTIONS: Readonly<Required<RunOptions>> = Object.freeze({
  backend: 'cpu',
  dawn: [],
  minRange: 0.1,
  maxRange: 10,
  maxPoints: 50_000,
  queueLength: 4,
  memoryBudget: 256,
});

export const MAP_KEYS = ['robot', 'voxelSize', 'strict', 'keepStrays', ...Object.keys(DEFAULT_SETTINGS)];

export function resolveRunOptions(given: RunOptions, otherKeys: string[] = []): Required<RunOptions> {
  checkKeys('bad-setting', 'the options', given, [...otherKeys, ...Object.keys(DEFAULT_RUN_OPTIONS)]);
  const number = (key: keyof RunOptions, min: number, max: number, unit: string) =>
    checkNumber('bad-setting', key, given[key] ?? DEFAULT_RUN_OPTIONS[key], { min, max, unit });
  const minRange = number('minRange', 0, 100, 'metres');
  return {
    backend: checkChoice('bad-setting', 'backend', given.backend ?? DEFAULT_RUN_OPTIONS.backend, BACKEND_CHOICES),
    dawn: given.dawn ?? [],
    minRange,
    maxRange: number('maxRange', minRange, 300, 'metres'),
    maxPoints: number('maxPoints', 1, Infinity, 'points'),
    queueLength: number('queueLength', 1, Infinity, 'frames'),
    memoryBudget: number('memoryBudget', 0, Infinity, 'megabytes'),
  };
}

export function resolveMapSettings(given: MapOptions): MapSettings {
  const voxelSize = checkVoxelSize(given.voxelSize ?? DEFAULT_VOXEL_SIZE);
  const flag = (key: 'strict' | 'keepStrays') => checkChoice('bad-setting', key, given[key] ?? false, [true, false]);
  return {
    robot: resolveRobot(given.robot),
    settings: resolveSettings(given),
    voxelSize,
    strict: flag('strict'),
    keepStrays: flag('keepStrays'),
  };
}
