// A storey seen from above, as layers of convex shapes that SVG and PNG then paint alike.
import { FULL_TURN } from '../../base/angles.ts';
import { type Point2, rotate } from '../../base/polygon.ts';
import type { Pose } from '../../base/pose.ts';
import { type Colouring, painter, PATH } from '../../navmesh/colours.ts';
import type { Graph } from '../../navmesh/graph.ts';
import type { Box } from '../../navmesh/polygons.ts';
import { polygonsIn, type Storey } from '../../navmesh/storeys.ts';
import { arrowhead, spacedPoses } from '../../plan/markers.ts';
import { resample } from '../../plan/path.ts';
import { circumradius, paddedParts } from '../../robot/footprint.ts';
import { bodyParts } from '../../robot/robot.ts';
import { ASSUMED_FLOOR, boxAround, CONFIRMED_FLOOR, type Floor, floorOf } from './floor.ts';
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

const BACKGROUND = 0x39424e;
const FLOORS = [
  { kind: CONFIRMED_FLOOR, colour: 0xf4f6f8 },
  { kind: ASSUMED_FLOOR, colour: 0xb9bcc2 },
];
const GRID_LINES = 0x8793a1;
/** The pixels along a picture's longer side, unless a resolution is given. */
const DEFAULT_SIDE = 1400;
const MAX_PIXELS = 3.2e7;

export function draw(graph: Graph, storey: Storey, { colouring, path = [], resolution }: DrawingOptions): Drawing {
  const polygons = polygonsIn(graph, storey);
  // All storeys have one frame, so that their pictures can be laid over each other.
  const box = boxAround(graph, polygonsIn(graph), 0.5);
  const side = Math.max(box[2] - box[0], box[3] - box[1]);
  const raster = rasterOver(box, resolution ?? side / DEFAULT_SIDE, MAX_PIXELS);
  // A power of ten, from 1 m up, that makes at most 60 lines.
  const grid = 10 ** Math.max(Math.ceil(Math.log10(side / 60)), 0);

  const floor = floorOf(graph, polygons, storey.level, Math.max(graph.settings.cellSize / 4, raster.resolution));
  const layers = [
    {
      colour: BACKGROUND,
      opacity: 1,
      shapes: [cornersOf([box[0] - side, box[1] - side, box[2] + side, box[3] + side])],
    },
    ...FLOORS.map(({ kind, colour }) => ({ colour, opacity: 1, shapes: stripsOf(floor, kind) })),
    ...polygonLayers(graph, polygons, colouring),
    { colour: GRID_LINES, opacity: 0.35, shapes: gridOver(box, graph.polygons.origin, grid, raster.resolution) },
    ...pathLayers(graph, storey, path, raster.resolution),
  ];
  return { ...raster, layers, grid };
}

/** One layer for each colour. */
function polygonLayers(graph: Graph, polygons: number[], colouring: Colouring): Layer[] {
  const paint = painter(graph, colouring);
  const layers = new Map<number, Layer>();
  for (const polygon of polygons) {
    const colour = paint(polygon);
    if (!layers.has(colour)) layers.set(colour, { colour, opacity: 1, shapes: [] });
    layers.get(colour)!.shapes.push(cornersOf(graph.polygons.box(polygon)));
  }
  return [...layers.values()];
}

function cornersOf([west, south, east, north]: Box): Point2[] {
  // prettier-ignore
  return [[west, south], [east, south], [east, north], [west, north]];
}

/** One kind of floor as rectangles, one for each stretch of it in a row. */
function stripsOf({ west, south, resolution, width, height, pixels }: Floor, kind: number): Point2[][] {
  const strips: Point2[][] = [];
  for (let row = 0; row < height; row++) {
    const isOfKind = pixels.subarray(row * width, (row + 1) * width).map((pixel) => Number(pixel === kind));
    const y = south + row * resolution;
    // The last pixel of a row is never floor.
    let from = isOfKind.indexOf(1);
    while (from >= 0) {
      const to = isOfKind.indexOf(0, from);
      strips.push(cornersOf([west + from * resolution, y, west + to * resolution, y + resolution]));
      from = isOfKind.indexOf(1, to);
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

  const stops = spacedPoses(poses, (metres) => metres > 2.5 * size);
  const placed = (shapes: (readonly Point2[])[]) =>
    [...stops, ...poses.slice(-1)]
      .filter(isHere)
      .flatMap(({ x, y, yaw }) => shapes.map((shape) => rotate(shape, yaw).map(([u, v]): Point2 => [x + u, y + v])));
  const body = bodyParts(robot).flatMap(({ footprint }) => paddedParts(footprint));
  const arrow = arrowhead(size, { front: 0.35, back: -0.1, halfWidth: 0.2 });
  return [
    { colour: PATH, opacity: 0.3, shapes: [...line((pose) => !isHere(pose)), ...placed(body)] },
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
