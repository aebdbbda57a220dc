// From files to one scene, in metres with Z up.
import type { Point3 } from '../../base/bounds.ts';
import type { CheckedCloud } from '../../base/cloud.ts';
import { NavMeshError } from '../../base/errors.ts';
import type { Labels } from '../../base/label-ids.ts';
import type { Scene } from '../../base/scene.ts';
import type { MapData } from '../../mapping/map-format.ts';
import type { ZonesAndLinks } from '../../mapping/map-objects.ts';
import { withFile } from '../files.ts';
import { mapAmong, readMap } from '../map-file.ts';
import { readScene } from './formats.ts';
import { level } from './levelling.ts';
import { cloudOf, type FileModel, merge, type Model, type Trust, type UpAxis } from './model.ts';
import { checkLoadOptions, type LoadOptions } from './options.ts';
import { checkSensorTrack, readSensorTrack } from './sensor-track.ts';
import { applyScale, checkHeight } from './units.ts';
import { guessUp, turnUpright } from './up-axis.ts';
import { applyViewpoint, areInSensorFrames } from './viewpoint.ts';
import { hasFloorsFacingDown, turnFloorsUp } from './winding.ts';

export { readModel, readScene, SCENE_FORMATS } from './formats.ts';

export interface LoadedScene extends Scene {
  positions: Float64Array;
  indices: Uint32Array;
  labels?: Labels;
  cloud?: CheckedCloud;
  /** The files' axis that was taken as up. The positions have been turned to Z up. */
  up: UpAxis;
  /** With `both`, the faces that faced down have been turned over. */
  floors: 'up' | 'both';
  /** If the scene was levelled: the way down in its files. */
  gravity?: Point3;
  /** A sentence for each thing that was guessed, converted or left out. */
  notes: string[];
}

interface NamedModel extends FileModel {
  file: string;
  notes: string[];
}

export function loadScene(files: string | readonly string[], options: LoadOptions = {}): Promise<LoadedScene> {
  return sceneFrom([files].flat(), options, 'local');
}

export async function sceneFrom(files: string[], options: LoadOptions, trust: Trust): Promise<LoadedScene> {
  checkLoadOptions(options);
  const map = trust === 'local' && (await readMapAlone(files, options));
  if (map) return loadedSceneOf(map);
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
    const { up, gravity } = toMetresWithZUp(models, trajectory ? [trajectory] : [], options, sceneNotes);
    const parts = models.flatMap(meshAndCloudOf);
    const mesh = merge(parts.filter(({ indices }) => indices.length));
    const floors = chooseFloors(mesh, options, sceneNotes);
    if (floors === 'both') turnFloorsUp(mesh);
    const notes = [...models.flatMap(({ file, notes }) => notes.map((note) => `${file}: ${note}.`)), ...sceneNotes];

    const clouds = parts.filter(({ indices }) => !indices.length);
    const { positions: points, labels, colours } = merge(clouds);
    if (trajectory) checkSensorTrack(options.trajectory!, trajectory, points);
    if (!clouds.length) return { ...mesh, up, gravity, floors, notes };
    const { keepStrays: keepsStrays, voxelSize, driven } = options;
    const cloud = { points, labels, colours, trajectory, driven, keepsStrays, voxelSize };
    return { ...mesh, cloud, up, gravity, floors, notes };
  });
}

/** If one of a scene's files is a saved map. Its seen air is fixed to its grid, so it can be neither moved nor mixed with other points. */
export async function readMapAlone(files: string[], options: LoadOptions): Promise<MapData | undefined> {
  const { scale, gravity, trajectory, up } = options;
  const file = await mapAmong(files);
  if (file === undefined) return undefined;
  if (files.length === 1 && (scale ?? gravity ?? trajectory) === undefined && up !== 'y') return readMap(file);
  const remedy = 'give it alone, without a scale, an up axis, gravity or a trajectory';
  throw new NavMeshError('bad-scene', `${file}: a saved map is a whole scene; ${remedy}`);
}

export async function loadedSceneOf(map: MapData): Promise<LoadedScene & ZonesAndLinks> {
  const { sceneOfMap } = await import('../../mapping/map-scene.ts');
  return { ...sceneOfMap(map), gravity: map.gravity, up: 'z', floors: 'up', notes: [] };
}

/** Moves the models in place, and the `passengers` with them. */
function toMetresWithZUp(
  models: NamedModel[],
  passengers: Float64Array[],
  options: LoadOptions,
  notes: string[],
): Pick<LoadedScene, 'up' | 'gravity'> {
  const { scale, gravity } = options;
  if (scale !== undefined) {
    for (const model of models) model.notes.push(...applyScale(model, scale));
    for (const positions of passengers) applyScale(cloudOf(positions), scale);
  }
  const parts = models.flatMap(meshAndCloudOf);
  const up = Array.isArray(gravity) ? 'z' : chooseUp(models, options, notes);
  if (up === 'y')
    for (const positions of [...parts.map((part) => part.positions), ...passengers]) turnUpright(positions);
  const down = level(parts, passengers, gravity, (line) => notes.push(line));
  for (const model of models) {
    const isUnitKnown = scale !== undefined || model.units || model.isWorldFrame;
    if (!isUnitKnown) checkHeight(model, up);
  }
  return { up, gravity: up === 'z' ? down : undefined };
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
