// The order of a folder's frames, and the times in their names.
import { basename } from 'node:path';
import { unitsPerSecondOf } from './timeline.ts';

/** One way to read the numbers in a folder's names as times. */
export interface Reading {
  /** In seconds, for each file. */
  times: number[];
  /** What to tell the user, if this reading is not the plain one. */
  remark?: string;
}

const NUMBER = /\d+\.\d+|\d{10}[_-]\d{1,9}(?!\d|\.\d)|\d+/g;
/** Whole numbers that all stay below this count frames. */
const MIN_WHOLE_TIME = 1e8;

/** Numbers in names count as numbers, those with decimals too: 9.5 comes after 9.25 and before 10. */
export function compareNames(a: string, b: string): number {
  const padded = (name: string) => name.replace(/(?<!\d|\d\.)\d+/g, (digits) => digits.padStart(24, '0'));
  if (padded(a) === padded(b)) return 0;
  return padded(a) < padded(b) ? -1 : 1;
}

/** The readings of the longest number in each name, the likeliest first. There are none if the names hold no times. */
export function readingsOf(files: string[]): Reading[] {
  const numbers = files.map((file) => longestNumberIn(basename(file)));
  if (numbers.includes('')) return [];
  const stamps = numbers.map((number) => number.split(/[._-]/));
  if (stamps.some((parts) => parts.length > 1)) return fractionReadings(stamps);

  const largest = numbers.map(Number).reduce((a, b) => Math.max(a, b));
  if (largest < MIN_WHOLE_TIME) return [];
  const units = new Set([unitsPerSecondOf(largest), 1e9, 1e6, 1e3, 1]);
  return [...units].map((perSecond) => ({ times: numbers.map((number) => Number(number) / perSecond) }));
}

/** Whether the names differ only in their numbers, unlike those of two sensors that share a folder. */
export function isOneSeries(files: string[]): boolean {
  return new Set(files.map((file) => basename(file).replace(NUMBER, ''))).size === 1;
}

function longestNumberIn(name: string): string {
  const numbers: string[] = name.match(NUMBER) ?? [];
  return numbers.reduce((longest, number) => (number.length >= longest.length ? number : longest), '');
}

/** `7.50000000` is 7.5 s in decimals, and 7.05 s if a program printed ROS's seconds and nanoseconds without padding. */
function fractionReadings(stamps: string[][]): Reading[] {
  const fractions = stamps.map(([, fraction = '0']) => fraction);
  const decimal = { times: stamps.map(([seconds], i) => Number(`${seconds}.${fractions[i]}`)) };
  const unpadded = {
    times: stamps.map(([seconds], i) => Number(seconds) + Number(fractions[i]) / 1e9),
    remark: "the frames' names are read as seconds and nanoseconds without padding",
  };
  const isPadded = fractions.some((digits) => /^0\d/.test(digits)) || fractions.every((digits) => digits.length === 9);
  if (isPadded || fractions.some((digits) => digits.length > 9)) return [decimal];
  return fractions.some((digits) => digits.length === 9) ? [unpadded, decimal] : [decimal, unpadded];
}
