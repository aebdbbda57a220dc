import type { BlindRing } from '../../base/cloud.ts';
import type { Scratch } from '../../pipeline/scratch.ts';
import type { Intervals } from './intervals.ts';
import type { Grounds } from './grounds.ts';
import type { Limits } from './limits.ts';
import type { Window } from './window.ts';

/** What a survey is told beside the points. */
export interface Terms {
  limits: Limits;
  blindRing?: BlindRing;
  /** Whether a point that stands alone is an obstacle, and not just a suspect. */
  keepsStrays: boolean;
}

/** What the steps of a survey work on. */
export interface Site extends Terms {
  window: Window;
  intervals: Intervals;
  grounds: Grounds;
  scratch: Scratch;
}
