// From the arrays that the host gives to the `Fits` of one posture.
import { Arena } from '../common/arena';
import { bitsOf, lowestChannel } from '../common/channels';
import { Params } from '../common/params';
import { ALL_SUBCELLS, Words } from '../common/words';
import { FINE, Fits } from './fits';
import { Kept } from './kept';

/** The host gives the addresses of the arrays of a `FitData`, and then how many slots of patches and of subchannels it has. */
export const SOURCE_WORDS = 8;
const PATCH_SLOT_COUNT = 6;
const SPLIT_SLOT_COUNT = 7;

export function makeFits(arena: Arena, params: Params, source: Words, spanCount: i32): Fits {
  const fits = arena.make<Fits>();
  fits.params = params;
  fits.words = params.words;
  fits.refinement = params.refinement;
  fits.finestLevel = FINE + ctz(max(params.subchannelCount, 1));
  fits.westSide = ALL_SUBCELLS / ((u64(1) << params.refinement) - 1);
  fits.channels = changetype<Words>(source[0]);
  fits.patchSlots = changetype<Words>(source[1]);
  fits.patchChannels = changetype<Words>(source[2]);
  fits.splitChannels = changetype<Words>(source[3]);
  fits.splitSlots = changetype<Words>(source[4]);
  fits.subchannels = changetype<Words>(source[5]);
  const slots = source[SPLIT_SLOT_COUNT] ? addSplits(fits, arena, source, spanCount) : source[PATCH_SLOT_COUNT];
  fits.kept = Kept.make(arena, params, fits.patchSlots, slots);
  return fits;
}

/** Adds the split channels to `patchChannels`, with further slots for the spans that need them. Returns how many there are. */
function addSplits(fits: Fits, arena: Arena, source: Words, spanCount: i32): i32 {
  const patches = fits.refinement * fits.refinement;
  const slotWords = fits.words * patches;
  let slots = source[PATCH_SLOT_COUNT];
  const grown = arena.words((slots + source[SPLIT_SLOT_COUNT]) * slotWords);
  memory.copy(changetype<usize>(grown), changetype<usize>(fits.patchChannels), 4 * slots * slotWords);
  fits.patchChannels = grown;
  for (let span = 0; span < spanCount; span++) {
    for (let word = 0, index = 0; fits.splitSlots[span] && word < fits.words; word++) {
      for (let bits = fits.splitIn(span, word); bits; bits &= bits - 1) {
        const subchannels = fits.splitAt(span, index++);
        if (isEmpty(subchannels, patches)) continue;
        if (!fits.patchSlots[span]) {
          fits.patchSlots[span] = ++slots;
          memory.fill(changetype<usize>(fits.patches(span, 0)), 0, 4 * slotWords);
        }
        addSplit(fits, span, lowestChannel(word, bits), subchannels);
      }
    }
  }
  return slots;
}

function addSplit(fits: Fits, span: i32, channel: i32, subchannels: Words): void {
  for (let word = 0; word < fits.words; word++) {
    const bits = i32x4.splat(bitsOf(fits.params, channel, word));
    const patches = fits.patches(span, word);
    for (let at = 0; at < fits.refinement * fits.refinement; at += 4)
      patches.setFour(at, v128.or(patches.four(at), v128.and(bits, i32x4.ne(subchannels.four(at), i32x4.splat(0)))));
  }
}

function isEmpty(patches: Words, count: i32): bool {
  let any = i32x4.splat(0);
  for (let at = 0; at < count; at += 4) any = v128.or(any, patches.four(at));
  return !v128.any_true(any);
}
