// Checks on values that people type, with messages that say what is allowed.
import { type ErrorCode, NavMeshError } from './errors.ts';

export interface Range {
  min: number;
  max: number;
  unit: string;
  whole?: boolean;
}

export function checkNumber(code: ErrorCode, name: string, value: unknown, { min, max, unit, whole }: Range): number {
  if (typeof value === 'number' && value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
  const allowed = `${whole ? 'a whole number' : 'a number'} from ${+min.toPrecision(6)} to ${+max.toPrecision(6)}`;
  throw new NavMeshError(code, `${name} is ${show(value)}; give ${allowed} (${unit})`);
}

export function checkChoice<T>(code: ErrorCode, name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new NavMeshError(code, `${name} is ${show(value)}; choose from ${choices.join(', ')}`);
}

export function checkText(code: ErrorCode, name: string, value: unknown, what: string): string {
  if (typeof value === 'string') return value;
  throw new NavMeshError(code, `${name} is ${show(value)}; give ${what}`);
}

export function checkTexts(code: ErrorCode, name: string, value: unknown, what: string): readonly string[] {
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return value;
  throw new NavMeshError(code, `${name} is ${show(value)}; give an array of ${what}`);
}

/** Refuses anything but an object with known keys, so that a misspelt one is not silently ignored. */
export function checkKeys(code: ErrorCode, name: string, value: unknown, known: readonly string[]): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new NavMeshError(code, `${name} is ${show(value)}; give an object with any of ${known.join(', ')}`);
  }
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new NavMeshError(code, `${name} has an unknown key ${show(unknown)}; the keys are ${known.join(', ')}`);
  }
}

/** Checks each item of a list. An error says which, by its index and by its `id` if it has one. */
export function checkEach<Given extends { id?: string }, Checked>(
  name: string,
  items: readonly Given[],
  check: (item: Given) => Checked,
): Checked[] {
  if (!Array.isArray(items)) throw new NavMeshError('bad-setting', `${name} is ${show(items)}; give an array`);
  return items.map((item, i) => {
    try {
      return check(item);
    } catch (error) {
      if (!(error instanceof NavMeshError)) throw error;
      const id = typeof item?.id === 'string' ? ` (${show(item.id)})` : '';
      throw new NavMeshError(error.code, `${name}[${i}]${id}: ${error.message}`);
    }
  });
}

/** A value as it can stand in a one-line message. */
export function show(value: unknown): string {
  if (value === undefined) return 'missing';
  const text = textOf(value, 3);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

/** As JSON, but NaN stays NaN, and no value is too large or too tangled to show. */
function textOf(value: unknown, depth: number): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  if (typeof value !== 'object' || value === null) return String(value);
  if (!depth) return '...';
  if (Array.isArray(value)) return `[${value.slice(0, 30).map((item) => textOf(item, depth - 1))}]`;
  const entries = Object.entries(value).slice(0, 30);
  const fields = entries.map(([key, item]) => `${JSON.stringify(key)}:${textOf(item, depth - 1)}`);
  return `{${fields}}`;
}
