import type { Goal, Point } from '../base/pose.ts';
import type { Cause } from './cause.ts';

/** A spot that a mesh refuses, and whether the robot would fit there if what is assumed were true. */
export interface RefusedSpot extends Goal {
  isAssumed?: boolean;
}

/** Why the mesh refuses a spot. `not-in-mesh`: the robot fits, but the spot was pruned or the scene is another one. */
export interface Refusal {
  cause:
    | Cause
    | 'too-much-incline'
    | 'too-much-roll'
    | 'keep-out-zone'
    | 'forbidden-ground'
    | 'only-assumed'
    | 'not-in-mesh';
  /** Where the blocker is. */
  at: Point;
  /** The label of forbidden ground, or the id of a keep-out zone that has one. */
  name?: string;
}

export const CAUSES: Record<Refusal['cause'], string> = {
  'no-ground': 'there is no ground',
  'too-steep': 'the ground is too steep',
  'step-too-high': 'a step is too high',
  'too-much-incline': 'the ground under the footprint rises too steeply',
  'too-much-roll': 'the ground leans too much across the heading',
  'low-ceiling': 'the ceiling is low',
  'footprint-blocked': 'the footprint is blocked',
  'keep-out-zone': 'the footprint enters a keep-out zone',
  'forbidden-ground': 'the footprint is over forbidden ground',
  'only-assumed': 'the ground or the air is only assumed',
  'not-in-mesh': 'the mesh was pruned, or built from another scene, for nothing is in the way',
};
