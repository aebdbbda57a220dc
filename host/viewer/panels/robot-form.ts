// Between a robot with its settings and the texts of the form's fields. The form has angles in degrees.
import { flagName } from '../../base/command-words.ts';
import { type Declarations, isAngle, keysOf } from '../../base/declarations.ts';
import { SETTINGS, type Settings } from '../../navmesh/settings.ts';
import { CHASSIS } from '../../robot/chassis.ts';
import { plainParts, shapeOf } from '../../robot/describe.ts';
import { sizeOf } from '../../robot/footprint.ts';
import { LIMITS } from '../../robot/limits.ts';
import { PARTS, type PartSpec } from '../../robot/parts.ts';
import type { Robot } from '../../robot/robot.ts';
import { shownValue } from '../fields.ts';

/** By the names of the fields. */
export type Texts = Record<string, string>;

const DEFAULT_CROUCH_SPEED = 0.5;
const SHAPE_FIELDS = ['parts', 'footprint', 'radius', 'length', 'width'];

export function textsOf(robot: Robot, settings: Partial<Settings> = {}): Texts {
  const text = (value?: number) => (value === undefined ? '' : `${+value.toFixed(3)}`);
  const partsText = (parts?: readonly PartSpec[]) => (parts ? JSON.stringify(plainParts(parts)) : '');
  const shape = (!robot.parts && shapeOf(robot.footprint)) || {};
  const [length, width] = sizeOf(robot.footprint);
  const limits = keysOf(LIMITS).map((key) => [key, `${shownValue(robot[key], LIMITS[key])}`]);
  return {
    length: text(length),
    width: text(width),
    radius: 'radius' in shape ? text(shape.radius as number) : '',
    footprint: 'footprint' in shape ? JSON.stringify(shape.footprint) : '',
    parts: partsText(robot.parts),
    ...Object.fromEntries(limits),
    ...Object.fromEntries(keysOf(CHASSIS).map((key) => [key, text(robot[key])])),
    'crouch.parts': partsText(robot.crouch?.parts),
    'crouch.height': text(robot.crouch?.height),
    'crouch.speed': text(robot.crouch?.speed ?? DEFAULT_CROUCH_SPEED),
    ...Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, `${value}`])),
  };
}

/** A request with only what was changed, so that a number which the form has rounded stays as it is. */
export function changesBetween(before: Texts, after: Texts): Record<string, unknown> {
  const changed = Object.keys(before).filter((key) => after[key] !== before[key]);
  const number = (key: string) => {
    if (!after[key]) throw new Error(`give a number for --${flagName(key)}`);
    return isAngle((LIMITS as Declarations)[key]) ? (Number(after[key]) * Math.PI) / 180 : Number(after[key]);
  };
  const changes: Record<string, unknown> = {};
  for (const key of changed.filter((key) => !SHAPE_FIELDS.includes(key))) {
    if (typeof (SETTINGS as Declarations)[key]?.default === 'string') changes[key] = after[key];
    else if (key === 'wheelbase') changes[key] = Number(after[key]);
    else if (!key.startsWith('crouch.') && (after[key] || after.wheelbase || !(key in CHASSIS)))
      changes[key] = number(key);
  }
  if (changed.some((key) => key.startsWith('crouch.'))) changes.crouch = crouchIn(after, changed);

  const isGiven = (key: string) => changed.includes(key) && after[key];
  if (isGiven('parts')) changes.parts = after.parts;
  else if (isGiven('footprint')) changes.footprint = after.footprint;
  else if (isGiven('radius')) changes.radius = number('radius');
  else if (SHAPE_FIELDS.some((key) => changed.includes(key)))
    Object.assign(changes, { length: number('length'), width: number('width') });
  return changes;
}

/** Null takes it away. Parts have a height of their own, so with them only one that was typed is sent. */
function crouchIn(
  { 'crouch.height': height, 'crouch.parts': parts, ...texts }: Texts,
  changed: string[],
): object | null {
  if (!height && !(parts && changed.includes('crouch.parts'))) return null;
  return {
    height: height && (!parts || changed.includes('crouch.height')) ? Number(height) : undefined,
    speed: Number(texts['crouch.speed'] || DEFAULT_CROUCH_SPEED),
    parts: parts ? PARTS.parts.fromText(parts) : undefined,
  };
}
