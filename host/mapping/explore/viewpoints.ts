// The poses from which a look would reveal something, and the order in which they are worth going to.
import { FULL_TURN, wrap } from '../../base/angles.ts';
import type { Goal, Point } from '../../base/pose.ts';
import { isInLookRange, placesToLookFrom } from './dead-ends.ts';
import type { FieldOfView } from './field-of-view.ts';
import type { Gain } from './gain.ts';
import { type Place, turningRoomAt } from './places.ts';
import { type PoseSet, SPENT_RADIUS } from './pose-set.ts';
import type { ReachableMesh } from './reachable-mesh.ts';

/** What there is to look at. */
export interface Prospects {
  gain: Gain;
  deadEnds: Point[];
  /** In metres. No way leads through a frontier that is narrower. */
  robotWidth: number;
}

export interface Viewpoint {
  /** Without a yaw if the robot sees all round. */
  goal: Goal;
  sector: number;
  /** In square metres. */
  gain: number;
  /** Whether the look could open a way to more ground than it shows. */
  mayLeadOn: boolean;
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
/** A look that cannot lead on must gain this many square metres a second, or the robot would cross the site for scraps. */
const SCRAP_RATE = 0.025;
/** The square metres that a look at a dead end counts for. It is little, so that a way on is taken as soon as it opens. */
const DEAD_END_AREA = 0.1;
/** Headings are tried this many radians apart, which is a quarter of a depth camera's field. */
const HEADING_STEP = FULL_TURN / 16;
/** Other headings at a place are offered too if they gain this share of the best, since they may be quicker to reach. */
const NEARLY_BEST = 0.7;
/** The seconds that any viewpoint costs besides the way there. Without them, the robot would creep by tiny steps. */
const SECONDS_A_STOP = 4;

export function viewpointsAmong(places: Place[], prospects: Prospects, view: FieldOfView, spent: PoseSet): Viewpoint[] {
  const deadEndSeenFrom = placesToLookFrom(prospects.deadEnds, places, spent);
  return places
    .flatMap((place) => viewpointsAt(place, prospects, view, deadEndSeenFrom.get(place)))
    .filter(({ goal }) => !spent.has(goal, SPENT_RADIUS));
}

export function isStillUseful(goal: Goal, { gain, deadEnds }: Prospects): boolean {
  return deadEnds.some((end) => isInLookRange(goal, end)) || gain.at(goal, TO_KEEP.improvement).area >= TO_KEEP.area;
}

/** Those that are worth the way, the best first. */
export function rankViewpoints(viewpoints: Viewpoint[], mesh: ReachableMesh): Viewpoint[] {
  const times = mesh.secondsTo(viewpoints);
  return viewpoints
    .map((viewpoint, i) => ({ viewpoint, seconds: times[i], utility: utilityOf(viewpoint, times[i]) }))
    .filter(({ viewpoint, seconds }) => viewpoint.mayLeadOn || viewpoint.gain >= SCRAP_RATE * seconds)
    .sort((a, b) => b.utility - a.utility)
    .map(({ viewpoint }) => viewpoint);
}

function viewpointsAt(place: Place, prospects: Prospects, view: FieldOfView, deadEnd?: Point): Viewpoint[] {
  const { gain, robotWidth } = prospects;
  if (!deadEnd && !gain.hasTargetsNear(place)) return [];
  const { x, y, z, sector } = place;
  const goals: Goal[] = view.isAllRound ? [{ x, y, z }] : headingsAt(place).map((yaw) => ({ x, y, z, yaw }));
  const viewpoints = goals.map((goal) => {
    const { area, width } = gain.at(goal, TO_CHOOSE.improvement);
    const seesDeadEnd = deadEnd !== undefined && view.faces(goal, deadEnd);
    return {
      goal,
      sector,
      gain: seesDeadEnd ? area + DEAD_END_AREA : area,
      mayLeadOn: seesDeadEnd || width >= robotWidth,
      turningRoom: turningRoomAt(place),
    };
  });
  const least = Math.max(TO_CHOOSE.area, NEARLY_BEST * Math.max(...viewpoints.map((viewpoint) => viewpoint.gain)));
  return viewpoints.filter((viewpoint) => viewpoint.gain >= least);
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
