// What the kernels need to rest a rigid chassis on the ground, in each channel.
//
// The robot may be anywhere in its cell and its channel, so a wheel stands on one of several cells. Those are its *contacts*,
// after a first one that lies well under the base. The chassis is the least-squares plane through its four wheels, so its height
// over a cell is a weighted sum of theirs, and each weight changes linearly from cell to cell.
import { CELL, WHEEL_WEIGHT_SHIFT } from '../../engine/layout.ts';
import { FULL_TURN } from '../base/angles.ts';
import { signedDistance } from '../base/polygon-distance.ts';
import { type Point2, rotate } from '../base/polygon.ts';
import { baseOf, type Robot, wheelsOf } from '../robot/robot.ts';
import type { MaskSettings } from './part-masks.ts';
import type { Cell } from './tilt-weights.ts';

/** A cell whose centre is this many cells inside the base is under it, wherever the robot is in its own cell. */
const WELL_INSIDE = Math.SQRT1_2;
/** For each cell of a wheel's arc. */
const ARC_SAMPLES = 8;

/** engine/layout.ts has the rows. `cells` are those of the walk. */
export function wheelTable(
  robot: Robot,
  settings: MaskSettings,
  cells: Cell[],
): { wheels: Int32Array; contacts: number } {
  const inCells = ([x, y]: Point2): Point2 => [x / settings.cellSize, y / settings.cellSize];
  const wheels = wheelsOf(robot).map(inCells);
  const [[back, right], , , [front, left]] = wheels;
  const perAhead = [-1, -1, 1, 1].map((side) => side / (2 * (front - back)));
  const perAside = [-1, 1, -1, 1].map((side) => side / (2 * (left - right)));
  const atPosition = perAhead.map((_, i) => 0.25 - (perAhead[i] * (back + front) + perAside[i] * (right + left)) / 2);
  const base = baseOf(robot);

  const width = FULL_TURN / settings.channels;
  const yaws = Array.from({ length: settings.period }, (_, channel) => channel * width);
  const contactsByYaw = yaws.map((yaw) => {
    const outline = rotate(base.outline.map(inCells), yaw);
    const depthOf = (place: Point2) => base.padding / settings.cellSize - signedDistance(outline, place);
    return rotate(wheels, yaw).map((wheel) => [innerContact(wheel, depthOf), ...cellsAlong(wheel, width)]);
  });
  const contacts = Math.max(...contactsByYaw.flat().map(({ length }) => length));
  const stepOf = new Map(cells.map(({ x, y }, step) => [`${x},${y}`, step]));

  const rowsAt = (yaw: number, channel: number) => {
    const turned = rotate(wheels, yaw);
    const perCell = rotate(
      perAhead.map((ahead, i) => [ahead, perAside[i]]),
      yaw,
    );
    const weights = [atPosition, perCell.map(([x]) => x), perCell.map(([, y]) => y), perAhead, perAside];
    const contactRows = Array.from({ length: contacts }, (_, i) => {
      // A wheel that has fewer repeats its last.
      const own = contactsByYaw[channel].map((all) => all[Math.min(i, all.length - 1)]);
      const toWheels = [0, 1].flatMap((axis) => own.map((cell, wheel) => (turned[wheel][axis] - cell[axis]) * CELL));
      return [...own.map((cell) => stepOf.get(`${cell}`)!), ...toWheels];
    });
    return [...weights.flat().map((weight) => weight * 2 ** WHEEL_WEIGHT_SHIFT), ...contactRows.flat()];
  };
  return { wheels: Int32Array.from(yaws.flatMap(rowsAt), Math.round), contacts };
}

/** The four cells around a wheel, wherever it is as the robot turns through a channel. */
function cellsAlong(wheel: Point2, width: number): Point2[] {
  const pieces = Math.ceil(ARC_SAMPLES * width * Math.hypot(...wheel)) + 1;
  const arc = Array.from({ length: pieces + 1 }, (_, i) => rotate([wheel], width * (i / pieces - 0.5))[0]);
  return [...new Map(arc.flatMap((place) => squareAround(place, 2)).map((cell) => [`${cell}`, cell])).values()];
}

/** `depthOf` tells how far a place is inside the base. */
function innerContact(wheel: Point2, depthOf: (place: Point2) => number): Point2 {
  const shortfallOf = (cell: Point2) => Math.max(WELL_INSIDE - depthOf(cell), 0);
  const distanceOf = ([x, y]: Point2) => Math.hypot(x - wheel[0], y - wheel[1]);
  const inward = squareAround(wheel, 4).filter((cell) => Math.hypot(...cell) < Math.hypot(...wheel) + Math.SQRT2);
  return inward.sort((a, b) => shortfallOf(a) - shortfallOf(b) || distanceOf(a) - distanceOf(b))[0];
}

function squareAround([x, y]: Point2, side: number): Point2[] {
  const [west, south] = [x, y].map((value) => Math.floor(value) + 1 - side / 2);
  return Array.from({ length: side * side }, (_, i) => [west + (i % side), south + Math.floor(i / side)]);
}
