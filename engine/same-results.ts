// Whether two backends gave the same result for a batch. What they may leave in any order, or undefined, is not compared.
import type { Batch, FitData, HeightfieldData } from './contract.ts';

export function sameHeightfields(batch: Batch, a: HeightfieldData, b: HeightfieldData): boolean {
  const ordered = ['columnStarts', 'surfaces', 'speedLosses'] as const;
  return (
    ordered.every((name) => areEqual(a[name], b[name])) &&
    sameFits(batch, a, b) &&
    sameFits(batch, a.confirmed ?? a, b.confirmed ?? b)
  );
}

function sameFits({ footprint: { words }, kernelSettings }: Batch, a: FitData, b: FitData): boolean {
  if (!areEqual(a.channels, b.channels) || !areEqual(a.splitChannels, b.splitChannels)) return false;
  const patches = kernelSettings.refinement ** 2;
  /** A slot's number is 1 more than its place, or 0 for none. */
  const from = (all: Int32Array, slot: number, slotWords: number, count: number) =>
    all.subarray((slot - 1) * slotWords, (slot - 1 + (slot && count)) * slotWords);
  return a.patchSlots.every((_, span) => {
    const splits = [...a.splitChannels.subarray(span * words, (span + 1) * words)].reduce(
      (sum, bits) => sum + bitCount(bits),
      0,
    );
    const [first, second] = [a, b].map((fits) => [
      from(fits.patchChannels, fits.patchSlots[span], words * patches, 1),
      from(fits.subchannels, fits.splitSlots[span], patches, splits),
    ]);
    return first.every((own, i) => areEqual(own, second[i]));
  });
}

function bitCount(bits: number): number {
  return bits && 1 + bitCount(bits & (bits - 1));
}

function areEqual(a: Int32Array, b: Int32Array): boolean {
  return a.length === b.length && a.every((word, i) => word === b[i]);
}
