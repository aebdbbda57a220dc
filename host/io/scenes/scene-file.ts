// From files to one scene, in metres with Z up.
import type { CheckedCloud } from '../../base/cloud.ts';
import { NavMeshError } from '../../base/errors.ts';
import type { Labels } from '../../base/label-ids.ts';
import type { Scene } from '../../base/scene.ts';
import { checkChoice, checkKeys, checkNumber, show } from '../../base/validate.ts';
import { checkVoxelSize } from '../../mapping/voxel-size.ts';
import { withFile } from '../files.ts';
import { readScene } from './formats.ts';
import { checkGravity, type Gravity, level } from './levelling.ts';
import { cloudOf, type FileModel, merge, type Model, type Trust, type UpAxis } from './model.ts';
import { checkSensorTrack, readSensorTrack } from './sensor-track.ts';
import { applyScale, checkHeight } from './units.ts';
import { guessUp, turnUpright } from './up-axis.ts';
import { applyViewpoint, areInSensorFrames } from './viewpoint.ts';
import { hasFloorsFacingDown, turnFloorsUp } from './winding.ts';

export { readModel, readScene, SCENE_FORMATS } from './formats.ts';

export const UP_CHOICES = ['auto', 'y', 'z'] as const;
export const FLOOR_CHOICES = ['auto', 'up', 'both'] as const;
export const VIEWPOINT_CHOICES = ['auto', 'apply', 'ignore'] as const;

export interface LoadOptions {
  /** Which of the files' axes points up. `auto`, the default, follows the format unless the geometry says otherwise. */
  up?: (typeof UP_CHOICES)[number];
  /** Metres in one of the files' units. Without it, a scene that is too tall to be in metres is refused. */
  scale?: number;
  /** Whether only faces that face `up` are ground, or `both` kinds. `auto` takes both if most floors face down. */
  floors?: (typeof FLOOR_CHOICES)[number];
  /** For a tilted scene: the way down in the files' axes, or `auto` to find it. The scene is turned about its origin. */
  gravity?: Gravity;
  /** For point clouds: the default `voxelSize` of `surfaceOf`, in metres. It has no effect on a build. */
  voxelSize?: number;
  /** For point clouds: a file of the poses that they were recorded from. It tells floors from ceilings. */
  trajectory?: string;
  /** For point clouds: whether to keep points that stand alone, and mirror images under the floor. */
  keepStrays?: boolean;
  /** Whether PCD files are moved by their VIEWPOINT. `auto` does so if their points look to be in the sensor's frame. */
  viewpoint?: (typeof VIEWPOINT_CHOICES)[number];
  /** Whether to read the colours of vertices and points. A build has no use for them. */
  colours?: boolean;
}

export interface LoadedScene extends Scene {
  positions: Float64Array;
  indices: Uint32Array;
  labels?: Labels;
  cloud?: CheckedCloud;
  /** The files' axis that was taken as up. The positions have been turned to Z up. */
  up: UpAxis;
  /** With `both`, the faces that faced down have been turned over. */
  floors: 'up' | 'both';
  /** A sentence for each thing that was guessed, converted or left out. */
  notes: string[];
}

interface NamedModel extends FileModel {
  file: string;
  notes: string[];
}

const OPTION_KEYS = [
  'up',
  'scale',
  'floors',
  'gravity',
  'voxelSize',
  'viewpoint',
  'trajectory',
  'keepStrays',
  'colours',
];
const SCALE_RANGE = { min: 1e-6, max: 1e6, unit: 'metres in a unit' };

/** Reads one file, or several that share their axes and units, as one scene. */
export function loadScene(files: string | readonly string[], options: LoadOptions = {}): Promise<LoadedScene> {
  return sceneFrom([files].flat(), options, 'local');
}

export async function sceneFrom(files: string[], options: LoadOptions, trust: Trust): Promise<LoadedScene> {
  checkOptions(options);
  const models: NamedModel[] = [];
  for (const file of files) {
    const model = await readScene(file, trust, options.colours);
    models.push({ ...model, file, notes: model.notes ?? [] });
  }
  const sceneNotes: string[] = [];
  const trajectory =
    options.trajectory === undefined ? undefined : await readSensorTrack(options.trajectory, sceneNotes);

  return withFile(files.join(', '), async () => {
    placeScans(models, options);
    const up = toMetresWithZUp(models, trajectory ? [trajectory] : [], options, sceneNotes);
    const parts = models.flatMap(meshAndCloudOf);
    const mesh = merge(parts.filter(({ indices }) => indices.length));
    const floors = chooseFloors(mesh, options, sceneNotes);
    if (floors === 'both') turnFloorsUp(mesh);
    const notes = [...models.flatMap(({ file, notes }) => notes.map((note) => `${file}: ${note}.`)), ...sceneNotes];

    const clouds = parts.filter(({ indices }) => !indices.length);
    const { positions: points, labels, colours } = merge(clouds);
    if (trajectory) checkSensorTrack(options.trajectory!, trajectory, points);
    if (!clouds.length) return { ...mesh, up, floors, notes };
    const { keepStrays: keepsStrays, voxelSize } = options;
    return { ...mesh, cloud: { points, labels, colours, trajectory, keepsStrays, voxelSize }, up, floors, notes };
  });
}

function checkOptions(options: LoadOptions): void {
  checkKeys('bad-setting', 'the options', options, OPTION_KEYS);
  checkChoice('bad-setting', 'up', options.up ?? 'auto', UP_CHOICES);
  checkChoice('bad-setting', 'floors', options.floors ?? 'auto', FLOOR_CHOICES);
  checkChoice('bad-setting', 'viewpoint', options.viewpoint ?? 'auto', VIEWPOINT_CHOICES);
  checkChoice('bad-setting', 'keepStrays', options.keepStrays ?? false, [true, false]);
  checkChoice('bad-setting', 'colours', options.colours ?? false, [true, false]);
  if (options.scale !== undefined) checkNumber('bad-setting', 'scale', options.scale, SCALE_RANGE);
  if (options.voxelSize !== undefined) checkVoxelSize(options.voxelSize);
  if (options.gravity !== undefined) checkGravity(options.gravity);
  if (Array.isArray(options.gravity) && options.up === 'y')
    throw new NavMeshError('bad-setting', 'both gravity and up say which way is up; give only one');
  if (typeof (options.trajectory ?? '') !== 'string')
    throw new NavMeshError('bad-setting', `trajectory is ${show(options.trajectory)}; give the name of a file`);
}

/** Moves the models in place, and the `passengers` with them. Returns the files' axis that was taken as up. */
function toMetresWithZUp(
  models: NamedModel[],
  passengers: Float64Array[],
  options: LoadOptions,
  notes: string[],
): UpAxis {
  const { scale, gravity } = options;
  if (scale !== undefined) {
    for (const model of models) model.notes.push(...applyScale(model, scale));
    for (const positions of passengers) applyScale(cloudOf(positions), scale);
  }
  const parts = models.flatMap(meshAndCloudOf);
  const up = Array.isArray(gravity) ? 'z' : chooseUp(models, options, notes);
  if (up === 'y')
    for (const positions of [...parts.map((part) => part.positions), ...passengers]) turnUpright(positions);
  notes.push(...level(parts, passengers, gravity));
  for (const model of models) {
    const isUnitKnown = scale !== undefined || model.units || model.isWorldFrame;
    if (!isUnitKnown) checkHeight(model, up);
  }
  return up;
}

function meshAndCloudOf(model: FileModel): Model[] {
  return model.looseCloud?.positions.length ? [model, model.looseCloud] : [model];
}

function placeScans(models: NamedModel[], { viewpoint: choice = 'auto' }: LoadOptions): void {
  const applies = choice === 'auto' ? areInSensorFrames(models) : choice === 'apply';
  const note = applies
    ? "its points look to be in the sensor's frame, so its VIEWPOINT was applied; --viewpoint ignore prevents that"
    : "its VIEWPOINT was not applied; if its points are in the sensor's frame, give --viewpoint apply";
  for (const { positions, viewpoint, notes } of models) {
    if (viewpoint && applies) applyViewpoint(positions, viewpoint);
    if (viewpoint && choice === 'auto') notes.push(note);
  }
}

function chooseUp(models: FileModel[], { up: choice = 'auto' }: LoadOptions, notes: string[]): UpAxis {
  if (choice !== 'auto') return choice;
  const { up, reason } = guessUp(models);
  const isSurprising = up === 'y' || models.some((model) => model.up === 'y');
  if (isSurprising) notes.push(`${up.toUpperCase()} is up, ${reason}; if not, give --up ${up === 'y' ? 'z' : 'y'}.`);
  return up;
}

function chooseFloors(mesh: Model, { floors: choice = 'auto' }: LoadOptions, notes: string[]): LoadedScene['floors'] {
  if (choice !== 'auto') return choice;
  if (!hasFloorsFacingDown(mesh)) return 'up';
  notes.push('Most floors face down, so both sides count as ground; --floors up prevents that.');
  return 'both';
}
