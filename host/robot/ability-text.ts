// A robot's abilities as text, after a flag or in a URL: as JSON, or in short.
import { NavMeshError } from '../base/errors.ts';
import { show } from '../base/validate.ts';

/** Such as `0.6,0.5`: the height, then the share of the speeds. `resolveRobot` checks the values. */
export function crouchFromText(text: string): { height: number; speed: number } {
  const form = 'give the height in metres and the share of the speeds, such as 0.6,0.5';
  if (isJson(text)) return fromJson(text, form);
  const numbers = text
    .trim()
    .split(/\s*[,;]\s*|\s+/)
    .map(numberIn);
  if (numbers.length !== 2 || numbers.some(Number.isNaN)) throw badText(text, form);
  return { height: numbers[0], speed: numbers[1] };
}

/** Such as `grass=0.5` or `grass=0.5,water=0`. A label may have commas of its own, and spaces. */
export function terrainFromText(text: string): Record<string, number> {
  const form = 'give a label and a share of the speeds, such as grass=0.5 or water=0';
  if (isJson(text)) return fromJson(text, form);
  const entries = text.split(/(?<=[=:]\s*[\d.]+)\s*,(?!\d+$)/).map((part): [string, number] => {
    const [, label = '', share = ''] = /^(.*)[=:]([^=:]*)$/s.exec(part) ?? [];
    if (!label.trim() || Number.isNaN(numberIn(share))) throw badText(text, form);
    return [label.trim(), numberIn(share)];
  });
  return Object.fromEntries(entries);
}

function isJson(text: string): boolean {
  return text.trimStart().startsWith('{');
}

export function fromJson<T>(text: string, form: string): T {
  try {
    return JSON.parse(text);
  } catch {
    throw badText(text, form);
  }
}

function numberIn(word: string): number {
  return word.trim() ? Number(word) : NaN;
}

function badText(text: string, form: string): NavMeshError {
  return new NavMeshError('bad-robot', `${show(text)} cannot be read; ${form}`);
}
