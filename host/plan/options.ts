import { NavMeshError } from '../base/errors.ts';
import { checkChoice, checkKeys, checkNumber, show } from '../base/validate.ts';
import { DEFAULT_SNAP } from '../navmesh/snap.ts';

export interface PlanOptions {
  /** How far the start and the goal may move to a position that admits their yaw, in metres and in 3D. */
  snap?: number;
  /** How many times its true time walking backward counts for, from 1 up. `Infinity` forbids it. */
  reverseCost?: number;
  /** `false` for a differential drive: the robot then moves only along its heading, and turns on the spot. */
  sideways?: boolean;
  /** The room to keep on either side where there is any, in metres. It also favours wide passages, and costs time. */
  keepAway?: number;
  /** Over 0, corners become arcs of this radius in metres, or tighter ones where that does not fit. Not for a car. */
  cornerRadius?: number;
  /** The names of links that are not to be taken. */
  closed?: readonly string[];
  /** Takes assumed ground as confirmed. The guarantee does not hold there. */
  assume?: boolean;
  /** Whether to return a path to the nearest reachable place when the goal cannot be reached. */
  partial?: boolean;
  /** The search gives up after this many milliseconds. */
  timeLimit?: number;
  /** The search gives up after expanding this many states. */
  maxExpansions?: number;
  /** Whether to return the path after each stage too. */
  stages?: boolean;
}

export const DEFAULT_PLAN_OPTIONS: Readonly<Required<PlanOptions>> = Object.freeze({
  snap: DEFAULT_SNAP,
  reverseCost: 1,
  sideways: true,
  keepAway: 0,
  cornerRadius: 0,
  closed: [],
  assume: false,
  partial: false,
  timeLimit: Infinity,
  maxExpansions: Infinity,
  stages: false,
});

export function resolvePlanOptions(given: PlanOptions): Required<PlanOptions> {
  checkKeys('bad-query', 'the options', given, Object.keys(DEFAULT_PLAN_OPTIONS));
  const value = (key: keyof PlanOptions) => given[key] ?? DEFAULT_PLAN_OPTIONS[key];
  const number = (key: keyof PlanOptions, min: number, max: number, unit: string) =>
    checkNumber('bad-query', key, value(key), { min, max, unit });
  const flag = (key: keyof PlanOptions) => checkChoice('bad-query', key, value(key), [true, false]);
  return {
    snap: number('snap', 0, Infinity, 'metres'),
    reverseCost: number('reverseCost', 1, Infinity, 'a factor'),
    sideways: flag('sideways'),
    keepAway: number('keepAway', 0, 10, 'metres'),
    cornerRadius: number('cornerRadius', 0, 100, 'metres'),
    closed: checkClosed(given.closed ?? []),
    assume: flag('assume'),
    partial: flag('partial'),
    timeLimit: number('timeLimit', 0, Infinity, 'milliseconds'),
    maxExpansions: number('maxExpansions', 0, Infinity, 'states'),
    stages: flag('stages'),
  };
}

export function checkClosed(closed: readonly string[]): readonly string[] {
  if (Array.isArray(closed) && closed.every((id) => typeof id === 'string')) return closed;
  throw new NavMeshError('bad-query', `closed is ${show(closed)}; give an array of the names of links`);
}
