// A storey as a flat map. Polygons hold the robot's position; the floor is all that its footprint covers from there.
import { FULL_TURN } from '../navmesh/channels.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { Box } from '../navmesh/polygons.ts';
import { centreOf } from '../navmesh/storeys.ts';
import { circumradius, type Footprint, paddedParts, type Point2, rotate } from '../robot/footprint.ts';
import { extentBetween, type Raster, rasterOver } from './raster.ts';

export interface Floor extends Raster {
  /** 1 for each pixel that is wholly floor. */
  isFree: Uint8Array;
}

/** A free pixel is this many metres clear of the footprint's edge, so that a wall of no thickness still shows. */
const MARGIN = 1e-3;

/** The box that the robot's footprint stays in, with `margin` metres around it. */
export function boxAround({ polygons: { boxes }, robot }: Graph, polygons: number[], margin: number): Box {
  const reach = circumradius(robot.footprint) + margin;
  return [0, 1, 2, 3].map((side) => {
    const sign = side < 2 ? -1 : 1;
    return sign * (polygons.reduce((most, each) => Math.max(most, sign * boxes[4 * each + side]), -Infinity) + reach);
  }) as Box;
}

/** Where one ground lies over another, that nearer to `level` is taken. A step that is too high becomes a wall. */
export function floorOf(graph: Graph, polygons: number[], level: number, resolution: number): Floor {
  const raster = rasterOver(boxAround(graph, polygons, 2 * resolution), resolution);
  const { width, height } = raster;
  // Each pixel takes its height, from `level`, from the nearest polygon that covers it.
  const heights = new Float32Array(width * height).fill(NaN);
  const distances = new Float32Array(width * height);
  const shapesAt = shapeMaker(graph.robot.footprint, graph.settings.channels);
  const offLevel = new Map(polygons.map((polygon) => [polygon, Math.abs(centreOf(graph, polygon)[2] - level)]));

  for (const polygon of polygons.toSorted((a, b) => offLevel.get(a)! - offLevel.get(b)!)) {
    const box = graph.polygons.box(polygon);
    const edges = graph.polygons.sets[polygon].runs.flatMap(({ first, count }) =>
      Array.from({ length: count + 1 }, (_, i) => first + i),
    );
    const local = rasterOver(boxAround(graph, [polygon], 0), resolution);
    const first = Math.round((local.south - raster.south) / resolution) * width;
    const left = Math.round((local.west - raster.west) / resolution);
    sweep(local, box, edges.flatMap(shapesAt)).forEach((isCovered, i) => {
      if (!isCovered) return;
      const [column, row] = [i % local.width, Math.floor(i / local.width)];
      const [x, y] = [local.west + (column + 0.5) * resolution, local.south + (row + 0.5) * resolution];
      const distance = Math.max(box[0] - x, x - box[2], 0) ** 2 + Math.max(box[1] - y, y - box[3], 0) ** 2;
      const z = graph.polygons.heightAt(polygon, x, y) - level;
      const pixel = first + row * width + left + column;
      const isNearer = distance < distances[pixel] && Math.abs(z - heights[pixel]) < graph.robot.height;
      if (isNearer || Number.isNaN(heights[pixel])) [heights[pixel], distances[pixel]] = [z, distance];
    });
  }

  const around = [-width - 1, -width, 1 - width, -1, 1, width - 1, width, width + 1];
  const rise = Math.max(graph.robot.maxStep, 2 * resolution * Math.tan(graph.robot.maxSlope));
  const isFree = new Uint8Array(width * height);
  heights.forEach((z, pixel) => {
    if (!Number.isNaN(z) && !around.some((step) => z - heights[pixel + step] > rise)) isFree[pixel] = 1;
  });
  return { ...raster, isFree };
}

/** Marks the pixels that lie wholly in what one of the convex shapes covers as its origin moves over a box. */
function sweep({ west, south, resolution, width, height }: Raster, box: Box, shapes: Point2[][]): Uint8Array {
  const covered = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    const [bottom, top] = [south + row * resolution - MARGIN, south + (row + 1) * resolution + MARGIN];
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

/** The footprint's convex parts, turned to the yaw at which a channel begins. */
function shapeMaker(footprint: Footprint, channels: number): (channel: number) => Point2[][] {
  const parts = paddedParts(footprint);
  const turned = Array.from({ length: channels }, (_, channel) =>
    parts.map((part) => rotate(part, ((channel - 0.5) * FULL_TURN) / channels)),
  );
  return (channel) => turned[channel % channels];
}
