// A storey seen from above, as layers of convex shapes that SVG and PNG then paint alike.
import { FULL_TURN } from '../navmesh/channels.ts';
import { type Colouring, painter, PATH } from '../navmesh/colours.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { Box } from '../navmesh/polygons.ts';
import { polygonsIn, type Storey } from '../navmesh/storeys.ts';
import { resample } from '../plan/path.ts';
import type { Pose } from '../pose.ts';
import { circumradius, paddedParts, type Point2, rotate } from '../robot/footprint.ts';
import { boxAround, type Floor, floorOf } from './floor.ts';
import { type Raster, rasterOver } from './raster.ts';

export interface Layer {
  colour: number;
  opacity: number;
  /** Convex and counter-clockwise. Where two overlap, the layer is no darker. */
  shapes: (readonly Point2[])[];
}

export interface Drawing extends Raster {
  layers: Layer[];
  /** The metres between grid lines. */
  grid: number;
}

export interface DrawingOptions {
  colouring: Colouring;
  path?: Pose[];
  /** Metres in a pixel. */
  resolution?: number;
}

const [PAPER, FLOOR, INK] = [0x39424e, 0xf4f6f8, 0x8793a1];
/** The default for the longer side, and the most pixels. */
const SIDE = 1400;
const MAX_PIXELS = 3.2e7;

export function draw(graph: Graph, storey: Storey, { colouring, path = [], resolution }: DrawingOptions): Drawing {
  const polygons = polygonsIn(graph, storey);
  // All storeys have one frame, so that their pictures can be laid over each other.
  const box = boxAround(graph, polygonsIn(graph), 0.5);
  const side = Math.max(box[2] - box[0], box[3] - box[1]);
  const raster = rasterOver(box, resolution ?? side / SIDE, MAX_PIXELS);
  const grid = 10 ** Math.max(Math.ceil(Math.log10(side / 60)), 0);

  const paint = painter(graph, colouring);
  const ground = new Map<number, Layer>();
  for (const polygon of polygons) {
    const colour = paint(polygon);
    if (!ground.has(colour)) ground.set(colour, { colour, opacity: 1, shapes: [] });
    ground.get(colour)!.shapes.push(cornersOf(graph.polygons.box(polygon)));
  }
  const floor = floorOf(graph, polygons, storey.level, Math.max(graph.settings.cellSize / 4, raster.resolution));
  const layers = [
    { colour: PAPER, opacity: 1, shapes: [cornersOf([box[0] - side, box[1] - side, box[2] + side, box[3] + side])] },
    { colour: FLOOR, opacity: 1, shapes: stripsOf(floor) },
    ...ground.values(),
    { colour: INK, opacity: 0.35, shapes: gridOver(box, graph.polygons.origin, grid, raster.resolution) },
    ...pathLayers(graph, storey, path, raster.resolution),
  ];
  return { ...raster, layers, grid };
}

function cornersOf([west, south, east, north]: Box): Point2[] {
  // prettier-ignore
  return [[west, south], [east, south], [east, north], [west, north]];
}

function stripsOf({ west, south, resolution, width, height, isFree }: Floor): Point2[][] {
  const strips: Point2[][] = [];
  for (let row = 0; row < height; row++) {
    const pixels = isFree.subarray(row * width, (row + 1) * width);
    const y = south + row * resolution;
    // The last pixel of a row is never free.
    for (let from = pixels.indexOf(1), to; from >= 0; from = pixels.indexOf(1, to)) {
      to = pixels.indexOf(0, from);
      strips.push(cornersOf([west + from * resolution, y, west + to * resolution, y + resolution]));
    }
  }
  return strips;
}

/** Lines at the world's own multiples of `spacing`. */
function gridOver(box: Box, origin: number[], spacing: number, width: number): Point2[][] {
  return [0, 1].flatMap((axis) => {
    const first = Math.ceil((origin[axis] + box[axis]) / spacing) * spacing - origin[axis];
    return Array.from({ length: Math.ceil((box[axis + 2] - first) / spacing) }, (_, i) => {
      const at = first + i * spacing;
      return cornersOf(box.with(axis, at - width / 2).with(axis + 2, at + width / 2) as Box);
    });
  });
}

/** The line, which is faint on other storeys, and the footprint now and then with an arrowhead for its heading. */
function pathLayers({ polygons, robot }: Graph, { bottom, top }: Storey, path: Pose[], pixel: number): Layer[] {
  const size = circumradius(robot.footprint);
  const [originX, originY] = polygons.origin;
  const poses = resample(
    path.map(({ x, y, z, yaw }) => ({ x: x - originX, y: y - originY, z, yaw, time: 0 })),
    size / 2,
  );
  const isHere = ({ z }: Pose) => z >= bottom && z < top;
  const line = (isWanted: (pose: Pose) => boolean) =>
    poses.flatMap((to, i) => (i && isWanted(to) ? [stroke(poses[i - 1], to, 2 * pixel)] : []));

  const stops = poses.slice(0, 1);
  for (const pose of poses)
    if (Math.hypot(pose.x - stops.at(-1)!.x, pose.y - stops.at(-1)!.y) > 2.5 * size) stops.push(pose);
  const placed = (shapes: (readonly Point2[])[]) =>
    [...stops, ...poses.slice(-1)]
      .filter(isHere)
      .flatMap(({ x, y, yaw }) => shapes.map((shape) => rotate(shape, yaw).map(([u, v]): Point2 => [x + u, y + v])));
  // prettier-ignore
  const arrow: Point2[] = [[0.35 * size, 0], [-0.1 * size, 0.2 * size], [-0.1 * size, -0.2 * size]];
  return [
    { colour: PATH, opacity: 0.3, shapes: [...line((pose) => !isHere(pose)), ...placed(paddedParts(robot.footprint))] },
    { colour: PATH, opacity: 1, shapes: [...line(isHere), ...placed([arrow])] },
  ];
}

/** A line with rounded ends. */
function stroke(from: Pose, to: Pose, radius: number): Point2[] {
  const bearing = Math.atan2(to.y - from.y, to.x - from.x);
  return [to, from].flatMap(({ x, y }, end) =>
    [-2, -1, 0, 1, 2].map((step): Point2 => {
      const angle = bearing + ((4 * end + step) * FULL_TURN) / 8;
      return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
    }),
  );
}
