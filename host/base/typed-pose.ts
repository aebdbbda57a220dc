// Poses as people type them and as other programs write them: text, lists, and objects under several names.
import { angleWithUnit } from './angles.ts';
import { NavMeshError } from './errors.ts';
import { checkTransform, type Quaternion } from './transform.ts';
import { show } from './validate.ts';

/** Without a z, the ground gives the height. Without a yaw, any heading will do. */
export interface TypedPose {
  x: number;
  y: number;
  z?: number;
  yaw?: number;
}

type Fields = Record<string, unknown>;

export const HEADING_KEYS = ['yaw', 'theta', 'heading', 'angle', 'psi'];
const QUATERNION_KEYS = ['qx', 'qy', 'qz', 'qw'];
const KNOWN_KEYS = ['x', 'y', 'z', 'time', 'id', ...HEADING_KEYS, ...QUATERNION_KEYS];
/** Such as `x=3` or `"yaw": 90 deg`. */
const LABELLED_VALUE = /([a-z]+)["']?\s*[:=]\s*["']?([^,;\s{}"']+(?:\s*(?:deg|rad|°))?)/gi;
const FORMS = 'give x,y,z,yaw, such as 1.5,-2,0,90deg; z may be left out if the yaw has its unit';

/** `name` is what messages call it. `warn` hears of a number that was not understood and may have been the heading. */
export function poseFrom(name: string, value: unknown, warn: (line: string) => void = () => {}): TypedPose {
  if (typeof value === 'string') return poseFromText(name, value);
  if (Array.isArray(value)) return poseFromList(name, value);
  if (!isObject(value)) throw badPose(`${name} is ${show(value)}; give an object such as {"x": 1, "y": 2, "yaw": 0}`);

  const fields = flatFields(name, value);
  const metres = (key: string) => numberFrom(`${name}.${key}`, fields[key], 'metres');
  const pose: TypedPose = { x: metres('x'), y: metres('y') };
  if (isGiven(fields.z)) pose.z = metres('z');
  const yaw = headingIn(name, fields);
  if (yaw !== undefined) return { ...pose, yaw };

  const stray = Object.keys(fields).find((key) => !KNOWN_KEYS.includes(key) && typeof fields[key] === 'number');
  if (stray) warn(`${name} has no yaw, and its ${show(stray)} is ignored; if that is the heading, name it yaw.`);
  return pose;
}

/** The yaw that an object gives under any usual name, or as a quaternion. */
export function headingOf(name: string, pose: object): number | undefined {
  return headingIn(name, flatFields(name, pose as Fields));
}

function poseFromText(name: string, text: string): TypedPose {
  const labelled = [...text.matchAll(LABELLED_VALUE)];
  if (labelled.length) {
    if (/\d/.test(text.replace(LABELLED_VALUE, ''))) {
      throw badPose(`${name} is ${show(text)}; name every number, and write decimals with a point`);
    }
    const fields = Object.fromEntries(labelled.map(([, key, value]) => [key.toLowerCase(), value]));
    const isUnderstood = Object.keys(fields).every((key) => KNOWN_KEYS.includes(key));
    if (isUnderstood && Object.keys(fields).length === labelled.length) return poseFrom(name, fields);
    throw badPose(`${name} is ${show(text)}; ${FORMS}`);
  }
  return poseFromList(name, wordsOf(name, text));
}

/** The items of a list that is parted by commas, semicolons or spaces, with or without brackets. */
export function wordsOf(name: string, text: string): string[] {
  const bare = text
    .replace(/^[\s[({]+|[\s\])}]+$/g, '')
    .replace(/\s+(?=deg|rad|°)/gi, '')
    .replaceAll('−', '-');
  // "1,5 2,5" is two numbers to some people and four to others.
  if (/\d,\d/.test(bare) && /\d(\s+|\s*;\s*)[-+.\d]/.test(bare)) {
    throw badPose(`${name} is ${show(text)}; write decimals with a point, and part all numbers in the same way`);
  }
  return bare.split(/\s*[,;]\s*|\s+/);
}

/** Three bare numbers are x, y and z. The third is a yaw only if it names its unit. */
function poseFromList(name: string, list: unknown[]): TypedPose {
  const endsInAngle = typeof list.at(-1) === 'string' && angleWithUnit(list.at(-1) as string) !== undefined;
  const keysByLength: Record<number, string[] | undefined> = {
    2: ['x', 'y'],
    3: ['x', 'y', endsInAngle ? 'yaw' : 'z'],
    4: ['x', 'y', 'z', 'yaw'],
    7: ['x', 'y', 'z', ...QUATERNION_KEYS],
  };
  const keys = keysByLength[list.length];
  if (!keys) throw badPose(`${name} has ${list.length} value${list.length === 1 ? '' : 's'}; ${FORMS}`);
  return poseFrom(name, Object.fromEntries(keys.map((key, i) => [key, list[i]])));
}

/** Keys in lower case, with those of ROS's `Pose` and `PoseStamped` brought up to the top. */
function flatFields(name: string, given: Fields): Fields {
  const fields = Object.fromEntries(Object.entries(given).map(([key, value]) => [key.toLowerCase(), value]));
  if (fields.x === undefined && isObject(fields.pose)) return flatFields(name, fields.pose);
  const { position, orientation = fields.quaternion ?? fields.rotation } = fields;
  const componentsOf = (vector: unknown, keys: string[]) =>
    keys.map((key, i) => [key, Array.isArray(vector) ? vector[i] : (vector as Fields)[key.at(-1)!]]);
  if (fields.x === undefined && isCompound(position)) {
    Object.assign(fields, Object.fromEntries(componentsOf(position, ['x', 'y', 'z'])));
  }
  const hasHeading = HEADING_KEYS.some((key) => isGiven(fields[key]));
  if (hasHeading || !isCompound(orientation)) return fields;
  if (isObject(orientation) && isGiven(orientation.yaw)) return { ...fields, yaw: orientation.yaw };
  if (Array.isArray(orientation) && orientation.length !== QUATERNION_KEYS.length) {
    throw badPose(`${name} has the orientation ${show(orientation)}; give a quaternion as [x, y, z, w], or a yaw`);
  }
  Object.assign(fields, Object.fromEntries(componentsOf(orientation, QUATERNION_KEYS)));
  return fields;
}

function headingIn(name: string, fields: Fields): number | undefined {
  const key = HEADING_KEYS.find((each) => isGiven(fields[each]));
  if (key) {
    const value = fields[key];
    const inOwnUnit = typeof value === 'string' ? angleWithUnit(value) : undefined;
    return inOwnUnit ?? numberFrom(`${name}.${key}`, value, 'radians, or degrees as "90deg"');
  }
  if (!QUATERNION_KEYS.some((each) => isGiven(fields[each]))) return undefined;

  // As in ROS, a part that is left out is zero.
  const parts = QUATERNION_KEYS.map((each) => numberFrom(`${name}.${each}`, fields[each] ?? 0, 'a unit quaternion'));
  const { orientation } = checkTransform('bad-query', name, { position: [0, 0, 0], orientation: parts as Quaternion });
  const [x, y, z, w] = orientation;
  return Math.atan2(2 * (x * y + z * w), 1 - 2 * (y * y + z * z));
}

function numberFrom(name: string, value: unknown, unit: string): number {
  const number = typeof value === 'string' && value.trim() ? Number(value) : value;
  if (typeof number === 'number' && Number.isFinite(number)) return number;
  throw badPose(`${name} is ${show(value)}; give a finite number (${unit})`);
}

function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null;
}

function isCompound(value: unknown): boolean {
  return typeof value === 'object' && value !== null;
}

function isObject(value: unknown): value is Fields {
  return isCompound(value) && !Array.isArray(value);
}

function badPose(message: string): NavMeshError {
  return new NavMeshError('bad-query', message);
}
