// Numbers and places in text for people.
import type { Point } from './pose.ts';

const NAMES_SHOWN = 5;

export function count(value: number): string {
  // `toLocaleString` would load locale data, which is a twentieth of a small build's time.
  return Number.isSafeInteger(value) ? `${value}`.replace(/\B(?=(\d{3})+$)/g, ',') : value.toLocaleString('en-US');
}

/** To the millimetre, without trailing zeros. */
export function metres(...values: number[]): string {
  return values.map((value) => Number(value.toFixed(3))).join(', ');
}

export function place({ x, y, z }: Point): string {
  return `(${metres(x, y, z)})`;
}

/** A note that lists the first few names, or none if there are no names. */
export function noteOn(what: string, names: string[]): string[] {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  return names.length ? [`${what}: ${names.slice(0, NAMES_SHOWN).join(', ')}${more}`] : [];
}
