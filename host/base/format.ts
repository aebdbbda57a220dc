// Numbers and places in text for people.
import type { Point } from './pose.ts';

export function count(value: number): string {
  return value.toLocaleString('en-US');
}

/** To the millimetre, without trailing zeros. */
export function metres(...values: number[]): string {
  return values.map((value) => Number(value.toFixed(3))).join(', ');
}

export function place({ x, y, z }: Point): string {
  return `(${metres(x, y, z)})`;
}
