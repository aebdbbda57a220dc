import { type Bounds, boundsFrom, overlap, unite } from '../base/bounds.ts';
import { type ErrorCode, NavMeshError } from '../base/errors.ts';
import { MAX_EXTENT_CELLS } from '../navmesh/slab.ts';

/** Ground may be filled in this many metres beyond the last points. */
const MARGIN = 1;

/** The box around all that a map holds. It keeps the map within what a mesh file can hold, so that it can be saved. */
export class SiteExtent {
  readonly #widest: number;
  #bounds?: Bounds;

  constructor(cellSize: number) {
    this.#widest = MAX_EXTENT_CELLS * cellSize;
  }

  /** The part of a box in which the map can have ground, if there is one. */
  clip(box: Bounds): Bounds | undefined {
    if (!this.#bounds) return undefined;
    const { min, max } = this.#bounds;
    const site = boundsFrom((axis) => [min[axis] - MARGIN, max[axis] + MARGIN]);
    if (!overlap(box, site)) return undefined;
    return boundsFrom((axis) => [Math.max(box.min[axis], site.min[axis]), Math.min(box.max[axis], site.max[axis])]);
  }

  /** Takes in something new, or throws and changes nothing. */
  admit(box: Bounds, code: ErrorCode, name: string): void {
    const { min, max } = this.#bounds ? unite(this.#bounds, box) : box;
    const width = Math.max(...max.map((high, axis) => high - min[axis]));
    if (width > this.#widest) {
      const kilometres = (metres: number) => `${Math.round(metres / 1000)} km`;
      const problem = `${name} lies ${kilometres(width)} from the rest of the map, which can be ${kilometres(this.#widest)} across`;
      throw new NavMeshError(code, `${problem}; check that all poses are in one frame`);
    }
    this.#bounds = { min, max };
  }
}
