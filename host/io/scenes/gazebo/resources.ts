// Finds the models and meshes that a Gazebo world or a URDF names, on this computer alone.
import { readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path';
import { badScene } from '../../binary.ts';
import { readText, spelledAsOnDisk, withFile } from '../../files.ts';
import { type Element, fault, parseXml, select } from '../xml.ts';
import { minorVersionOf } from './values.ts';

const PATH_VARIABLES = [
  'GZ_SIM_RESOURCE_PATH',
  'IGN_GAZEBO_RESOURCE_PATH',
  'GAZEBO_MODEL_PATH',
  'GAZEBO_RESOURCE_PATH',
  'SDF_PATH',
  'GZ_FILE_PATH',
  'ROS_PACKAGE_PATH',
];
/** A package keeps its worlds and its models within this many levels of each other. */
const LEVELS_UP = 4;
const FUEL_URL = /^https?:\/\/([^/]+)\/[\d.]+\/([^/]+)\/models\/([^/]+)(?:\/(\d+|tip))?(?:\/files\/(.+))?\/?$/i;

/** The file or folder for a URI. `files` are the one that names it, and then those that include that one. */
export function findResource(uri: string, files: string[], { inAnyCase = false } = {}): string | undefined {
  const places = placesFor(uri, files);
  return inAnyCase ? places.map(spelledAsOnDisk).find(Boolean) : places.find(exists);
}

function placesFor(uri: string, files: string[]): string[] {
  const fuel = FUEL_URL.exec(uri);
  if (fuel) return placesForFuel(fuel, files);
  if (/^https?:/i.test(uri)) return [];
  const path = uri.replace(/^(model|package|file):\/\//, '').replace(/^\$\(find ([^)]+)\)/, '$1');
  if (isAbsolute(path)) return [path];
  const besideFile = uri.includes('://') ? [] : [resolve(dirname(files[0]), path)];
  // A model's folder is often renamed, while its meshes still go by the old name.
  const inOwnModel =
    uri.startsWith('model://') && path.includes('/') ? [join(dirname(files[0]), path.replace(/^[^/]+/, ''))] : [];
  const inFolders = searchFolders(files).map((folder) => join(folder, path));
  const inOwnFolder = inOwnModel.filter((candidate) => !isFolder(candidate));
  return [...besideFile, ...inFolders, ...inOwnFolder];
}

export function checkMeshFormat(mesh: Element, path: string): void {
  if (/\.(dae|stl|obj|glb|gltf|ply)$/i.test(path)) return;
  throw fault(
    mesh,
    `names ${path}, whose format is not read`,
    `convert it with Assimp: assimp export ${path} mesh.dae`,
  );
}

/** The SDF file of a model's folder: the latest version that its `model.config` lists. A file stands for itself. */
export async function modelFileOf(path: string): Promise<string | undefined> {
  if (!isFolder(path)) return path;
  const config = join(path, 'model.config');
  const listed = exists(config) ? select(await withFile(config, () => readLooseXml(config)), 'sdf') : [];
  const names = listed.sort((a, b) => minorVersionOf(b) - minorVersionOf(a)).map(({ text }) => text.trim());
  return [...names, 'model.sdf'].map((name) => join(path, name)).find((file) => exists(file) && !isFolder(file));
}

export async function readLooseXml(file: string): Promise<Element> {
  const text = await readText(file);
  if (/<xacro:|<%/.test(text.replace(/<!--[^]*?(-->|$)/g, '')))
    throw badScene(`it is a template; expand it first, as with: xacro ${file} > expanded.sdf`);
  return parseLooseXml(text);
}

/** Gazebo lets pass what XML forbids: dashes in a comment, a comment before the declaration, and a bare ampersand. */
export function parseLooseXml(text: string): Element {
  const keepLines = (part: string) => part.replace(/[^\r\n]/g, '');
  const strict = text.replace(/<!--[^]*?(-->|$)|<\?[^]*?(\?>|$)/g, keepLines).replace(/&(?!#?\w+;)/g, '&amp;');
  // The wrapper keeps the numbers of the lines, which trimming would change.
  const [root] = parseXml(`<document>${strict}</document>`).root.children;
  if (!root) throw badScene('it holds no XML; check that it is in the format that its name says');
  return root;
}

function searchFolders(files: string[]): string[] {
  const listed = (variable: string) => process.env[variable]?.split(delimiter).filter(Boolean) ?? [];
  const nearby = files.flatMap((file) => {
    const folders = [dirname(resolve(file))];
    while (folders.length <= LEVELS_UP) folders.push(dirname(folders.at(-1)!));
    return folders.flatMap((folder) => [folder, join(folder, 'models')]);
  });
  return [
    ...PATH_VARIABLES.flatMap(listed),
    // Catkin lists each package's own folder.
    ...listed('ROS_PACKAGE_PATH').map(dirname),
    ...nearby,
    ...listed('AMENT_PREFIX_PATH').map((prefix) => join(prefix, 'share')),
    join(homedir(), '.gazebo', 'models'),
    '/usr/share/gazebo-11/models',
  ];
}

/** A model of Gazebo Fuel, if Gazebo has downloaded it, or if a folder of its name lies among the others. */
function placesForFuel([, host, owner, model, version, file = '']: string[], files: string[]): string[] {
  const name = model.replaceAll('%20', ' ');
  const caches = [process.env.GZ_FUEL_CACHE_PATH, join(homedir(), '.gz', 'fuel'), join(homedir(), '.ignition', 'fuel')];
  const hosts = [host, 'fuel.gazebosim.org', 'fuel.ignitionrobotics.org'];
  const spellings = [name, name.toLowerCase(), name.toLowerCase().replaceAll(' ', '%20')];
  const cached = caches
    .flatMap((cache) => (cache ? hosts.map((each) => join(cache, each, owner.toLowerCase(), 'models')) : []))
    .flatMap((folder) => spellings.map((spelling) => join(folder, spelling)))
    .filter(isFolder)
    .map((folder) => join(folder, Number(version) ? version : latestVersionIn(folder)));
  const local = searchFolders(files).flatMap((folder) => spellings.map((spelling) => join(folder, spelling)));
  return [...cached, ...local].map((folder) => join(folder, file));
}

function latestVersionIn(folder: string): string {
  return String(Math.max(0, ...readdirSync(folder).map(Number).filter(Number.isInteger)));
}

/** "Ground Plane" of Fuel and "ground_plane" of Gazebo Classic give the same. */
export function modelNameOf(uri: string): string {
  return basename(FUEL_URL.exec(uri)?.[3] ?? uri)
    .toLowerCase()
    .replace(/ |%20/g, '_');
}

function exists(path: string): boolean {
  return kindOf(path) !== undefined;
}

function isFolder(path: string): boolean {
  return kindOf(path) === 'folder';
}

function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) return 'folder';
    return stats.isFile() ? 'file' : undefined;
  } catch {
    return undefined;
  }
}
