// Footprint masks: which squares of a grid the footprint touches, at one yaw or over a whole channel.
import { type Point2, rotate, signedArea } from '../base/polygon.ts';
import { convexParts, type Footprint } from './footprint.ts';

/** Squares of half-side `halfSide`, centred `pitch` apart and out to `radius` squares each way. In metres. */
export interface MaskGrid {
  pitch: number;
  halfSide: number;
  radius: number;
}

/** A sweep is sampled at several yaws, each padded by up to this many metres to cover the yaws between. */
export const SWEEP_TOLERANCE = 0.001;

/** Consecutive samples are merged row by row, up to this many radians. */
const MERGED_TURN = 0.05;

/** The mask of some yaws: row by row, 1 for each square that the footprint touches within `width / 2` of `yaw`. */
export function sweptMask(footprint: Footprint, yaw: number, width: number, grid: MaskGrid): Int32Array {
  const mask = new Int32Array((2 * grid.radius + 1) ** 2);
  addSweep(mask, 1, footprint, { yaw, width }, grid);
  return mask;
}

/** Sets `bits` in each square of such a mask. It never lacks one, and has none that is missed by over twice `SWEEP_TOLERANCE`. */
export function addSweep(
  table: Int32Array,
  bits: number,
  footprint: Footprint,
  { yaw, width }: { yaw: number; width: number },
  grid: MaskGrid,
): void {
  const arc = width * Math.max(...footprint.outline.map(([x, y]) => Math.hypot(x, y)));
  const samples = Math.max(Math.ceil(arc / (2 * SWEEP_TOLERANCE)), 1);
  const merged = Math.ceil((samples * MERGED_TURN) / width);
  const extents = new RowExtents(grid, footprint.padding + arc / samples / 2);
  for (const part of convexParts(footprint)) {
    for (let sample = 1; sample <= samples; sample++) {
      extents.addPolygon(rotate(part, yaw + width * ((sample - 0.5) / samples - 0.5)));
      if (sample % merged === 0 || sample === samples) extents.moveTo(table, bits);
    }
  }
}

/** How far a padded convex polygon extends within each row. Its boundary is made of corner arcs and shifted edges. */
class RowExtents {
  readonly #grid: MaskGrid;
  readonly #padding: number;
  readonly #west: Float64Array;
  readonly #east: Float64Array;

  constructor(grid: MaskGrid, padding: number) {
    this.#grid = grid;
    this.#padding = padding;
    this.#west = new Float64Array(2 * grid.radius + 1).fill(Infinity);
    this.#east = new Float64Array(2 * grid.radius + 1).fill(-Infinity);
  }

  addPolygon(corners: readonly Point2[]): void {
    const winding = signedArea(corners) < 0 ? -1 : 1;
    for (let i = 0, previous = corners[corners.length - 1]; i < corners.length; previous = corners[i++]) {
      this.#addArc(corners[i]);
      if (corners[i][1] !== previous[1]) this.#addEdge(previous, corners[i], winding);
    }
  }

  /** Sets `bits` along the stretch of each row of a table, and forgets the stretches. */
  moveTo(table: Int32Array, bits: number): void {
    const { pitch, halfSide, radius } = this.#grid;
    const side = 2 * radius + 1;
    for (let row = 0; row < side; row++) {
      if (this.#west[row] === Infinity) continue;
      const first = Math.max(Math.ceil((this.#west[row] - halfSide) / pitch) + radius, 0);
      const last = Math.min(Math.floor((this.#east[row] + halfSide) / pitch) + radius, side - 1);
      for (let at = row * side + first; at <= row * side + last; at++) table[at] |= bits;
    }
    this.#west.fill(Infinity);
    this.#east.fill(-Infinity);
  }

  #addArc(corner: Point2): void {
    const { pitch, halfSide, radius } = this.#grid;
    const padding = this.#padding;
    for (let row = this.#firstRow(corner[1] - padding), last = this.#lastRow(corner[1] + padding); row <= last; row++) {
      const gap = Math.max(Math.abs(row * pitch - corner[1]) - halfSide, 0);
      const halfChord = Math.sqrt(Math.max(padding * padding - gap * gap, 0));
      this.#west[row + radius] = Math.min(this.#west[row + radius], corner[0] - halfChord);
      this.#east[row + radius] = Math.max(this.#east[row + radius], corner[0] + halfChord);
    }
  }

  #addEdge(from: Point2, to: Point2, winding: number): void {
    const { pitch, halfSide, radius } = this.#grid;
    const west = this.#west;
    const east = this.#east;
    const dx = to[0] - from[0];
    const dy = to[1] - from[1];
    const outward = (winding * this.#padding) / Math.sqrt(dx * dx + dy * dy);
    const x = from[0] + outward * dy;
    const y = from[1] - outward * dx;
    for (let row = this.#firstRow(Math.min(y, y + dy)), last = this.#lastRow(Math.max(y, y + dy)); row <= last; row++) {
      const below = x + dx * Math.min(Math.max((row * pitch - halfSide - y) / dy, 0), 1);
      const above = x + dx * Math.min(Math.max((row * pitch + halfSide - y) / dy, 0), 1);
      west[row + radius] = Math.min(west[row + radius], below, above);
      east[row + radius] = Math.max(east[row + radius], below, above);
    }
  }

  #firstRow(y: number): number {
    return Math.max(Math.ceil((y - this.#grid.halfSide) / this.#grid.pitch), -this.#grid.radius);
  }

  #lastRow(y: number): number {
    return Math.min(Math.floor((y + this.#grid.halfSide) / this.#grid.pitch), this.#grid.radius);
  }
}
