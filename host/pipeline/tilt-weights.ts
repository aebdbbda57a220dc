// The weights by which the kernels fit a plane to the ground under the footprint. Least squares makes each slope of that
// plane a weighted sum of the cells' heights, and the weights depend only on the footprint and the channel.
import { ACROSS_WEIGHTS, GUARD_CHANNELS, STEP_WEIGHTS, TILT_WEIGHT_SHIFT, WORD_CHANNELS } from '../../engine/layout.ts';
import { FULL_TURN } from '../base/angles.ts';
import { type Point2, rotate, signedArea } from '../base/polygon.ts';
import type { Settings } from '../navmesh/settings.ts';
import { type Footprint, paddedParts } from '../robot/footprint.ts';

/** From the robot's cell. */
export interface Cell {
  x: number;
  y: number;
}

/** A cell's share under the footprint is counted at this many points along each side, unless cells are very many. */
const SAMPLES = 3;
const MANY_CELLS = 1000;
/** The cells next to the robot's own always count this much, so that even a tiny footprint has a plane. */
const LEAST_SHARE = 0.02;

/** By word and cell, laid out as `STEP_WEIGHTS` says. */
export function tiltWeights(footprint: Footprint, settings: Settings, period: number, cells: Cell[]): Int32Array {
  const byChannel = Array.from({ length: period }, (_, channel) =>
    weightsAt((channel * FULL_TURN) / settings.channels, footprint, settings.cellSize, cells),
  );
  const words = Math.ceil(period / WORD_CHANNELS);
  const table = new Int32Array(STEP_WEIGHTS * words * cells.length);
  for (let word = 0; word < words; word++) {
    for (let bit = 0; bit < 32; bit++) {
      const weights = byChannel.at((word * WORD_CHANNELS + bit - GUARD_CHANNELS) % period)!;
      for (
        let cell = 0, at = STEP_WEIGHTS * word * cells.length + bit;
        cell < cells.length;
        cell++, at += STEP_WEIGHTS
      ) {
        table[at] = Math.round(weights[cell].along * 2 ** TILT_WEIGHT_SHIFT);
        table[at + ACROSS_WEIGHTS] = Math.round(weights[cell].across * 2 ** TILT_WEIGHT_SHIFT);
      }
    }
  }
  return table;
}

function weightsAt(yaw: number, footprint: Footprint, cellSize: number, cells: Cell[]) {
  const cos = Math.cos(yaw);
  const sin = Math.sin(yaw);
  const parts = paddedParts(footprint).map((part) => halfPlanesOf(rotate(part, yaw)));
  const samples = cells.length > MANY_CELLS ? 1 : SAMPLES;
  const shareOf = ({ x, y }: Cell) => {
    let under = 0;
    for (let i = 0; i < samples * samples; i++) {
      const east = cellSize * (x + ((i % samples) + 0.5) / samples - 0.5);
      const north = cellSize * (y + (Math.floor(i / samples) + 0.5) / samples - 0.5);
      if (isInAny(parts, east, north)) under++;
    }
    return Math.max(under / samples ** 2, Math.abs(x) + Math.abs(y) <= 1 ? LEAST_SHARE : 0);
  };

  // u is along the heading and v across it, in cells.
  const places = cells.map((cell) => ({
    u: cos * cell.x + sin * cell.y,
    v: cos * cell.y - sin * cell.x,
    share: shareOf(cell),
  }));
  const sum = (term: (place: (typeof places)[number]) => number) =>
    places.reduce((total, place) => total + place.share * term(place), 0);
  const meanU = sum(({ u }) => u) / sum(() => 1);
  const meanV = sum(({ v }) => v) / sum(() => 1);
  const uu = sum(({ u }) => (u - meanU) ** 2);
  const uv = sum(({ u, v }) => (u - meanU) * (v - meanV));
  const vv = sum(({ v }) => (v - meanV) ** 2);
  const determinant = uu * vv - uv * uv;
  return places.map(({ u, v, share }) => ({
    along: (share * (vv * (u - meanU) - uv * (v - meanV))) / determinant,
    across: (share * (uu * (v - meanV) - uv * (u - meanU))) / determinant,
  }));
}

/** For each edge of a convex polygon, a, b and c such that a · x + b · y < c inside. */
function halfPlanesOf(corners: readonly Point2[]): number[] {
  const winding = Math.sign(signedArea(corners));
  return corners.flatMap(([x, y], i) => {
    const [lastX, lastY] = corners.at(i - 1)!;
    const [a, b] = [winding * (y - lastY), winding * (lastX - x)];
    // A sample that lies on an edge must count the same on opposite sides, whatever the rounding.
    return a || b ? [a, b, a * x + b * y + 1e-12] : [];
  });
}

function isInAny(parts: number[][], x: number, y: number): boolean {
  for (const planes of parts) {
    let at = 0;
    while (at < planes.length && planes[at] * x + planes[at + 1] * y < planes[at + 2]) at += 3;
    if (at && at === planes.length) return true;
  }
  return false;
}
