// Loads the tree of a world's models, following its includes.
import { NavMeshError } from '../../../base/errors.ts';
import { show } from '../../../base/validate.ts';
import { badScene } from '../../binary.ts';
import { withFile } from '../../files.ts';
import type { Trust } from '../model.ts';
import { type Element, fault, select, textOf } from '../xml.ts';
import type { SdfModel } from './frames.ts';
import { findResource, modelFileOf, modelNameOf, parseLooseXml, readLooseXml } from './resources.ts';

/** Models that come with Gazebo, for when their files are not at hand. */
const STOCK_MODELS = new Map([
  ['sun', '<sdf><light/></sdf>'],
  [
    'ground_plane',
    `<sdf><model name="ground_plane"><static>true</static><link name="link"><collision name="collision">
      <geometry><plane><size>100 100</size></plane></geometry>
    </collision></link></model></sdf>`,
  ],
]);
const MAX_MODELS = 100_000;
const MAX_NESTING = 32;

export class ModelLoader {
  /** The names of actors, which are animated and so no part of the scene. */
  readonly actors: string[] = [];
  readonly #trust: Trust;
  readonly #documents = new Map<string, Element>();
  #models = 0;

  constructor(trust: Trust) {
    this.#trust = trust;
  }

  /** A file that holds a lone model is read as a world of that model. */
  async loadWorld(file: string): Promise<SdfModel> {
    const root = await readLooseXml(file);
    if (root.name !== 'sdf' && root.name !== 'gazebo')
      throw badScene(
        `it holds <${root.name}> and not <sdf>; convert it with Gazebo: gz sdf -p ${file} > converted.sdf`,
      );
    const worlds = select(root, 'world');
    if (worlds.length > 1) throw fault(worlds[1], 'is the second in the file', 'keep one world in a file');
    return this.#load(worlds[0] ?? root, [file], 0);
  }

  /** The path for a URI that `user` gives. */
  locate(uri: string, user: Element, files: string[]): string {
    if (this.#trust === 'upload')
      throw fault(user, `names ${show(uri)}, and an upload must hold all its data`, 'use se2nav build');
    const path = findResource(uri, files);
    if (path) return path;
    const remedy = /^https?:/i.test(uri)
      ? `nothing is fetched, so download it first: gz fuel download -u "${uri}"`
      : 'add the folder that holds its model to GZ_SIM_RESOURCE_PATH or GAZEBO_MODEL_PATH';
    throw fault(user, `names ${uri}, which was not found`, remedy);
  }

  async #load(element: Element, files: string[], depth: number, include?: Element): Promise<SdfModel> {
    this.#models++;
    if (this.#models > MAX_MODELS || depth > MAX_NESTING) {
      const limits = `over ${MAX_MODELS} models, or nests them over ${MAX_NESTING} deep`;
      throw new NavMeshError('too-large', `it has ${limits}; check that no model includes itself`);
    }
    const models: SdfModel[] = [];
    for (const child of [...element.children, ...select(element, 'state', 'insertions', 'model')]) {
      if (child.name === 'model') models.push(await this.#load(child, files, depth + 1));
      if (child.name === 'include') models.push(...(await this.#include(child, files, depth + 1)));
      if (child.name === 'actor') this.actors.push(child.attributes.name ?? 'actor');
      if (child.name === 'population')
        throw fault(
          child,
          'is not read, since Gazebo may place it at random',
          'save the world from Gazebo, and delete it there',
        );
    }
    const name = (include && textOf(include, 'name')) || element.attributes.name || '';
    return { name, element, files, include, models };
  }

  async #include(include: Element, files: string[], depth: number): Promise<SdfModel[]> {
    const uri = textOf(include, 'uri');
    if (!uri) throw fault(include, 'has no <uri>', 'name a model');
    const [changes] = select(include, 'experimental:params');
    if (changes) throw fault(changes, 'is not read', 'expand the world with: gz sdf -p');

    const stock = STOCK_MODELS.get(modelNameOf(uri));
    if (stock && (this.#trust === 'upload' || !findResource(uri, files)))
      return this.#loadIncluded(parseLooseXml(stock), files, depth, include);

    const path = this.locate(uri, include, files);
    const file = await modelFileOf(path);
    if (!file) throw fault(include, `names ${path}, which has no model.sdf`, 'check the folder');
    if (files.includes(file)) throw fault(include, `names ${uri} within itself`, 'delete it');
    return withFile(file, async () => {
      const root = this.#documents.get(file) ?? (await readLooseXml(file));
      this.#documents.set(file, root);
      return this.#loadIncluded(root, [file, ...files], depth, include);
    });
  }

  async #loadIncluded(root: Element, files: string[], depth: number, include: Element): Promise<SdfModel[]> {
    const [model] = select(root, 'model');
    if (model) return [await this.#load(model, files, depth, include)];
    if (select(root, 'actor').length) this.actors.push(textOf(include, 'name') ?? 'actor');
    else if (!select(root, 'light').length) throw fault(root, 'holds no <model>', 'convert it with: gz sdf -p');
    return [];
  }
}
