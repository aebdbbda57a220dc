// A rigid body, set down on its wheels at one span and channel. host/pipeline/wheel-table.ts describes how.
//
// The other stages have laid each part at its usual height over the ground, cell by cell. A rigid part departs from that in
// two ways. Over some cells it is higher or lower, and so meets what is over or under it there. And it leans out.
//
//            \              ####      The chassis lies on the line through its wheels, o. Its belly sinks
//             \      ___,--''         toward the crest, its nose rises toward the beam, #, and its mast
//           ___\,--''  _o_________    leans back.
//            o   _,--''
import {
  BUMP,
  CELL_SHIFT,
  CENTRED,
  CLEARANCE_WORDS,
  FIRST_CONTACT,
  GROUND,
  GROUND_RISE_X,
  GROUND_RISE_Y,
  HEIGHT_BITS,
  HIGH_WHEELS,
  IS_CUT,
  LEAN_PITCH,
  NO_SPAN,
  OVER,
  OVER_DEPTH,
  PLANE_WEIGHTS,
  PLANES,
  SLOPE_SHIFT,
  STEEPEST_SLOPE,
  SUBCELL_SHIFT,
  SUBCELLS_ACROSS,
  UNDER,
  UNDER_DEPTH,
  WEIGHTS_PER_AHEAD,
  WEIGHTS_PER_ASIDE,
  WEIGHTS_PER_X,
  WEIGHTS_PER_Y,
  WHEEL_SUM_SHIFT,
  WHEEL_WEIGHT_SHIFT,
} from '../../../engine/layout';
import { Arena } from './arena';
import { Band } from './params';
import { ALL_SUBCELLS, Words } from './words';
import { Obstacles } from '../footprint/obstacles';
import { groundAt } from '../clearances/measure-ground';

/** More than rounding can add to a height, in units. */
const ROUNDING = 3;

@unmanaged
@final
export class Chassis {
  band: Band;
  wheels: Words;
  clearances: Words;
  obstacles: Obstacles;
  /** The height of the robot's own span. All others count from it. */
  level: i32;
  /** For each step of the walk: how high the plane may be over its cell, and how low, and surely meet nothing. */
  roomAbove: Words;
  roomBelow: Words;
  /** The channel's rows of `wheels`. */
  rows: Words;
  /** The least height that each wheel may have, and then the greatest. */
  heights: Words;
  /** The slopes along x and y of each of the `PLANES` through those. */
  slopes: Words;
  /** How far the plane rises from a cell's centre to a corner, and how much taller tilting makes the part. */
  toCorner: i32;
  stretch: i32;
  /** The steepest of `slopes`. */
  steepest: i32;
  leans: Words;

  static make(arena: Arena, band: Band, wheels: Words, clearances: Words, obstacles: Obstacles): Chassis {
    const chassis = arena.make<Chassis>();
    chassis.band = band;
    chassis.wheels = wheels;
    chassis.clearances = clearances;
    chassis.obstacles = obstacles;
    chassis.roomAbove = arena.filled(obstacles.params.walkLength + 4, 0x7f);
    chassis.roomBelow = arena.filled(obstacles.params.walkLength + 4, 0x7f);
    chassis.heights = arena.words(8);
    chassis.slopes = arena.filled(2 * PLANES, 0);
    // No part leans further than the walk reaches, and each plane has an x and a y for each place.
    chassis.leans = arena.words(2 * PLANES * SUBCELLS_ACROSS * obstacles.params.reach);
    return chassis;
  }

  /** Call this when `obstacles` has moved to a span. */
  survey(): void {
    const params = this.obstacles.params;
    this.level = this.recordAt(0)[GROUND] & HEIGHT_BITS;
    for (let step = 0; step < params.walkLength; step++) {
      const record = this.recordAt(step);
      const height = (record[GROUND] & HEIGHT_BITS) - this.level;
      const toCorner = (abs(record[GROUND_RISE_X]) + abs(record[GROUND_RISE_Y])) >> 1;
      const isGround = this.obstacles.visited[step] !== NO_SPAN;
      this.roomAbove[step] = isGround ? params.lift - record[OVER_DEPTH] + height : i32.MAX_VALUE;
      this.roomBelow[step] = isGround ? params.lift - record[UNDER_DEPTH] - height - toCorner : i32.MAX_VALUE;
    }
  }

  /** Sets it down in a channel, and adds to `obstacles` what it then meets. Fails if it tilts too much. */
  rest(channel: i32): bool {
    const params = this.obstacles.params;
    this.rows = this.wheels.from(4 * (FIRST_CONTACT + 3 * params.contacts) * channel);
    for (let wheel = 0; wheel < 4; wheel++) this.setDown(wheel);
    this.toCorner = this.stretch = this.steepest = 0;
    for (let plane = 0; plane < PLANES; plane++) {
      const along = min(abs(this.slopeOf(plane, WEIGHTS_PER_AHEAD)), STEEPEST_SLOPE);
      const across = min(abs(this.slopeOf(plane, WEIGHTS_PER_ASIDE)), STEEPEST_SLOPE);
      const squared = along * along + across * across;
      // At the edge of a channel, a part of the slope along its middle lies across the heading.
      const roll = across + ((along * params.halfChannel) >> SLOPE_SHIFT);
      if (squared > params.maxIncline * params.maxIncline || roll > params.maxRoll) return false;
      const x = (this.slopes[2 * plane] = this.slopeOf(plane, WEIGHTS_PER_X));
      const y = (this.slopes[2 * plane + 1] = this.slopeOf(plane, WEIGHTS_PER_Y));
      this.steepest = max(this.steepest, max(abs(x), abs(y)));
      this.toCorner = max(this.toCorner, halfRiseOf(abs(x) + abs(y)));
      this.stretch = max(this.stretch, ((squared >> SLOPE_SHIFT) * this.band.top) >> (SLOPE_SHIFT + 1));
    }
    this.addObstacles();
    return true;
  }

  /** Lists in `leans` how far the part is moved along x and y, in subcells, from its bottom to its top on each plane. Returns the words. */
  listLeans(): i32 {
    const leans = this.leans;
    const bottom = this.band.isBase ? 0 : this.band.bottom;
    let length = 0;
    for (let slope = this.slopes; slope !== this.slopes.from(2 * PLANES); slope = slope.from(2)) {
      const x = leanOf(slope[0], bottom);
      const y = leanOf(slope[1], bottom);
      const toTopX = leanOf(slope[0], this.band.top) - x;
      const toTopY = leanOf(slope[1], this.band.top) - y;
      const pieces = (max(abs(toTopX), abs(toTopY)) + LEAN_PITCH - 1) / LEAN_PITCH;
      for (let i = 0; i <= pieces; i++) {
        leans[length] = x + (toTopX * i) / max(pieces, 1);
        leans[length + 1] = y + (toTopY * i) / max(pieces, 1);
        let same = 0;
        while (leans.pair(same) !== leans.pair(length >> 1)) same++;
        if (same === length >> 1) length += 2;
      }
    }
    return length;
  }

  /** Where the contacts have a blocked subcell, those that are over a step from the first lie beyond a kerb, and do not count. */
  private setDown(wheel: i32): void {
    const contacts = this.obstacles.params.contacts;
    const inner = this.contactAt(0, wheel);
    let isCut = 0;
    for (let contact = 0; contact < contacts; contact++) isCut |= this.recordAt(this.rowsOf(contact)[wheel])[IS_CUT];
    const tolerance = isCut ? this.obstacles.params.maxStep : HEIGHT_BITS;
    let low = i32.MAX_VALUE;
    let high = i32.MIN_VALUE;
    for (let contact = 1; contact < contacts; contact++) {
      const record = this.recordAt(this.rowsOf(contact)[wheel]);
      const height = this.contactAt(contact, wheel);
      if (!(record[GROUND] & CENTRED) || abs(height - inner) > tolerance) continue;
      const onBump = height + max(record[BUMP], 0);
      low = min(low, height);
      high = max(high, onBump - inner > tolerance ? height : onBump);
    }
    this.heights[wheel] = low > high ? inner : low;
    this.heights[4 + wheel] = low > high ? inner : high;
  }

  /** The height of a contact's plane under the wheel. */
  @inline private contactAt(contact: i32, wheel: i32): i32 {
    const rows = this.rowsOf(contact).from(wheel);
    return this.obstacles.visited[rows[0]] === NO_SPAN
      ? 0
      : groundAt(this.recordAt(rows[0]), rows[4], rows[8]) - this.level;
  }

  /** A quick bound, for four cells at a time, spares all but those that the part comes near. */
  private addObstacles(): void {
    const obstacles = this.obstacles;
    const middles = i32x4.add(this.heights.four(4), this.heights.four(0));
    const spreads = i32x4.sub(this.heights.four(4), this.heights.four(0));
    const atPosition = i32x4.splat(dot(this.rowAt(PLANE_WEIGHTS), middles));
    const perX = i32x4.splat(dot(this.rowAt(WEIGHTS_PER_X), middles));
    const perY = i32x4.splat(dot(this.rowAt(WEIGHTS_PER_Y), middles));
    const spreadAtPosition = i32x4.splat(dot(i32x4.abs(this.rowAt(PLANE_WEIGHTS)), spreads));
    const spreadPerX = i32x4.splat(dot(i32x4.abs(this.rowAt(WEIGHTS_PER_X)), spreads));
    const spreadPerY = i32x4.splat(dot(i32x4.abs(this.rowAt(WEIGHTS_PER_Y)), spreads));
    const upward = i32x4.splat(this.toCorner + this.stretch + ROUNDING);
    const downward = i32x4.splat(this.toCorner + ROUNDING);
    obstacles.forgetAdded();
    for (let first = 0; first < obstacles.params.walkLength; first += 4) {
      const x = obstacles.cellsX.four(first);
      const y = obstacles.cellsY.four(first);
      const middle = i32x4.add(atPosition, i32x4.add(i32x4.mul(perX, x), i32x4.mul(perY, y)));
      const away = i32x4.add(i32x4.mul(spreadPerX, i32x4.abs(x)), i32x4.mul(spreadPerY, i32x4.abs(y)));
      const spread = i32x4.add(spreadAtPosition, away);
      const high = i32x4.add(i32x4.shr_s(i32x4.add(spread, middle), WHEEL_WEIGHT_SHIFT + 1), upward);
      const low = i32x4.add(i32x4.shr_s(i32x4.sub(spread, middle), WHEEL_WEIGHT_SHIFT + 1), downward);
      const areNear = v128.or(
        i32x4.gt_s(high, this.roomAbove.four(first)),
        i32x4.gt_s(low, this.roomBelow.four(first)),
      );
      for (let lanes = i32x4.bitmask(areNear); lanes; lanes &= lanes - 1)
        this.addAt(first + ctz(lanes), middles, spreads);
    }
  }

  private addAt(step: i32, middles: v128, spreads: v128): void {
    const obstacles = this.obstacles;
    const lift = obstacles.params.lift;
    const alongX = i32x4.mul(this.rowAt(WEIGHTS_PER_X), i32x4.splat(obstacles.cellsX[step]));
    const alongY = i32x4.mul(this.rowAt(WEIGHTS_PER_Y), i32x4.splat(obstacles.cellsY[step]));
    const weights = i32x4.add(this.rowAt(PLANE_WEIGHTS), i32x4.add(alongX, alongY));
    const middle = dot(weights, middles);
    const spread = dot(i32x4.abs(weights), spreads);

    const record = this.recordAt(step);
    const height = (record[GROUND] & HEIGHT_BITS) - this.level;
    const rise = heightOf(middle + spread) - height + this.toCorner + this.stretch;
    const sink = height - heightOf(middle - spread) + (this.band.isBase ? this.toCornerOver(record) : this.toCorner);
    let subcells: u64 = 0;
    if (rise + record[OVER_DEPTH] > lift) subcells |= record.from(OVER).pair(0);
    // The ground meets only the layers of the base that sink into it, and those lean less than its top.
    const depth = sink + record[UNDER_DEPTH] - lift;
    const isGroundAlone = this.band.isBase && !subcells && rise <= lift;
    const maxLean = isGroundAlone ? leanOf(-this.steepest, this.band.bottom + depth) + LEAN_PITCH - 1 : i32.MAX_VALUE;
    if (depth > 0) subcells |= record.from(UNDER).pair(0);
    // Nothing is known of what lies further.
    if (rise > lift || (!this.band.isBase && sink > lift)) subcells = ALL_SUBCELLS;
    obstacles.add(step, subcells, maxLean);
  }

  /** How much nearer to the base the ground is at a corner of its cell than at the centre. */
  @inline private toCornerOver(record: Words): i32 {
    const x = ((this.slopes[0] + this.slopes[2]) >> 1) - (record[GROUND_RISE_X] << (SLOPE_SHIFT - CELL_SHIFT));
    const y = ((this.slopes[1] + this.slopes[3]) >> 1) - (record[GROUND_RISE_Y] << (SLOPE_SHIFT - CELL_SHIFT));
    return halfRiseOf(abs(x) + abs(y));
  }

  @inline private slopeOf(plane: i32, row: i32): i32 {
    const areLow = i32x4.eq(v128.and(i32x4.splat(HIGH_WHEELS >> (4 * plane)), i32x4(1, 2, 4, 8)), i32x4.splat(0));
    return dot(this.rowAt(row), v128.bitselect(this.heights.four(0), this.heights.four(4), areLow)) >> WHEEL_SUM_SHIFT;
  }

  @inline private rowsOf(contact: i32): Words {
    return this.rows.from(4 * (FIRST_CONTACT + 3 * contact));
  }

  @inline private rowAt(row: i32): v128 {
    return this.rows.four(4 * row);
  }

  @inline private recordAt(step: i32): Words {
    return this.clearances.from(CLEARANCE_WORDS * this.obstacles.visited[step]);
  }
}

/** What a slope rises in half a cell. */
function halfRiseOf(slope: i32): i32 {
  return slope >> (SLOPE_SHIFT - CELL_SHIFT + 1);
}

/** From a weighted sum of the wheels' least and greatest heights. */
function heightOf(sum: i32): i32 {
  return (sum + (1 << WHEEL_WEIGHT_SHIFT)) >> (WHEEL_WEIGHT_SHIFT + 1);
}

/** In subcells, downhill. */
function leanOf(slope: i32, height: i32): i32 {
  const shift = SLOPE_SHIFT + SUBCELL_SHIFT;
  return ((1 << (shift - 1)) - slope * height) >> shift;
}

function dot(a: v128, b: v128): i32 {
  const products = i32x4.mul(a, b);
  const halves = i32x4.add(products, i32x4.shuffle(products, products, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}
