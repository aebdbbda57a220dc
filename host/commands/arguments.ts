// Values as people type them after a flag.
import { InvalidArgumentError } from 'commander';
import { angleWithUnit } from '../base/angles.ts';
import { type Bounds, boundsOf, type Point3 } from '../base/bounds.ts';
import { NavMeshError } from '../base/errors.ts';
import type { Point } from '../base/pose.ts';
import { poseFrom, type TypedPose, wordsOf } from '../base/typed-pose.ts';
import { show } from '../base/validate.ts';

export function parseNumber(text: string): number {
  if (text.trim() && Number.isFinite(Number(text))) return Number(text);
  const remedy = /^-?\d+,\d+$/.test(text) ? '; write decimals with a point' : '';
  throw new InvalidArgumentError(`${show(text)} is not a number${remedy}.`);
}

export function parsePositive(text: string): number {
  if (!(parseNumber(text) > 0)) throw new InvalidArgumentError('Give a number above 0.');
  return Number(text);
}

/** Radians, or degrees when followed by `deg` or `°`. */
export function parseAngle(text: string): number {
  return angleWithUnit(text) ?? parseNumber(text);
}

/** Exactly `count` numbers. `form` is the message for any other count. */
export function parseNumbers(text: string, count: number, form: string): number[] {
  const words = asArgument(() => wordsOf('it', text));
  if (words.length !== count) throw new InvalidArgumentError(form);
  return words.map(parseNumber);
}

export function parsePoint(text: string): Point {
  const [x, y, z] = parseNumbers(text, 3, 'Give x,y,z in metres, such as 1.5,-2,0.');
  return { x, y, z };
}

export function parseDirection(text: string): Point3 {
  const { x, y, z } = parsePoint(text);
  if (!(x || y || z)) throw new InvalidArgumentError('Give a direction, such as 0,0,-1.');
  return [x, y, z];
}

export function parseBounds(text: string): Bounds {
  return boundsOf(parseNumbers(text, 6, 'Give two corners, x,y,z,x,y,z.'));
}

/** `MeshPoses` completes it once the mesh is known. */
export function parsePose(text: string): TypedPose {
  return asArgument(() => poseFrom('pose', text));
}

/** Lets an option be given several times. */
export function repeated<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

/** Turns our errors into commander's, which name the flag. */
export function asArgument<T>(parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof NavMeshError)) throw error;
    throw new InvalidArgumentError(`${error.message[0].toUpperCase()}${error.message.slice(1)}.`);
  }
}
