// Divides a batch's passes among submissions of bounded work. A driver resets the GPU if one submission runs for too long,
// which is two seconds on Windows. Work is counted in *steps*, the turns of a kernel's loops, and at its worst: as if every
// list were full. A pass that is too much for one submission is cut into slices.
import type { Pass } from './pass.ts';
import { GPU_LAYOUT } from './shaders.ts';

const { WORKGROUP, DISPATCH_ROW } = GPU_LAYOUT;

/** At 20 cycles a step, this is a fifth of a second on the smallest Jetson's 128 cores. */
export const SUBMISSION_STEPS = 2 ** 30;
/** For a kernel that does not state its own. */
const USUAL_STEPS = 256;

export interface Submission {
  /** What is added to the number of each invocation. Only a slice has one over 0, and it is alone in its submission. */
  sliceStart: number;
  passes: Pass[];
}

/** `mostInvocations` bounds the passes that run over the list of a counter. */
export function submissionsOf(passes: Pass[], mostInvocations: Record<number, number>, budget: number): Submission[] {
  const submissions: Submission[] = [];
  let room = 0;
  for (const pass of passes) {
    const { size, steps = USUAL_STEPS } = pass;
    const invocations = typeof size === 'number' ? size : mostInvocations[size.counter];
    const work = invocations * steps;
    if (work > budget) {
      for (const slice of slicesOf(pass, invocations, budget / steps)) submissions.push(slice);
      room = 0;
      continue;
    }
    if (work >= room) {
      submissions.push({ sliceStart: 0, passes: [] });
      room = budget;
    }
    submissions.at(-1)!.passes.push(pass);
    room -= work;
  }
  return submissions;
}

/** A slice is whole workgroups in one row of a dispatch, so that no invocation is in two of them. */
function* slicesOf(pass: Pass, invocations: number, most: number): Generator<Submission> {
  const size = WORKGROUP * Math.min(Math.max(Math.floor(most / WORKGROUP), 1), DISPATCH_ROW);
  yield { sliceStart: 0, passes: [{ ...pass, size }] };
  const later = { ...pass, size, clearCounter: undefined, copyCounter: undefined };
  for (let sliceStart = size; sliceStart < invocations; sliceStart += size) yield { sliceStart, passes: [later] };
}
