// A backend's result for one window, with accessors.
import {
  EAST,
  GUARD_CHANNELS,
  HEIGHT_BITS,
  NO_SPAN,
  NORTH,
  SUBCELLS_ACROSS,
  WEST,
  WORD_CHANNELS,
} from '../../../engine/layout';
import { Arena } from '../common/arena';
import { Params } from '../common/params';
import { Words } from '../common/words';

/** The spans. Their connections are worked out again where they are needed, which is cheaper than reading them back from a GPU. */
@unmanaged
@final
export class Heightfield {
  params: Params;
  columnStarts: Words;
  surfaces: Words;
  /** In units: the floor of a slab that is no higher than the window's, and the height of every slab. */
  slabFloor: i32;
  slabHeight: i32;

  @inline height(span: i32): i32 {
    return this.surfaces[span] & HEIGHT_BITS;
  }

  @inline slabOf(span: i32): i32 {
    return (this.height(span) - this.slabFloor) / this.slabHeight;
  }

  /** What a step in `direction` adds to a column's number. */
  @inline stride(direction: i32): i32 {
    const size = direction & 1 ? this.params.columnsX : 1;
    return direction >= WEST ? -size : size;
  }

  /** The neighbour of `span`, which is in `column`, if the two connect to each other. Otherwise `NO_SPAN`. */
  neighbour(span: i32, column: i32, direction: i32): i32 {
    const other = this.withinStep(column + this.stride(direction), span);
    return other !== NO_SPAN && this.withinStep(column, other) === span ? other : NO_SPAN;
  }

  /** The highest span of a column that is within a step of the span `from`. The kernel `connectSpans` does the same. */
  @inline private withinStep(column: i32, from: i32): i32 {
    const climb = this.params.climb;
    let span = this.columnStarts[column + 1] - 1;
    while (span >= this.columnStarts[column] && this.height(span) - this.height(from) > climb) span--;
    return span >= this.columnStarts[column] && this.height(from) - this.height(span) <= climb ? span : NO_SPAN;
  }
}

/** Where the robot fits at one height of its body, with patches of one size. */
@unmanaged
@final
export class Fits {
  /** Channel words in a channel set. */
  words: i32;
  /** Patches along a side of a refined cell. They are numbered row by row. */
  refinement: i32;
  channels: Words;
  patchSlots: Words;
  patchChannels: Words;

  /** `source` has the addresses of the three arrays. */
  static make(arena: Arena, params: Params, source: Words): Fits {
    const fits = arena.make<Fits>();
    fits.words = params.words;
    fits.refinement = params.refinement;
    fits.channels = changetype<Words>(source[0]);
    fits.patchSlots = changetype<Words>(source[1]);
    fits.patchChannels = changetype<Words>(source[2]);
    return fits;
  }

  /** Whether the robot fits alike in both, on the spans from `first` up to `end`. */
  isSameAs(other: Fits, first: i32, end: i32): bool {
    const words = this.words;
    if (!areEqual(this.channels.from(first * words), other.channels.from(first * words), (end - first) * words))
      return false;
    for (let span = first; span < end; span++) {
      if (!(this.patchSlots[span] | other.patchSlots[span])) continue;
      if (!this.patchSlots[span] || !other.patchSlots[span]) return false;
      if (!areEqual(this.patches(span, 0), other.patches(span, 0), words * this.refinement * this.refinement))
        return false;
    }
    return true;
  }

  /** The channels that fit throughout a cell. */
  @inline whole(span: i32, word: i32): i32 {
    return this.channels[span * this.words + word];
  }

  /** For each patch of a refined cell, the further channels that fit throughout it. */
  @inline patches(span: i32, word: i32): Words {
    const first = (this.patchSlots[span] - 1) * this.words + word;
    return this.patchChannels.from(first * this.refinement * this.refinement);
  }

  /** The channels that fit in two patches which face each other across the edge from `span` to `other`. */
  crossing(span: i32, other: i32, direction: i32, word: i32): i32 {
    const wholeHere = this.whole(span, word);
    const wholeThere = this.whole(other, word);
    const isRefinedHere = -i32(this.patchSlots[span] !== 0);
    const isRefinedThere = -i32(this.patchSlots[other] !== 0);
    if (!(isRefinedHere | isRefinedThere)) return wholeHere & wholeThere;

    // The first patch on each side of the edge, and the stride along it. A cell without patches reads the other's.
    const refinement = this.refinement;
    const isAlongX = direction === EAST || direction === WEST;
    const stride = isAlongX ? refinement : 1;
    const farSide = (isAlongX ? 1 : refinement) * (refinement - 1);
    const first = direction === EAST || direction === NORTH ? farSide : 0;
    const here = this.patches(isRefinedHere ? span : other, word).from(first);
    const there = this.patches(isRefinedThere ? other : span, word).from(farSide - first);
    let channels = 0;
    for (let at = 0; at < refinement * stride; at += stride)
      channels |= (wholeHere | (here[at] & isRefinedHere)) & (wholeThere | (there[at] & isRefinedThere));
    return channels;
  }

  /** The channels that fit in one patch together with the channel so many further on. */
  fittingWith(span: i32, word: i32, further: i32): i32 {
    const whole = this.whole(span, word);
    if (!this.patchSlots[span]) return whole & (whole >>> further);
    const patches = this.patches(span, word);
    let found = i32x4.splat(0);
    for (let at = 0, end = this.refinement * this.refinement; at < end; at += 4) {
      const fit = v128.or(patches.four(at), i32x4.splat(whole));
      found = v128.or(found, v128.and(fit, i32x4.shr_u(fit, further)));
    }
    found = v128.or(found, i32x4.shuffle(found, found, 2, 3, 0, 1));
    return i32x4.extract_lane(found, 0) | i32x4.extract_lane(found, 1);
  }

  /** The number of a cell's patches in which a channel fits, if it fits in any. */
  patchesHolding(span: i32, channel: i32): i32 {
    if (this.whole(span, wordOf(channel)) & bitOf(channel)) return this.refinement * this.refinement;
    const patches = this.patches(span, wordOf(channel));
    const shift = clz(bitOf(channel));
    let count = i32x4.splat(0);
    for (let at = 0, end = this.refinement * this.refinement; at < end; at += 4)
      count = i32x4.add(count, i32x4.shr_u(i32x4.shl(patches.four(at), shift), 31));
    count = i32x4.add(count, i32x4.shuffle(count, count, 2, 3, 0, 1));
    return i32x4.extract_lane(count, 0) + i32x4.extract_lane(count, 1);
  }

  /** Whether the patches that hold a channel are one piece. In a slanted door, they may touch only at their corners. */
  isOnePiece(span: i32, channel: i32): bool {
    if (this.whole(span, wordOf(channel)) & bitOf(channel)) return true;
    const patches = this.patches(span, wordOf(channel));
    const toSign = clz(bitOf(channel));
    const side = this.refinement;
    let holding: u64 = 0;
    for (let at = 0; at < side * side; at += 4)
      holding |= u64(i32x4.bitmask(i32x4.shl(patches.four(at), toSign))) << at;

    const westColumn = u64.MAX_VALUE / ((u64(1) << side) - 1);
    let piece = holding & (0 - holding);
    for (let before: u64 = 0; piece !== before;) {
      before = piece;
      const alongRows = ((piece << 1) & ~westColumn) | ((piece & ~westColumn) >> 1);
      piece |= holding & (alongRows | (piece << side) | (piece >> side));
    }
    return piece === holding;
  }

  /** The finest patches make many polygons, so they have coarse ones beside them, each of 2 × 2. Others are their own. */
  coarsened(arena: Arena, refinedCount: i32): Fits {
    if (this.refinement < SUBCELLS_ACROSS) return this;
    const coarse = arena.make<Fits>();
    memory.copy(changetype<usize>(coarse), changetype<usize>(this), offsetof<Fits>());
    coarse.refinement = SUBCELLS_ACROSS / 2;
    const rows = refinedCount * this.words * coarse.refinement;
    coarse.patchChannels = arena.words(4 * rows);
    for (let row = 0; row < rows; row++) {
      const twoRows = this.patchChannels.from(2 * SUBCELLS_ACROSS * row);
      const west = v128.and(twoRows.four(0), twoRows.four(SUBCELLS_ACROSS));
      const east = v128.and(twoRows.four(4), twoRows.four(SUBCELLS_ACROSS + 4));
      const four = v128.and(i32x4.shuffle(west, east, 0, 2, 4, 6), i32x4.shuffle(west, east, 1, 3, 5, 7));
      coarse.patchChannels.setFour(4 * row, four);
    }
    return coarse;
  }
}

/** One height of the robot's body, with or without what is assumed: where it fits, and the channels whose patches are kept. */
@unmanaged
@final
export class Posture {
  fine: Fits;
  coarse: Fits;
  kept: Words;
  /** Those of the kept channels that need the fine patches. */
  keptFine: Words;

  static make(arena: Arena, fine: Fits, refinedCount: i32): Posture {
    const posture = arena.make<Posture>();
    posture.fine = fine;
    posture.coarse = fine.coarsened(arena, refinedCount);
    posture.kept = arena.filled((refinedCount + 1) * fine.words, 0);
    posture.keptFine = arena.filled((refinedCount + 1) * fine.words, 0);
    return posture;
  }

  /** Where a span's word is in `kept` and `keptFine`. All spans without patches share one place, which stays empty. */
  @inline keptAt(span: i32, word: i32): i32 {
    return this.fine.patchSlots[span] * this.fine.words + word;
  }
}

/** The kernels' word that holds a channel of the period. */
export function wordOf(channel: i32): i32 {
  return <u32>channel / WORD_CHANNELS;
}

/** The channel's bit in that word. */
export function bitOf(channel: i32): i32 {
  return 1 << (GUARD_CHANNELS + channel - WORD_CHANNELS * wordOf(channel));
}

function areEqual(a: Words, b: Words, count: i32): bool {
  let difference = 0;
  for (let at = 0; at < count; at++) difference |= a[at] ^ b[at];
  return !difference;
}
