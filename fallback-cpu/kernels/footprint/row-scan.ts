// A short cut for the footprint walk. It goes north and south from the robot's cell, and along each row it jumps from one
// boundary span to the next, so it visits a fraction of the cells.
//
// That finds the same spans as the walk does, except in the *shadow* of a span with irregular connections, where the two ways
// to a cell may differ. If obstacles in all the shadows could rule out no more channels, the answer is the walk's. That
// is the rule along a straight wall, since the footprint cannot reach the shadow without touching the wall.
//
//     . . . . # s s      R  the robot's cell
//     . . R . # # #      #  boundary spans, the first of which is irregular
//     . . . . # s s      s  shadow
import {
  ALL_CHANNELS,
  ALWAYS,
  EAST,
  IRREGULAR,
  MASK_WORDS,
  NORTH,
  SOUTH,
  STEP_MASKS,
  STEP_WORDS,
  SUBCELL_OFFSET,
  SUBCELLS_ACROSS,
  WEST,
  WHOLE_CELL,
} from '../../../engine/layout';
import { Arena } from '../common/arena';
import { Params } from '../common/params';
import { Words } from '../common/words';
import { withObstacles } from './masks';

/** A jump is the boundary span that it leads to, and in its low bits how many cells away that is. */
const JUMP_SHIFT = 6;
const TOO_FAR = (1 << JUMP_SHIFT) - 1;

/** A place's entry: the address of its step's masks, or 0, and from `SHADOW` on, what its shadow could rule out. */
const PLACE_WORDS = 8;
const SHADOW = 4;

@unmanaged
@final
export class RowScan {
  reach: i32;
  connections: Words;
  blocked: Words;
  boundaries: Words;
  rowDistances: Words;
  /** For each span, the jump to the east, and that to the west. */
  jumps: Words;
  /** A *place* is a cell of the square around the robot. They are listed by word and row. */
  side: i32;
  places: Words;
  /** By a row's distance from the robot: how far the walk reaches along it, or -1 past the last. */
  halfWidths: Words;
  /** During `run`: two mask entries, and how many cells of the next row are not in shadow, to the east and the west. */
  ruledOut: v128;
  inShadows: v128;
  litEast: i32;
  litWest: i32;

  static make(
    arena: Arena,
    params: Params,
    connections: Words,
    blocked: Words,
    boundaries: Words,
    rowDistances: Words,
  ): RowScan {
    const scan = arena.make<RowScan>();
    scan.reach = params.reach;
    scan.side = 2 * params.reach + 1;
    scan.connections = connections;
    scan.blocked = blocked;
    scan.boundaries = boundaries;
    scan.rowDistances = rowDistances;
    scan.halfWidths = arena.filled(params.reach + 2, 0xff);
    scan.jumps = arena.words(2 * params.spanCount);
    scan.places = arena.filled(PLACE_WORDS * params.words * scan.side * scan.side, 0);
    scan.findJumps(params.spanCount);
    return scan;
  }

  /** Fills in the places of a word, whose masks are given. */
  prepare(word: i32, walk: Words, walkLength: i32, masks: Words): void {
    const reach = this.reach;
    const tableSide = 2 * SUBCELLS_ACROSS * (reach + 1) - 1;
    for (let step = 0; step < walkLength; step++) {
      const offset = walk[STEP_WORDS * step + SUBCELL_OFFSET];
      const x = (offset % tableSide) / SUBCELLS_ACROSS - reach;
      const y = offset / tableSide / SUBCELLS_ACROSS - reach;
      const entries = masks.from(MASK_WORDS * STEP_MASKS * step);
      this.placeAt(word, x, y)[0] = changetype<i32>(entries);
      this.halfWidths[abs(y)] = max(this.halfWidths[abs(y)], abs(x));
      if (!x || !y) continue;
      const inward = this.placeAt(word, x - sign(x), y - sign(y));
      addShadow(inward, entries.four(MASK_WORDS * WHOLE_CELL));
    }
    // Each shadow also holds those of the two places beyond it. Going inward, those are finished first.
    for (let i = 2 * reach; i >= 0; i--) {
      for (let j = 2 * reach; j >= 0; j--) {
        const x = j & 1 ? (j + 1) >> 1 : -(j >> 1);
        const y = i & 1 ? (i + 1) >> 1 : -(i >> 1);
        const shadow = this.placeAt(word, x, y).four(SHADOW);
        addShadow(this.placeAt(word, x - sign(x), y), shadow);
        addShadow(this.placeAt(word, x, y - sign(y)), shadow);
      }
    }
  }

  /** What the obstacles around a span rule out, as a mask entry. */
  run(start: i32, word: i32): v128 {
    const connections = this.connections;
    const rowDistances = this.rowDistances;
    const halfWidths = this.halfWidths;
    const centre = this.placeAt(word, 0, 0);
    this.ruledOut = this.inShadows = i32x4.splat(0);
    this.litEast = this.litWest = this.reach;
    this.scanRow(start, centre, halfWidths[0]);
    const firstEast = this.litEast;
    const firstWest = this.litWest;
    for (let direction = NORTH; direction <= SOUTH; direction += SOUTH - NORTH) {
      const stride = PLACE_WORDS * (direction === NORTH ? this.side : -this.side);
      this.litEast = firstEast;
      this.litWest = firstWest;
      for (let y = 1, span = start; halfWidths[y] >= 0; y++) {
        span = connections[4 * span + direction];
        if (rowDistances[span] > halfWidths[y]) continue;
        this.scanRow(span, centre.from(y * stride), halfWidths[y]);
        if (i32x4.extract_lane(this.ruledOut, <u8>ALWAYS) === ALL_CHANNELS) return this.ruledOut;
      }
    }
    return this.ruledOut;
  }

  /** After `run`: whether its result is the walk's. If not, it is a part of that. */
  @inline get isComplete(): bool {
    return !v128.any_true(v128.andnot(this.inShadows, this.ruledOut));
  }

  @inline private scanRow(middle: i32, place: Words, halfWidth: i32): void {
    const east = min(this.litEast, halfWidth);
    const west = min(this.litWest, halfWidth);
    if (this.boundaries[middle] && this.meet(middle, place)) this.litEast = this.litWest = 0;
    for (let jump = this.jumps[2 * middle], x = jump & TOO_FAR; x <= east; x += jump & TOO_FAR) {
      if (this.meet(jump >>> JUMP_SHIFT, place.from(PLACE_WORDS * x))) this.litEast = min(this.litEast, x);
      jump = this.jumps[2 * (jump >>> JUMP_SHIFT)];
    }
    for (let jump = this.jumps[2 * middle + 1], x = jump & TOO_FAR; x <= west; x += jump & TOO_FAR) {
      if (this.meet(jump >>> JUMP_SHIFT, place.from(-PLACE_WORDS * x))) this.litWest = min(this.litWest, x);
      jump = this.jumps[2 * (jump >>> JUMP_SHIFT) + 1];
    }
  }

  /** Takes in a boundary span. Returns whether it casts a shadow. */
  @inline private meet(span: i32, place: Words): bool {
    this.ruledOut = withObstacles(this.ruledOut, changetype<Words>(place[0]), this.blocked.pair(span));
    if (!(this.boundaries[span] & IRREGULAR)) return false;
    this.inShadows = v128.or(this.inShadows, place.four(SHADOW));
    return true;
  }

  @inline private placeAt(word: i32, x: i32, y: i32): Words {
    return this.places.from(PLACE_WORDS * ((word * this.side + y + this.reach) * this.side + x + this.reach));
  }

  /** Spans are numbered from west to east, so one sweep each way is enough. */
  private findJumps(spanCount: i32): void {
    const connections = this.connections;
    const boundaries = this.boundaries;
    const jumps = this.jumps;
    for (let span = 0; span < spanCount; span++)
      jumps[2 * span + 1] = jumpThrough(connections[4 * span + WEST], boundaries, jumps.from(1));
    for (let span = spanCount - 1; span >= 0; span--)
      jumps[2 * span] = jumpThrough(connections[4 * span + EAST], boundaries, jumps);
  }
}

function addShadow(place: Words, shadow: v128): void {
  place.setFour(SHADOW, v128.or(place.four(SHADOW), shadow));
}

function sign(value: i32): i32 {
  return i32(value > 0) - i32(value < 0);
}

function jumpThrough(next: i32, boundaries: Words, jumps: Words): i32 {
  const onward = jumps[2 * next];
  return select((next << JUMP_SHIFT) | 1, onward + i32((onward & TOO_FAR) !== TOO_FAR), boundaries[next]);
}
