// The collision shapes of a Gazebo world or model (SDFormat), each in its place.
import { Box3, Matrix4, Quaternion, Vector3 } from 'three';
import { boundsOf } from '../../../base/bounds.ts';
import { noteOn } from '../../../base/format.ts';
import { badScene } from '../../binary.ts';
import { withFile } from '../../files.ts';
import { type FileModel, merge, type Model, type Trust } from '../model.ts';
import { branch, flatten, leaf, type TreeNode } from '../node-tree.ts';
import { type Element, fault, select, textOf } from '../xml.ts';
import { Frames, isTrue, matrixOf, type SdfModel } from './frames.ts';
import { ModelLoader } from './models.ts';
import { checkMeshFormat, modelFileOf } from './resources.ts';
import { convexHullOf, extrudePolylines, primitiveOf, rectangle, sizesOf, vectorOf } from './shapes.ts';

type MeshReader = (file: string) => Promise<Model>;

/** Where a shape stands, and the names of its link and of the models around that. */
interface Placement {
  matrix: Matrix4;
  names: (string | undefined)[];
}

/** Its matrix takes the plane z = 0 to its place. */
interface Plane extends Placement {
  /** Zeros if it gives none. */
  size: number[];
}

/** A plane without a size reaches this many metres beyond the other shapes. */
const PLANE_MARGIN = 5;

/** `path` is an SDF file, or the folder of a model. */
export async function readWorld(path: string, trust: Trust, readMesh: MeshReader): Promise<FileModel> {
  const file = await modelFileOf(path);
  if (!file)
    throw badScene(
      `this folder holds no Gazebo model; name a file in it, or if it is a recording, use: se2nav stream ${path}`,
    );
  const loader = new ModelLoader(trust);
  const { world, state } = await loader.loadWorld(file);
  const collisions = new Collisions(loader, readMesh);
  const deleted = state ? select(state, 'deletions', 'name').map(({ text }) => text.trim()) : [];
  const models = world.models.filter(({ name }) => !deleted.includes(name));
  await collisions.addModel({ ...world, models }, { matrix: new Matrix4(), names: [] }, state);

  const solids = flatten(branch(collisions.solids));
  const planes = flatten(branch(collisions.planes.map((plane) => cutPlane(plane, solids))));
  const scene = merge([solids, planes]);
  if (!scene.indices.length) throw badScene('it has no collision shapes; add some, or give the meshes of its visuals');

  const notes = [
    ...loader.notes,
    ...(solids.notes ?? []),
    ...noteOn(
      'models that are not static count as obstacles where they start',
      models.filter(isMovable).map(({ name }) => name),
    ),
    ...noteOn(
      'models without a collision shape were left out',
      models.filter((model) => !hasCollisions(model)).map(({ name }) => name),
    ),
    ...noteOn('actors were left out', loader.actors),
  ];
  if (planes.indices.length)
    notes.push('its planes have no end in Gazebo, and were cut to their size or to the other shapes');
  return { ...scene, isWorldFrame: true, notes };
}

/** Gathers the shapes of a tree of models. */
class Collisions {
  readonly solids: TreeNode[] = [];
  readonly planes: Plane[] = [];
  readonly #loader: ModelLoader;
  readonly #readMesh: MeshReader;
  /** By a mesh's path, or by the element of a primitive or a hull, since one model may be included many times. */
  readonly #shapes = new Map<string | Element, Model>();

  constructor(loader: ModelLoader, readMesh: MeshReader) {
    this.#loader = loader;
    this.#readMesh = readMesh;
  }

  /** `state` is the model's part of the world's saved state, whose poses are in the world's frame and win. */
  async addModel(model: SdfModel, { matrix: pose, names }: Placement, state?: Element): Promise<void> {
    const frames = new Frames(model);
    const stateOf = (kind: string, name?: string) =>
      state && select(state, kind).find(({ attributes }) => attributes.name === name);
    const poseOf = (saved: Element | undefined, local: Matrix4) => {
      const savedPose = saved && select(saved, 'pose')[0];
      return savedPose ? matrixOf(savedPose) : pose.clone().multiply(local);
    };
    const scale = new Vector3(...(state ? vectorOf(state, 'scale', [1, 1, 1]) : [1, 1, 1]));

    for (const link of select(model.element, 'link')) {
      const linkPose = poseOf(stateOf('link', link.attributes.name), frames.ofElement(link));
      for (const collision of select(link, 'collision')) {
        const matrix = linkPose.clone().multiply(frames.ofCollision(collision, link)).scale(scale);
        await this.#addCollision(collision, { matrix, names: [link.attributes.name, ...names] }, model.files);
      }
    }
    for (const inner of model.models) {
      const saved = stateOf('model', inner.name);
      const innerPose = poseOf(saved, frames.ofModel(inner));
      // An included model is known by the name in its own file too, which all its copies share.
      const innerNames = [inner.name, inner.element.attributes.name, ...names];
      const add = () => this.addModel(inner, { matrix: innerPose, names: innerNames }, saved);
      await (inner.files === model.files ? add() : withFile(inner.files[0], add));
    }
  }

  async #addCollision(collision: Element, { matrix, names }: Placement, files: string[]): Promise<void> {
    const [geometry] = select(collision, 'geometry');
    if (!geometry) throw fault(collision, 'has no <geometry>');
    const [shape] = geometry.children;
    if (!shape || shape.name === 'empty') return;
    if (shape.name === 'plane') {
      const normal = new Vector3(...vectorOf(shape, 'normal', [0, 0, 1])).normalize();
      const tilt = new Quaternion().setFromUnitVectors(new Vector3(0, 0, 1), normal);
      matrix.multiply(new Matrix4().makeRotationFromQuaternion(tilt));
      this.planes.push({ matrix, names, size: sizesOf(shape, 'size', [0, 0]) });
    } else if (shape.name === 'mesh') {
      matrix.scale(new Vector3(...vectorOf(shape, 'scale', [1, 1, 1])));
      this.solids.push({ ...leaf([await this.#meshOf(shape, files)], matrix), names });
    } else {
      this.solids.push({ ...leaf([this.#primitiveOf(shape, geometry)], matrix), names });
    }
  }

  #primitiveOf(shape: Element, geometry: Element): Model {
    let model = this.#shapes.get(shape);
    model ??= shape.name === 'polyline' ? extrudePolylines(select(geometry, 'polyline')) : primitiveOf(shape);
    if (!model) throw fault(shape, 'is a shape that is not read', 'put a <mesh> of it in its place');
    this.#shapes.set(shape, model);
    return model;
  }

  async #meshOf(mesh: Element, files: string[]): Promise<Model> {
    const uri = textOf(mesh, 'uri');
    if (!uri) throw fault(mesh, 'has no <uri>');
    const [submesh] = select(mesh, 'submesh');
    if (submesh) throw fault(submesh, 'is not read', 'export that part as a mesh of its own');
    const path = this.#loader.locate(uri, mesh, files);
    checkMeshFormat(mesh, path);
    const model = this.#shapes.get(path) ?? (await this.#readMesh(path));
    if (!model.indices.length) throw fault(mesh, `names ${path}, which has no faces`);
    this.#shapes.set(path, model);

    const { optimization } = mesh.attributes;
    const isOneHull =
      optimization === 'convex_hull' ||
      select(mesh, 'convex_decomposition', 'max_convex_hulls')[0]?.text.trim() === '1';
    if (optimization === 'convex_decomposition' && !isOneHull)
      this.#loader.notes.add(`${uri} was taken as it is; the convex parts that Gazebo makes of it may be larger`);
    if (!optimization || !isOneHull) return model;
    if (!this.#shapes.has(mesh)) this.#shapes.set(mesh, (await convexHullOf(model)) ?? model);
    return this.#shapes.get(mesh)!;
  }
}

/** As large as its size says, and large enough to lie under all the other shapes. */
function cutPlane({ matrix, names, size: [width, depth] }: Plane, solids: Model): TreeNode {
  const box = new Box3(new Vector3(-width / 2, -depth / 2, 0), new Vector3(width / 2, depth / 2, 0));
  if (solids.positions.length) {
    const { min, max } = boundsOf(solids.positions);
    box.union(new Box3(new Vector3(...min), new Vector3(...max)).applyMatrix4(matrix.clone().invert()));
  }
  if (!width || !depth) box.expandByScalar(PLANE_MARGIN);
  return { ...leaf([rectangle(box.min.toArray(), box.max.toArray())], matrix), names };
}

function hasCollisions({ element, models }: SdfModel): boolean {
  return select(element, 'link', 'collision').length > 0 || models.some(hasCollisions);
}

function isMovable({ element, include, models }: SdfModel): boolean {
  const isStatic = isTrue((include && textOf(include, 'static')) ?? textOf(element, 'static'));
  return !isStatic && (select(element, 'link', 'collision').length > 0 || models.some(isMovable));
}
