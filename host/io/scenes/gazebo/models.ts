// Loads the tree of a world's models, following its includes.
import { NavMeshError } from '../../../base/errors.ts';
import { count } from '../../../base/format.ts';
import { show } from '../../../base/validate.ts';
import { badScene } from '../../binary.ts';
import { withFile } from '../../files.ts';
import type { Trust } from '../model.ts';
import { type Element, fault, select, textOf } from '../xml.ts';
import type { SdfModel } from './frames.ts';
import { findResource, modelFileOf, modelNameOf, parseLooseXml, readLooseXml } from './resources.ts';
import { minorVersionOf, upgrade } from './values.ts';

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
/** Models and collision shapes together, counting each time that one is included. */
const MAX_SIZE = 200_000;
const MAX_NESTING = 32;

export class ModelLoader {
  /** The names of actors, which are animated and so no part of the scene. */
  readonly actors: string[] = [];
  readonly notes = new Set<string>();
  readonly #trust: Trust;
  /** By its path. All includes of a model share what is in it, so a world's size is known before it is unfolded. */
  readonly #included = new Map<string, SdfModel | 'actor' | 'light'>();
  /** By the URI and the file that gives it. */
  readonly #paths = new Map<string, string>();

  constructor(trust: Trust) {
    this.#trust = trust;
  }

  /** A file that holds a lone model is read as a world of that model. */
  async loadWorld(file: string): Promise<{ world: SdfModel; state?: Element }> {
    const root = await readLooseXml(file);
    if (root.name !== 'sdf' && root.name !== 'gazebo')
      throw badScene(
        `it holds <${root.name}> and not <sdf>; convert it with Gazebo: gz sdf -p ${file} > converted.sdf`,
      );
    for (const note of upgrade(root)) this.notes.add(note);
    const [element = root, second] = select(root, 'world');
    if (second) throw fault(second, 'is the second in the file', 'keep one world in a file');
    const state = this.#stateOf(element, root);
    const inserted = state ? select(state, 'insertions', 'model') : [];
    const world = await this.#load({ ...element, children: [...element.children, ...inserted] }, [file]);
    if (world.size > MAX_SIZE || world.depth > MAX_NESTING) {
      const limits = `over ${count(MAX_SIZE)} models and shapes, or nests them over ${MAX_NESTING} deep`;
      throw new NavMeshError('too-large', `it has ${limits}; check its includes, or join shapes into meshes`);
    }
    return { world, state };
  }

  /** The path for a URI that `user` gives. */
  locate(uri: string, user: Element, files: string[]): string {
    if (this.#trust === 'upload')
      throw fault(user, `names ${show(uri)}, and an upload must hold all its data`, 'use se2nav build');
    const key = `${uri}\n${files[0]}`;
    const path = this.#paths.get(key) ?? findResource(uri, files) ?? this.#inOtherCase(uri, files);
    if (path) return this.#paths.set(key, path).get(key)!;
    const remedy = /^https?:/i.test(uri)
      ? `nothing is fetched, so download it first: gz fuel download -u "${uri}"`
      : 'add the folder that holds its model to GZ_SIM_RESOURCE_PATH or GAZEBO_MODEL_PATH';
    throw fault(user, `names ${uri}, which was not found`, remedy);
  }

  #inOtherCase(uri: string, files: string[]): string | undefined {
    const path = findResource(uri, files, { inAnyCase: true });
    if (path) this.notes.add(`${uri} was taken to be ${path}, which differs in case, so Gazebo on Linux will miss it`);
    return path;
  }

  /** Only Gazebo Classic applies a saved state, and it reads no SDFormat after 1.7. */
  #stateOf(world: Element, root: Element): Element | undefined {
    const state = select(world, 'state').at(-1);
    if (!state?.children.some(({ name }) => /^(model|insertions|deletions)/.test(name))) return undefined;
    const applies = minorVersionOf(root) <= 7;
    this.notes.add(
      applies
        ? `line ${state.line}: its <state> was applied, as Gazebo Classic does; later Gazebo ignores it, so for that, delete it`
        : `line ${state.line}: its <state> was ignored, since the file is too new for Gazebo Classic, which applies one`,
    );
    return applies ? state : undefined;
  }

  async #load(element: Element, files: string[]): Promise<SdfModel> {
    const models: SdfModel[] = [];
    for (const child of element.children) {
      if (child.name === 'model') models.push(await this.#load(child, files));
      if (child.name === 'include') models.push(...(await this.#include(child, files)));
      if (child.name === 'actor') this.actors.push(child.attributes.name ?? 'actor');
      if (child.name === 'population')
        throw fault(
          child,
          'is not read, since Gazebo may place it at random',
          'save the world from Gazebo, and delete it there',
        );
    }
    const size = models.reduce((sum, model) => sum + model.size, 1 + select(element, 'link', 'collision').length);
    const depth = models.reduce((most, model) => Math.max(most, model.depth + 1), 0);
    return { name: element.attributes.name ?? '', element, files, models, size, depth };
  }

  async #include(include: Element, files: string[]): Promise<SdfModel[]> {
    const uri = textOf(include, 'uri');
    if (!uri) throw fault(include, 'has no <uri>', 'name a model');
    const [changes] = select(include, 'experimental:params');
    if (changes) throw fault(changes, 'is not read', 'expand the world with: gz sdf -p');

    const stock = STOCK_MODELS.get(modelNameOf(uri));
    const isStock = stock && (this.#trust === 'upload' || !findResource(uri, files));
    const found = isStock
      ? await this.#contentsOf(parseLooseXml(stock), files)
      : await this.#loadFile(uri, include, files);
    const name = textOf(include, 'name');
    if (found === 'actor') this.actors.push(name ?? 'actor');
    return typeof found === 'string' ? [] : [{ ...found, name: name || found.name, include }];
  }

  async #loadFile(uri: string, include: Element, files: string[]): Promise<SdfModel | 'actor' | 'light'> {
    const path = this.locate(uri, include, files);
    if (this.#included.has(path)) return this.#included.get(path)!;
    const file = await modelFileOf(path);
    if (!file) throw fault(include, `names ${path}, which has no model.sdf`, 'check the folder');
    if (files.includes(file)) throw fault(include, `names ${uri} within itself`, 'delete it');
    const found = await withFile(file, async () => {
      const root = await readLooseXml(file);
      for (const note of upgrade(root)) this.notes.add(`${file}: ${note}`);
      return this.#contentsOf(root, [file, ...files]);
    });
    this.#included.set(path, found);
    return found;
  }

  async #contentsOf(root: Element, files: string[]): Promise<SdfModel | 'actor' | 'light'> {
    const [model] = select(root, 'model');
    if (model) return this.#load(model, files);
    const other = (['actor', 'light'] as const).find((kind) => select(root, kind).length);
    if (!other) throw fault(root, 'holds no <model>', 'convert it with: gz sdf -p');
    return other;
  }
}
