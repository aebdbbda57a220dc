// A spatial hash, for the points near a place.
import type { Point } from '../../base/pose.ts';
import { binKey } from '../evidence/grid.ts';

/** In metres. Most searches reach one or two of these. */
const SQUARE = 1;

export class PointIndex<Item extends Point> {
  readonly #squares = new Map<number, Item[]>();

  constructor(items: Iterable<Item> = []) {
    for (const item of items) this.add(item);
  }

  add(item: Item): void {
    const key = binKey(Math.floor(item.x / SQUARE), Math.floor(item.y / SQUARE));
    const items = this.#squares.get(key);
    if (items) items.push(item);
    else this.#squares.set(key, [item]);
  }

  /** Those within `reach` metres, at any height. */
  near(point: Point, reach: number): Item[] {
    const found: Item[] = [];
    this.some(point, reach, (item) => !found.push(item));
    return found;
  }

  /** Whether any of those passes a test. */
  some({ x, y }: Point, reach: number, passes: (item: Item) => boolean): boolean {
    for (let row = Math.floor((y - reach) / SQUARE); row * SQUARE <= y + reach; row++) {
      for (let square = Math.floor((x - reach) / SQUARE); square * SQUARE <= x + reach; square++) {
        for (const item of this.#squares.get(binKey(square, row)) ?? [])
          if ((item.x - x) ** 2 + (item.y - y) ** 2 <= reach * reach && passes(item)) return true;
      }
    }
    return false;
  }
}

export function metresApart(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2);
}
