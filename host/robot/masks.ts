// Footprint masks: which squares of a grid the footprint touches, at one yaw or over a whole channel.
import { type Point2, rotate } from '../base/polygon.ts';
import { convexParts, type Footprint } from './footprint.ts';

/** Squares of half-side `halfSide`, centred `pitch` apart and out to `radius` squares each way. In metres. */
export interface MaskGrid {
  pitch: number;
  halfSide: number;
  radius: number;
}

/** A sweep is sampled at several yaws, each padded by up to this many metres to cover the yaws between. */
export const SWEEP_TOLERANCE = 0.001;

/** The isolated-yaw mask: row by row, 1 for each square that the footprint touches at this yaw. */
export function isolatedMask(footprint: Footprint, yaw: number, grid: MaskGrid): Uint8Array {
  return sweptMask(footprint, yaw, 0, grid);
}

/**
 * The continuous-yaw mask: the squares touched at any yaw within `width / 2` of `yaw`.
 * It never lacks a square, and has none that the footprint misses by over twice `SWEEP_TOLERANCE`.
 */
export function sweptMask(footprint: Footprint, yaw: number, width: number, grid: MaskGrid): Uint8Array {
  const side = 2 * grid.radius + 1;
  const arc = width * Math.max(...footprint.outline.map(([x, y]) => Math.hypot(x, y)));
  const samples = Math.max(Math.ceil(arc / (2 * SWEEP_TOLERANCE)), 1);
  const padding = footprint.padding + arc / samples / 2;

  // A stretch of touched squares adds 1 at its start and -1 after its end. One running sum then fills in all of them.
  const changes = new Int32Array(side * side + 1);
  for (const part of convexParts(footprint)) {
    for (let sample = 0; sample < samples; sample++) {
      const corners = rotate(part, yaw + width * ((sample + 0.5) / samples - 0.5));
      const { west, east } = rowExtents(corners, padding, grid);
      for (let row = 0; row < side; row++) {
        const first = Math.max(Math.ceil((west[row] - grid.halfSide) / grid.pitch) + grid.radius, 0);
        const last = Math.min(Math.floor((east[row] + grid.halfSide) / grid.pitch) + grid.radius, side - 1);
        if (first > last) continue;
        changes[row * side + first]++;
        changes[row * side + last + 1]--;
      }
    }
  }
  const mask = new Uint8Array(side * side);
  let depth = 0;
  for (let i = 0; i < mask.length; i++) {
    depth += changes[i];
    mask[i] = depth > 0 ? 1 : 0;
  }
  return mask;
}

/** How far a padded convex polygon extends within each row. Its boundary is made of corner arcs and shifted edges. */
function rowExtents(corners: readonly Point2[], padding: number, { pitch, halfSide, radius }: MaskGrid) {
  const west = new Float64Array(2 * radius + 1).fill(Infinity);
  const east = new Float64Array(2 * radius + 1).fill(-Infinity);
  const firstRow = (y: number) => Math.max(Math.ceil((y - halfSide) / pitch), -radius);
  const lastRow = (y: number) => Math.min(Math.floor((y + halfSide) / pitch), radius);
  const include = (row: number, a: number, b: number) => {
    west[row + radius] = Math.min(west[row + radius], a, b);
    east[row + radius] = Math.max(east[row + radius], a, b);
  };

  corners.forEach(([x, y], i) => {
    for (let row = firstRow(y - padding), last = lastRow(y + padding); row <= last; row++) {
      const gap = Math.max(Math.abs(row * pitch - y) - halfSide, 0);
      const halfChord = Math.sqrt(Math.max(padding * padding - gap * gap, 0));
      include(row, x - halfChord, x + halfChord);
    }

    const previous = corners.at(i - 1)!;
    const dx = previous[0] - x;
    const dy = previous[1] - y;
    if (dy === 0) return;
    for (const shift of [padding / Math.hypot(dx, dy), -padding / Math.hypot(dx, dy)]) {
      const x0 = x + shift * dy;
      const y0 = y - shift * dx;
      const xAt = (level: number) => x0 + dx * Math.min(Math.max((level - y0) / dy, 0), 1);
      for (let row = firstRow(Math.min(y0, y0 + dy)), last = lastRow(Math.max(y0, y0 + dy)); row <= last; row++) {
        include(row, xAt(row * pitch - halfSide), xAt(row * pitch + halfSide));
      }
    }
  });
  return { west, east };
}
