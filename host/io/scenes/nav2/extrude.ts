// An occupancy grid as triangles: a floor under the free cells, and walls around them. The walls have no tops and the
// other cells no floor, so there is no ground on an obstacle or inside one.
import { forEachRectangle, forEachRun } from '../../../base/raster-runs.ts';
import { type Model, ModelBuilder } from '../model.ts';

export interface FreeGrid {
  width: number;
  height: number;
  /** 1 for each free cell, in rows from the bottom. */
  free: Uint8Array;
  /** The side of a cell, in metres. */
  resolution: number;
  /** The pose of the bottom left corner. */
  origin: { x: number; y: number; yaw: number };
}

/** Columns and rows of the grid, and a height in metres. */
type Corner = [column: number, row: number, z: number];

/** In metres: over the highest step that a robot may be given. */
const WALL_HEIGHT = 10.5;
/** In cells of the grid. */
const SQUARE_SIDES = [32, 8, 1];

export function extrude({ width, height, free, resolution, origin }: FreeGrid): Model {
  const model = new ModelBuilder();
  const cos = resolution * Math.cos(origin.yaw);
  const sin = resolution * Math.sin(origin.yaw);
  const addQuad = (...corners: Corner[]) => {
    const first = model.vertices;
    for (const [column, row, z] of corners)
      model.addVertex(origin.x + cos * column - sin * row, origin.y + sin * column + cos * row, z);
    model.addFan([first, first + 1, first + 2, first + 3]);
  };
  /** It faces to the right of the way from its start to its end. */
  const addWall = (x0: number, y0: number, x1: number, y1: number) =>
    addQuad([x0, y0, 0], [x1, y1, 0], [x1, y1, WALL_HEIGHT], [x0, y0, WALL_HEIGHT]);
  const freeAt = (column: number, row: number) =>
    column >= 0 && column < width && row >= 0 && row < height ? free[row * width + column] : 0;

  forEachFloorRectangle(width, height, free, (left, right, bottom, top) =>
    addQuad([left, bottom, 0], [right, bottom, 0], [right, top, 0], [left, top, 0]),
  );
  for (let row = 0; row <= height; row++) {
    const change = (column: number) => freeAt(column, row) - freeAt(column, row - 1);
    forEachRun(width, change, (start, end, side) =>
      side < 0 ? addWall(start, row, end, row) : addWall(end, row, start, row),
    );
  }
  for (let column = 0; column <= width; column++) {
    const change = (row: number) => freeAt(column, row) - freeAt(column - 1, row);
    forEachRun(height, change, (start, end, side) =>
      side > 0 ? addWall(column, start, column, end) : addWall(column, end, column, start),
    );
  }
  return model.finish();
}

/** Covers the free cells, in squares of each of `SQUARE_SIDES` in turn. Rows alone would make long slivers, which build slowly. */
function forEachFloorRectangle(
  width: number,
  height: number,
  free: Uint8Array,
  visit: (left: number, right: number, bottom: number, top: number) => void,
): void {
  const bare = free.slice();
  for (const side of SQUARE_SIDES) {
    const isBare = (column: number, row: number) => {
      if ((row + 1) * side > height) return 0;
      for (let y = row * side; y < (row + 1) * side; y++)
        for (let x = column * side; x < (column + 1) * side; x++) if (!bare[y * width + x]) return 0;
      return 1;
    };
    forEachRectangle(Math.floor(width / side), Math.floor(height / side), isBare, (left, right, bottom, top) => {
      visit(left * side, right * side, bottom * side, top * side);
      for (let y = bottom * side; y < top * side; y++) bare.fill(0, y * width + left * side, y * width + right * side);
    });
  }
}
