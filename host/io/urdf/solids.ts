// A URDF's collision shapes as triangles.
import { Matrix4, Vector3 } from 'three';
import { type Bounds, boundsOf } from '../../base/bounds.ts';
import { metres } from '../../base/format.ts';
import { LIMITS } from '../../robot/limits.ts';
import { readScene } from '../scenes/formats.ts';
import { checkMeshFormat, findResource } from '../scenes/gazebo/resources.ts';
import { primitiveOf } from '../scenes/gazebo/shapes.ts';
import type { Model } from '../scenes/model.ts';
import { flatten, leaf } from '../scenes/node-tree.ts';
import { type Element, fault, select } from '../scenes/xml.ts';
import { type Link, numbersIn, originOf } from './links.ts';

/** One collision shape, in the root link's frame. */
export interface Solid extends Model, Bounds {
  link: Link;
}

export async function solidsOf(links: Link[], file: string): Promise<Solid[]> {
  const solids: Solid[] = [];
  for (const link of links) {
    for (const collision of select(link.element, 'collision')) {
      const shapes = select(collision, 'geometry').flatMap(({ children }) => children);
      if (!shapes.length) throw fault(collision, 'has no shape in a <geometry>', 'give it one, or remove it');
      for (const shape of shapes) {
        const scale = new Vector3(...scaleOf(shape));
        const matrix = new Matrix4().multiplyMatrices(link.matrix, originOf(collision)).scale(scale);
        const model = shape.name === 'mesh' ? await meshOf(shape, file) : unitShape(shape);
        const { positions, indices } = flatten(leaf([model], matrix));
        solids.push({ link, positions, indices, ...checkedBounds(shape, positions) });
      }
    }
  }
  return solids;
}

function scaleOf(shape: Element): number[] {
  const size = (name: string) => numbersIn(shape, name, 1)[0];
  switch (shape.name) {
    case 'mesh':
      return numbersIn(shape, 'scale', 3, '1 1 1');
    case 'box':
      return numbersIn(shape, 'size', 3);
    case 'cylinder':
      return [size('radius'), size('radius'), size('length')];
    case 'sphere':
      return [size('radius'), size('radius'), size('radius')];
    default:
      throw fault(shape, 'is a shape that is not read', 'put a box, a cylinder, a sphere or a mesh in its place');
  }
}

/** SDFormat's shapes of the same names have sizes of 1 by default. */
function unitShape(shape: Element): Model {
  return primitiveOf({ ...shape, children: [] })!;
}

/** As in ROS, its axes are the link's, whichever its file calls up. */
async function meshOf(mesh: Element, file: string): Promise<Model> {
  const uri = mesh.attributes.filename?.trim();
  if (!uri) throw fault(mesh, 'has no filename');
  const path = findResource(uri, [file]);
  if (!path) {
    const remedy = /^(package:|\$\(find)/.test(uri)
      ? "source the robot's workspace, or add the folder that holds its package to ROS_PACKAGE_PATH"
      : 'mend the path, which is relative to this file';
    throw fault(mesh, `names ${uri}, which was not found`, remedy);
  }
  checkMeshFormat(mesh, path);
  const model = await readScene(path);
  if (!model.indices.length) throw fault(mesh, `names ${path}, which has no faces`);
  return model;
}

function checkedBounds(shape: Element, positions: Float64Array): Bounds {
  const reach = positions.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (reach <= LIMITS.height.range[1]) return boundsOf(positions);
  const remedy = shape.name === 'mesh' ? 'if it is in millimetres, add scale="0.001 0.001 0.001"' : 'give metres';
  throw fault(shape, `reaches ${metres(reach)} m from the root link`, remedy);
}
