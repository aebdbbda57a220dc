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
  const samples: Sample[] = [[0, startZ]];
  const inset = cellSize / 4 / distance(dx, dy);
  let enter = 0;
  for (let i = 0; i < tracer.steps; i++) {
    const polygon = graph.polygonOf[tracer.sectors[i]];
    const leave = tracer.shares[i];
    const shares = leave - enter > 3 * inset ? [enter + inset, leave - inset] : [(enter + leave) / 2];
    for (const share of shares) {
      samples.push([share, graph.polygons.heightAt(polygon, from.x + share * dx, from.y + share * dy)]);
    }
    enter = leave;
  }
  samples.push([1, endZ]);
  return simplify(samples, 0, samples.length - 1, HEIGHT_CELLS * cellSize);
}

/** Douglas and Peucker's method, on heights. The first sample is left out. */
function simplify(samples: Sample[], first: number, last: number, tolerance: number): Sample[] {
  const [start, startZ] = samples[first];
  const [end, endZ] = samples[last];
  let worst = first;
  let worstError = tolerance;
  for (let i = first + 1; i < last; i++) {
    const [share, z] = samples[i];
    const error = Math.abs(z - startZ - ((endZ - startZ) * (share - start)) / (end - start));
    if (error > worstError) {
      worst = i;
      worstError = error;
    }
  }
  return worst === first
    ? [samples[last]]
    : [...simplify(samples, first, worst, tolerance), ...simplify(samples, worst, last, tolerance)];
}
