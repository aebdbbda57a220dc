import { MathUtils, Matrix4, Vector3 } from 'three';
import { listOf } from '../../base/label-ids.ts';
import { show } from '../../base/validate.ts';
import { badScene } from '../binary.ts';
import { readText } from '../files.ts';
import { LabelBuilder } from './label-builder.ts';
import { type FileModel, type Model, ModelBuilder, type UpAxis } from './model.ts';
import { branch, flatten, leaf, nodeMaker, type TreeNode } from './node-tree.ts';
import { type Element, fault, numbersOf, parseXml, select } from './xml.ts';

/** The element that an attribute of another points to, which must be of one of these kinds. */
type Follow = (from: Element, attribute: string, ...kinds: string[]) => Element;

/** The materials' names, by the link to each, such as `#grass-material`. */
type Materials = Map<string, string | undefined>;

const PRIMITIVES = ['triangles', 'polylist', 'polygons', 'tristrips', 'trifans'];
const UP_AXES = new Map<string, UpAxis>([
  ['Y_UP', 'y'],
  ['Z_UP', 'z'],
]);

/** Reads the meshes of a COLLADA file's scene, in metres. Its `up_axis` is reported and not applied. */
export async function readCollada(file: string): Promise<FileModel> {
  const { root, byId } = parseXml(await readText(file));
  if (root.name !== 'COLLADA') throw badScene(`it holds <${root.name}>; check that it is a COLLADA file`);
  const follow: Follow = (from, attribute, ...kinds) => {
    const url = from.attributes[attribute];
    const found = byId.get(url?.replace(/^#/, '') ?? '')?.find(({ name }) => kinds.includes(name));
    if (!found) throw fault(from, `points to ${show(url)}, and this file has no such <${kinds[0]}>`);
    return found;
  };

  const [chosen] = select(root, 'scene', 'instance_visual_scene');
  const scenes = chosen
    ? [follow(chosen, 'url', 'visual_scene')]
    : select(root, 'library_visual_scenes', 'visual_scene').slice(0, 1);
  const metres = metresPerUnit(root);
  const model = flatten(
    branch(scenes.map(treeMaker(follow, materialNames(root))), new Matrix4().makeScale(metres, metres, metres)),
  );
  return {
    ...model,
    up: UP_AXES.get(select(root, 'asset', 'up_axis')[0]?.text.trim()),
    notes: [...(model.notes ?? []), ...(metres === 1 ? [] : [`its unit of ${metres} m was applied`])],
  };
}

function metresPerUnit(root: Element): number {
  const [unit] = select(root, 'asset', 'unit');
  // Exporters write this in their locale.
  const metres = Number(unit?.attributes.meter?.replace(',', '.') ?? 1);
  if (!(metres > 0)) throw fault(unit, `gives ${show(unit.attributes.meter)} metres`);
  return metres;
}

function materialNames(root: Element): Materials {
  const materials = select(root, 'library_materials', 'material');
  return new Map(materials.map(({ attributes: { id, name } }) => [`#${id}`, name ?? id]));
}

/** A geometry's faces are labelled with symbols, to which each instance binds materials of its choice. */
function withMaterials(tree: TreeNode, instance: Element, materials: Materials): TreeNode {
  const bindings = select(instance, 'bind_material', 'technique_common', 'instance_material');
  const targets = new Map(bindings.map(({ attributes: { symbol, target } }) => [symbol, target]));
  const nameOf = (symbol: string) => materials.get(targets.get(symbol) ?? `#${symbol}`) ?? symbol;
  const bindModel = ({ labels, ...model }: Model): Model => ({
    ...model,
    labels: labels && { ids: labels.ids, names: labels.names.map((entry) => listOf(entry).map(nameOf)) },
  });
  const bind = (node: TreeNode): TreeNode => ({
    ...node,
    models: node.models.map(bindModel),
    children: node.children.map(bind),
  });
  return bind(tree);
}

/** Makes the tree under a scene, a node, a controller or a geometry. */
function treeMaker(follow: Follow, materials: Materials): (element: Element) => TreeNode {
  const treeOf: (element: Element) => TreeNode = nodeMaker((element) => {
    const { id, name } = element.attributes;
    if (element.name === 'geometry')
      return { ...leaf(select(element, 'mesh').map((mesh) => modelOf(mesh, follow))), names: [name] };
    if (element.name === 'controller') {
      const [deformer] = [...select(element, 'skin'), ...select(element, 'morph')];
      if (!deformer) throw fault(element, 'has no <skin> or <morph>');
      const [bindShape] = select(deformer, 'bind_shape_matrix');
      const shape = treeOf(follow(deformer, 'source', 'geometry', 'controller'));
      return branch([shape], bindShape && rowMajorMatrix(bindShape));
    }
    const instances = ['geometry', 'controller', 'node'].flatMap((kind) =>
      select(element, `instance_${kind}`).map((instance) => {
        const tree = treeOf(follow(instance, 'url', kind));
        return kind === 'node' ? tree : withMaterials(tree, instance, materials);
      }),
    );
    const children = [...instances, ...select(element, 'node').map(treeOf)];
    // Cameras and lights may have transforms that are not read.
    if (!children.length) return branch([]);
    return { ...branch(children, matrixOf(element)), names: element.name === 'node' ? [name ?? id] : [] };
  });
  return treeOf;
}

function matrixOf(node: Element): Matrix4 {
  const matrix = new Matrix4();
  for (const step of node.children) {
    if (step.name === 'matrix') matrix.multiply(rowMajorMatrix(step));
    if (step.name === 'translate') matrix.multiply(new Matrix4().makeTranslation(new Vector3(...numbersOf(step, 3))));
    if (step.name === 'scale') matrix.scale(new Vector3(...numbersOf(step, 3)));
    if (step.name === 'rotate') {
      const [x, y, z, degrees] = numbersOf(step, 4);
      const axis = new Vector3(x, y, z).normalize();
      matrix.multiply(new Matrix4().makeRotationAxis(axis, MathUtils.degToRad(degrees)));
    }
    if (step.name === 'skew' || step.name === 'lookat') throw fault(step, 'is not read', 'export it as a <matrix>');
  }
  return matrix;
}

function rowMajorMatrix(element: Element): Matrix4 {
  return new Matrix4().fromArray(numbersOf(element, 16)).transpose();
}

function modelOf(mesh: Element, follow: Follow): Model {
  const model = new ModelBuilder();
  const primitives = mesh.children.filter(({ name }) => PRIMITIVES.includes(name));
  if (!primitives.length) return model.finish();
  const input = select(mesh, 'vertices', 'input').find(({ attributes }) => attributes.semantic === 'POSITION');
  if (!input) throw fault(mesh, 'has faces and no POSITION input');
  addVertices(model, follow(input, 'source', 'source'), follow);
  const labels = new LabelBuilder();
  for (const primitive of primitives) {
    addFaces(model, primitive);
    labels.fill(labels.idOf([primitive.attributes.material]), model.triangles);
  }
  return { ...model.finish(), ...labels.finish() };
}

/** A source's accessor says where in an array of numbers each vertex lies. Without one, they are packed. */
function addVertices(model: ModelBuilder, source: Element, follow: Follow): void {
  const accessor: Element | undefined = select(source, 'technique_common', 'accessor')[0];
  const [ownArray] = select(source, 'float_array');
  const isOwn = ownArray && (!ownArray.attributes.id || accessor?.attributes.source === `#${ownArray.attributes.id}`);
  const array = accessor && !isOwn ? follow(accessor, 'source', 'float_array', 'int_array') : ownArray;
  const values = array ? numbersOf(array) : [];

  const [x, y, z] = slotsOf(accessor);
  const last = Math.max(x, y, z);
  const stride = Math.max(wholeAttribute(accessor, 'stride') ?? 0, last + 1);
  const count = wholeAttribute(accessor, 'count') ?? Infinity;
  const offset = wholeAttribute(accessor, 'offset') ?? 0;
  for (let at = offset; model.vertices < count && at + last < values.length; at += stride)
    model.addVertex(values[at + x], values[at + y], values[at + z]);
}

/** Where x, y and z lie among a vertex's values. A param without a name stands for a value to skip. */
function slotsOf(accessor: Element | undefined): number[] {
  const names = accessor ? select(accessor, 'param').map(({ attributes }) => attributes.name?.toUpperCase()) : [];
  const byName = ['X', 'Y', 'Z'].map((axis) => names.indexOf(axis));
  if (!byName.includes(-1)) return byName;
  const named = [...names.keys()].filter((slot) => names[slot]);
  return named.length >= 3 ? named.slice(0, 3) : [0, 1, 2];
}

function wholeAttribute(element: Element | undefined, name: string): number | undefined {
  const text = element?.attributes[name];
  if (text === undefined) return undefined;
  if (!/^\s*\d+\s*$/.test(text)) throw fault(element!, `has ${show(text)} as its ${name}`);
  return Number(text);
}

function addFaces(model: ModelBuilder, primitive: Element): void {
  // A corner has an index for each input, such as its vertex and its normal.
  const inputs = select(primitive, 'input');
  const offsets = inputs.map((input) => wholeAttribute(input, 'offset') ?? 0);
  const vertexOffset = offsets[inputs.findIndex(({ attributes }) => attributes.semantic === 'VERTEX')];
  const indicesPerCorner = offsets.reduce((most, offset) => Math.max(most, offset + 1), 1);
  if (vertexOffset === undefined) throw fault(primitive, 'has no VERTEX input');
  if (select(primitive, 'ph').length) throw fault(primitive, 'has holes, which are not read', 'triangulate it');

  for (const list of select(primitive, 'p')) {
    const corners = numbersOf(list).filter((_, i) => i % indicesPerCorner === vertexOffset);
    model.checkCorners(corners, `line ${list.line}: <p>`);
    if (primitive.name === 'triangles') model.addTriangles(corners);
    else if (primitive.name === 'tristrips') model.addStrip(corners);
    else if (primitive.name === 'trifans') model.addFan(corners);
    else if (primitive.name === 'polygons') model.addFace(corners);
    else addPolylist(model, primitive, corners);
  }
}

function addPolylist(model: ModelBuilder, polylist: Element, corners: number[]): void {
  const counts = select(polylist, 'vcount').flatMap((list) => numbersOf(list));
  if (corners.length && !counts.length) throw fault(polylist, 'has no <vcount>');
  let at = 0;
  for (const count of counts) {
    if (!(count >= 0 && at + count <= corners.length)) throw fault(polylist, 'counts more corners than it has');
    model.addFace(corners.slice(at, at + count));
    at += count;
  }
}
