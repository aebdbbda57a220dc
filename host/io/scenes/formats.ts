// Which reader takes which file.
import { stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { badScene } from '../binary.ts';
import { withFile } from '../files.ts';
import type { FileModel, ReadOptions, Trust } from './model.ts';
import { adviceFor } from './other-formats.ts';

type Reader = (file: string, options: ReadOptions) => Promise<FileModel>;

const readGazebo: Reader = async (file, { trust }) =>
  (await import('./gazebo/world.ts')).readWorld(file, trust, readScene);

/** Each reader is loaded when it is needed. */
const FORMATS: [extensions: string[], read: Reader][] = [
  [['obj'], async (file, options) => (await import('./obj.ts')).readObj(file, options)],
  [['ply'], async (file, options) => (await import('./ply.ts')).readPly(file, options)],
  [['stl'], async (file) => (await import('./stl.ts')).readStl(file)],
  [['gltf', 'glb'], async (file, options) => (await import('./gltf.ts')).readGltf(file, options)],
  [['dae'], async (file) => (await import('./collada.ts')).readCollada(file)],
  [['pcd'], async (file, options) => (await import('./pcd.ts')).readPcd(file, options)],
  [['las', 'laz'], async (file, options) => (await import('./las/las.ts')).readLas(file, options)],
  [
    ['xyz', 'csv', 'tsv', 'txt', 'pts', 'asc'],
    async (file, options) => (await import('./text-cloud.ts')).readTextCloud(file, options),
  ],
  [['sdf', 'world'], readGazebo],
  [['yaml', 'yml'], async (file, { trust }) => (await import('./nav2/map.ts')).readNav2Map(file, trust)],
];

const EXTENSIONS = FORMATS.flatMap(([extensions]) => extensions);

/** The formats that can be uploaded. A Nav2 map cannot, since it is two files. */
export const SCENE_FORMATS = EXTENSIONS.filter((extension) => !/^ya?ml$/.test(extension));

/** As `readModel`, but an empty file is an error. */
export async function readScene(file: string, trust: Trust = 'local', colours = false): Promise<FileModel> {
  const model = await readModel(file, trust, colours);
  if (!model.positions.length)
    throw badScene(`${file}: it holds no faces or points; check that it is in the format that its name says`);
  return model;
}

export function readModel(file: string, trust: Trust = 'local', colours = false): Promise<FileModel> {
  return withFile(file, async () => {
    if ((await stat(file)).isDirectory()) return readGazebo(file, { trust, colours });
    const extension = extname(file).slice(1).toLowerCase();
    const read = FORMATS.find(([extensions]) => extensions.includes(extension))?.[1];
    if (read) return read(file, { trust, colours });
    throw badScene(adviceFor(file) ?? `this kind of file is not read; give one of .${EXTENSIONS.join(', .')}`);
  });
}
