// How labels are stored: a table of names, and an index into it for each triangle or point.
import { type ErrorCode, NavMeshError } from './errors.ts';
import { show } from './validate.ts';

export interface Labels {
  /** An entry is a list where a face has several labels, such as its material and its object. An empty one is none. */
  names: readonly (string | readonly string[])[];
  /** For each triangle or point, an index into `names`. */
  ids: ArrayLike<number>;
}

/** Labels as a caller may give them: as a table, or as a name or a number for each item. Null and NaN are no label. */
export type GivenLabels = Labels | ArrayLike<string | number | null>;

export type LabelIds = Uint8Array | Uint16Array | Uint32Array;

/** Checks the labels that a caller gave for `count` triangles or points, and returns them as a table. */
export function checkLabels(
  labels: GivenLabels,
  count: number,
  item: 'triangle' | 'point',
  code: ErrorCode = 'bad-scene',
): Labels {
  const refuse = (message: string) => new NavMeshError(code, message);
  if (isList(labels)) {
    if (labels.length !== count)
      throw refuse(`labels has ${labels.length} entries; give one for each ${item}, ${count}`);
    return tableOf(labels, code);
  }
  if (!Array.isArray(labels?.names) || !isList(labels.ids))
    throw refuse(
      `labels is ${show(labels)}; give an array with a name or a number for each ${item}, or { names, ids }`,
    );
  const { names, ids } = labels;
  const faulty = names.findIndex((entry) => !listOf(entry).every((name) => typeof name === 'string'));
  if (faulty >= 0) throw refuse(`labels.names[${faulty}] is ${show(names[faulty])}; give a string, or a list of them`);
  if (ids.length !== count) throw refuse(`labels.ids has ${ids.length} entries; give one for each ${item}, ${count}`);
  for (let i = 0; i < count; i++) {
    if (ids[i] >>> 0 === ids[i] && ids[i] < names.length) continue;
    throw refuse(`labels.ids[${i}] is ${show(ids[i])}, but labels.names has ${names.length} entries, numbered from 0`);
  }
  return labels;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === 'object' && value !== null && 'length' in value;
}

function tableOf(labels: ArrayLike<unknown>, code: ErrorCode): Labels {
  const idOf = new Map<unknown, number>();
  const names: Labels['names'][number][] = [];
  const ids = new Uint32Array(labels.length);
  for (let i = 0; i < labels.length; i++) {
    const label = labels[i];
    if (!idOf.has(label)) {
      const isNone = label === null || label === undefined || Number.isNaN(label);
      if (!isNone && typeof label !== 'string' && typeof label !== 'number')
        throw new NavMeshError(code, `labels[${i}] is ${show(label)}; give a name, a number or null`);
      idOf.set(label, names.length);
      names.push(isNone ? [] : String(label));
    }
    ids[i] = idOf.get(label)!;
  }
  return { names, ids };
}

/** The labels in an entry of `names`. */
export function listOf(entry: Labels['names'][number]): readonly string[] {
  return Array.isArray(entry) ? entry : [entry as string];
}

/** The narrowest kind of array that can index so many names. */
export function idArrayFor(names: number): (new (source: number | ArrayBufferLike) => LabelIds) & {
  BYTES_PER_ELEMENT: number;
} {
  if (names <= 2 ** 8) return Uint8Array as never;
  return (names <= 2 ** 16 ? Uint16Array : Uint32Array) as never;
}

/** The labels of some of the triangles or points. */
export function pickLabels({ names, ids }: Labels, items: readonly number[]): Labels {
  const picked = new (idArrayFor(names.length))(items.length);
  for (let i = 0; i < items.length; i++) picked[i] = ids[items[i]];
  return { names, ids: picked };
}

/** The labels of parts that are joined in this order, each of `count` triangles or points. */
export function joinLabels(parts: { labels?: Labels; count: number }[]): Labels | undefined {
  if (!parts.some(({ labels }) => labels)) return undefined;
  const names = [[], ...parts.flatMap(({ labels }) => labels?.names ?? [])];
  const ids = new (idArrayFor(names.length))(parts.reduce((sum, { count }) => sum + count, 0));
  let firstName = 1;
  let firstItem = 0;
  for (const { labels, count } of parts) {
    for (let i = 0; labels && i < count; i++) ids[firstItem + i] = firstName + labels.ids[i];
    firstName += labels?.names.length ?? 0;
    firstItem += count;
  }
  return { names, ids };
}

export function copyLabels({ names, ids }: Labels): Labels {
  return { names: structuredClone(names), ids: Uint32Array.from(ids) };
}

/** A copy whose ids other threads can read without copying them again. */
export function shareLabels({ names, ids }: Labels): Labels {
  const Ids = idArrayFor(names.length);
  const shared = new Ids(new SharedArrayBuffer(Ids.BYTES_PER_ELEMENT * ids.length));
  shared.set(ids);
  return { names, ids: shared };
}
