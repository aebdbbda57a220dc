import type { Point } from '../base/pose.ts';
import type { Cause } from './cause.ts';

/** Why the mesh refuses a spot. `not-in-mesh`: the robot fits, but the spot was pruned or the scene is another one. */
export interface Refusal {
  cause: Cause | 'too-much-incline' | 'too-much-roll' | 'not-in-mesh';
  /** Where the blocker is. */
  at: Point;
}

export const CAUSES: Record<Refusal['cause'], string> = {
  'no-ground': 'there is no ground',
  'too-steep': 'the ground is too steep',
  'step-too-high': 'a step is too high',
  'too-much-incline': 'the ground under the footprint rises too steeply',
  'too-much-roll': 'the ground leans too much across the heading',
  'low-ceiling': 'the ceiling is low',
  'footprint-blocked': 'the footprint is blocked',
  'not-in-mesh': 'the mesh was pruned, or built from another scene, for nothing is in the way',
};
