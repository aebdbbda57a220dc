import type { Bounds } from '../base/bounds.ts';
import { bytesOfSlab, compareSlabs, haveSamePolygons, type Slab, slabKey } from '../navmesh/slab.ts';

/** The slabs of a live map, by the tile, and which of them have changed. */
export class SlabStore {
  readonly #tiles = new Map<string, Slab[]>();
  readonly #unreported = new Map<string, Slab>();
  #bytes = 0;

  get bytes(): number {
    return this.#bytes;
  }

  all(): Slab[] {
    return [...this.#tiles.values()].flat().sort(compareSlabs);
  }

  /** Those in a box of slabs, both ends included. */
  within({ min, max }: Bounds): Slab[] {
    const slabs: Slab[] = [];
    for (let y = min[1]; y <= max[1]; y++) {
      for (let x = min[0]; x <= max[0]; x++) slabs.push(...(this.#tiles.get(`${x} ${y}`) ?? []));
    }
    return slabs.filter(({ z }) => z >= min[2] && z <= max[2]);
  }

  /** `built` are all the slabs with polygons in such a box. */
  replace(box: Bounds, built: Slab[]): void {
    const old = new Map(this.within(box).map((slab) => [slabKey(slab), slab]));
    for (const slab of built) {
      const before = old.get(slabKey(slab));
      old.delete(slabKey(slab));
      if (!before || !haveSamePolygons(before, slab)) this.#put(slab);
    }
    for (const { x, y, z } of old.values()) this.#put({ x, y, z, polygons: new Int32Array(0) });
  }

  /** The slabs that have changed since the last call. One without polygons is gone. */
  takeChanges(): Slab[] {
    const slabs = [...this.#unreported.values()];
    this.#unreported.clear();
    return slabs;
  }

  #put(slab: Slab): void {
    const key = `${slab.x} ${slab.y}`;
    const tile = this.#tiles.get(key) ?? [];
    const others = tile.filter(({ z }) => z !== slab.z);
    this.#bytes += bytesOf(slab) - bytesOf(tile.find(({ z }) => z === slab.z));
    this.#tiles.set(key, slab.polygons.length ? [...others, slab] : others);
    this.#unreported.set(slabKey(slab), slab);
  }
}

function bytesOf(slab?: Slab): number {
  return slab ? bytesOfSlab(slab) : 0;
}
