import earcut from 'earcut';

export type Point2 = readonly [x: number, y: number];

/** The robot seen from above, in metres: x forward, y to the left, and the pose's position at the origin. */
export interface Footprint {
  /** A simple polygon, or the one point of a round robot. */
  readonly outline: readonly Point2[];
  /** The footprint is everything within this distance of the outline. */
  readonly padding: number;
}

const ARC_CORNERS = 32;

export function rectangle(length: number, width: number): Footprint {
  const [x, y] = [length / 2, width / 2];
  // prettier-ignore
  return { outline: [[x, y], [-x, y], [-x, -y], [x, -y]], padding: 0 };
}

export function circle(radius: number): Footprint {
  return { outline: [[0, 0]], padding: radius };
}

export function circumradius({ outline, padding }: Footprint): number {
  return Math.max(...outline.map(([x, y]) => Math.hypot(x, y))) + padding;
}

/** The length and the width of the box around it. */
export function sizeOf({ outline, padding }: Footprint): number[] {
  return [0, 1].map((axis) => {
    const values = outline.map((corner) => corner[axis]);
    return Math.max(...values) - Math.min(...values) + 2 * padding;
  });
}

/** Convex polygons whose union is the outline. */
export function convexParts({ outline }: Footprint): (readonly Point2[])[] {
  const turns = outline.map((b, i) => cross(outline.at(i - 1)!, b, outline[(i + 1) % outline.length]));
  if (turns.every((turn) => turn >= 0) || turns.every((turn) => turn <= 0)) return [outline];
  return triangulate(outline);
}

/** Convex polygons that lie within the footprint, padding and all, and nearly fill it. */
export function paddedParts(footprint: Footprint): (readonly Point2[])[] {
  if (!footprint.padding) return convexParts(footprint);
  return convexParts(footprint).map((part) =>
    Array.from({ length: ARC_CORNERS }, (_, i) => {
      const [[dx, dy]] = rotate([[1, 0]], ((i + 0.5) * 2 * Math.PI) / ARC_CORNERS);
      const [x, y] = part.reduce((a, b) => (b[0] * dx + b[1] * dy > a[0] * dx + a[1] * dy ? b : a));
      return [x + footprint.padding * dx, y + footprint.padding * dy];
    }),
  );
}

/** Each triangle runs counter-clockwise. */
export function triangulate(outline: readonly Point2[]): Point2[][] {
  const corners = earcut(outline.flat()).map((index) => outline[index]);
  return Array.from({ length: corners.length / 3 }, (_, i) => {
    const [a, b, c] = corners.slice(3 * i, 3 * i + 3);
    return cross(a, b, c) >= 0 ? [a, b, c] : [a, c, b];
  });
}

/** After how many channels the footprint looks the same again: half of them for a rectangle, one for a circle. */
export function channelPeriod({ outline }: Footprint, channels: number): number {
  const count = outline.length;
  for (let period = 1; period < channels; period++) {
    if (channels % period) continue;
    const turned = rotate(outline, (2 * Math.PI * period) / channels);
    const matches = (shift: number) =>
      turned.every(
        ([x, y], i) => Math.hypot(x - outline[(i + shift) % count][0], y - outline[(i + shift) % count][1]) < 1e-9,
      );
    if (outline.some((_, shift) => matches(shift))) return period;
  }
  return channels;
}

export function rotate(points: readonly Point2[], yaw: number): Point2[] {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  return points.map(([x, y]) => [cos * x - sin * y, sin * x + cos * y]);
}

/** Whether two edges of a polygon cross each other. */
export function crossesItself(outline: readonly Point2[]): boolean {
  const edges = outline.map((end, i) => [outline.at(i - 1)!, end]);
  return edges.some(([a, b]) =>
    edges.some(([c, d]) => cross(a, b, c) * cross(a, b, d) < 0 && cross(c, d, a) * cross(c, d, b) < 0),
  );
}

export function area(outline: readonly Point2[]): number {
  return Math.abs(outline.reduce((sum, end, i) => sum + cross(outline[0], outline.at(i - 1)!, end), 0)) / 2;
}

function cross(a: Point2, b: Point2, c: Point2): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}
