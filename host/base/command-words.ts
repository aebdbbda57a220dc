// From options to the command line that gives them.
import { angleWithUnit } from './angles.ts';
import type { TypedPose } from './typed-pose.ts';

/** A list is joined by commas, `true` is a flag alone, and `false` is its `--no-` form. */
export type FlagValue = string | number | boolean | readonly number[] | undefined;

/** `{ cellSize: 0.05 }` gives `--cell-size` and `0.05`. */
export function flagWords(options: Readonly<Record<string, FlagValue>>): string[] {
  return Object.entries(options).flatMap(([key, value]) => {
    const name = flagName(key);
    if (value === undefined) return [];
    if (typeof value === 'boolean') return value ? `--${name}` : `--no-${name}`;
    return [`--${name}`, `${value}`];
  });
}

/** `cellSize` gives `cell-size`. */
export function flagName(key: string): string {
  return key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

/** Reads a flag that may be repeated. */
export function appendText(text: string, earlier?: readonly string[]): string[] {
  return [...(earlier ?? []), text];
}

/** In degrees, unless only radians read back as the very same number. */
export function angleText(radians: number): string {
  const text = `${Number(((radians * 180) / Math.PI).toFixed(6))}deg`;
  return angleWithUnit(text) === radians ? text : `${radians}rad`;
}

/** It reads back as the very same pose. */
export function poseText({ x, y, z, yaw }: TypedPose): string {
  return [x, y, z, yaw === undefined ? yaw : angleText(yaw)].filter((value) => value !== undefined).join();
}

/** A file's name, in a form that is not taken for a flag. */
export function fileWord(name: string): string {
  return name.startsWith('-') ? `./${name}` : name;
}

/** For a POSIX shell, which takes everything between single quotes as it is. */
export function shellLine(words: readonly string[]): string {
  const quoted = (word: string) =>
    /^[\w.,/:+-][\w.,/:+=-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return words.map(quoted).join(' ');
}
