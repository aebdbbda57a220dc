// Finds where two components come closest, to show why a goal is unreachable. It is a branch-and-bound search over
// two trees of bounding boxes, whose nodes are split only when the search enters them.
import type { Bounds, Point3 } from '../base/bounds.ts';
import type { Point } from '../base/pose.ts';
import type { Graph } from './graph.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y, type Polygons } from './polygons.ts';

/** A node of the tree: some polygons, and the box around them. */
interface Group extends Bounds {
  polygons: number[];
  halves?: [Group, Group];
}

/** The points at which two components come closest, one on each. They are equal if only the heading separates them. */
export function closestPoints(graph: Graph, componentA: number, componentB: number): [Point, Point] {
  const { polygons } = graph;
  polygons.readAll();
  const componentGroup = (component: number) =>
    groupOf(polygons, [...graph.polygonOf.filter((_, sector) => graph.componentOf(sector) === component)]);
  const [a, b] = closestLeaves(polygons, componentGroup(componentA), componentGroup(componentB));
  return [pointNearest(polygons, a, b), pointNearest(polygons, b, a)];
}

/** One polygon from each tree, such that no other pair is closer. */
function closestLeaves(polygons: Polygons, rootA: Group, rootB: Group): Group[] {
  let least = Infinity;
  let best: Group[] = [];
  const search = (a: Group, b: Group): void => {
    if (distance(a, b) >= least) return;
    if (a.polygons.length + b.polygons.length === 2) {
      least = distance(a, b);
      best = [a, b];
    } else if (a.polygons.length >= b.polygons.length) {
      a.halves ??= halve(polygons, a);
      for (const half of nearestFirst(a.halves, b)) search(half, b);
    } else {
      b.halves ??= halve(polygons, b);
      for (const half of nearestFirst(b.halves, a)) search(a, half);
    }
  };
  search(rootA, rootB);
  return best;
}

/** A polygon's height is taken at its low corner. */
function groupOf({ boxes, planes }: Polygons, polygons: number[]): Group {
  const min: Point3 = [Infinity, Infinity, Infinity];
  const max: Point3 = [-Infinity, -Infinity, -Infinity];
  for (const polygon of polygons) {
    const box = 4 * polygon;
    const z = planes[3 * polygon];
    min[0] = Math.min(min[0], boxes[box + MIN_X]);
    min[1] = Math.min(min[1], boxes[box + MIN_Y]);
    min[2] = Math.min(min[2], z);
    max[0] = Math.max(max[0], boxes[box + MAX_X]);
    max[1] = Math.max(max[1], boxes[box + MAX_Y]);
    max[2] = Math.max(max[2], z);
  }
  return { polygons, min, max };
}

/** Splits a group at the median of its longer side. */
function halve(all: Polygons, { polygons, min, max }: Group): [Group, Group] {
  const side = max[0] - min[0] > max[1] - min[1] ? MIN_X : MIN_Y;
  polygons.sort((a, b) => all.boxes[4 * a + side] - all.boxes[4 * b + side]);
  const middle = Math.floor(polygons.length / 2);
  return [groupOf(all, polygons.slice(0, middle)), groupOf(all, polygons.slice(middle))];
}

/** The point of a leaf's polygon that is nearest to another leaf, in the world's coordinates. */
function pointNearest(all: Polygons, { polygons, min, max }: Group, other: Group): Point {
  const [x, y] = [0, 1].map((axis) => {
    const between = (Math.max(min[axis], other.min[axis]) + Math.min(max[axis], other.max[axis])) / 2;
    return Math.min(Math.max(between, min[axis]), max[axis]);
  });
  return { x: all.origin[0] + x, y: all.origin[1] + y, z: all.heightAt(polygons[0], x, y) };
}

function nearestFirst([a, b]: [Group, Group], other: Group): Group[] {
  return distance(a, other) <= distance(b, other) ? [a, b] : [b, a];
}

function distance(a: Group, b: Group): number {
  const gaps = [0, 1, 2].map((axis) => Math.max(a.min[axis] - b.max[axis], b.min[axis] - a.max[axis], 0));
  return Math.hypot(...gaps);
}
