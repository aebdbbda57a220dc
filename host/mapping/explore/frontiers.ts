// Finds where ground ends at the unknown. From each edge of the ground, a probe goes outward, column by column:
//
//         #                                                           ? ? ?
//    _____#        _____                 _____? ? ? ?       _____? ? |
//                       |_____                                        (points, but no ground yet)
//     a wall         a drop               a frontier        a frontier, which goes on up the step
import type { Point } from '../../base/pose.ts';
import { sizeOf } from '../../robot/footprint.ts';
import { baseOf, type Robot } from '../../robot/robot.ts';
import { BIN, BIN_COLUMNS, BIN_SHIFT, UNITS_A_METRE } from '../evidence/grid.ts';
import { WALL_FOOT } from '../survey/grounds.ts';
import type { BinSurvey } from '../survey/survey.ts';
import type { HeightMap } from './height-map.ts';

/** A place just beyond the ground, at the height where more of it would be. */
export interface Frontier extends Point {
  /** The last ground before it. */
  edge: Point;
  /** As a target has them. */
  area: number;
  width: number;
}

// prettier-ignore
const DIRECTIONS = [[1, 0], [0, 1], [-1, 0], [0, -1]];
/** In columns. A probe stays within the bins around its own. */
const MAX_DEPTH = BIN;
/** No more unknown columns than this before a wall are its foot, which the build fills in. */
const FOOT_COLUMNS = 2;
/** In metres. A hole also keeps the robot off about this much of the ground around it, which filling it wins back. */
const HOLE_MARGIN = 0.5;

/** Keeps each bin's frontiers for as long as it and the bins around it stay the same. */
export class FrontierFinder {
  readonly #heightMap: HeightMap;
  readonly #robot: Robot;
  readonly #found = new WeakMap<BinSurvey, { around: (BinSurvey | undefined)[]; frontiers: Frontier[] }>();

  constructor(heightMap: HeightMap, robot: Robot) {
    this.#heightMap = heightMap;
    this.#robot = robot;
  }

  /** In an order that does not depend on how the map came to be, so that a loaded map decides as a running one does. */
  find(): Frontier[] {
    return this.#heightMap.survey.all().flatMap((bin) => this.#findIn(bin));
  }

  #findIn(bin: BinSurvey): Frontier[] {
    const around = DIRECTIONS.map(([dx, dy]) => this.#heightMap.survey.get(bin.x + dx, bin.y + dy));
    const known = this.#found.get(bin);
    if (known?.around.every((other, i) => other === around[i])) return known.frontiers;
    const frontiers = frontiersIn(bin, this.#heightMap, this.#robot);
    this.#found.set(bin, { around, frontiers });
    return frontiers;
  }
}

/** In metres: the narrowest gap that the robot's base could pass. */
export function widthOf(robot: Robot): number {
  return Math.min(...sizeOf(robot.parts ? baseOf(robot) : robot.footprint));
}

/** Probes go out from every `spacing`th row and column. */
export function frontiersIn(bin: BinSurvey, heightMap: HeightMap, robot: Robot, spacing = 1): Frontier[] {
  const { starts, heights, flags } = bin;
  const behind = Math.floor(widthOf(robot) / heightMap.columnSize / 2);
  const rise = behind * heightMap.climb;
  const frontiers: Frontier[] = [];
  for (let ground = 0, column = 0; ground < starts[BIN_COLUMNS]; ground++) {
    while (starts[column + 1] <= ground) column++;
    if (flags[ground] & WALL_FOOT) continue;
    const x = bin.x * BIN + (column & (BIN - 1));
    const y = bin.y * BIN + (column >> BIN_SHIFT);
    const z = heights[ground] / UNITS_A_METRE;
    for (const direction of DIRECTIONS) {
      const dx = direction[0];
      const dy = direction[1];
      if (
        (dx ? y : x) % spacing ||
        heightMap.groundIn(x + dx, y + dy, z - heightMap.climb, z + heightMap.climb, bin) > -Infinity
      )
        continue;
      // Far off, most edges are those of strips on which the robot could not stand.
      if (heightMap.groundIn(x - behind * dx, y - behind * dy, z - rise, z + rise, bin) === -Infinity) continue;
      const frontier = probe(heightMap, robot, { x, y, z }, direction);
      // Ground that is assumed just behind a wall's face is no way on.
      let clear = 1;
      while (frontier && clear <= behind && !heightMap.isWall(x - clear * dx, y - clear * dy, z)) clear++;
      if (frontier && clear > behind) frontiers.push(frontier);
    }
  }
  return frontiers;
}

/** `from` is a column and the height of its ground. There is no frontier at a wall, a drop, or a gap that is stepped over. */
function probe(heightMap: HeightMap, robot: Robot, from: Point, [dx, dy]: number[]): Frontier | undefined {
  const { columnSize, climb, headroom } = heightMap;
  if (heightMap.isWall(from.x, from.y, from.z)) return undefined;
  const placeAt = (columns: number, z: number) => ({
    x: (from.x + columns * dx + 0.5) * columnSize,
    y: (from.y + columns * dy + 0.5) * columnSize,
    z,
  });
  const frontierOf = (depth: number, isShallow = false): Frontier => {
    const z = Math.max(from.z, heightMap.pointIn(from.x + dx, from.y + dy, from.z, from.z + climb));
    return { ...placeAt(1, z), edge: placeAt(0, from.z), area: depth * columnSize, width: isShallow ? 0 : columnSize };
  };

  // Ground that was measured well in under this one was seen from the side, and says nothing of what lies over it.
  const under = heightMap.groundIn(from.x - dx, from.y - dy, from.z - headroom, from.z - climb);
  const overhangs =
    under > -Infinity && heightMap.pointIn(from.x - dx, from.y - dy, under - climb, under + climb) > -Infinity;
  let level = from.z;
  for (let unknown = 0; unknown < MAX_DEPTH; unknown++) {
    const x = from.x + (unknown + 1) * dx;
    const y = from.y + (unknown + 1) * dy;
    const gap = unknown * columnSize;
    if (heightMap.isWall(x, y, level))
      return unknown > FOOT_COLUMNS ? frontierOf(gap, gap < widthOf(robot)) : undefined;
    const ground = heightMap.groundIn(x, y, level - (overhangs ? climb : headroom), level + climb);
    if (ground > -Infinity) {
      const isDrop = level - ground > climb + gap * Math.tan(robot.maxIncline);
      return isDrop || gap <= robot.maxGap ? undefined : frontierOf(gap + HOLE_MARGIN);
    }
    level = Math.max(level, heightMap.pointIn(x, y, level, level + climb));
  }
  return frontierOf(MAX_DEPTH * columnSize);
}
