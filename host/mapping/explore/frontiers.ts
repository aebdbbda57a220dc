// Finds where ground ends at the unknown. From each edge of the ground, a probe goes outward, column by column:
//
//         #                                                           ? ? ?
//    _____#        _____                 _____? ? ? ?       _____? ? |
//                       |_____                                        (points, but no ground yet)
//     a wall         a drop               a frontier        a frontier, which goes on up the step
import type { Point } from '../../base/pose.ts';
import { circumradius, sizeOf } from '../../robot/footprint.ts';
import type { Robot } from '../../robot/robot.ts';
import { BIN, BIN_COLUMNS, BIN_SHIFT, UNITS_A_METRE } from '../evidence/grid.ts';
import type { BinSurvey } from '../survey/survey.ts';
import { PointIndex } from './point-index.ts';
import type { Terrain } from './terrain.ts';

/** A place just beyond the ground, at the height where more of it would be. */
export interface Frontier extends Point {
  /** The last ground before it. */
  edge: Point;
  /** The square metres that may be gained there. */
  area: number;
  /** Whether a wall lies so close behind it that the robot would not fit in between. */
  isShallow: boolean;
}

// prettier-ignore
const DIRECTIONS = [[1, 0], [0, 1], [-1, 0], [0, -1]];
/** In columns. A probe stays within the bins around its own. */
const MAX_DEPTH = BIN;
/** No more unknown columns than this before a wall are its foot, which the build fills in. */
const WALL_FOOT = 2;
/** In metres. A hole also keeps the robot off about this much of the ground around it, which filling it wins back. */
const HOLE_MARGIN = 0.5;
/** In metres. Beyond the footprint's radius, the mesh may end this far short of a ragged edge of the ground. */
const MESH_SETBACK = 0.6;

/** Keeps each bin's frontiers for as long as it and the bins around it stay the same. */
export class FrontierFinder {
  readonly #terrain: Terrain;
  readonly #robot: Robot;
  readonly #found = new WeakMap<BinSurvey, { around: (BinSurvey | undefined)[]; frontiers: Frontier[] }>();

  constructor(terrain: Terrain, robot: Robot) {
    this.#terrain = terrain;
    this.#robot = robot;
  }

  /** In an order that does not depend on how the map came to be, so that a loaded map decides as a running one does. */
  find(): Frontier[] {
    const terrain = this.#terrain;
    return terrain.survey.all().flatMap((bin) => {
      const around = DIRECTIONS.map(([dx, dy]) => terrain.survey.get(bin.x + dx, bin.y + dy));
      const known = this.#found.get(bin);
      if (known?.around.every((other, i) => other === around[i])) return known.frontiers;
      const frontiers = frontiersOf(bin, terrain, this.#robot);
      this.#found.set(bin, { around, frontiers });
      return frontiers;
    });
  }
}

/** The frontiers that ground leads to from one of the places. Others lie on tables, or behind railings. */
export function frontiersBeside(places: Point[], frontiers: Frontier[], terrain: Terrain, robot: Robot): Frontier[] {
  const index = new PointIndex(places);
  const reach = circumradius(robot.footprint) + MESH_SETBACK;
  return frontiers.filter(({ edge }) =>
    index.near(edge, reach).some((place) => Math.abs(place.z - edge.z) < reach && terrain.isJoined(place, edge)),
  );
}

/** In metres: the narrowest gap that the robot could pass. */
export function widthOf({ footprint }: Robot): number {
  return Math.min(...sizeOf(footprint));
}

function frontiersOf(bin: BinSurvey, terrain: Terrain, robot: Robot): Frontier[] {
  const { starts, heights } = bin;
  const frontiers: Frontier[] = [];
  for (let ground = 0, column = 0; ground < starts[BIN_COLUMNS]; ground++) {
    while (starts[column + 1] <= ground) column++;
    const x = bin.x * BIN + (column & (BIN - 1));
    const y = bin.y * BIN + (column >> BIN_SHIFT);
    const z = heights[ground] / UNITS_A_METRE;
    for (const [dx, dy] of DIRECTIONS) {
      const goesOn = terrain.groundIn(x + dx, y + dy, z - terrain.climb, z + terrain.climb) > -Infinity;
      const frontier = goesOn ? undefined : probe(terrain, robot, { x, y, z }, [dx, dy]);
      if (frontier) frontiers.push(frontier);
    }
  }
  return frontiers;
}

/** `from` is a column and the height of its ground. There is no frontier at a wall, a drop, or a gap that is stepped over. */
function probe(terrain: Terrain, robot: Robot, from: Point, [dx, dy]: number[]): Frontier | undefined {
  const { columnSize, climb, headroom } = terrain;
  if (terrain.isWall(from.x, from.y, from.z)) return undefined;
  const placeAt = (columns: number, z: number) => ({
    x: (from.x + columns * dx + 0.5) * columnSize,
    y: (from.y + columns * dy + 0.5) * columnSize,
    z,
  });
  const frontierOf = (depth: number, isShallow = false): Frontier => {
    const z = Math.max(from.z, terrain.pointIn(from.x + dx, from.y + dy, from.z, from.z + climb));
    return { ...placeAt(1, z), edge: placeAt(0, from.z), area: depth * columnSize, isShallow };
  };

  // Ground that goes on under this one was seen from the side, and says nothing of what lies over it.
  const overhangs = terrain.groundIn(from.x, from.y, from.z - headroom, from.z - climb) > -Infinity;
  let level = from.z;
  for (let unknown = 0; unknown < MAX_DEPTH; unknown++) {
    const x = from.x + (unknown + 1) * dx;
    const y = from.y + (unknown + 1) * dy;
    const gap = unknown * columnSize;
    if (terrain.isWall(x, y, level)) return unknown > WALL_FOOT ? frontierOf(gap, gap < widthOf(robot)) : undefined;
    const ground = terrain.groundIn(x, y, level - (overhangs ? climb : headroom), level + climb);
    if (ground > -Infinity) {
      const isDrop = level - ground > climb + gap * Math.tan(robot.maxIncline);
      return isDrop || gap <= robot.maxGap ? undefined : frontierOf(gap + HOLE_MARGIN);
    }
    level = Math.max(level, terrain.pointIn(x, y, level, level + climb));
  }
  return frontierOf(MAX_DEPTH * columnSize);
}
