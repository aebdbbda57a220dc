// Polygons in the plane.
import earcut from 'earcut';

export type Point2 = readonly [x: number, y: number];

/** Each triangle runs counter-clockwise. */
export function triangulate(outline: readonly Point2[]): Point2[][] {
  const corners = earcut(outline.flat()).map((index) => outline[index]);
  return Array.from({ length: corners.length / 3 }, (_, i) => {
    const [a, b, c] = corners.slice(3 * i, 3 * i + 3);
    return cross(a, b, c) >= 0 ? [a, b, c] : [a, c, b];
  });
}

/** Counter-clockwise, by Andrew's monotone chain. */
export function convexHull(points: readonly Point2[]): Point2[] {
  const chainOf = (sorted: Point2[]) => {
    const chain: Point2[] = [];
    for (const point of sorted) {
      while (chain.length > 1 && cross(chain.at(-2)!, chain.at(-1)!, point) <= 0) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...chainOf(sorted), ...chainOf(sorted.toReversed())];
}

export function rotate(points: readonly Point2[], yaw: number): Point2[] {
  const cos = Math.cos(yaw);
  const sin = Math.sin(yaw);
  return points.map(([x, y]) => [cos * x - sin * y, sin * x + cos * y]);
}

/** Whether two edges of a polygon cross each other. */
export function crossesItself(outline: readonly Point2[]): boolean {
  const edges = outline.map((end, i) => [outline.at(i - 1)!, end]);
  return edges.some(([a, b]) =>
    edges.some(([c, d]) => cross(a, b, c) * cross(a, b, d) < 0 && cross(c, d, a) * cross(c, d, b) < 0),
  );
}

/** Whether a point is inside a polygon: a ray from it crosses an odd number of edges. */
export function contains(outline: readonly Point2[], x: number, y: number): boolean {
  const crossed = outline.filter((end, i) => {
    const start = outline.at(i - 1)!;
    return start[1] > y !== end[1] > y && cross(start, end, [x, y]) > 0 === end[1] > start[1];
  });
  return crossed.length % 2 === 1;
}

export function area(outline: readonly Point2[]): number {
  return Math.abs(signedArea(outline));
}

/** It is negative if the corners run clockwise. */
export function signedArea(outline: readonly Point2[]): number {
  let twice = 0;
  for (let i = 2; i < outline.length; i++) twice += cross(outline[0], outline[i - 1], outline[i]);
  return twice / 2;
}

/** Positive if the way from a over b to c turns left; twice the area of that triangle. */
export function cross(a: Point2, b: Point2, c: Point2): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}
