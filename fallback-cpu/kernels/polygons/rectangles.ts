// Covers a layer with rectangles, each of which has one key and lies in one plane.
//
// The grid is scanned row by row from the south-west. The first square that is not yet covered becomes the corner of
// the largest rectangle of its key. That rectangle shrinks until a plane fits the ground under it, and is then
// written out and erased from the grid. Whole cells are covered first, and patches after them.
//
//     keys              rectangles, in order
//     a a b b b         3 3 4 4 2
//     a a a a b         1 1 1 1 2
//     a a a a b         1 1 1 1 2
import { EAST, HEIGHT_TOLERANCE, NO_SPAN, NORTH, SUBCELLS_ACROSS } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { Words } from '../common/words';
import { Grid, Layer } from './layer';
import { Records } from './records';

@unmanaged
@final
export class RectangleCover {
  layer: Layer;
  grid: Grid;
  /** The steepest slope, in units a cell. */
  maxRise: i32;
  /** The current rectangle, in squares. `east` and `north` are just outside it. */
  west: i32;
  south: i32;
  east: i32;
  north: i32;
  /** Its heights in units: `height + slopeX · x + slopeY · y`, with x and y in cells from the layer's corner. */
  height: f64;
  slopeX: f64;
  slopeY: f64;

  static make(arena: Arena, layer: Layer, maxRise: i32): RectangleCover {
    const cover = arena.make<RectangleCover>();
    cover.layer = layer;
    cover.maxRise = maxRise;
    return cover;
  }

  /** Appends the polygons of one of the layer's grids to a slab's records, and leaves the grid empty. */
  cover(grid: Grid, records: Records): void {
    this.grid = grid;
    for (let word = 0; !grid.isEmpty && 32 * word < grid.side * grid.side; word++) {
      while (grid.open[word]) {
        const corner = 32 * word + ctz(grid.open[word]);
        this.growFrom(corner);
        while (!this.fitPlane()) this.shrink();
        this.erase();
        this.writeShape(records);
        records.addKey(this.layer, grid.keyOf(corner));
        if (grid.keyWords > this.layer.cells.keyWords) records.addSubchannels(this.layer, grid.keyOf(corner));
      }
    }
    grid.isEmpty = true;
  }

  /** Finds the largest rectangle of one key that has its south-west corner at a square, and no step inside it. */
  private growFrom(corner: i32): void {
    const grid = this.grid;
    const side = grid.side;
    const key = grid.keyOf(corner);
    const south = corner / side;
    const west = corner - south * side;
    this.west = this.east = west;
    this.south = this.north = south;
    // No row can reach further east than the row before it.
    let width = side - west;
    for (let y = south, area = 0; y < side && width; y++) {
      width = grid.runOf(y * side + west, key, width);
      if (width && !this.layer.isLevel) width = this.widthWithoutStep(y, width);
      if (width * (y + 1 - south) <= area) continue;
      area = width * (y + 1 - south);
      this.east = west + width;
      this.north = y + 1;
    }
  }

  /** How many of some squares of a row come before the first that is a step from the one to its west or south. */
  private widthWithoutStep(y: i32, width: i32): i32 {
    const shift = this.grid.cellShift;
    const side = this.layer.cells.side;
    const row = this.layer.heights.from((y >> shift) * side);
    const entersCell = y > this.south && y >> shift !== (y - 1) >> shift;
    const before = entersCell ? row.from(-side) : row;
    const most = this.maxRise + HEIGHT_TOLERANCE;
    const first = this.west >> shift;
    for (let x = first, last = (this.west + width - 1) >> shift; x <= last; x++) {
      const rise = max(abs(row[x] - before[x]), abs(row[x] - row[max(x - 1, first)]));
      if (rise > most) return max((x << shift) - this.west, 0);
    }
    return width;
  }

  /** Shortens the longer side by one square. */
  private shrink(): void {
    if (this.east - this.west > this.north - this.south) this.east--;
    else this.north--;
  }

  /** Fits the plane to the cells under the rectangle by least squares. Returns whether they are all close to it. */
  private fitPlane(): bool {
    const shift = this.grid.cellShift;
    const side = this.layer.cells.side;
    const firstX = this.west >> shift;
    const firstY = this.south >> shift;
    const width = ((this.east - 1) >> shift) - firstX + 1;
    const depth = ((this.north - 1) >> shift) - firstY + 1;
    const corner = firstY * side + firstX;
    const heights = this.layer.heights.from(corner);
    if (this.layer.isLevel && width > 1 && depth > 1) return this.setLevel(heights[0]);
    // Moments are about the middle, and doubled to keep them whole.
    let sum = 0;
    let momentX = 0;
    let momentY = 0;
    let lowest = heights[0];
    let highest = lowest;
    for (let y = 0; y < depth; y++) {
      for (let x = 0; x < width; x++) {
        const height = heights[y * side + x];
        sum += height;
        momentX += height * (2 * x + 1 - width);
        momentY += height * (2 * y + 1 - depth);
        lowest = min(lowest, height);
        highest = max(highest, height);
      }
    }

    // The variance of n consecutive integers is (n² − 1) / 12. A single row of cells takes its slope from its neighbours.
    const count = <f64>(width * depth);
    const fittedX = width > 1 ? (6.0 * momentX) / (count * (width * width - 1)) : this.slopeThrough(corner, EAST);
    const fittedY = depth > 1 ? (6.0 * momentY) / (count * (depth * depth - 1)) : this.slopeThrough(corner, NORTH);
    const steepest = <f64>this.maxRise;
    this.slopeX = min(max(fittedX, -steepest), steepest);
    this.slopeY = min(max(fittedY, -steepest), steepest);
    const mean = sum / count;
    const middleX = 0.5 * (width - 1);
    const middleY = 0.5 * (depth - 1);
    this.height = mean - this.slopeX * (firstX + middleX + 0.5) - this.slopeY * (firstY + middleY + 0.5);

    const mostError = highest - lowest + abs(this.slopeX) * middleX + abs(this.slopeY) * middleY;
    return mostError < HEIGHT_TOLERANCE || this.isNearPlane(heights, width, depth, mean);
  }

  private setLevel(height: i32): bool {
    this.height = height;
    this.slopeX = this.slopeY = 0;
    return true;
  }

  private isNearPlane(heights: Words, width: i32, depth: i32, mean: f64): bool {
    for (let y = 0; y < depth; y++) {
      for (let x = 0; x < width; x++) {
        const onPlane = mean + this.slopeX * (x - 0.5 * (width - 1)) + this.slopeY * (y - 0.5 * (depth - 1));
        if (abs(heights[y * this.layer.cells.side + x] - onPlane) > HEIGHT_TOLERANCE) return false;
      }
    }
    return true;
  }

  /** The gentler of the slopes on the two sides of a cell, so that a stair's tread stays level next to its riser. */
  private slopeThrough(place: i32, direction: i32): f64 {
    const heightfield = this.layer.heightfield;
    const span = this.layer.spans[place];
    const ahead = heightfield.neighbour(span, this.layer.columns[place], direction);
    const riseAhead = heightfield.height(ahead) - heightfield.height(span);
    if (ahead === NO_SPAN || !riseAhead) return 0;
    const behind = heightfield.neighbour(span, this.layer.columns[place], direction + 2);
    const riseBehind = heightfield.height(span) - heightfield.height(behind);
    if (behind === NO_SPAN || riseAhead * riseBehind <= 0) return 0;
    return abs(riseAhead) < abs(riseBehind) ? riseAhead : riseBehind;
  }

  private erase(): void {
    const open = this.grid.open;
    for (let y = this.south; y < this.north; y++) {
      const end = y * this.grid.side + this.east;
      for (let square = y * this.grid.side + this.west; square < end; square = (square | 31) + 1)
        open[square >> 5] &= ~((-1 >>> max(32 - (end - square), 0)) << square);
    }
  }

  private writeShape(records: Records): void {
    const perCell = <f64>(1 << this.grid.cellShift);
    const subcellsPerSquare = SUBCELLS_ACROSS >> this.grid.cellShift;
    const toCentre = this.slopeX * (this.west + this.east) + this.slopeY * (this.south + this.north);
    records.polygons.push(subcellsPerSquare * (this.west | (this.south << 16)));
    records.polygons.push(subcellsPerSquare * (this.east | (this.north << 16)));
    records.polygons.push(rounded(this.height + toCentre / (2 * perCell)));
    records.polygons.push(rounded((this.slopeX * (this.east - this.west)) / perCell));
    records.polygons.push(rounded((this.slopeY * (this.north - this.south)) / perCell));
  }
}

function rounded(value: f64): i32 {
  return <i32>floor(value + 0.5);
}
