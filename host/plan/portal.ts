import type { Graph } from '../navmesh/graph.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from '../navmesh/polygons.ts';

/** Paths keep this many metres from a portal's ends, where three or four polygons meet. */
const END_MARGIN = 1e-5;

/**
 * The edge that the polygons of two sectors share, and a point picked on it. Polygons are axis-aligned rectangles, so
 * the edge runs along x or y. One object is reused for portal after portal, so that the search allocates nothing. Its
 * numbers start as fractions so that V8 stores them as doubles from the outset.
 */
export class Portal {
  /** Whether the edge runs along y, so that it is crossed along x. */
  runsAlongY = false;
  /** The coordinate that is constant on the edge, and the range of the other one. */
  offset = 0.5;
  low = 0.5;
  high = 0.5;
  /** Whether the second sector lies on the side of greater x or y. */
  leadsToGreater = false;
  /** The point that was last picked. */
  x = 0.5;
  y = 0.5;

  /** Makes this the portal from one sector to another. */
  between({ polygonOf, polygons: { boxes } }: Graph, from: number, to: number): this {
    const a = 4 * polygonOf[from];
    const b = 4 * polygonOf[to];
    const west = Math.max(boxes[a + MIN_X], boxes[b + MIN_X]);
    const east = Math.min(boxes[a + MAX_X], boxes[b + MAX_X]);
    const south = Math.max(boxes[a + MIN_Y], boxes[b + MIN_Y]);
    const runsAlongY = west === east;
    this.runsAlongY = runsAlongY;
    this.offset = runsAlongY ? west : south;
    this.low = (runsAlongY ? south : west) + END_MARGIN;
    this.high = (runsAlongY ? Math.min(boxes[a + MAX_Y], boxes[b + MAX_Y]) : east) - END_MARGIN;
    this.leadsToGreater = boxes[b + (runsAlongY ? MIN_X : MIN_Y)] === this.offset;
    return this;
  }

  /** Picks the point nearest to a position along the edge. Returns whether that position is on it. */
  pick(along: number): boolean {
    const clamped = Math.min(Math.max(along, this.low), this.high);
    this.x = this.runsAlongY ? this.offset : clamped;
    this.y = this.runsAlongY ? clamped : this.offset;
    return clamped === along;
  }

  /** Picks the point on the shortest way from one point to another by way of the edge. */
  pickBetween(fromX: number, fromY: number, toX: number, toY: number): boolean {
    const { runsAlongY, offset } = this;
    const before = Math.abs((runsAlongY ? fromX : fromY) - offset);
    const after = Math.abs((runsAlongY ? toX : toY) - offset);
    const start = runsAlongY ? fromY : fromX;
    const end = runsAlongY ? toY : toX;
    return this.pick(before ? start + ((end - start) * before) / (before + after) : start);
  }

  /** Picks the point nearest to where a line through a point meets the edge. */
  pickAlong(x: number, y: number, cos: number, sin: number): boolean {
    const { runsAlongY, offset } = this;
    const gap = offset - (runsAlongY ? x : y);
    const headingAcross = runsAlongY ? cos : sin;
    const headingAlong = runsAlongY ? sin : cos;
    const drift = gap && headingAcross ? (gap * headingAlong) / headingAcross : 0;
    return this.pick((runsAlongY ? y : x) + drift);
  }
}
