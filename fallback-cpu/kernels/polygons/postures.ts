// The results that one set of polygons holds: the robot as low as it goes, then upright if it crouches, and then the same
// again with nothing assumed, if the batch may be in doubt.
import { Arena } from '../common/arena';
import { Params } from '../common/params';
import { Words } from '../common/words';
import { Fits } from './fits';
import { makeFits, SOURCE_WORDS } from './make-fits';

@unmanaged
@final
export class Postures {
  /** How many heights the body has, how many postures there are, and how many of those the current tile needs. */
  heights: i32;
  total: i32;
  count: i32;
  addresses: Words;
  /** For each span, 0 unless it is refined in some posture. */
  areRefined: Words;

  static make(arena: Arena, params: Params, sources: Words, heights: i32, total: i32, spanCount: i32): Postures {
    const postures = arena.make<Postures>();
    postures.heights = heights;
    postures.total = total;
    postures.addresses = arena.words(total);
    for (let i = 0; i < total; i++)
      postures.addresses[i] = changetype<i32>(makeFits(arena, params, sources.from(SOURCE_WORDS * i), spanCount));
    postures.areRefined = total > 1 ? arena.filled(spanCount, 0) : postures.at(0).patchSlots;
    for (let i = 0; total > 1 && i < total; i++) {
      const areRefined = postures.areRefined;
      const patchSlots = postures.at(i).patchSlots;
      for (let span = 0; span < spanCount; span++) areRefined[span] |= patchSlots[span];
    }
    return postures;
  }

  @inline at(index: i32): Fits {
    return changetype<Fits>(this.addresses[index]);
  }

  /** Whether the robot fits anywhere otherwise when nothing is assumed, on the spans from `first` up to `end`. */
  areInDoubt(first: i32, end: i32): bool {
    for (let i = this.heights; i < this.total; i++)
      if (!this.at(i).isSameAs(this.at(i - this.heights), first, end)) return true;
    return false;
  }
}
