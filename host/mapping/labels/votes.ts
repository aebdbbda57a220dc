// Weighs what a frame shows in a block against what the frames before it have shown.
import { IntegerList } from '../../base/arrays.ts';
import {
  findVoxel,
  type LabelGrid,
  leadOf,
  LEVEL_SHIFT,
  paceOf,
  scoreOf,
  STATE,
  stateOf,
  SURE_SCORE,
  VOXEL_WORDS,
} from './voxels.ts';

/**
 * Each frame that sees a place without a forbidden point takes 1 from its score. So a thing that has left is forgotten
 * after ten views, a thin one holds if one view in six hits it, and one slip does not forbid ground that is well known.
 */
const LOWEST_SCORE = -8;
/** A slow label gives way to another after at most this many frames. */
const LONGEST_LEAD = 8;

/** The block's voxels after the frame. */
export function castVotes(known: Int32Array, seen: Int32Array, grid: LabelGrid): Int32Array {
  const merged = new IntegerList(known.length + seen.length);
  for (let old = 0, fresh = 0; old < known.length || fresh < seen.length;) {
    const knownKey = old < known.length ? known[old] : Infinity;
    const seenKey = fresh < seen.length ? seen[fresh] : Infinity;
    merged.push(Math.min(knownKey, seenKey));
    if (knownKey < seenKey) merged.push(fade(knownKey, known[old + STATE], seen, grid));
    else merged.push(vote(knownKey === seenKey ? known[old + STATE] : undefined, seen[fresh + STATE]));
    if (knownKey <= seenKey) old += VOXEL_WORDS;
    if (seenKey <= knownKey) fresh += VOXEL_WORDS;
  }
  return merged.values.slice();
}

function vote(known: number | undefined, seen: number): number {
  const change = scoreOf(seen) || -1;
  const score = Math.min(Math.max(scoreOf(known ?? 0) + change, LOWEST_SCORE), SURE_SCORE);
  if (known === undefined) return stateOf(paceOf(seen), leadOf(seen), score);
  const lead = leadOf(known) + (paceOf(seen) === paceOf(known) ? leadOf(seen) : -leadOf(seen));
  return lead < 0 ? stateOf(paceOf(seen), 1, score) : stateOf(paceOf(known), Math.min(lead, LONGEST_LEAD), score);
}

/** Once a thing has left, no point falls where it was. The ground that it marked then votes in its place. */
function fade(key: number, known: number, seen: Int32Array, { levelsBelow, levelsAbove, speeds }: LabelGrid): number {
  if (scoreOf(known) <= 0 && paceOf(known) === speeds.length - 1) return known;
  let ground: number | undefined;
  for (let level = -levelsBelow; level <= levelsAbove; level++) {
    const other = key + (level << LEVEL_SHIFT);
    const at = findVoxel(seen, other);
    if (seen[at] !== other) continue;
    if (scoreOf(seen[at + STATE]) > 0) return known;
    ground = seen[at + STATE];
  }
  return ground === undefined ? known : vote(known, ground);
}
