// The air that the body may need: over the ground, and beside it as far as the body reaches out over a drop or a low thing.
import { UNSEEN_AIR } from '../../../engine/layout.ts';
import { COLUMN, columnOf } from '../evidence/grid.ts';
import { EDGE, NO_GROUND, ON_PRIOR } from './grounds.ts';
import type { PrismList } from './prisms.ts';
import type { Site } from './site.ts';

/** The heights of the ground from which the body may reach over a column, leaving out that whose air counts as seen. */
export interface Overhang {
  lowest: number;
  highest: number;
}

/** By column, for those that have no ground of their own at such a height. */
export function findOverhangs({ window, grounds, limits }: Site): Map<number, Overhang> {
  const found = new Map<number, Overhang>();
  const reach = limits.overhang;
  for (let ground = 0; reach && ground < grounds.count; ground++) {
    const [own, z, flags] = [grounds.column[ground], grounds.height[ground], grounds.flags[ground]];
    // Ground that was taken back keeps its number.
    if (!(flags & EDGE) || grounds.near(own, z, 0) !== ground) continue;
    const [x, y] = [window.xOf(own), window.yOf(own)];
    for (let row = y - reach; row <= y + reach; row++) {
      for (let place = x - reach; place <= x + reach; place++) {
        const column = window.columnAt(place, row);
        if (!window.holds(place, row) || grounds.near(column, z, limits.climb) !== NO_GROUND) continue;
        if (!found.has(column)) found.set(column, { lowest: Infinity, highest: -Infinity });
        if (flags & ON_PRIOR) continue;
        const overhang = found.get(column)!;
        overhang.lowest = Math.min(overhang.lowest, z);
        overhang.highest = Math.max(overhang.highest, z);
      }
    }
  }
  return found;
}

/** For a body that stands between two heights. It needs the layers whose middles it holds. */
export function addUnseenAir(prisms: PrismList, site: Site, column: number, lowest: number, highest: number): void {
  const { window, limits } = site;
  if (lowest > highest) return;
  const top = columnOf(highest + limits.overhead - COLUMN / 2);
  let layer = columnOf(lowest + limits.climb + 1 + COLUMN / 2);
  while ((layer = window.lowestLayer(column, layer, top, false)) <= top) {
    // One prism is stopped by the lowest layer, but a part may pass over that.
    const last = limits.isOnePrism ? layer : window.lowestLayer(column, layer, top, true) - 1;
    const [x, y] = [window.xOf(column), window.yOf(column)];
    prisms.add(x, y, (layer + 0.5) * COLUMN, (last + 0.5) * COLUMN, UNSEEN_AIR, -1, -1);
    if (limits.isOnePrism) return;
    layer = last + 1;
  }
}
