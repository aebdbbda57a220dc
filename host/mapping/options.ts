// The options of a live map.
import { type Declarations, type Given, keysOf, resolve, type Resolved, resolveOptions } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import type { Scene } from '../base/scene.ts';
import { resolveSettings, SETTINGS, type Settings } from '../navmesh/settings.ts';
import { BACKEND_OPTIONS } from '../pipeline/backends/choose.ts';
import type { Robot } from '../robot/robot.ts';
import { resolveRobot, type RobotSpec } from '../robot/spec.ts';
import type { Edit } from './edits.ts';
import { DEFAULT_VOXEL_SIZE, SURFACE_OPTIONS } from './voxel-size.ts';

/** A map keeps these for good, with its robot and its mesh's settings. */
export const EVIDENCE_SETTINGS = {
  voxelSize: {
    ...SURFACE_OPTIONS.voxelSize,
    about: 'The map keeps one point in a cube of this side. It is rounded to 0.025, 0.05 or 0.1 m.',
    default: DEFAULT_VOXEL_SIZE,
  },
  keepStrays: {
    about: 'Lets a lone return over densely seen ground block. Otherwise, the way through it is assumed.',
    default: false,
  },
} as const satisfies Declarations;

export const FRAME_OPTIONS = {
  clearStart: {
    about: 'You vouch that the floor is level and free this far around where the robot begins, unless seen otherwise.',
    unit: 'm',
    range: [0, 10],
    default: 0,
  },
  minRange: {
    about: 'Nearer points are ignored.',
    unit: 'm',
    range: [0, 100],
    default: 0.1,
  },
  maxRange: {
    about: 'Farther points only clear the space before them.',
    unit: 'm',
    range: [0, 300],
    default: 10,
  },
  maxPoints: {
    about: 'A cloud with more points is thinned evenly.',
    unit: 'points',
    range: [1, Infinity],
    default: 50_000,
  },
} as const satisfies Declarations;

/** These may differ each time that a map is loaded. */
export const RUN_OPTIONS = {
  ...FRAME_OPTIONS,
  queueLength: {
    about: 'How many frames may wait. When another comes, the oldest is dropped.',
    unit: 'frames',
    range: [1, Infinity],
    default: 4,
  },
  memoryBudget: {
    about: 'A recording warns when its map grows past this. Nothing is discarded.',
    unit: 'MB',
    range: [0, Infinity],
    default: 256,
  },
  ...BACKEND_OPTIONS,
  backend: { ...BACKEND_OPTIONS.backend, default: 'cpu' },
} as const satisfies Declarations;

export type RunOptions = Given<typeof RUN_OPTIONS>;

export interface MapOptions extends RunOptions, Given<typeof EVIDENCE_SETTINGS>, Partial<Settings> {
  robot?: string | RobotSpec;
  /** A scene that the map starts from: a cloud, a mesh, a Nav2 map or a saved map. */
  prior?: Scene;
  /** Corrections to it. One without an id is named "edits". */
  edits?: readonly Edit[];
}

/** What a map is made for. */
export interface MapSettings extends Resolved<typeof EVIDENCE_SETTINGS> {
  robot: Robot;
  settings: Settings;
}

export const MAP_KEYS = ['robot', 'prior', 'edits', ...keysOf(EVIDENCE_SETTINGS), ...keysOf(SETTINGS)];

export function resolveRunOptions(given: RunOptions, otherKeys: string[] = []): Required<RunOptions> {
  const options = resolveOptions('bad-setting', RUN_OPTIONS, given, otherKeys);
  if (options.maxRange >= options.minRange) return options;
  throw new NavMeshError('bad-setting', `maxRange is ${options.maxRange}; give at least minRange, ${options.minRange}`);
}

export function resolveMapSettings(given: MapOptions): MapSettings {
  const robot = resolveRobot(given.robot);
  return { robot, settings: resolveSettings(given), ...resolve('bad-setting', EVIDENCE_SETTINGS, given) };
}
