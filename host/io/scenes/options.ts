// How scene files are read.
import type { Point3 } from '../../base/bounds.ts';
import { HIGHEST_SENSOR } from '../../base/cloud.ts';
import { type Declarations, type Given, resolveOptions } from '../../base/declarations.ts';
import { NavMeshError } from '../../base/errors.ts';
import { checkDirection } from '../../base/transform.ts';
import { wordsOf } from '../../base/typed-pose.ts';
import { checkText } from '../../base/validate.ts';
import { SURFACE_OPTIONS } from '../../mapping/voxel-size.ts';

export type Gravity = 'auto' | Point3;

export const SCENE_OPTIONS = {
  up: {
    about: 'The axis of the files that points up. By default it follows the format, unless the geometry disagrees.',
    choices: ['auto', 'y', 'z'],
    default: 'auto',
  },
  scale: {
    about: "The length of one of the files' units, such as 0.001 for millimetres.",
    unit: 'm',
    range: [1e-6, 1e6],
  },
  floors: {
    about: 'Which sides of a level face are ground. By default both are, if most floors face down.',
    choices: ['auto', 'up', 'both'],
    default: 'auto',
  },
  gravity: {
    about: "For a tilted scene: the way down in the files' axes, or auto to find it.",
    written: 'x,y,z|auto',
    fromText: (text: string) => (text === 'auto' ? text : (wordsOf('gravity', text).map(Number) as Point3)),
    check: (gravity: Gravity) => (gravity === 'auto' ? gravity : checkDirection('gravity', gravity, '"auto", or ')),
  },
} as const satisfies Declarations;

export const CLOUD_OPTIONS = {
  trajectory: {
    about: 'The poses that the cloud was recorded from. They tell floors from ceilings.',
    written: 'file',
    check: (file: string) => checkText('bad-setting', 'trajectory', file, 'the name of a file'),
  },
  driven: {
    about: 'This robot drove the trajectory, with its sensor so high above the ground. Its track is then free ground.',
    unit: 'm',
    range: [0, HIGHEST_SENSOR],
  },
  keepStrays: {
    about: 'Keeps points that stand alone, and mirror images under the floor.',
    default: false,
  },
  ...SURFACE_OPTIONS,
  viewpoint: {
    about: "Whether a PCD's VIEWPOINT moves its points. By default it does, if they look to be in the sensor's frame.",
    choices: ['auto', 'apply', 'ignore'],
    default: 'auto',
  },
} as const satisfies Declarations;

export const LOAD_OPTIONS = {
  ...SCENE_OPTIONS,
  ...CLOUD_OPTIONS,
  colours: { about: 'Reads the colours of vertices and points too. A build has no use for them.', default: false },
} as const satisfies Declarations;

export type LoadOptions = Given<typeof LOAD_OPTIONS>;

export function checkLoadOptions(options: LoadOptions): void {
  const { gravity, up, driven, trajectory } = resolveOptions('bad-setting', LOAD_OPTIONS, options);
  if (driven !== undefined && trajectory === undefined)
    throw new NavMeshError('bad-setting', 'driven is about a trajectory; give that too');
  if (Array.isArray(gravity) && up === 'y')
    throw new NavMeshError('bad-setting', 'both gravity and up say which way is up; give only one');
}
