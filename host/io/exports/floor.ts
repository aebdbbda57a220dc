// A storey as a flat map. Polygons hold the robot's position; the floor is all that its footprint covers from there.
import { type Point2, rotate } from '../../base/polygon.ts';
import { type ArcYaws, countOf, firstOf, piecesOf } from '../../navmesh/arcs.ts';
import type { Graph } from '../../navmesh/graph.ts';
import { type Box, MAX_X, MAX_Y, MIN_X, MIN_Y } from '../../navmesh/polygons.ts';
import { centreOf } from '../../navmesh/storeys.ts';
import type { YawSets } from '../../navmesh/yaw-sets.ts';
import { circumradius, type Footprint, paddedParts } from '../../robot/footprint.ts';
import { extentBetween, type Raster, rasterOver } from './raster.ts';

export interface Floor extends Raster {
  /** For each pixel, one of the three below. */
  pixels: Uint8Array;
}

/** A pixel is floor only if all of it is. */
export const NO_FLOOR = 0;
export const CONFIRMED_FLOOR = 1;
export const ASSUMED_FLOOR = 2;

/** A free pixel is this many metres clear of the footprint's edge, so that a wall of no thickness still shows. */
const MARGIN = 1e-3;

/** The box that the robot's footprint stays in, with `margin` metres around it. */
export function boxAround({ polygons: { boxes }, robot }: Graph, polygons: number[], margin: number): Box {
  const reach = circumradius(robot.footprint) + margin;
  const lowest = (side: number) => polygons.reduce((low, each) => Math.min(low, boxes[4 * each + side]), Infinity);
  const highest = (side: number) => polygons.reduce((high, each) => Math.max(high, boxes[4 * each + side]), -Infinity);
  return [lowest(MIN_X) - reach, lowest(MIN_Y) - reach, highest(MAX_X) + reach, highest(MAX_Y) + reach];
}

/** Where ground lies over ground, the one nearer to `level` is taken. A step that is too high becomes a wall. */
export function floorOf(graph: Graph, polygons: number[], level: number, resolution: number): Floor {
  const raster = rasterOver(boxAround(graph, polygons, 2 * resolution), resolution);
  const { width, height } = raster;
  // A flat map cannot tell a robot to crouch.
  const { sets, attributes, confirmed } = graph.polygons;
  const heights = floorHeights(graph, attributes?.uprightSets ?? sets, polygons, level, raster);
  const confirmedHeights = confirmed ? floorHeights(graph, confirmed.uprightSets, polygons, level, raster) : heights;

  const neighbours = [-width - 1, -width, 1 - width, -1, 1, width - 1, width, width + 1];
  const rise = Math.max(graph.robot.maxStep, 2 * resolution * Math.tan(graph.robot.maxSlope));
  const pixels = new Uint8Array(width * height);
  heights.forEach((z, pixel) => {
    if (Number.isNaN(z) || neighbours.some((step) => z - heights[pixel + step] > rise)) return;
    pixels[pixel] = Math.abs(z - confirmedHeights[pixel]) <= rise ? CONFIRMED_FLOOR : ASSUMED_FLOOR;
  });
  return { ...raster, pixels };
}

/** Each pixel's height above `level`, from the nearest polygon whose footprints in `sets` cover it, or NaN if none do. */
function floorHeights(graph: Graph, sets: YawSets, polygons: number[], level: number, raster: Raster): Float32Array {
  const { width, height, resolution } = raster;
  const heights = new Float32Array(width * height).fill(NaN);
  const distances = new Float32Array(width * height);
  const shapesAt = turnedFootprints(graph.robot.footprint, graph.arcYaws);
  const offLevel = new Map(polygons.map((polygon) => [polygon, Math.abs(centreOf(graph, polygon)[2] - level)]));

  for (const polygon of polygons.toSorted((a, b) => offLevel.get(a)! - offLevel.get(b)!)) {
    const box = graph.polygons.box(polygon);
    // The ends of each arc, and the edges of the channels in it.
    const edges = sets
      .arcsOf(polygon)
      .flatMap((arc) => [...piecesOf(arc, graph.arcYaws.total).map(firstOf), firstOf(arc) + countOf(arc)]);
    const local = rasterOver(boxAround(graph, [polygon], 0), resolution);
    const first = Math.round((local.south - raster.south) / resolution) * width;
    const left = Math.round((local.west - raster.west) / resolution);
    sweep(local, box, edges.flatMap(shapesAt)).forEach((isCovered, i) => {
      if (!isCovered) return;
      const column = i % local.width;
      const row = Math.floor(i / local.width);
      const x = local.west + (column + 0.5) * resolution;
      const y = local.south + (row + 0.5) * resolution;
      const distance = Math.max(box[0] - x, x - box[2], 0) ** 2 + Math.max(box[1] - y, y - box[3], 0) ** 2;
      const z = graph.polygons.heightAt(polygon, x, y) - level;
      const pixel = first + row * width + left + column;
      const isNearer = distance < distances[pixel] && Math.abs(z - heights[pixel]) < graph.robot.height;
      if (isNearer || Number.isNaN(heights[pixel])) {
        heights[pixel] = z;
        distances[pixel] = distance;
      }
    });
  }
  return heights;
}

/** Marks the pixels that lie wholly in what one of the convex shapes covers as its origin moves over a box. */
function sweep({ west, south, resolution, width, height }: Raster, box: Box, shapes: Point2[][]): Uint8Array {
  const covered = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    const bottom = south + row * resolution - MARGIN;
    const top = south + (row + 1) * resolution + MARGIN;
    for (const shape of shapes) {
      const below = extentBetween(shape, bottom - box[3], bottom - box[1]);
      const above = extentBetween(shape, top - box[3], top - box[1]);
      const from = Math.ceil((box[0] + Math.max(below[0], above[0]) + MARGIN - west) / resolution);
      const to = Math.floor((box[2] + Math.min(below[1], above[1]) - MARGIN - west) / resolution);
      if (from < to) covered.fill(1, row * width + from, row * width + to);
    }
  }
  return covered;
}

/** The footprint's convex parts, turned to the yaw at which a subchannel begins. */
function turnedFootprints(footprint: Footprint, arcYaws: ArcYaws): (subchannel: number) => Point2[][] {
  const parts = paddedParts(footprint);
  const turned = Array<Point2[][] | undefined>(arcYaws.total);
  return (subchannel) => {
    const edge = subchannel % arcYaws.total;
    return (turned[edge] ??= parts.map((part) => rotate(part, arcYaws.edgeOf(edge))));
  };
}
