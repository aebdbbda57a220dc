// The few parts that hold a body's surfaces: one for each band of height, with a convex outline in whole millimetres.
import { type Bounds, boundsOf } from '../base/bounds.ts';
import { separation, signedDistance } from '../base/polygon-distance.ts';
import { area, convexHull, type Point2 } from '../base/polygon.ts';
import { circle, circumradius, type Footprint } from './footprint.ts';
import { MAX_PARTS, type Part } from './parts.ts';

/** Triangles in the robot's frame, with the ground at z = 0. */
interface Surface {
  positions: ArrayLike<number>;
  indices: ArrayLike<number>;
}

/** A band may end where a surface does, and at this many even levels. */
const EVEN_LEVELS = 64;
/** Each part slows the build, so it must save this share of the one prism around the body. */
const PART_COST = 0.05;
/** In metres: how far an outline may stand out from the body, for the sake of fewer corners. */
const TOLERANCE = 0.01;
const MILLIMETRE = 0.001;
/** In metres: what a right angle written as 1.5707963 is out by, and no more. */
const SLACK = 1e-6;

/** The first part begins on the ground, and reaches `baseTop` at least. */
export function partsAround(surfaces: readonly Surface[], baseTop: number): Part[] {
  const bounds = surfaces.map(({ positions }) => boundsOf(positions));
  const levels = levelsFor(bounds, baseTop);
  const layers = levels.slice(1).map((): Point2[] => []);
  surfaces.forEach((surface, i) => addToLayers(surface, bounds[i], levels, layers));
  const ends = bestEnds(levels, layers);
  return ends.map((end, i) => {
    const start = ends[i - 1] ?? 0;
    const footprint = footprintAround(convexHull(layers.slice(start, end).flat()));
    return { footprint, bottom: levels[start], top: levels[end] };
  });
}

export function roundedDown(metres: number): number {
  return Math.floor((metres + SLACK) * 1000) / 1000;
}

function roundedUp(metres: number): number {
  return 0 - roundedDown(-metres);
}

function levelsFor(bounds: Bounds[], baseTop: number): number[] {
  const height = bounds.reduce((most, { max }) => Math.max(most, roundedUp(max[2])), MILLIMETRE);
  const even = Array.from({ length: EVEN_LEVELS }, (_, i) => roundedDown((i * height) / EVEN_LEVELS));
  const ends = bounds.flatMap(({ min, max }) => [roundedDown(min[2]), roundedUp(max[2])]);
  const between = [...even, ...ends].filter((level) => level > 0 && level >= baseTop - SLACK && level < height);
  return [...new Set([0, ...between, height])].sort((a, b) => a - b);
}

/** Each layer is the hull of what lies between two levels. A triangle's piece there has its corners on the triangle's edges. */
function addToLayers(
  { positions, indices }: Surface,
  { min, max }: Bounds,
  levels: number[],
  layers: Point2[][],
): void {
  const layerAt = (z: number, least: number, most: number) => {
    let layer = least;
    while (layer < most && levels[layer + 1] <= z) layer++;
    return layer;
  };
  // What only touches a level does not count on its other side.
  const lowest = layerAt(min[2] + SLACK, 0, layers.length - 1);
  const highest = layerAt(max[2] - SLACK, lowest, layers.length - 1);
  for (let i = 0; i < indices.length; i++) {
    let [a, b] = [3 * indices[i], 3 * indices[i % 3 === 2 ? i - 2 : i + 1]];
    if (positions[a + 2] > positions[b + 2]) [a, b] = [b, a];
    const [low, high] = [positions[a + 2], positions[b + 2]];
    const last = layerAt(high - SLACK, lowest, highest);
    let point: Point2 = [positions[a], positions[a + 1]];
    for (let layer = layerAt(low + SLACK, lowest, last); layer <= last; layer++) {
      const share = layer === last ? 1 : (levels[layer + 1] - low) / (high - low);
      const next = between([positions[a], positions[a + 1]], [positions[b], positions[b + 1]], share);
      layers[layer].push(point, next);
      point = next;
    }
  }
  for (let layer = lowest; layer <= highest; layer++) layers[layer] = convexHull(layers[layer]);
}

/** The level at which each band ends, for the least volume plus the cost of the parts. */
function bestEnds(levels: number[], layers: Point2[][]): number[] {
  const cost = PART_COST * area(convexHull(layers.flat())) * levels.at(-1)!;
  // For each level, and each number of parts, the best bands up to there.
  const best: { total: number; ends: number[] }[][] = levels.map(() => []);
  best[0][0] = { total: 0, ends: [] };
  for (let end = 1; end < levels.length; end++) {
    let hull: Point2[] = [];
    for (let start = end - 1; start >= 0; start--) {
      hull = convexHull([...hull, ...layers[start]]);
      // A gap between shapes is no band of its own, since something holds up what is above it.
      if (!hull.length) continue;
      const added = area(hull) * (levels[end] - levels[start]) + cost;
      best[start].slice(0, MAX_PARTS).forEach(({ total, ends }, count) => {
        if (total + added < (best[end][count + 1]?.total ?? Infinity))
          best[end][count + 1] = { total: total + added, ends: [...ends, end] };
      });
    }
  }
  return best.at(-1)!.reduce((a, b) => (b.total < a.total ? b : a)).ends;
}

/** A circle if the hull is one. Otherwise the box around it, with the corners that stand out too far cut off. */
function footprintAround(hull: Point2[]): Footprint {
  const radius = roundedUp(circumradius({ outline: hull, padding: 0 }));
  const isRound = radius > 2 * TOLERANCE && radius + signedDistance(hull, [0, 0]) < TOLERANCE;
  if (isRound) return circle(radius);

  const [[back, front], [right, left]] = [0, 1].map((axis) => {
    const values = hull.map((point) => point[axis]);
    const low = roundedDown(Math.min(...values));
    return [low, roundedUp(Math.max(...values, low + TOLERANCE))];
  });
  let outline: Point2[] = [[front, left], [back, left], [back, right], [front, right]]; // prettier-ignore
  for (let cuts = 0; ; cuts++) {
    const gaps = outline.map((corner) => ({ corner, ...separation([corner], hull) }));
    const { corner, point, distance } = gaps.reduce((a, b) => (b.distance > a.distance ? b : a));
    if (distance <= TOLERANCE + MILLIMETRE) {
      const rounded = outline.map((each) => each.map((value) => Math.round(1000 * value) / 1000 + 0) as never);
      return { outline: cuts ? convexHull(rounded) : outline, padding: 0 };
    }
    // The cut passes a millimetre outside the hull, which is more than rounding moves a corner.
    const outward = ([x, y]: Point2) =>
      ((x - point[0]) * (corner[0] - point[0]) + (y - point[1]) * (corner[1] - point[1])) / distance - MILLIMETRE;
    outline = cut(outline, outward);
  }
}

/** The part of a convex polygon where a linear function is not positive. */
function cut(outline: Point2[], valueAt: (point: Point2) => number): Point2[] {
  return outline.flatMap((to, i) => {
    const from = outline.at(i - 1)!;
    const [before, after] = [valueAt(from), valueAt(to)];
    const crossing = before > 0 === after > 0 ? [] : [between(from, to, before / (before - after))];
    return after > 0 ? crossing : [...crossing, to];
  });
}

function between(from: Point2, to: Point2, share: number): Point2 {
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}
