import { idArrayFor, type LabelIds, type Labels } from '../../base/label-ids.ts';
import { MAX_VERTICES } from './model.ts';

/** More kinds than this are serial numbers or measurements, and their names would take more memory than the scene. */
const MAX_ENTRIES = 1 << 18;
export const NO_LABEL = 0;

/** Collects the labels of a file's triangles or points, in their order. It takes no memory until there is one. */
export class LabelBuilder {
  readonly #names: (string | string[])[] = [[]];
  readonly #idsByKey = new Map<string | number, number>([['[]', NO_LABEL]]);
  readonly #capacity: number;
  #ids: LabelIds = new Uint8Array(0);
  #count = 0;
  #isOverfull = false;

  /** With the count of triangles or points known, memory is taken once. */
  constructor(capacity = 0) {
    this.#capacity = Math.min(capacity, MAX_VERTICES);
  }

  /** The id of a set of labels. Blank and repeated ones are left out. */
  idOf(labels: readonly (string | undefined)[]): number {
    const key = JSON.stringify([
      ...new Set(labels.map((label) => typeof label === 'string' && label.trim()).filter(Boolean)),
    ]);
    // Parsing makes copies. A name that is a slice of the file's text would keep all of that in memory.
    return this.#idsByKey.get(key) ?? this.#add(key, JSON.parse(key));
  }

  /** The id of a label that is a number, and is named by it in decimal. NaN is no label. */
  idOfNumber(value: number): number {
    return this.#idsByKey.get(value) ?? (Number.isFinite(value) ? this.#add(value, [String(value)]) : NO_LABEL);
  }

  /** Gives this id to the triangles or points that have none yet, of the first `count`. */
  fill(id: number, count: number): void {
    if (id !== NO_LABEL) {
      if (count > this.#ids.length) this.#resize(Math.max(count, 2 * this.#ids.length, this.#capacity));
      for (let i = this.#count; i < count; i++) this.#ids[i] = id;
    }
    this.#count = count;
  }

  /** What to add to a model: its labels if it has any, or a note if they were too many. */
  finish(): { labels?: Labels; notes?: string[] } {
    if (this.#isOverfull) return { notes: [`it has over ${MAX_ENTRIES} different labels, so none was read`] };
    if (!this.#ids.length) return {};
    if (this.#ids.length < this.#count) this.#resize(this.#count);
    return { labels: { names: this.#names, ids: this.#ids.subarray(0, this.#count) } };
  }

  #add(key: string | number, labels: string[]): number {
    this.#isOverfull = this.#names.length > MAX_ENTRIES;
    if (this.#isOverfull) return NO_LABEL;
    const id = this.#names.length;
    this.#names.push(labels.length === 1 ? labels[0] : labels);
    this.#idsByKey.set(key, id);
    if (!(this.#ids instanceof idArrayFor(this.#names.length))) this.#resize(this.#ids.length);
    return id;
  }

  #resize(length: number): void {
    const ids = new (idArrayFor(this.#names.length))(length);
    ids.set(this.#ids);
    this.#ids = ids;
  }
}
