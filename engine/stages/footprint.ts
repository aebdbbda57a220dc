import type { FootprintTable } from '../contract.ts';
import { UNDECIDED_SPANS } from '../counters.ts';
import { FROM_A, FROM_B, STEP_WORDS } from '../layout.ts';
import { type Pass, SIZE_DISPATCHES } from '../pass.ts';

/** Finds the channels in which the robot fits, on the spans where the distance alone did not tell. */
export function footprintPasses(footprint: FootprintTable): Pass[] {
  const constants = walkConstants(footprint);
  return [SIZE_DISPATCHES, { kernel: 'footprint/check-footprints', size: { counter: UNDECIDED_SPANS }, constants }];
}

/** For shaders that use the footprint walk: how many steps it must remember, rounded up to a power of two. */
export function walkConstants({ walk }: FootprintTable): { WALK_MEMORY: number } {
  let memory = 1;
  for (let step = 1; step < walk.length / STEP_WORDS; step++) {
    const earliestSource = Math.min(walk[STEP_WORDS * step + FROM_A], walk[STEP_WORDS * step + FROM_B]) >> 2;
    while (memory < step - earliestSource) memory *= 2;
  }
  return { WALK_MEMORY: memory };
}
