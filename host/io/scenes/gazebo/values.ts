// Values as libsdformat reads them. It takes a number from the start of a word, and ignores what follows.
import { show } from '../../../base/validate.ts';
import { type Element, fault } from '../xml.ts';

/** Those that place or size a shape. */
const NUMERIC = new Set(['pose', 'size', 'radius', 'radii', 'length', 'height', 'scale', 'normal', 'point']);
/** The same names mean other things in here. */
const FOREIGN = new Set(['plugin', 'sensor', 'gui', 'material', 'visual', 'light', 'actor']);

/** A pose has just `count` words. Other values may have more, and only their last number may have anything after it. */
export function valuesOf(element: Element, count: number): number[] {
  const words = wordsOf(element);
  const isPose = element.name === 'pose';
  if (words.length < count || (isPose && words.length > count))
    throw fault(element, `has ${words.length} numbers and needs ${count}`, 'write them with spaces between');
  return words.slice(0, count).map((word, i) => {
    const value = isNumber(word) ? Number(word) : isPose || i === count - 1 ? parseFloat(word) : NaN;
    if (!Number.isFinite(value)) throw fault(element, `has ${show(word)} in place of a number`);
    return value;
  });
}

/** Brings a file's poses to SDFormat 1.7, as libsdformat does. Returns a note on each thing in it that Gazebo ignores. */
export function upgrade(root: Element): string[] {
  const notes: string[] = [];
  const visit = (element: Element) => {
    const { name, attributes, line } = element;
    const odd =
      NUMERIC.has(name) && wordsOf(element).find((word) => !isNumber(word) && Number.isFinite(parseFloat(word)));
    if (odd) notes.push(`line ${line}: ${show(odd)} in <${name}> is read as ${parseFloat(odd)}, as Gazebo reads it`);
    if (name === 'pose' && attributes.frame) {
      if (minorVersionOf(root) < 7) attributes.relative_to ||= attributes.frame;
      else notes.push(`line ${line}: <pose frame> is ignored, as in Gazebo since SDFormat 1.7; write relative_to`);
    }
    for (const child of element.children) if (!FOREIGN.has(child.name)) visit(child);
  };
  visit(root);
  return notes;
}

/** 7 for version="1.7". */
export function minorVersionOf({ attributes }: Element): number {
  return Number(attributes.version?.split('.')[1]) || 0;
}

/** A comma after a word changes nothing. */
function wordsOf({ text }: Element): string[] {
  return text.replace(/,(?=\s|$)/g, '').match(/\S+/g) ?? [];
}

function isNumber(word: string): boolean {
  return Number.isFinite(Number(word));
}
