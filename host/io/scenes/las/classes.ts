// What the classes of LAS points stand for, by the ASPRS standard.

/** By number. Those from 23 on are reserved, or mean what the file's maker says. */
const NAMES = [
  'never classified',
  'unclassified',
  'ground',
  'low vegetation',
  'medium vegetation',
  'high vegetation',
  'building',
  'low point',
  'model key point',
  'water',
  'rail',
  'road surface',
  'overlap',
  'wire guard',
  'wire conductor',
  'transmission tower',
  'wire connector',
  'bridge deck',
  'high noise',
  'overhead structure',
  'ignored ground',
  'snow',
  'temporal exclusion',
];

/** The number, and the standard's name if it has one. */
export function labelsOfClass(number: number): string[] {
  return [String(number), ...NAMES.slice(number, number + 1)];
}
