import type { Goal, Point } from '../base/pose.ts';

export const CAUSES = {
  'no-ground': 'there is no ground',
  'too-steep': 'the ground is too steep',
  'step-too-high': 'a step is too high',
  'too-much-incline': 'the ground under the footprint rises too steeply',
  'too-much-roll': 'the ground leans too much across the heading',
  'belly-grounded': 'the belly touches the ground',
  'nose-grounded': 'the nose touches the ground',
  'tail-grounded': 'the tail touches the ground',
  'low-ceiling': 'the ceiling is low',
  'footprint-blocked': 'the footprint is blocked',
  'keep-out-zone': 'the footprint enters a keep-out zone',
  'forbidden-ground': 'the footprint is over forbidden ground',
  'only-assumed': 'the ground or the air is only assumed',
  'within-clearance': 'the body fits, but its margin does not',
  'mesh-too-coarse': 'the body fits, but the mesh is too coarse to show it',
  'not-in-mesh': 'the mesh was pruned, or built from another scene, for nothing is in the way',
};

const REMEDIES = {
  clearance: 'less clearance (--clearance)',
  refinement: 'more refinement (--refinement)',
  channels: 'more channels (--channels)',
  cellSize: 'a smaller cellSize (--cell-size)',
};

/** A spot that a mesh refuses, and whether the robot would fit there if what is assumed were true. */
export interface RefusedSpot extends Goal {
  isAssumed?: boolean;
}

/** Why the mesh refuses a spot. */
export interface Refusal {
  cause: keyof typeof CAUSES;
  /** Where the cause is. */
  at: Point;
  /** The label of forbidden ground, or the id of a keep-out zone that has one. */
  name?: string;
  /** For a body of parts, the index of the one that touches something. */
  part?: number;
  /** If the body itself fits, the setting that keeps it out of the mesh. */
  setting?: keyof typeof REMEDIES;
}

/** `where` follows the cause, as " at (1, 2, 0)" does. */
export function describeRefusal({ cause, name, part, setting }: Refusal, where = ''): string {
  const named = name === undefined ? '' : `, ${JSON.stringify(name)}${where && ','}`;
  const whose = part === undefined ? '' : ` for parts[${part}]`;
  return `${CAUSES[cause]}${named}${whose}${where}${setting ? `; build with ${REMEDIES[setting]}` : ''}`;
}
