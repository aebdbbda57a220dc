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

function sameFits({ footprint, kernelSettings }: Batch, a: FitData, b: FitData): boolean {
  if (!areEqual(a.channels, b.channels)) return false;
  const slotWords = footprint.words * kernelSettings.refinement ** 2;
  const patchesIn = ({ patchChannels }: FitData, slot: number) =>
    patchChannels.subarray((slot - 1) * slotWords, slot * slotWords);
  return a.patchSlots.every((slot, span) => {
    const other = b.patchSlots[span];
    return slot && other ? areEqual(patchesIn(a, slot), patchesIn(b, other)) : slot === other;
  });
}

function areEqual(a: Int32Array, b: Int32Array): boolean {
  return a.length === b.length && a.every((word, i) => word === b[i]);
}
