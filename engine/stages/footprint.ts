import type { FootprintTable } from '../contract.ts';
import { SPANS, UNDECIDED_SPANS } from '../counters.ts';
import { FROM_A, FROM_B, STEP_MASKS, STEP_WORDS } from '../layout.ts';
import { forEachPart, type Pass, SIZE_DISPATCHES } from '../pass.ts';

const LEANS = 4;

/** Finds the channels in which the robot fits on each span. */
export function footprintPasses(footprint: FootprintTable): Pass[] {
  const checking: Pass = {
    kernel: 'footprint/check-footprints',
    size: { counter: UNDECIDED_SPANS },
    ...walking(footprint, STEP_MASKS),
    copyCounter: { counter: UNDECIDED_SPANS, toParam: 'undecidedCount' },
  };
  return [
    { kernel: 'footprint/decide-by-distance', size: { counter: SPANS }, clearCounter: UNDECIDED_SPANS },
    SIZE_DISPATCHES,
    ...forEachPart(footprint, () => [checking]),
  ];
}

/** For a kernel that uses the footprint walk, and whose loops take up to `turns` turns in each cell of it. */
export function walking(
  { walk, walkLength }: FootprintTable,
  turns: number,
  constants = {},
): Pick<Pass, 'steps' | 'constants'> {
  // How many steps the walk must remember, rounded up to a power of two.
  let memory = 1;
  for (let step = 1; step < walkLength; step++) {
    const earliestSource = Math.min(walk[STEP_WORDS * step + FROM_A], walk[STEP_WORDS * step + FROM_B]) >> 2;
    while (memory < step - earliestSource) memory *= 2;
  }
  return { steps: turns * walkLength, constants: { ...constants, WALK_MEMORY: memory } };
}

/** For a kernel that tests each obstacle at each place to which a rigid part leans. A cell bears on few of those. */
export function leaning(footprint: FootprintTable): Pick<Pass, 'steps' | 'constants'> {
  const IS_RIGID = Number(footprint.wheels.length > 0);
  return walking(footprint, IS_RIGID ? LEANS * STEP_MASKS : STEP_MASKS, {
    IS_RIGID,
    CONTACTS: Math.max(footprint.contacts, 1),
  });
}
