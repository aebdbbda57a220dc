// What a map file holds of exploration.
import type { Point3 } from '../../base/bounds.ts';
import { NavMeshError } from '../../base/errors.ts';
import { checkGoal, checkPose, checkPoses } from '../../base/pose.ts';
import { checkNumber } from '../../base/validate.ts';
import type { Commitment } from './commitment.ts';
import { BEARINGS, type SavedFieldOfView } from './field-of-view.ts';
import { NUMBERS_A_POSE } from './pose-set.ts';

export interface SavedExploration extends SavedFieldOfView {
  /** As `PoseSet` saves them: the poses that frames were taken from, and the viewpoints that were reached or given up. */
  looks: number[];
  spent: number[];
  commitment?: Commitment;
}

/** Far beyond any site, in the hundredths of a metre that poses are saved in. */
const MAX_MAGNITUDE = 1e12;

export function checkSavedExploration(saved: SavedExploration): SavedExploration {
  const { mount, depressions, looks, spent, commitment } = saved;
  return {
    mount: checkNumbers('mount', mount, (length) => length === 3) as Point3,
    depressions: checkNumbers('depressions', depressions, (length) => length === BEARINGS),
    looks: checkNumbers('looks', looks, (length) => length % NUMBERS_A_POSE === 0),
    spent: checkNumbers('spent', spent, (length) => length % NUMBERS_A_POSE === 0),
    commitment: commitment && checkCommitment(commitment),
  };
}

function checkCommitment({ goal, path, planOptions, secondsLeft, pose, hasNewFrame }: Commitment): Commitment {
  checkPoses(path);
  const times = path.map(({ time }) => time);
  checkNumbers('commitment.path', times, (length) => length > 0);
  checkGoal('exploration.commitment.goal', goal);
  checkPose('exploration.commitment.pose', pose);
  checkNumber('bad-map', 'exploration.commitment.secondsLeft', secondsLeft, { min: 0, max: Infinity, unit: 'seconds' });
  return { goal, path, planOptions, secondsLeft, pose, hasNewFrame: hasNewFrame === true };
}

function checkNumbers(name: string, values: number[], isLength: (length: number) => boolean): number[] {
  const isNumber = (value: number) => typeof value === 'number' && Math.abs(value) < MAX_MAGNITUDE;
  if (Array.isArray(values) && isLength(values.length) && values.every(isNumber)) return values;
  throw new NavMeshError('bad-map', `exploration.${name} is malformed`);
}
