// Moves a pose onto the mesh, without carrying it through a wall or a floor.
//
// The mesh does not hold the walls, but it proves that the space under every footprint on it is free. So a point is on
// the side of those polygons from which the footprint covers it, or comes nearest to doing so:
//
//       +-----------+ #  +-----------+
//       |     a    p| #  |     b     |     From a, the footprint covers p. The pose b may be nearer, or the only one
//       +-----------+ #  +-----------+     with the right heading, but it cannot be reached from a.
import FlatQueue from 'flatqueue';
import { DEGREE, wrap } from '../base/angles.ts';
import { type Goal, type Pose, VERTICAL_REACH } from '../base/pose.ts';
import { circumradius, inradius, reachAt } from '../robot/footprint.ts';
import { piecesOf } from './arcs.ts';
import type { Graph } from './graph.ts';
import { groundsNear, type PolygonNear, polygonsNear } from './ground-heights.ts';
import { EPSILON, heightUnder, type MeshPose, nearestMeshPose, NOWHERE, sectorAt, sectorFor } from './locate.ts';

/** In metres. */
export const DEFAULT_SNAP = 0.5;
/** In radians: how far a start that fits nowhere at its own heading may be turned. */
export const MOST_ASKEW = 20 * DEGREE;
/** A footprint on the mesh keeps up to this many cells from a wall, so a point may lie that far beyond all of them. */
const MARGIN_CELLS = 1.5;
/** The margin on a finer grid, in metres. */
const LEAST_MARGIN = 0.15;
/** Polygons are on one side if their footprints miss the point by the same to within this share of the margin. */
const SAME_SIDE = 0.25;
/** Ground at a point's own height within this many metres shows which storey is meant. */
const SAME_STOREY = 2;

/** A polygon near a point, and by how many metres the best footprint on it misses the point. */
interface Candidate {
  place: PolygonNear;
  /** Seen from above. */
  shortfall: number;
  /** With the difference in height. */
  miss: number;
}

/**
 * The poses to which a pose may move within `reach` metres. The first is the nearest on its own side. Any others are
 * about as near, each in another component, and are worked out only if they are asked for.
 */
export function* snapChoices(graph: Graph, pose: Goal, reach: number): Generator<MeshPose, void> {
  const onMesh = poseUnder(graph, pose, reach);
  if (onMesh) yield onMesh;

  const margin = Math.max(LEAST_MARGIN, MARGIN_CELLS * graph.settings.cellSize);
  const near = polygonsOfStorey(graph, pose, reach);
  const candidates = candidatesAmong(graph, pose, near, margin + Math.max(reach - DEFAULT_SNAP, 0));
  const leastMiss = candidates.reduce((least, { miss }) => Math.min(least, miss), Infinity);
  const choicesWithin = (extra: number) => {
    const sources = candidates.filter(({ miss }) => miss <= leastMiss + extra);
    return nearestInEachComponent(graph, pose, sources, near);
  };
  // On stairs, the polygons at the point's height may lack its heading, while one a step away has it and covers the point.
  const covering = candidates.filter(({ shortfall }) => shortfall === 0);
  const first =
    onMesh ?? choicesWithin(SAME_SIDE * margin)[0] ?? nearestInEachComponent(graph, pose, covering, near)[0];
  if (!first) return;
  if (!onMesh) yield first;

  // A point just inside a hollow solid is about as near to the ground outside, of which there is more.
  const [originX, originY] = graph.polygons.origin;
  const moved = ({ x, y }: MeshPose) => Math.hypot(originX + x - pose.x, originY + y - pose.y);
  const farthest = moved(first) + Math.min(moved(first), margin) + EPSILON;
  const others = choicesWithin(margin).filter(
    (other) => moved(other) <= farthest && graph.componentOf(other.sector) !== graph.componentOf(first.sector),
  );
  if (!others.length) return;
  const areas = graph.componentAreas();
  const areaOf = ({ sector }: MeshPose) => areas.get(graph.componentOf(sector))!;
  yield* others.filter((other) => moved(other) <= moved(first) + EPSILON || areaOf(other) > areaOf(first));
}

/** The pose at other headings, the nearest first: those within `most` radians that fit within a cell or two of it. */
export function turnedPoses(graph: Graph, pose: Pose, most: number): Pose[] {
  const { polygons, arcYaws, settings } = graph;
  const degrees = new Map<number, number>();
  for (const { polygon } of most
    ? polygonsOfStorey(graph, pose, Math.max(LEAST_MARGIN, MARGIN_CELLS * settings.cellSize))
    : []) {
    for (const arc of polygons.sets.arcsOf(polygon)) {
      // At the very edge of an arc, the robot could not move.
      const off = wrap(arcYaws.middleOf(arc) - pose.yaw);
      const turn = Math.sign(off) * (Math.abs(off) - Math.max(arcYaws.reachOf(arc) - DEGREE, 0));
      if (turn * off > 0 && Math.abs(turn) <= most) degrees.set(Math.round(turn / DEGREE), turn);
    }
  }
  return [...degrees.values()]
    .sort((a, b) => Math.abs(a) - Math.abs(b))
    .map((turn) => ({ ...pose, yaw: wrap(pose.yaw + turn) }));
}

/** The pose itself, if only its height need change. */
function poseUnder(graph: Graph, pose: Goal, reach: number): MeshPose | undefined {
  const sector = sectorAt(graph, pose, pose.yaw ?? NaN);
  if (sector === NOWHERE) return undefined;
  const z = heightUnder(graph, sector, pose);
  return Math.abs(z - pose.z) <= reach + EPSILON ? nearestMeshPose(graph, { ...pose, z }, EPSILON) : undefined;
}

/** Of the polygons within reach, those at the point's own height; failing that, those under it, or else over it. */
function polygonsOfStorey(graph: Graph, pose: Goal, reach: number): PolygonNear[] {
  const highest = pose.z + Math.max(VERTICAL_REACH, graph.robot.maxStep);
  const lowest = pose.z - Math.max(VERTICAL_REACH, graph.robot.height);
  const isOwn = ({ z }: { z: number }) => z >= lowest && z <= highest;
  const near = polygonsNear(graph, pose, reach + EPSILON).filter((place) => metresTo(place, pose) <= reach + EPSILON);
  if (!near.length || near.some(isOwn)) return near.filter(isOwn);
  if (groundsNear(graph, pose, reach + SAME_STOREY).some(isOwn)) return [];
  const under = near.filter(({ z }) => z < lowest);
  return under.length ? under : near;
}

/** The polygons from which the footprint falls short of the point by no more than `deepest` metres. */
function candidatesAmong(graph: Graph, pose: Goal, near: PolygonNear[], deepest: number): Candidate[] {
  const { footprint } = graph.robot;
  const [shortest, longest] = [inradius(footprint), circumradius(footprint)].map(
    (radius) => radius + graph.settings.clearance,
  );
  const candidates: Candidate[] = [];
  for (const place of near) {
    if (place.distance - longest > deepest) continue;
    const shortfall = place.distance <= shortest ? 0 : shortfallOf(graph, pose, place);
    if (shortfall <= deepest) candidates.push({ place, shortfall, miss: shortfall + Math.abs(place.z - pose.z) });
  }
  return candidates;
}

/** By how many metres the footprint misses the point, at the best of the polygon's headings. */
function shortfallOf({ polygons, arcYaws, robot, settings }: Graph, pose: Goal, place: PolygonNear): number {
  const bearing = Math.atan2(pose.y - polygons.origin[1] - place.y, pose.x - polygons.origin[0] - place.x);
  let least = place.distance;
  for (const arc of polygons.sets.arcsOf(place.polygon)) {
    for (const piece of piecesOf(arc, arcYaws.total)) {
      const reach = reachAt(robot.footprint, bearing - arcYaws.middleOf(piece));
      least = Math.min(least, place.distance - reach - settings.clearance);
      if (least <= 0) return 0;
    }
  }
  return least;
}

/** Spreads from the sources over the near polygons, the nearest first, to poses that admit the yaw. */
function nearestInEachComponent(graph: Graph, pose: Goal, sources: Candidate[], near: PolygonNear[]): MeshPose[] {
  const { gates, polygonOf, sectorStarts } = graph;
  const places = new Map(near.map((place) => [place.polygon, place]));
  const queued = new Set<number>();
  const queue = new FlatQueue();
  const enter = (sector: number) => {
    const place = places.get(polygonOf[sector]);
    if (!place || queued.has(sector)) return;
    queued.add(sector);
    queue.push(sector, metresTo(place, pose));
  };
  for (const {
    place: { polygon },
  } of sources)
    for (let sector = sectorStarts[polygon]; sector < sectorStarts[polygon + 1]; sector++) enter(sector);

  const yaw = pose.yaw ?? NaN;
  const found = new Map<number, { metres: number; choice: MeshPose }>();
  while (queue.length) {
    const sector = queue.pop()!;
    const component = graph.componentOf(sector);
    const place = places.get(polygonOf[sector])!;
    const metres = metresTo(place, pose);
    if (metres > (found.get(component)?.metres ?? Infinity)) continue;
    gates.targetsOf(sector).forEach(enter);
    if (pose.yaw === undefined || sectorFor(graph, place.polygon, yaw) === sector)
      found.set(component, { metres, choice: { x: place.x, y: place.y, yaw, sector } });
  }
  return [...found.values()].sort((a, b) => a.metres - b.metres).map(({ choice }) => choice);
}

function metresTo({ distance, z }: PolygonNear, pose: Goal): number {
  return Math.sqrt(distance ** 2 + (z - pose.z) ** 2);
}
