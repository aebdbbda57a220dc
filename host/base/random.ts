/** Numbers from 0 up to 1, the same for the same seed: a Weyl sequence through MurmurHash3's finalizer. */
export function seededRandom(seed: number): () => number {
  let state = mix(seed);
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return (mix(state) >>> 0) / 2 ** 32;
  };
}

/** Scrambles the bits of an integer, by MurmurHash3's finalizer. */
export function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

export const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** At most so many of the numbers below `count`. A fixed stride could fall in with the rows of a scan. */
export function evenly(count: number, most: number): number[] {
  if (count <= most) return [...Array(count).keys()];
  return Array.from({ length: most }, (_, i) => Math.floor(((i * GOLDEN_RATIO) % 1) * count));
}
