// The poses from which a look would reveal something, and the order in which they are worth going to.
import { FULL_TURN, wrap } from '../../base/angles.ts';
import type { Goal, Pose } from '../../base/pose.ts';
import type { FieldOfView } from './field-of-view.ts';
import type { Gain } from './gain.ts';
import { type Place, turningRoomAt } from './places.ts';
import type { ReachableMesh } from './reachable-mesh.ts';

export interface Viewpoint {
  /** Without a yaw if the robot sees all round. */
  goal: Goal;
  sector: number;
  /** In square metres. */
  gain: number;
  /** The share of all headings that the robot can have there. */
  turningRoom: number;
}

/**
 * A look counts for a frontier if it betters the best one so far by `improvement`, in quality, and is worth the way if
 * it gains `area` square metres. Less is noise at the foot of a wall. It takes less to keep a viewpoint than to choose
 * it, or one near the threshold would be dropped and taken up again by turns.
 */
const TO_CHOOSE = { improvement: 0.12, area: 0.05 };
const TO_KEEP = { improvement: 0.05, area: 0.03 };
/** Headings are tried this many radians apart, which is a quarter of a depth camera's field. */
const HEADING_STEP = FULL_TURN / 16;
/** Other headings at a place are offered too if they gain this share of the best, since they may be quicker to reach. */
const NEARLY_BEST = 0.7;
/** The seconds that any viewpoint costs besides the way there. Without them, the robot would creep by tiny steps. */
const SECONDS_A_STOP = 4;

export function viewpointsAt(place: Place, gain: Gain, view: FieldOfView): Viewpoint[] {
  const { x, y, z, sector } = place;
  if (!gain.hasTargetsNear(place)) return [];
  const { isAllRound } = view;
  const viewpoints = (isAllRound ? [place.yaw] : headingsAt(place)).map((yaw) => ({
    goal: isAllRound ? { x, y, z } : { x, y, z, yaw },
    sector,
    gain: gain.at({ x, y, z, yaw }, TO_CHOOSE.improvement),
    turningRoom: turningRoomAt(place),
  }));
  const least = Math.max(TO_CHOOSE.area, NEARLY_BEST * Math.max(...viewpoints.map((viewpoint) => viewpoint.gain)));
  return viewpoints.filter((viewpoint) => viewpoint.gain >= least);
}

export function isStillUseful(viewpoint: Pose, gain: Gain): boolean {
  return gain.at(viewpoint, TO_KEEP.improvement) >= TO_KEEP.area;
}

/** The best comes first. */
export function rankViewpoints(viewpoints: Viewpoint[], mesh: ReachableMesh): Viewpoint[] {
  const seconds = mesh.secondsTo(viewpoints);
  return viewpoints
    .map((viewpoint, i) => ({ viewpoint, utility: utilityOf(viewpoint, seconds[i]) }))
    .sort((a, b) => b.utility - a.utility)
    .map(({ viewpoint }) => viewpoint);
}

/**
 * Gain for time. The root makes the robot finish a room before it leaves for a larger one, which saves the way back.
 * Room to turn counts up to double, since a tight spot may close around the robot as more of its walls is seen.
 */
function utilityOf({ gain, turningRoom }: Viewpoint, seconds: number): number {
  return (Math.sqrt(gain) * (1 + turningRoom)) / (seconds + SECONDS_A_STOP);
}

function headingsAt({ yaw, yawReach }: Place): number[] {
  const yaws = [yaw];
  for (let turn = HEADING_STEP; turn < yawReach; turn += HEADING_STEP) yaws.push(yaw + turn, yaw - turn);
  if (yawReach === Math.PI) yaws.push(yaw + Math.PI);
  return yaws.map(wrap);
}
