// The heights along a straight leg, at as few points as will follow the ground.
import type { Graph } from '../navmesh/graph.ts';
import type { MeshPose } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { distance } from './motion.ts';

/** A path's heights follow the polygons to within this many cells. */
const HEIGHT_CELLS = 0.3;

/** A height, at a share of the way along a leg. */
type Sample = [share: number, height: number];

interface Leg {
  from: MeshPose;
  to: MeshPose;
  startZ: number;
  endZ: number;
}

/** The samples at which a leg's slope changes, and one at its end. */
export function heightProfile(graph: Graph, tracer: Tracer, { from, to, startZ, endZ }: Leg): Sample[] {
  const { cellSize } = graph.settings;
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  tracer.trace({ x: from.x, y: from.y, yaw: to.yaw, sector: from.sector }, dx, dy, 0);

  // Heights are taken a little inside each polygon, so that a step becomes a short slope.
  const shares = [0];
  const heights = [startZ];
  const inset = cellSize / 4 / distance(dx, dy);
  for (let i = 0, enter = 0; i < tracer.steps; enter = tracer.shares[i++]) {
    const leave = tracer.shares[i];
    if (leave - enter > 3 * inset) shares.push(enter + inset, leave - inset);
    else shares.push((enter + leave) / 2);
    for (let at = heights.length; at < shares.length; at++)
      heights.push(
        graph.polygons.heightAt(graph.polygonOf[tracer.sectors[i]], from.x + shares[at] * dx, from.y + shares[at] * dy),
      );
  }
  shares.push(1);
  heights.push(endZ);
  return simplify(shares, heights, 0, shares.length - 1, HEIGHT_CELLS * cellSize);
}

/** Douglas and Peucker's method, on heights. The first sample is left out. */
function simplify(shares: number[], heights: number[], first: number, last: number, tolerance: number): Sample[] {
  const slope = (heights[last] - heights[first]) / (shares[last] - shares[first]);
  let worst = first;
  let worstError = tolerance;
  for (let i = first + 1; i < last; i++) {
    const error = Math.abs(heights[i] - heights[first] - slope * (shares[i] - shares[first]));
    if (error > worstError) {
      worst = i;
      worstError = error;
    }
  }
  if (worst === first) return [[shares[last], heights[last]]];
  return [...simplify(shares, heights, first, worst, tolerance), ...simplify(shares, heights, worst, last, tolerance)];
}
