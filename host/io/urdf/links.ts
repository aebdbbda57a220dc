// The tree of a URDF's links, each in its place with the joints at zero.
import { Euler, Matrix4, Vector3 } from 'three';
import { show } from '../../base/validate.ts';
import { type Element, fault, numbersOf, select } from '../scenes/xml.ts';

/** A joint that is not fixed, in the root link's frame. */
export interface Joint {
  name: string;
  type: string;
  origin: Vector3;
  axis: Vector3;
}

export interface Link {
  name: string;
  element: Element;
  /** Into the root link's frame. */
  matrix: Matrix4;
  /** Those that move it, the nearest first. */
  joints: Joint[];
}

/** The root comes first. */
export function linksOf(robot: Element): Link[] {
  const elements = new Map<string | undefined, Element>();
  for (const link of select(robot, 'link')) {
    const { name } = link.attributes;
    if (elements.has(name)) throw fault(link, `is the second that is named ${show(name)}`, 'rename it');
    elements.set(name, link);
  }
  const linkAt = (joint: Element, end: string) => {
    const name = select(joint, end)[0]?.attributes.link;
    if (elements.has(name)) return elements.get(name)!;
    throw fault(joint, `has the ${end} ${show(name)}, which is no link`, 'mend the name');
  };
  const hangings = new Map<Element, { joint: Element; parent: Element }>();
  for (const joint of select(robot, 'joint')) {
    const child = linkAt(joint, 'child');
    if (hangings.has(child)) throw fault(joint, `is the second to hold ${show(child.attributes.name)}`, 'remove one');
    hangings.set(child, { joint, parent: linkAt(joint, 'parent') });
  }

  const all = [...elements.values()];
  const root = all.find((link) => !hangings.has(link));
  const links: Link[] = [];
  const add = (element: Element, matrix: Matrix4, joints: Joint[]) =>
    links.push({ name: element.attributes.name ?? '', element, matrix, joints });
  if (root) add(root, new Matrix4(), []);
  for (const link of links) {
    for (const [child, { joint, parent }] of hangings) {
      if (parent !== link.element) continue;
      const matrix = link.matrix.clone().multiply(originOf(joint));
      add(child, matrix, [...movingJoint(joint, matrix), ...link.joints]);
    }
  }
  const loose = all.find((link) => !links.some(({ element }) => element === link));
  if (loose) throw fault(loose, `${show(loose.attributes.name)} is not joined to the root link`, 'mend its joint');
  return links;
}

/** A position, then roll, pitch and yaw about fixed axes. */
export function originOf(owner: Element): Matrix4 {
  const [origin] = select(owner, 'origin');
  if (!origin) return new Matrix4();
  if (origin.attributes.quat_xyzw) throw fault(origin, 'has quat_xyzw, which is not read', 'write it as rpy');
  const [roll, pitch, yaw] = numbersIn(origin, 'rpy', 3, '0 0 0');
  const rotation = new Matrix4().makeRotationFromEuler(new Euler(roll, pitch, yaw, 'ZYX'));
  return rotation.setPosition(new Vector3(...numbersIn(origin, 'xyz', 3, '0 0 0')));
}

/** The numbers in an attribute, which must be there unless it has a default. */
export function numbersIn(element: Element, attribute: string, count: number, otherwise = ''): number[] {
  const text = element.attributes[attribute] ?? otherwise;
  return numbersOf({ ...element, name: `${element.name} ${attribute}`, text }, count);
}

function movingJoint(joint: Element, matrix: Matrix4): Joint[] {
  const { name = '', type = 'fixed' } = joint.attributes;
  if (type === 'fixed') return [];
  const [given = { ...joint, attributes: {} }] = select(joint, 'axis');
  const axis = new Vector3(...numbersIn(given, 'xyz', 3, '1 0 0')).transformDirection(matrix);
  return [{ name, type, origin: new Vector3().setFromMatrixPosition(matrix), axis }];
}
