// What a map file holds of exploration.
import type { Point3 } from '../../base/bounds.ts';
import { NavMeshError } from '../../base/errors.ts';
import { checkGoal, checkPose, type Goal, type Pose } from '../../base/pose.ts';
import { checkNumber } from '../../base/validate.ts';
import { BEARINGS, type SavedFieldOfView } from './field-of-view.ts';

/** The viewpoint that the robot is on its way to. */
export interface Commitment {
  goal: Goal;
  /** How many more seconds of motion it may take to get there. */
  allowance: number;
  /** Where the robot was at the last call, and whether a frame has come since. */
  pose: Pose;
  hasLooked: boolean;
}

export interface SavedExploration extends SavedFieldOfView {
  /** As `PoseSet` saves them: where the robot has looked from, and the viewpoints that it is not to be sent to again. */
  looks: number[];
  tried: number[];
  commitment?: Commitment;
}

export function checkSavedExploration({
  mount,
  depressions,
  looks,
  tried,
  commitment,
}: SavedExploration): SavedExploration {
  if (commitment) {
    checkGoal('commitment.goal', commitment.goal);
    checkPose('commitment.pose', commitment.pose);
    checkNumber('bad-map', 'commitment.allowance', commitment.allowance, { min: 0, max: Infinity, unit: 'seconds' });
  }
  return {
    mount: checkNumbers('mount', mount, (length) => length === 3) as Point3,
    depressions: checkNumbers('depressions', depressions, (length) => length === BEARINGS),
    looks: checkNumbers('looks', looks, (length) => length % 4 === 0),
    tried: checkNumbers('tried', tried, (length) => length % 4 === 0),
    commitment,
  };
}

function checkNumbers(name: string, values: number[], isLength: (length: number) => boolean): number[] {
  if (Array.isArray(values) && isLength(values.length) && values.every((value) => Math.abs(value) < 1e12))
    return values;
  throw new NavMeshError('bad-map', `exploration.${name} is malformed`);
}
