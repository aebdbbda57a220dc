import { SaxesParser } from 'saxes';
import { messageOf, NavMeshError } from '../../base/errors.ts';
import { show } from '../../base/validate.ts';
import { badScene } from '../binary.ts';
import { MAX_DEPTH, tooDeep } from './node-tree.ts';

export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  text: string;
  line: number;
}

/** Returns the root, and the elements that have an id. Entities and other files are never loaded. */
export function parseXml(text: string): { root: Element; byId: Map<string, Element[]> } {
  const open: Element[] = [{ name: '', attributes: {}, children: [], text: '', line: 1 }];
  const byId = new Map<string, Element[]>();
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    const element: Element = { name, attributes, children: [], text: '', line: parser.line };
    open.at(-1)!.children.push(element);
    open.push(element);
    if (open.length > 2 * MAX_DEPTH) throw tooDeep();
    if (attributes.id === undefined) return;
    if (!byId.has(attributes.id)) byId.set(attributes.id, []);
    byId.get(attributes.id)!.push(element);
  });
  const addText = (part: string) => {
    open.at(-1)!.text += part;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', () => open.pop());
  try {
    parser.write(text.trim()).close();
  } catch (error) {
    throw error instanceof NavMeshError
      ? error
      : badScene(`line ${messageOf(error).replace(/\.$/, '')}; it is not whole XML, so export it again`);
  }
  return { root: open[0].children[0], byId };
}

/** The trimmed text of the first child of this name. */
export function textOf(from: Element, name: string): string | undefined {
  return select(from, name)[0]?.text.trim();
}

/** The numbers in an element's text. With a `count`, any other number of them is an error. */
export function numbersOf(element: Element, count?: number): number[] {
  const numbers = (element.text.match(/\S+/g) ?? []).map((word) => {
    const value = Number(word);
    if (!Number.isFinite(value)) throw fault(element, `has ${show(word)} in place of a number`);
    return value;
  });
  if (count !== undefined && numbers.length !== count)
    throw fault(element, `has ${numbers.length} numbers and needs ${count}`);
  return numbers;
}

export function fault(
  { name, line }: Element,
  what: string,
  remedy = 'mend it, or export the file again',
): NavMeshError {
  return badScene(`line ${line}: <${name}> ${what}; ${remedy}`);
}

/** The elements at the end of a path of names. */
export function select(from: Element, ...names: string[]): Element[] {
  return names.reduce(
    (found, name) => found.flatMap(({ children }) => children.filter((child) => child.name === name)),
    [from],
  );
}
