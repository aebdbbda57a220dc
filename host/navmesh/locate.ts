// From a point or a pose to the polygon or sector under it.
import { type Goal, type Point, type Pose, VERTICAL_REACH } from '../base/pose.ts';
import type { Graph } from './graph.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from './polygons.ts';

export const NOWHERE = -1;

/** Polygons and arcs include their edges, and this much more for rounding: metres or radians. */
export const EPSILON = 1e-7;

/** A pose on the mesh, relative to the mesh's origin, and its sector. */
export interface MeshPose {
  x: number;
  y: number;
  yaw: number;
  sector: number;
}

/** Where a mesh pose is in the world. */
export function pointOf({ polygons, polygonOf }: Graph, { x, y, sector }: MeshPose): Point {
  return { x: polygons.origin[0] + x, y: polygons.origin[1] + y, z: polygons.heightAt(polygonOf[sector], x, y) };
}

/** The height of a sector's polygon under a point of the world. */
export function heightUnder({ polygons, polygonOf }: Graph, sector: number, { x, y }: Point): number {
  return polygons.heightAt(polygonOf[sector], x - polygons.origin[0], y - polygons.origin[1]);
}

/** The polygon's sector that admits the yaw. A yaw of NaN stands for any. */
export function sectorFor({ polygons }: Graph, polygon: number, yaw: number, slack = EPSILON): number {
  return polygons.sets.find(polygon, yaw, -slack);
}

/** The sector that holds the pose, on the nearest surface that has one. */
export function sectorAt(graph: Graph, point: Point, yaw: number): number {
  const { index, polygons } = graph;
  const x = point.x - polygons.origin[0];
  const y = point.y - polygons.origin[1];
  const { boxes } = polygons;
  const perCell = 1 / graph.settings.cellSize;
  const east = Math.floor((x + EPSILON) * perCell);
  const north = Math.floor((y + EPSILON) * perCell);
  let found = NOWHERE;
  let least = VERTICAL_REACH;
  for (let row = Math.floor((y - EPSILON) * perCell); row <= north && row < index.cellsY && north >= 0; row++) {
    for (let cell = Math.floor((x - EPSILON) * perCell); cell <= east && cell < index.cellsX && east >= 0; cell++) {
      const slot = index.slot(cell, row);
      for (let i = index.starts[slot], end = index.starts[slot + 1]; i < end; i++) {
        const polygon = index.polygons[i];
        const box = 4 * polygon;
        if (x < boxes[box + MIN_X] - EPSILON || x > boxes[box + MAX_X] + EPSILON) continue;
        if (y < boxes[box + MIN_Y] - EPSILON || y > boxes[box + MAX_Y] + EPSILON) continue;
        const off = Math.abs(polygons.heightAt(polygon, x, y) - point.z);
        const sector = off <= least ? sectorFor(graph, polygon, yaw) : NOWHERE;
        if (sector === NOWHERE) continue;
        found = sector;
        least = off;
      }
    }
  }
  return found;
}

export function meshPoseOf(graph: Graph, pose: Pose): MeshPose | undefined {
  const [originX, originY] = graph.polygons.origin;
  const sector = sectorAt(graph, pose, pose.yaw);
  return sector === NOWHERE ? undefined : { x: pose.x - originX, y: pose.y - originY, yaw: pose.yaw, sector };
}

export function componentAt(graph: Graph, pose: Pose): number {
  const sector = sectorAt(graph, pose, pose.yaw);
  return sector === NOWHERE ? NOWHERE : graph.componentOf(sector);
}

/** The nearest pose within `reach`, in three dimensions, that admits the yaw and whose sector is accepted. */
export function nearestMeshPose(
  graph: Graph,
  pose: Goal,
  reach: number,
  accept?: (sector: number) => boolean,
): MeshPose | undefined {
  const { index, polygons } = graph;
  const x = pose.x - polygons.origin[0];
  const y = pose.y - polygons.origin[1];
  const { z } = pose;
  const yaw = pose.yaw ?? NaN;
  const { cellSize } = graph.settings;
  let best: MeshPose | undefined;
  let least = reach + EPSILON;

  const consider = (polygon: number) => {
    const nearX = polygons.nearestX(polygon, x);
    const nearY = polygons.nearestY(polygon, y);
    const distance = Math.sqrt(
      (nearX - x) ** 2 + (nearY - y) ** 2 + (polygons.heightAt(polygon, nearX, nearY) - z) ** 2,
    );
    if (distance >= least) return;
    for (let sector = graph.sectorStarts[polygon]; sector < graph.sectorStarts[polygon + 1]; sector++) {
      if ((!Number.isNaN(yaw) && sector !== sectorFor(graph, polygon, yaw)) || accept?.(sector) === false) continue;
      best = { x: nearX, y: nearY, yaw, sector };
      least = distance;
      return;
    }
  };

  const cellAt = (metres: number, cells: number) => Math.min(Math.max(Math.floor(metres / cellSize), 0), cells);
  const west = cellAt(x - least, index.cellsX);
  const east = cellAt(x + least, index.cellsX);
  const south = cellAt(y - least, index.cellsY);
  const north = cellAt(y + least, index.cellsY);
  // With a long reach, trying every polygon is quicker than trying every cell.
  if ((east - west) * (north - south) > polygons.tiles.polygonCount) {
    for (let polygon = 0, count = polygons.readAll(); polygon < count; polygon++) consider(polygon);
    return best;
  }
  for (let row = south; row <= north; row++) {
    for (let cell = west; cell <= east; cell++) {
      const slot = index.slot(cell, row);
      for (let i = index.starts[slot]; i < index.starts[slot + 1]; i++) consider(index.polygons[i]);
    }
  }
  return best;
}
