// The tree of placed meshes that glTF, COLLADA and Gazebo files describe.
import { Matrix4, Vector3 } from 'three';
import { NavMeshError } from '../../base/errors.ts';
import { listOf } from '../../base/label-ids.ts';
import { LabelBuilder, NO_LABEL } from './label-builder.ts';
import { type FileModel, MAX_TRIANGLES, MAX_VERTICES, type Model, ModelBuilder, PLAIN_GREY } from './model.ts';

/** One node may stand in many places. */
export interface TreeNode {
  matrix: Matrix4;
  models: Model[];
  children: TreeNode[];
  /** Labels for all that it places, such as its own name. */
  names?: Names;
}

type Names = readonly (string | undefined)[];

/** What a node and all below it place, and how deep they go. */
interface Totals {
  vertices: number;
  triangles: number;
  placements: number;
  depth: number;
}

export const MAX_DEPTH = 256;
const MAX_PLACEMENTS = 10e6;

/** Wraps a function that makes a file's nodes, so that each is made once and a circle is refused. */
export function nodeMaker<T>(make: (source: T) => TreeNode): (source: T) => TreeNode {
  const made = new Map<T, TreeNode>();
  let depth = 0;
  return (source) => {
    depth++;
    if (depth > MAX_DEPTH) throw tooDeep();
    if (!made.has(source)) made.set(source, make(source));
    depth--;
    return made.get(source)!;
  };
}

/** All meshes in their places. They are counted first, since a small file can place very many. */
export function flatten(root: TreeNode): FileModel {
  const { vertices, triangles, placements, depth } = totalsOf(root, new Map());
  if (depth > MAX_DEPTH) throw tooDeep();
  if (vertices > MAX_VERTICES || triangles > MAX_TRIANGLES || placements > MAX_PLACEMENTS) {
    const limits = `the limits are ${MAX_PLACEMENTS}, ${MAX_VERTICES} and ${MAX_TRIANGLES}`;
    throw new NavMeshError(
      'too-large',
      `it places ${placements} nodes, ${vertices} vertices and ${triangles} triangles, and ${limits}; simplify it`,
    );
  }

  const builder = new ModelBuilder(vertices, triangles);
  const point = new Vector3();
  const labels = new LabelBuilder(triangles || vertices);
  let colours: Uint8Array | undefined;
  const place = ({ matrix, models, children, names: ownNames }: TreeNode, outer: Matrix4, outerNames: Names) => {
    const names = ownNames ? [...ownNames, ...outerNames] : outerNames;
    const world = new Matrix4().multiplyMatrices(outer, matrix);
    // A mirror turns faces inside out.
    const swap = world.determinant() < 0 ? 1 : 0;
    for (const model of models) {
      const { positions, indices } = model;
      const first = builder.vertices;
      if (triangles) addLabels(labels, model, names, builder.triangles, indices.length / 3);
      else addLabels(labels, model, names, first, positions.length / 3);
      if (model.colours) {
        colours ??= new Uint8Array(3 * vertices).fill(PLAIN_GREY);
        colours.set(model.colours, 3 * first);
      }
      for (let at = 0; at < positions.length; at += 3) {
        point.fromArray(positions, at).applyMatrix4(world);
        builder.addVertex(point.x, point.y, point.z);
      }
      for (let at = 0; at < indices.length; at += 3)
        builder.addTriangle(first + indices[at], first + indices[at + 1 + swap], first + indices[at + 2 - swap]);
    }
    for (const child of children) place(child, world, names);
  };
  place(root, new Matrix4(), []);
  return { ...builder.finish(), ...labels.finish(), ...(colours && { colours }) };
}

export function leaf(models: Model[], matrix = new Matrix4()): TreeNode {
  return { matrix, models, children: [] };
}

export function branch(children: TreeNode[], matrix = new Matrix4()): TreeNode {
  return { matrix, models: [], children };
}

/** Labels the triangles or points of one placed model, with their own labels and the names of the nodes above. */
function addLabels(labels: LabelBuilder, { labels: own }: Model, names: Names, first: number, count: number): void {
  if (!own) return labels.fill(names.length ? labels.idOf(names) : NO_LABEL, first + count);
  const placedIds: number[] = [];
  for (let i = 0; i < count; i++) {
    const id = own.ids[i];
    placedIds[id] ??= labels.idOf([...listOf(own.names[id]), ...names]);
    labels.fill(placedIds[id], first + i + 1);
  }
}

function totalsOf(node: TreeNode, known: Map<TreeNode, Totals>): Totals {
  if (known.has(node)) return known.get(node)!;
  const totals = { vertices: 0, triangles: 0, placements: 1, depth: 0 };
  for (const { positions, indices } of node.models) {
    totals.vertices += positions.length / 3;
    totals.triangles += indices.length / 3;
  }
  for (const child of node.children) {
    const below = totalsOf(child, known);
    totals.vertices += below.vertices;
    totals.triangles += below.triangles;
    totals.placements += below.placements;
    totals.depth = Math.max(totals.depth, below.depth + 1);
  }
  known.set(node, totals);
  return totals;
}

export function tooDeep(): NavMeshError {
  return new NavMeshError(
    'too-large',
    `its nodes are nested over ${MAX_DEPTH} deep, or in a circle; export it again with a flat hierarchy`,
  );
}
