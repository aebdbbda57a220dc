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
  /** Megabytes for all that the map holds. Nothing is discarded past that, but `stream` warns of it. */
  memoryBudget?: number;
  /** The user vouches that the floor is level and free within this many metres of the first `robotPose`, wherever nothing is seen. */
  clearStart?: number;
}

export interface MapOptions extends RunOptions, Partial<Settings> {
  robot?: string | RobotSpec;
  /** The map keeps one point in a cube of this side, in metres. It is rounded to 0.025, 0.05 or 0.1. */
  voxelSize?: number;
  /** Whether a single return that stands alone over densely seen ground blocks. By default, the way through it is assumed. */
  keepStrays?: boolean;
}

/** What a map is made for. It keeps these for good. */
export interface MapSettings {
  robot: Robot;
  settings: Settings;
  voxelSize: number;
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
  clearStart: 0,
});

export const MAP_KEYS = ['robot', 'voxelSize', 'keepStrays', ...Object.keys(DEFAULT_SETTINGS)];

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
    clearStart: number('clearStart', 0, 10, 'metres'),
  };
}

export function resolveMapSettings(given: MapOptions): MapSettings {
  return {
    robot: resolveRobot(given.robot),
    settings: resolveSettings(given),
    voxelSize: checkVoxelSize(given.voxelSize ?? DEFAULT_VOXEL_SIZE),
    keepStrays: checkChoice('bad-setting', 'keepStrays', given.keepStrays ?? false, [true, false]),
  };
}
