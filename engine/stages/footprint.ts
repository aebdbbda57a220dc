import type { FootprintTable } from '../contract.ts';
import { UNDECIDED_SPANS } from '../counters.ts';
import { FROM_A, FROM_B, STEP_MASKS, STEP_WORDS } from '../layout.ts';
import { type Pass, SIZE_DISPATCHES } from '../pass.ts';

/** Finds the channels in which the robot fits, on the spans where the distance alone did not tell. */
export function footprintPasses(footprint: FootprintTable): Pass[] {
  const size = { counter: UNDECIDED_SPANS };
  return [SIZE_DISPATCHES, { kernel: 'footprint/check-footprints', size, ...walking(footprint, STEP_MASKS) }];
}

/** For a kernel that uses the footprint walk, and whose loops take up to `turns` turns in each cell of it. */
export function walking({ walk, walkLength }: FootprintTable, turns: number): Pick<Pass, 'steps' | 'constants'> {
  // How many steps the walk must remember, rounded up to a power of two.
  let memory = 1;
  for (let step = 1; step < walkLength; step++) {
    const earliestSource = Math.min(walk[STEP_WORDS * step + FROM_A], walk[STEP_WORDS * step + FROM_B]) >> 2;
    while (memory < step - earliestSource) memory *= 2;
  }
  return { steps: turns * walkLength, constants: { WALK_MEMORY: memory } };
}
