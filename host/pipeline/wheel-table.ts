// What the kernels need to rest a rigid chassis on the ground, in each channel.
//
// A wheel stands somewhere among four cells, since the robot may be anywhere in its own. Those are its *contacts*, after a
// first one that lies well under the base. The chassis is the least-squares plane through its four wheels, so its height
// over a cell is a weighted sum of theirs, and each weight changes linearly from cell to cell.
import { CELL, WHEEL_WEIGHT_SHIFT } from '../../engine/layout.ts';
import { FULL_TURN } from '../base/angles.ts';
import { signedDistance } from '../base/polygon-distance.ts';
import { type Point2, rotate } from '../base/polygon.ts';
import { baseOf, type Robot, wheelsOf } from '../robot/robot.ts';
import type { MaskSettings } from './part-masks.ts';

/** A cell whose centre is this many cells inside the base is under it, wherever the robot is in its own cell. */
const WELL_INSIDE = Math.SQRT1_2;

/** The rows that `WHEEL_ROWS` counts. `cells` are those of the walk. */
export function wheelTable(robot: Robot, settings: MaskSettings, cells: { x: number; y: number }[]): Int32Array {
  const inCells = ([x, y]: Point2): Point2 => [x / settings.cellSize, y / settings.cellSize];
  const wheels = wheelsOf(robot).map(inCells);
  const [[back, right], , , [front, left]] = wheels;
  const perAhead = [-1, -1, 1, 1].map((side) => side / (2 * (front - back)));
  const perAside = [-1, 1, -1, 1].map((side) => side / (2 * (left - right)));
  const atPosition = perAhead.map((_, i) => 0.25 - (perAhead[i] * (back + front) + perAside[i] * (right + left)) / 2);
  const base = baseOf(robot);

  const rowsAt = (yaw: number) => {
    const outline = rotate(base.outline.map(inCells), yaw);
    const depthOf = ([x, y]: Point2) => base.padding / settings.cellSize - signedDistance(outline, [x, y]);
    const turned = rotate(wheels, yaw);
    const contacts = turned.map((wheel) => contactsOf(wheel, depthOf));
    const contactRows = contacts[0].flatMap((_, i) => [
      contacts.map((own) => cells.findIndex(({ x, y }) => x === own[i][0] && y === own[i][1])),
      ...[0, 1].map((axis) => contacts.map((own, wheel) => (turned[wheel][axis] - own[i][axis]) * CELL)),
    ]);
    const perCell = rotate(
      perAhead.map((ahead, i) => [ahead, perAside[i]]),
      yaw,
    );
    const weights = [atPosition, perCell.map(([x]) => x), perCell.map(([, y]) => y), perAhead, perAside];
    return [...contactRows, ...weights.map((row) => row.map((weight) => weight * 2 ** WHEEL_WEIGHT_SHIFT))].flat();
  };
  const rows = Array.from({ length: settings.period }, (_, channel) =>
    rowsAt((channel * FULL_TURN) / settings.channels),
  );
  return Int32Array.from(rows.flat(), Math.round);
}

/** `depthOf` tells how far a place is inside the base. */
function contactsOf([x, y]: Point2, depthOf: (place: Point2) => number): Point2[] {
  const [west, south] = [Math.floor(x), Math.floor(y)];
  const square = (first: number, side: number) =>
    Array.from({ length: side * side }, (_, i): Point2 => [
      west + first + (i % side),
      south + first + Math.floor(i / side),
    ]);
  const shortfallOf = (cell: Point2) => Math.max(WELL_INSIDE - depthOf(cell), 0);
  const distanceOf = (cell: Point2) => Math.hypot(cell[0] - x, cell[1] - y);
  const [inner] = square(-1, 4).sort((a, b) => shortfallOf(a) - shortfallOf(b) || distanceOf(a) - distanceOf(b));
  return [inner, ...square(0, 2)];
}
