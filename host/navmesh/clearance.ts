// How far a motion keeps from the edge of the mesh. If the robot fits at every position within some metres of its own, at
// its own heading, then its body is at least that far from any obstacle or drop.
//
// A flood spreads from the motion through the gates that admit its yaws. Any part of a sector's outline that has no such gate
// is an edge.
import { SUBCELLS_ACROSS } from '../../engine/layout.ts';
import { wrap } from '../base/angles.ts';
import { nearestOn } from '../base/polygon-distance.ts';
import type { Graph } from './graph.ts';
import { EPSILON, type MeshPose, NOWHERE } from './locate.ts';
import type { Tracer } from './tracer.ts';

/** A motion that both moves and turns is measured in pieces that turn by no more than this many radians. */
const PIECE_TURN = Math.PI / 90;

/** In metres, up to `most`. It is 0 for a motion that leaves the mesh. */
export function clearanceOf(
  graph: Graph,
  tracer: Tracer,
  from: MeshPose,
  [dx, dy, turn]: number[],
  most: number,
): number {
  const pieces = dx || dy ? Math.ceil(Math.abs(turn) / PIECE_TURN) || 1 : 1;
  let least = most;
  for (let piece = 0, pose = from; piece < pieces && least; piece++) {
    const sector = tracer.trace(pose, dx / pieces, dy / pieces, turn / pieces);
    if (sector === NOWHERE) return 0;
    const next = { x: pose.x + dx / pieces, y: pose.y + dy / pieces, yaw: pose.yaw + turn / pieces, sector };
    least = floodAround(graph, pose, next, least);
    pose = next;
  }
  return least;
}

function floodAround(
  { polygons, polygonOf, sectorArcs, arcYaws, gates, settings }: Graph,
  from: MeshPose,
  to: MeshPose,
  most: number,
): number {
  const subcell = settings.cellSize / SUBCELLS_ACROSS;
  const [yaw, spread] = [(from.yaw + to.yaw) / 2, Math.abs(to.yaw - from.yaw) / 2];
  const admits = (arc: number) =>
    Math.abs(wrap(yaw - arcYaws.middleOf(arc))) + spread <= arcYaws.reachOf(arc) + EPSILON;
  if (!admits(sectorArcs[from.sector])) return 0;

  let least = most;
  const flooded = new Set([from.sector]);
  for (const sector of flooded) {
    const box = 4 * polygonOf[sector];
    for (let side = 0; side < 4; side++) {
      const along = 1 - (side & 1);
      const [low, high] = [polygons.subcells[box + along], polygons.subcells[box + 2 + along]];
      const metresTo = (begin: number, end: number) =>
        metresBetween(from, to, along, polygons.boxes[box + side], begin * subcell, end * subcell);
      if (metresTo(low, high) >= least) continue;
      const open: number[] = [];
      for (let gate = gates.first(sector, side); gate < gates.end(sector, side); gate++)
        if (admits(gates.arcs[gate])) open.push(gate);
      let covered = low;
      for (const gate of open.sort((a, b) => gates.spans[2 * a] - gates.spans[2 * b])) {
        if (gates.spans[2 * gate] > covered) least = Math.min(least, metresTo(covered, gates.spans[2 * gate]));
        covered = Math.max(covered, gates.spans[2 * gate + 1]);
        flooded.add(gates.targets[gate]);
      }
      if (covered < high) least = Math.min(least, metresTo(covered, high));
    }
  }
  return least;
}

/** From a straight motion to an edge that runs along x if `along` is 0, and along y if it is 1. */
function metresBetween(
  from: MeshPose,
  to: MeshPose,
  along: number,
  offset: number,
  begin: number,
  end: number,
): number {
  // From here on, the edge runs along u, at v = 0.
  const [u0, v0] = along ? [from.y, from.x - offset] : [from.x, from.y - offset];
  const [u1, v1] = along ? [to.y, to.x - offset] : [to.x, to.y - offset];
  const crossing = u0 + ((u1 - u0) * v0) / (v0 - v1);
  if (v0 * v1 <= 0 && crossing >= begin && crossing <= end) return 0;
  const toEdge = (u: number, v: number) => nearestOn([begin, 0], [end, 0], [u, v])[1];
  const toMotion = (u: number) => nearestOn([u0, v0], [u1, v1], [u, 0])[1];
  return Math.min(toEdge(u0, v0), toEdge(u1, v1), toMotion(begin), toMotion(end));
}
