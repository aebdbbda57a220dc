// The poses from which a look would reveal something, in the order in which they are worth going to.
import TinyQueue from 'tinyqueue';
import { FULL_TURN, wrap } from '../../base/angles.ts';
import type { Goal } from '../../base/pose.ts';
import type { Gain, Revealed } from './gain.ts';
import type { Place } from './places.ts';
import type { ReachableMesh } from './reachable-mesh.ts';

export interface Viewpoint {
  /** Without a yaw if the robot sees all round. */
  goal: Goal;
  place: Place;
}

/** In square metres. A look that gains less shows only noise at the foot of a wall. */
export const LEAST_GAIN = 0.05;
/** A look that cannot lead on must gain this many square metres a second, or the robot would cross the site for scraps. */
const SCRAP_RATE = 0.025;
/** The seconds that any viewpoint costs besides the way there. Without them, the robot would creep by tiny steps. */
const SECONDS_A_STOP = 4;
/** Headings are tried this many radians apart, which is a quarter of a depth camera's field. */
const HEADING_STEP = FULL_TURN / 16;

export function viewpointsAt(place: Place, seesAllRound: boolean): Viewpoint[] {
  const { x, y, z, yaw, yawReach } = place;
  if (seesAllRound) return [{ goal: { x, y, z }, place }];
  const turns = yawReach === Math.PI ? [0, Math.PI] : [0];
  for (let turn = HEADING_STEP; turn < yawReach; turn += HEADING_STEP) turns.push(turn, -turn);
  return turns.map((turn) => ({ goal: { x, y, z, yaw: wrap(yaw + turn) }, place }));
}

/** Those that are worth the way, the best first. Lines of sight are traced only for those that could be the next. */
export function* ranked(viewpoints: Viewpoint[], gain: Gain, mesh: ReachableMesh, robotWidth: number): Generator<Goal> {
  const candidates = viewpoints
    .map((viewpoint) => ({ ...viewpoint, bound: gain.at(viewpoint.goal, { throughWalls: true }) }))
    .filter(({ bound }) => bound.area >= LEAST_GAIN);
  const times = mesh.secondsTo(candidates);
  const queue = new TinyQueue<{ i: number; utility: number; isTraced: boolean }>([], (a, b) => b.utility - a.utility);
  const offer = (i: number, { area, width }: Revealed, isTraced: boolean) => {
    const seconds = times[i] + SECONDS_A_STOP;
    const isWorthIt = area >= (width >= robotWidth ? LEAST_GAIN : SCRAP_RATE * seconds);
    if (isWorthIt) queue.push({ i, utility: utilityOf(candidates[i].place, area, seconds), isTraced });
  };
  candidates.forEach(({ bound }, i) => offer(i, bound, false));
  while (queue.length) {
    const { i, isTraced } = queue.pop()!;
    if (isTraced) yield candidates[i].goal;
    else offer(i, gain.at(candidates[i].goal), true);
  }
}

/**
 * Gain for time. The root makes the robot finish a room before it leaves for a larger one, which saves the way back.
 * Room to turn counts up to double, since a tight spot may close around the robot as more of its walls is seen.
 */
function utilityOf({ yawReach }: Place, area: number, seconds: number): number {
  return (Math.sqrt(area) * (1 + yawReach / Math.PI)) / seconds;
}
