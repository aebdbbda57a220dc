// Values as people type them.
import { InvalidArgumentError } from 'commander';
import { NavMeshError } from '../errors.ts';
import { readJson } from '../io/json.ts';
import { checkPoses, type Goal, type Point, type Pose } from '../pose.ts';
import { type Bounds, boundsOf, type Point3 } from '../scene.ts';
import { show } from '../validate.ts';

export function parseNumber(text: string): number {
  if (!text.trim() || !Number.isFinite(Number(text))) throw new InvalidArgumentError(`${show(text)} is not a number.`);
  return Number(text);
}

export function parsePositive(text: string): number {
  if (!(parseNumber(text) > 0)) throw new InvalidArgumentError('Give a number above 0.');
  return Number(text);
}

export function wholeBetween(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

export function parseDirection(text: string): Point3 {
  const { x, y, z } = parsePoint(text);
  if (!(x || y || z)) throw new InvalidArgumentError('Give a direction, such as 0,0,-1.');
  return [x, y, z];
}

/** Radians, or degrees when followed by `deg` or `°`. */
export function parseAngle(text: string): number {
  const inDegrees = /^(.+?)\s*(deg|°)\s*$/i.exec(text);
  return inDegrees ? (parseNumber(inDegrees[1]) * Math.PI) / 180 : parseNumber(text);
}

export function parsePoint(text: string): Point {
  const parts = text.split(',');
  if (parts.length !== 3) throw new InvalidArgumentError('Give x,y,z in metres, such as 1.5,-2,0.');
  const [x, y, z] = parts.map(parseNumber);
  return { x, y, z };
}

export function parseBounds(text: string): Bounds {
  const values = text.split(',').map(parseNumber);
  if (values.length !== 6) throw new InvalidArgumentError('Give two corners, x,y,z,x,y,z.');
  return boundsOf(values);
}

export function parsePose(text: string): Pose {
  const parts = text.split(',');
  if (parts.length !== 4) throw new InvalidArgumentError('Give x,y,z,yaw, such as 1.5,-2,0,90deg.');
  return { ...parsePoint(parts.slice(0, 3).join()), yaw: parseAngle(parts[3]) };
}

/** A pose, or a point for any heading. */
export function parseGoal(text: string): Goal {
  return text.split(',').length === 3 ? parsePoint(text) : parsePose(text);
}

/** Lets an option be given several times. */
export function repeated<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

/** Reads a JSON array, and checks every item before any is used. */
export function readList<T>(file: string, example: string, check: (name: string, item: T) => void): Promise<T[]> {
  return readJson(file, 'bad-query', (list) => {
    if (!Array.isArray(list))
      throw new NavMeshError('bad-query', `it holds ${show(list)}; give an array such as [${example}]`);
    list.forEach((item, i) => check(`[${i}]`, item));
    return list;
  });
}

/** Reads the output of `plan --json`, or an array of poses. */
export function readPath(file: string): Promise<Pose[]> {
  return readJson(file, 'bad-query', (value) => {
    const poses = ((value as { poses?: unknown })?.poses ?? value) as Pose[];
    checkPoses(poses);
    return poses;
  });
}
