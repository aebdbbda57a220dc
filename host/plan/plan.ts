// The answer to a query.
import type { Point } from '../base/pose.ts';
import type { StagePaths } from './itinerary.ts';
import type { Path, TimedPose } from './path.ts';

export const PLAN_STATUSES = [
  'ok',
  'unconfirmed',
  'partial',
  'unreachable',
  'start-off-mesh',
  'goal-off-mesh',
  'limit-reached',
] as const;
export type PlanStatus = (typeof PLAN_STATUSES)[number];

/** The first three say why a search fell short, so there may still be a way. */
export const PLAN_REASONS = [
  'time-limit',
  'max-expansions',
  'gave-up',
  'unseen-ahead',
  'unseen-start',
  'start-in-zone',
  'approach-blocked',
] as const;

/** Without a path, `poses` is empty and `cost` and `length` are infinite. */
export interface Plan extends Path {
  status: PlanStatus;
  /** Why the path falls short, or why there is none. */
  reason?: (typeof PLAN_REASONS)[number];
  /** The rest of the way, from where `poses` ends. It leads over assumed ground, and must not be driven yet. */
  ahead?: TimedPose[];
  /** The least room that the body has along `poses`, in metres, as a lower bound. Worked out when it is read. */
  readonly clearance: number;
  /** How far the start and the goal moved to get onto the mesh, in metres, if they got there. */
  snapped: { start?: number; goal?: number };
  /** How far they were turned, in radians, if either was. */
  turned?: { start?: number; goal?: number };
  /** Where the start's and the goal's components come closest, when they differ. Worked out when it is read. */
  readonly closest?: [Point, Point];
  /** The path after each of ASA's stages, on request. */
  stages?: StagePaths;
  /** How long planning took. */
  ms: number;
}

export function withoutPath<Status>(status: Status): Omit<Plan, 'status'> & { status: Status } {
  return { status, cost: Infinity, length: Infinity, poses: [], clearance: 0, snapped: {}, ms: 0 };
}

/** Gives a plan a field that is worked out when it is first read. */
export function defineLazily<Key extends keyof Plan>(plan: Plan, key: Key, compute: () => Plan[Key]): void {
  let value: Plan[Key] | undefined;
  Object.defineProperty(plan, key, { enumerable: true, configurable: true, get: () => (value ??= compute()) });
}
