// Covers a layer with rectangles, each of which has one channel set and lies in one plane.
//
// The grid is scanned row by row from the south-west. The first square that is not yet covered becomes the corner of
// the largest rectangle of its channel set. That rectangle shrinks until a plane fits the ground under it, and is then
// written out and erased from the grid. Whole cells are covered first, and patches after them.
//
//     channel sets      rectangles, in order
//     a a b b b         3 3 4 4 2
//     a a a a b         1 1 1 1 2
//     a a a a b         1 1 1 1 2
import { CELL, EAST, NO_SPAN, NORTH, SUBCELLS_ACROSS } from '../../../engine/layout.ts';
import { HEIGHT_TOLERANCE } from '../../navmesh/slab.ts';
import { EMPTY_SET } from './channel-set-table.ts';
import type { Layer } from './layer.ts';

/** A slab's polygons so far: their records, and the number of each one's channel set. */
export interface Records {
  polygons: number[];
  sets: number[];
}

/** Appends the layer's polygons to a slab's records, and leaves the layer empty. */
export function polygonize(layer: Layer, maxSlope: number, records: Records): void {
  const maxRise = Math.ceil(Math.tan(maxSlope) * CELL);
  new RectangleCover(layer, layer.cellSets, 1, maxRise).appendTo(records);
  if (layer.hasPatches)
    new RectangleCover(layer, layer.patchSets, layer.heightfield.refinement, maxRise).appendTo(records);
  layer.hasPatches = false;
}

/** Covers one grid of a layer. A square of the grid is a cell or a patch. */
class RectangleCover {
  readonly #layer: Layer;
  readonly #grid: Int32Array;
  readonly #squaresPerCell: number;
  /** Shifting a square's coordinate right by this gives its cell's. */
  readonly #cellShift: number;
  /** The grid's side, in squares. */
  readonly #side: number;
  /** The steepest slope, in units a cell. */
  readonly #maxRise: number;
  /** The current rectangle, in squares. `east` and `north` are just outside it. */
  readonly #rectangle = { west: 0, south: 0, east: 0, north: 0 };
  /** Its heights in units: `height + slopeX · x + slopeY · y`, with x and y in cells from the layer's corner. */
  readonly #plane = { height: 0, slopeX: 0, slopeY: 0 };

  constructor(layer: Layer, grid: Int32Array, squaresPerCell: number, maxRise: number) {
    this.#layer = layer;
    this.#grid = grid;
    this.#squaresPerCell = squaresPerCell;
    this.#cellShift = 31 - Math.clz32(squaresPerCell);
    this.#side = layer.side * squaresPerCell;
    this.#maxRise = maxRise;
  }

  appendTo(records: Records): void {
    const grid = this.#grid;
    for (let square = 0; square < grid.length; square++) {
      const set = grid[square];
      if (set === EMPTY_SET) continue;
      this.#growFrom(square, set);
      while (!this.#fitPlane()) this.#shrink();
      this.#erase();
      this.#write(set, records);
    }
  }

  /** Finds the largest rectangle of one set that has its south-west corner at a square, and no step inside it. */
  #growFrom(corner: number, set: number): void {
    const grid = this.#grid;
    const side = this.#side;
    const maxJump = this.#maxRise + HEIGHT_TOLERANCE;
    const south = (corner / side) | 0;
    const west = corner - south * side;
    let east = west;
    let north = south;
    // No row can reach further east than the row before it.
    let limit = side;
    for (let y = south; y < side && limit > west; y++) {
      let x = west;
      for (; x < limit && grid[y * side + x] === set; x++) {
        const height = this.#heightAt(x, y);
        if (x > west && Math.abs(height - this.#heightAt(x - 1, y)) > maxJump) break;
        if (y > south && Math.abs(height - this.#heightAt(x, y - 1)) > maxJump) break;
      }
      limit = x;
      if ((x - west) * (y + 1 - south) <= (east - west) * (north - south)) continue;
      east = x;
      north = y + 1;
    }
    const rectangle = this.#rectangle;
    rectangle.west = west;
    rectangle.south = south;
    rectangle.east = east;
    rectangle.north = north;
  }

  #heightAt(x: number, y: number): number {
    return this.#layer.heights[(y >> this.#cellShift) * this.#layer.side + (x >> this.#cellShift)];
  }

  /** Shortens the longer side by one square. */
  #shrink(): void {
    const rectangle = this.#rectangle;
    if (rectangle.east - rectangle.west > rectangle.north - rectangle.south) rectangle.east--;
    else rectangle.north--;
  }

  /** Fits the plane to the cells under the rectangle by least squares. Returns whether they are all close to it. */
  #fitPlane(): boolean {
    const layer = this.#layer;
    const { heights, side } = layer;
    const firstX = this.#rectangle.west >> this.#cellShift;
    const firstY = this.#rectangle.south >> this.#cellShift;
    const lastX = (this.#rectangle.east - 1) >> this.#cellShift;
    const lastY = (this.#rectangle.north - 1) >> this.#cellShift;
    const middleX = (firstX + lastX) / 2;
    const middleY = (firstY + lastY) / 2;
    let sum = 0;
    let momentX = 0;
    let momentY = 0;
    for (let y = firstY; y <= lastY; y++) {
      for (let x = firstX; x <= lastX; x++) {
        const height = heights[y * side + x];
        sum += height;
        momentX += height * (x - middleX);
        momentY += height * (y - middleY);
      }
    }

    // The variance of n consecutive integers is (n² − 1) / 12. A single row of cells takes its slope from its neighbours.
    const width = lastX - firstX + 1;
    const depth = lastY - firstY + 1;
    const count = width * depth;
    const corner = firstY * side + firstX;
    const fittedX = width > 1 ? (12 * momentX) / (count * (width * width - 1)) : slopeThrough(layer, corner, EAST);
    const fittedY = depth > 1 ? (12 * momentY) / (count * (depth * depth - 1)) : slopeThrough(layer, corner, NORTH);
    const slopeX = Math.min(Math.max(fittedX, -this.#maxRise), this.#maxRise);
    const slopeY = Math.min(Math.max(fittedY, -this.#maxRise), this.#maxRise);
    const mean = sum / count;

    for (let y = firstY; y <= lastY; y++) {
      for (let x = firstX; x <= lastX; x++) {
        const onPlane = mean + slopeX * (x - middleX) + slopeY * (y - middleY);
        if (Math.abs(heights[y * side + x] - onPlane) > HEIGHT_TOLERANCE) return false;
      }
    }
    const plane = this.#plane;
    plane.slopeX = slopeX;
    plane.slopeY = slopeY;
    plane.height = mean - slopeX * (middleX + 0.5) - slopeY * (middleY + 0.5);
    return true;
  }

  #erase(): void {
    const { west, south, east, north } = this.#rectangle;
    const grid = this.#grid;
    const side = this.#side;
    for (let y = south; y < north; y++) {
      for (let x = west; x < east; x++) grid[y * side + x] = EMPTY_SET;
    }
  }

  /** Appends a polygon's record, in the layout of navmesh/slab.ts. */
  #write(set: number, records: Records): void {
    const { west, south, east, north } = this.#rectangle;
    const { height, slopeX, slopeY } = this.#plane;
    const perCell = this.#squaresPerCell;
    const subcellsPerSquare = SUBCELLS_ACROSS >> this.#cellShift;
    const lowCorner = subcellsPerSquare * (west | (south << 16));
    const highCorner = subcellsPerSquare * (east | (north << 16));
    const centreHeight = Math.round(height + (slopeX * (west + east) + slopeY * (south + north)) / (2 * perCell));
    const riseX = Math.round((slopeX * (east - west)) / perCell);
    const riseY = Math.round((slopeY * (north - south)) / perCell);
    records.sets.push(set);
    records.polygons.push(lowCorner, highCorner, centreHeight, riseX, riseY);
    const stored = this.#layer.sets.stored[set];
    for (let word = 0; word < stored.length; word++) records.polygons.push(stored[word]);
  }
}

/** The gentler of the slopes on the two sides of a cell, so that a stair's tread stays level next to its riser. */
function slopeThrough({ heightfield, spans, columns }: Layer, place: number, direction: number): number {
  const span = spans[place];
  const ahead = heightfield.neighbour(span, columns[place], direction);
  const behind = heightfield.neighbour(span, columns[place], direction + 2);
  if (ahead === NO_SPAN || behind === NO_SPAN) return 0;
  const riseAhead = heightfield.height(ahead) - heightfield.height(span);
  const riseBehind = heightfield.height(span) - heightfield.height(behind);
  if (riseAhead * riseBehind <= 0) return 0;
  return Math.abs(riseAhead) < Math.abs(riseBehind) ? riseAhead : riseBehind;
}
