// A slab's `subchannels` section, which says where the robot fits in only a part of a channel. Few polygons need that,
// so it is a list of *entries*, sorted by their keys. An entry adds its subchannels to its polygon's channel sets.
//
//   key    polygon << 11 | flags << 9 | channel
//   bits   one for each subchannel that fits

export const ENTRY_WORDS = 2;
export const KEY = 0;
export const BITS = 1;

/** An entry's flags. It counts in no set of upright channels, or in none of confirmed ones. */
export const ONLY_CROUCHED = 1;
export const ONLY_ASSUMED = 2;

const FLAGS_SHIFT = 9;
const POLYGON_SHIFT = 11;

/** An entry without its polygon, for code that rewrites slabs. */
export interface Entry {
  channel: number;
  flags: number;
  bits: number;
}

export function polygonOfKey(key: number): number {
  return key >>> POLYGON_SHIFT;
}

export function flagsOfKey(key: number): number {
  return (key >> FLAGS_SHIFT) & (ONLY_CROUCHED | ONLY_ASSUMED);
}

export function channelOfKey(key: number): number {
  return key & ((1 << FLAGS_SHIFT) - 1);
}

export function wordsOfEntry(polygon: number, { channel, flags, bits }: Entry): number[] {
  return [(polygon << POLYGON_SHIFT) | (flags << FLAGS_SHIFT) | channel, bits];
}

/** Whether any entry of a section has the flag. */
export function hasFlag(section: Int32Array | undefined, flag: number): boolean {
  for (let at = 0; section && at < section.length; at += ENTRY_WORDS)
    if (flagsOfKey(section[at + KEY]) & flag) return true;
  return false;
}

const NONE: readonly Entry[] = [];

/** Those of one polygon. */
export function entriesOf(section: Int32Array | undefined, polygon: number): readonly Entry[] {
  if (!section) return NONE;
  let first = 0;
  for (let end = section.length / ENTRY_WORDS; first < end;) {
    const middle = (first + end) >> 1;
    if (polygonOfKey(section[ENTRY_WORDS * middle + KEY]) < polygon) first = middle + 1;
    else end = middle;
  }
  const entries: Entry[] = [];
  for (let at = ENTRY_WORDS * first; at < section.length; at += ENTRY_WORDS) {
    const key = section[at + KEY];
    if (polygonOfKey(key) !== polygon) break;
    entries.push({ channel: channelOfKey(key), flags: flagsOfKey(key), bits: section[at + BITS] });
  }
  return entries;
}
