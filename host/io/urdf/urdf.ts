// The robot that a URDF describes: parts from its collision shapes, and a chassis from its wheels.
import { Vector3 } from 'three';
import { fileWord, shellLine } from '../../base/command-words.ts';
import { NavMeshError } from '../../base/errors.ts';
import { metres, noteOn } from '../../base/format.ts';
import { partsAround } from '../../robot/bands.ts';
import type { RobotSpec } from '../../robot/spec.ts';
import { parseLooseXml } from '../scenes/gazebo/resources.ts';
import { type Element, fault, select } from '../scenes/xml.ts';
import { type Link, linksOf } from './links.ts';
import { type Solid, solidsOf } from './solids.ts';
import { chassisOf, type Undercarriage, undercarriageOf } from './undercarriage.ts';

/** The notes are clauses that follow the file's name. */
export async function readUrdf(file: string, text: string): Promise<{ spec: RobotSpec; notes: string[] }> {
  const root = parseLooseXml(text);
  if (root.name !== 'robot') throw fault(root, 'is not <robot>', "give the robot's URDF");
  if (/\.xacro$/i.test(file) || hasMacros(root)) throw needsXacro(file);
  const links = linksOf(root);
  const solids = await solidsOf(links, file);
  if (!solids.length)
    throw fault(root, 'has no <collision> in any link', 'copy each <visual> as one, or write a robot file');

  const lowest = solids.reduce((least, { min }) => Math.min(least, min[2]), Infinity);
  const undercarriage = undercarriageOf(solids, lowest);
  const { wheels, legged } = undercarriage;
  // Wheels may have no collision shapes, and the robot is no lower for that.
  const sole = wheels.length
    ? undefined
    : links.find((link) => /footprint$/.test(link.name) && heightOf(link) < lowest);
  const ground = sole ? heightOf(sole) : lowest;
  // Feet move and wheels sink, so the base is never those alone: it reaches the wheels' tops and the root link.
  const baseTop = Math.max(0, ...wheels.map(({ max }) => max[2])) - ground;
  const standing = solids.map(({ positions, indices }) => ({
    positions: positions.map((value, i) => (i % 3 === 2 ? value - ground : value)),
    indices,
  }));
  const drive = driveOf(solids, undercarriage, ground);
  return {
    spec: { name: root.attributes.name, parts: partsAround(standing, baseTop), legged, ...drive.spec },
    notes: [
      `a pose is that of ${links[0].name} seen from above, and the ground is ${sole ? `at ${sole.name}` : `the lowest point, at z = ${metres(ground)}`}`,
      ...notesOnLinks(links, solids, wheels),
      ...drive.notes,
    ],
  };
}

function driveOf(solids: Solid[], { wheels, legged }: Undercarriage, ground: number) {
  if (legged) {
    const posture = 'it has legs, which may not stand as they do with their joints at zero; check its size';
    return { spec: {}, notes: [posture, "a URDF gives no step, slope or speeds, so they default to ANYmal's"] };
  }
  const found = wheels.length ? chassisOf(solids, wheels, ground) : 'no wheels or legs were found';
  const names = [...new Set(wheels.map(({ link }) => link.name))];
  const notes = [
    ...noteOn('its wheels and casters are taken to be in', names),
    typeof found === 'string'
      ? `it has no rigid chassis, since ${found}; for one, give --wheelbase and --ground-clearance`
      : `its ground clearance is that of ${found.belly.link.name}`,
    "a URDF gives no drive or limits, so it defaults to a differential drive with a wheeled robot's step and slope; " +
      'see --max-step, --max-slope, --sideways-speed and --min-turning-radius',
  ];
  return { spec: { sidewaysSpeed: 0, ...(typeof found !== 'string' && found.chassis) }, notes };
}

function heightOf({ matrix }: Link): number {
  return new Vector3().setFromMatrixPosition(matrix).z;
}

function notesOnLinks(links: Link[], solids: Solid[], wheels: Solid[]): string[] {
  const has = ({ element }: Link, kind: string) => select(element, kind).length > 0;
  const unseen = links.filter((link) => has(link, 'visual') && !has(link, 'collision')).map(({ name }) => name);
  const ofWheels = new Set(wheels.flatMap(({ link }) => link.joints));
  const moving = new Set(solids.flatMap(({ link }) => link.joints.filter((joint) => !ofWheels.has(joint))));
  return [
    ...noteOn('links with a visual but no collision shape were left out', unseen),
    ...noteOn(
      'these joints were taken at zero, and the robot may be larger when they move',
      [...moving].map(({ name }) => name),
    ),
  ];
}

/** Gazebo's and other programs' own elements may hold anything. */
function hasMacros({ name, attributes, children }: Element): boolean {
  if (name.startsWith('xacro:')) return true;
  if (name === 'gazebo' || name === 'ros2_control') return false;
  return Object.values(attributes).some((value) => /\$(\{|\((?!find ))/.test(value!)) || children.some(hasMacros);
}

function needsXacro(file: string): NavMeshError {
  const stem = file.replace(/(\.urdf)?(\.xacro)?$/i, '');
  const output = shellLine([fileWord(`${stem}${/\.xacro$/i.test(file) ? '' : '.expanded'}.urdf`)]);
  const command = `${shellLine(['xacro', fileWord(file)])} > ${output}`;
  return new NavMeshError('bad-robot', `this is a xacro template; expand it, and give the result: ${command}`);
}
