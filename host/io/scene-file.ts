import { extname } from 'node:path';
import { NavMeshError } from '../errors.ts';
import { boundsOf, type Scene } from '../scene.ts';
import { checkVoxelSize, surfaceOfCloud } from '../surface/cloud.ts';
import { checkChoice, checkKeys, checkNumber } from '../validate.ts';
import { badScene } from './binary.ts';
import { withFile } from './files.ts';
import type { Model, Trust } from './model.ts';
import { guessUp, turnUpright, type UpAxis } from './up-axis.ts';
import { hasFloorsFacingDown, turnFloorsUp } from './winding.ts';

export const UP_CHOICES = ['auto', 'y', 'z'] as const;
export const FLOOR_CHOICES = ['auto', 'up', 'both'] as const;

export interface LoadOptions {
  /** Which of the files' axes points up. `auto`, the default, judges from the geometry. */
  up?: (typeof UP_CHOICES)[number];
  /** Metres in one of the files' units. Without it, a scene that is too tall to be in metres is refused. */
  scale?: number;
  /** Whether only faces that face `up` are ground, or `both` kinds. `auto` takes both if most floors face down. */
  floors?: (typeof FLOOR_CHOICES)[number];
  /** For point clouds: the side of a voxel of their surface, in metres. The default follows their density. */
  voxelSize?: number;
}

export interface LoadedScene extends Scene {
  positions: Float64Array;
  indices: Uint32Array;
  /** The files' axis that was taken as up. The positions have been turned to Z up. */
  up: UpAxis;
  /** With `both`, the faces that faced down have been turned over. */
  floors: 'up' | 'both';
  /** If there were point clouds, the voxel size at which they became triangles. */
  voxelSize?: number;
}

/** Each reader is loaded when it is needed. */
const READERS = new Map<string, (file: string, trust: Trust) => Promise<Model>>([
  ['.obj', async (file) => (await import('./obj.ts')).readObj(file)],
  ['.ply', async (file) => (await import('./ply.ts')).readPly(file)],
  ['.stl', async (file) => (await import('./stl.ts')).readStl(file)],
  ['.gltf', async (file, trust) => (await import('./gltf.ts')).readGltf(file, trust)],
  ['.glb', async (file, trust) => (await import('./gltf.ts')).readGltf(file, trust)],
  ['.dae', async (file) => (await import('./collada.ts')).readCollada(file)],
  ['.pcd', async (file) => (await import('./pcd.ts')).readPcd(file)],
  ['.las', async (file) => (await import('./las.ts')).readLas(file)],
]);

export const SCENE_FORMATS = [...READERS.keys()].map((extension) => extension.slice(1));

/** In metres. One room in centimetres is taller than this, and hardly any site is. */
const TALLEST = 220;

/** Reads one file, or several that share their axes and units, as one scene. */
export function loadScene(files: string | readonly string[], options: LoadOptions = {}): Promise<LoadedScene> {
  return sceneFrom([files].flat(), options, 'local');
}

export async function sceneFrom(names: string[], options: LoadOptions, trust: Trust): Promise<LoadedScene> {
  checkKeys('bad-setting', 'the options', options, ['up', 'scale', 'floors', 'voxelSize']);
  const upChoice = checkChoice('bad-setting', 'up', options.up ?? 'auto', UP_CHOICES);
  const floorChoice = checkChoice('bad-setting', 'floors', options.floors ?? 'auto', FLOOR_CHOICES);
  const scale = checkNumber('bad-setting', 'scale', options.scale ?? 1, {
    min: 1e-6,
    max: 1e6,
    unit: 'metres in a unit',
  });
  const voxelSize = options.voxelSize === undefined ? undefined : checkVoxelSize(options.voxelSize);
  const models: Model[] = [];
  for (const file of names) models.push(await readScene(file, trust));

  return withFile(names.join(', '), async () => {
    const up = upChoice === 'auto' ? guessUp(merge(models)) : upChoice;
    for (const { positions } of models) {
      if (up === 'y') turnUpright(positions);
      for (let i = 0; scale !== 1 && i < positions.length; i++) positions[i] *= scale;
      if (options.scale === undefined) checkHeight(positions, up);
    }
    const mesh = merge(models.filter(({ indices }) => indices.length));
    const floors = floorChoice === 'auto' ? (hasFloorsFacingDown(mesh) ? 'both' : 'up') : floorChoice;
    if (floors === 'both') turnFloorsUp(mesh);

    const clouds = models.filter(({ indices }) => !indices.length);
    if (!clouds.length) return { ...mesh, up, floors };
    const surface = surfaceOfCloud(merge(clouds).positions, voxelSize);
    return { ...merge([mesh, surface]), up, floors, voxelSize: surface.voxelSize };
  });
}

/** As `readModel`, but an empty file is an error. */
export async function readScene(file: string, trust: Trust = 'local'): Promise<Model> {
  const model = await readModel(file, trust);
  if (!model.positions.length)
    throw badScene(`${file}: it holds no faces or points; check that it is in the format that its name says`);
  return model;
}

export function readModel(file: string, trust: Trust = 'local'): Promise<Model> {
  return withFile(file, async () => {
    const reader = READERS.get(extname(file).toLowerCase());
    if (!reader) throw badScene(`this kind of file is not read; give one of ${[...READERS.keys()].join(', ')}`);
    return reader(file, trust);
  });
}

function checkHeight(positions: Float64Array, up: UpAxis): void {
  const { min, max } = boundsOf(positions);
  const height = max[2] - min[2];
  if (height <= TALLEST) return;
  const [unit, scale] = height > 8 * TALLEST ? ['millimetres', 0.001] : ['centimetres', 0.01];
  const remedy = `give --scale ${scale}, or --scale 1 if it is in metres`;
  throw new NavMeshError(
    'bad-scene',
    `the scene is ${Math.round(height)} tall along ${up.toUpperCase()}, which looks like ${unit}; ${remedy}`,
  );
}

function merge(models: Model[]): Model {
  if (models.length === 1) return models[0];
  const total = (key: keyof Model) => models.reduce((sum, model) => sum + model[key].length, 0);
  const merged = { positions: new Float64Array(total('positions')), indices: new Uint32Array(total('indices')) };
  let [coordinates, corners] = [0, 0];
  for (const { positions, indices } of models) {
    merged.positions.set(positions, coordinates);
    for (const index of indices) merged.indices[corners++] = index + coordinates / 3;
    coordinates += positions.length;
  }
  return merged;
}
