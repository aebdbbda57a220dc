// The labels that points can have, by number, and what each means to one robot.
import { NavMeshError } from '../../base/errors.ts';
import { type Labels, listOf } from '../../base/label-ids.ts';
import { speedsOf, type Terrain } from '../../base/labels.ts';
import { LABELS, NO_LABEL } from './point.ts';

/** Beyond so many labels, as an instance segmentation gives, new ones are known only by their share of the speed. */
const MOST_NAMED = 768;
/** Stands for all labels at full speed that are not known by name. */
const OTHER = '(other)';

export class LabelTable {
  readonly names: (readonly string[])[] = [[]];
  /** Shares of the robot's speeds. 0 forbids. */
  readonly speeds: number[] = [1];
  readonly #terrain: Terrain;
  readonly #numbers = new Map([['[]', NO_LABEL]]);

  /** `saved` are the `names` of an earlier table, which keep their numbers. */
  constructor(terrain: Terrain = {}, saved: Labels['names'] = []) {
    this.#terrain = terrain;
    for (const entry of saved) this.#add(listOf(entry));
  }

  /** The number for each entry of another table. */
  numbersOf(names: Labels['names']): number[] {
    const speeds = speedsOf({ names }, this.#terrain);
    return names.map((entry, id) => {
      if (this.names.length < MOST_NAMED) return this.#add(listOf(entry));
      return this.#numbers.get(JSON.stringify(listOf(entry))) ?? this.numberOfShare(speeds[id]);
    });
  }

  /** A label that stands for all those with one share. */
  numberOfShare(share: number): number {
    return this.#add(share < 1 ? Object.keys(this.#terrain).filter((key) => this.#terrain[key] === share) : [OTHER]);
  }

  /** The slower comes first, and then the order of names, since numbers depend on the order of the points. */
  readonly compare = (a: number, b: number): number =>
    a === b ? 0 : this.speeds[a] - this.speeds[b] || (this.names[a].join() < this.names[b].join() ? -1 : 1);

  #add(names: readonly string[]): number {
    const key = JSON.stringify(names);
    if (this.#numbers.has(key)) return this.#numbers.get(key)!;
    if (this.names.length === LABELS)
      throw new NavMeshError('too-large', `the points have over ${LABELS} labels; use fewer shares in the terrain`);
    this.#numbers.set(key, this.names.length);
    this.speeds.push(speedsOf({ names: [names] }, this.#terrain)[0]);
    return this.names.push(names) - 1;
  }
}
