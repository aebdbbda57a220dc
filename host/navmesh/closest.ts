import type { Point } from '../pose.ts';
import type { Graph } from './graph.ts';

/** Polygons, and the box around them: three lows, then three highs. */
interface Group {
  polygons: number[];
  box: number[];
  halves?: [Group, Group];
}

/** The points at which two components come closest, one on each. They are equal where only the heading parts them. */
export function closestPoints(graph: Graph, componentA: number, componentB: number): [Point, Point] {
  const { boxes, planes, origin } = graph.polygons;
  const groupOf = (polygons: number[]): Group => {
    const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
    for (const polygon of polygons) {
      for (let axis = 0; axis < 3; axis++) {
        box[axis] = Math.min(box[axis], axis < 2 ? boxes[4 * polygon + axis] : planes[3 * polygon]);
        box[axis + 3] = Math.max(box[axis + 3], axis < 2 ? boxes[4 * polygon + axis + 2] : planes[3 * polygon]);
      }
    }
    return { polygons, box };
  };
  const halve = ({ polygons, box }: Group): [Group, Group] => {
    const axis = box[3] - box[0] > box[4] - box[1] ? 0 : 1;
    polygons.sort((a, b) => boxes[4 * a + axis] - boxes[4 * b + axis]);
    return [groupOf(polygons.slice(0, polygons.length >> 1)), groupOf(polygons.slice(polygons.length >> 1))];
  };

  let least = Infinity;
  let best: Group[] = [];
  const search = (a: Group, b: Group): void => {
    if (distance(a, b) >= least) return;
    if (a.polygons.length + b.polygons.length === 2) {
      [least, best] = [distance(a, b), [a, b]];
    } else if (a.polygons.length >= b.polygons.length) {
      for (const half of nearestFirst((a.halves ??= halve(a)), b)) search(half, b);
    } else {
      for (const half of nearestFirst((b.halves ??= halve(b)), a)) search(a, half);
    }
  };
  const members = (component: number) =>
    groupOf([...graph.polygonOf.filter((_, sector) => graph.componentOf(sector) === component)]);
  search(members(componentA), members(componentB));

  const pointOn = ({ polygons, box }: Group, other: Group): Point => {
    const [x, y] = [0, 1].map((axis) => {
      const between = (Math.max(box[axis], other.box[axis]) + Math.min(box[axis + 3], other.box[axis + 3])) / 2;
      return Math.min(Math.max(between, box[axis]), box[axis + 3]);
    });
    return { x: origin[0] + x, y: origin[1] + y, z: graph.polygons.heightAt(polygons[0], x, y) };
  };
  return [pointOn(best[0], best[1]), pointOn(best[1], best[0])];
}

function nearestFirst([a, b]: [Group, Group], other: Group): Group[] {
  return distance(a, other) <= distance(b, other) ? [a, b] : [b, a];
}

function distance({ box: a }: Group, { box: b }: Group): number {
  return Math.hypot(...[0, 1, 2].map((axis) => Math.max(a[axis] - b[axis + 3], b[axis] - a[axis + 3], 0)));
}
