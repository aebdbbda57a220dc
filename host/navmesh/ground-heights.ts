import type { Graph } from './graph.ts';
import { VERTICAL_REACH } from '../base/pose.ts';

/** The mesh's nearest point to a place on the map, within one storey. */
export interface GroundNear {
  z: number;
  /** Seen from above, in metres. */
  distance: number;
}

/** A polygon's nearest point to a place. Its x and y count from the mesh's origin. */
export interface PolygonNear extends GroundNear {
  polygon: number;
  x: number;
  y: number;
}

/** One entry for each storey that has polygons within `radius` of x, y, from the lowest up. */
export function groundsNear(graph: Graph, place: { x: number; y: number }, radius: number): GroundNear[] {
  const found = polygonsNear(graph, place, radius).sort((a, b) => a.z - b.z);
  // Heights that follow each other within a step are one storey, as on stairs or a ramp.
  const gap = Math.max(graph.robot.maxStep, VERTICAL_REACH);
  const storeys: GroundNear[] = [];
  found.forEach((ground, i) => {
    if (i === 0 || ground.z - found[i - 1].z > gap) storeys.push(ground);
    else if (ground.distance < storeys.at(-1)!.distance) storeys[storeys.length - 1] = ground;
  });
  return storeys;
}

/** The polygons within `radius` of x, y, on all storeys. */
export function polygonsNear(graph: Graph, place: { x: number; y: number }, radius: number): PolygonNear[] {
  const { polygons } = graph;
  const placeX = place.x - polygons.origin[0];
  const placeY = place.y - polygons.origin[1];
  const found: PolygonNear[] = [];
  for (const polygon of polygonsAround(graph, placeX, placeY, radius)) {
    const x = polygons.nearestX(polygon, placeX);
    const y = polygons.nearestY(polygon, placeY);
    const distance = Math.hypot(x - placeX, y - placeY);
    if (distance <= radius) found.push({ polygon, x, y, z: polygons.heightAt(polygon, x, y), distance });
  }
  return found;
}

/** The polygons over a square of cells, or all of them where that is quicker. */
function polygonsAround({ index, polygons, settings }: Graph, x: number, y: number, radius: number): Iterable<number> {
  const cells = Math.ceil(radius / settings.cellSize) + 1;
  if (4 * cells * cells > polygons.tiles.polygonCount) {
    polygons.readAll();
    return polygons.tileOf.keys();
  }
  const around = new Set<number>();
  for (let dy = -cells; dy <= cells; dy++) {
    for (let dx = -cells; dx <= cells; dx++) {
      const slot = index.slot(Math.floor(x / settings.cellSize) + dx, Math.floor(y / settings.cellSize) + dy);
      for (let i = index.starts[slot]; i < index.starts[slot + 1]; i++) around.add(index.polygons[i]);
    }
  }
  return around;
}
