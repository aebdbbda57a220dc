import { signedDistance } from '../base/polygon-distance.ts';
import { convexHull, cross, type Point2, rotate, triangulate } from '../base/polygon.ts';
import type { Pose } from '../base/pose.ts';

/** The robot seen from above, in metres: x forward, y to the left, and the pose's position at the origin. */
export interface Footprint {
  /** A simple polygon, or the one point of a round robot. */
  readonly outline: readonly Point2[];
  /** The footprint is everything within this distance of the outline. */
  readonly padding: number;
}

/** A padded part is drawn with this many corners. */
const ARC_CORNERS = 32;

export function rectangle(length: number, width: number): Footprint {
  const x = length / 2;
  const y = width / 2;
  // prettier-ignore
  return { outline: [[x, y], [-x, y], [-x, -y], [x, -y]], padding: 0 };
}

export function circle(radius: number): Footprint {
  return { outline: [[0, 0]], padding: radius };
}

/** The radius of the smallest circle about the robot's position that holds the footprint. */
export function circumradius({ outline, padding }: Footprint): number {
  return Math.max(...outline.map(([x, y]) => Math.hypot(x, y))) + padding;
}

/** The radius of the largest circle about the robot's position that the footprint holds. It is negative if there is none. */
export function inradius({ outline, padding }: Footprint): number {
  return padding - signedDistance(outline, [0, 0]);
}

/** The least and the greatest x of the footprint, and then the same of y. */
export function extentsOf({ outline, padding }: Footprint): [low: number, high: number][] {
  return [0, 1].map((axis) => {
    const values = outline.map((corner) => corner[axis]);
    return [Math.min(...values) - padding, Math.max(...values) + padding];
  });
}

/** The length and the width of the box around it. */
export function sizeOf(footprint: Footprint): number[] {
  return extentsOf(footprint).map(([low, high]) => high - low);
}

/** How far a footprint reaches out of a convex one, at the most. It is negative if it lies well inside. */
export function overhangOf(inner: Footprint, outer: Footprint): number {
  const farthest = Math.max(...inner.outline.map((corner) => signedDistance(outer.outline, corner)));
  return farthest + inner.padding - outer.padding;
}

/** It errs toward no: a concave footprint holds only its equal. */
export function isWithin(inner: Footprint, outer: Footprint): boolean {
  if (convexParts(outer).length > 1) return JSON.stringify(inner) === JSON.stringify(outer);
  return overhangOf(inner, outer) <= 1e-9;
}

/** The one of the footprints that holds the others, or else their convex hull. */
export function outlineAround(footprints: readonly Footprint[]): Footprint {
  const widest = footprints.find((outer) => footprints.every((inner) => isWithin(inner, outer)));
  if (widest) return widest;
  // The sides of a polygon that is this much larger pass outside the arcs.
  const outward = 1 / Math.cos(Math.PI / ARC_CORNERS);
  const corners = footprints.flatMap(({ outline, padding }) => paddedParts({ outline, padding: outward * padding }));
  return { outline: convexHull(corners.flat()), padding: 0 };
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

/** Whether a place lies within `margin` of the footprint at a pose. With a negative margin, it must lie so far inside. */
export function footprintTest(footprint: Footprint, pose: Pose, margin: number): (x: number, y: number) => boolean {
  const outline = rotate(footprint.outline, pose.yaw);
  const reach = circumradius(footprint) + margin;
  const isNear = (x: number, y: number) => signedDistance(outline, [x, y]) <= footprint.padding + margin;
  return (x, y) => Math.abs(x - pose.x) <= reach && Math.abs(y - pose.y) <= reach && isNear(x - pose.x, y - pose.y);
}

/** How far the footprint reaches from the robot's position at a bearing, which is counter-clockwise from forward. */
export function reachAt({ outline, padding }: Footprint, bearing: number): number {
  const cos = Math.cos(bearing);
  const sin = Math.sin(bearing);
  let least = Infinity;
  for (let i = 0, last = outline[outline.length - 1]; i < outline.length; last = outline[i++]) {
    // Along the bearing, and across it.
    const x = outline[i][0] * cos + outline[i][1] * sin;
    const y = outline[i][1] * cos - outline[i][0] * sin;
    const lastY = last[1] * cos - last[0] * sin;
    if (y > 0 === lastY > 0) continue;
    const crossing = x + ((last[0] * cos + last[1] * sin - x) * y) / (y - lastY);
    if (crossing >= 0) least = Math.min(least, crossing);
  }
  return (least < Infinity ? least : 0) + padding;
}
