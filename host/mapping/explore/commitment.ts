// The viewpoint that the robot is on its way to, and its path there. The map changes with every frame, and so do the best
// viewpoint and the best path. A robot that always took the best would turn back and forth between two that are about as good.
import { wrap } from '../../base/angles.ts';
import type { Goal, Pose } from '../../base/pose.ts';
import type { Path, TimedPose } from '../../plan/path.ts';
import { PathFollower } from '../../plan/path-follower.ts';
import type { Plan } from '../../plan/plan.ts';
import type { Robot } from '../../robot/robot.ts';
import { metresApart } from './point-index.ts';
import type { ReachableMesh } from './reachable-mesh.ts';

export interface Commitment {
  goal: Goal;
  /** The path that the robot was last given, and the options that it was planned with, as JSON. */
  path: TimedPose[];
  planOptions: string;
  /** How much more motion the way there may take. It is told from poses, and never by a clock, so a pause costs none. */
  secondsLeft: number;
  /** Where the robot was at the last call, and whether a frame has come since. */
  pose: Pose;
  hasNewFrame: boolean;
}

/** The way may take this many times as long as it was planned to, and this many seconds more, for detours. */
const DETOUR_FACTOR = 2;
const DETOUR_SECONDS = 20;
/** A new path replaces one that still holds only if it saves this many seconds. */
const WORTH_A_CHANGE = 1;
/** A path of fewer seconds than this is no motion. */
const NO_MOTION = 0.1;
/** A robot has stopped if it has moved for fewer seconds than this since the last call. */
const STANDSTILL = 0.05;
/** A controller may stop this far short of its goal, in metres and in seconds of what is left, turning included. */
const GOAL_TOLERANCE = { length: 0.3, cost: 3 };

export function commitTo(goal: Goal, { cost, poses }: Path, mesh: ReachableMesh): Commitment {
  const secondsLeft = DETOUR_FACTOR * cost + DETOUR_SECONDS;
  return { goal, path: poses, planOptions: mesh.planOptions, secondsLeft, pose: mesh.pose, hasNewFrame: false };
}

/** The rest of the robot's path, unless that no longer holds or a new one is clearly quicker. */
export function planOnward({ goal, path, planOptions }: Commitment, mesh: ReachableMesh, robot: Robot): Plan {
  const fresh = mesh.planTo(goal);
  const follower = new PathFollower(path, robot.height);
  follower.moveTo(mesh.pose);
  if (planOptions !== mesh.planOptions || !follower.isOnPath) return fresh;
  // The way back onto the path counts too.
  const { rest } = follower;
  const [here = mesh.pose] = fresh.poses;
  if (!mesh.isPathValid([{ ...here, link: undefined }, ...rest.poses])) return fresh;
  const seconds = secondsBetween(here, rest.poses[0], robot) + rest.cost;
  if (fresh.status === 'ok' && fresh.cost < seconds - WORTH_A_CHANGE) return fresh;
  return {
    status: 'ok',
    ...rest,
    clearance: mesh.clearanceOf(rest.poses),
    snapped: { start: metresApart(rest.poses[0], mesh.pose), goal: 0 },
    ms: 0,
  };
}

/** The same commitment, now that the robot has moved and has been given this path. */
export function renewed(before: Commitment, path: Path, mesh: ReachableMesh, robot: Robot): Commitment {
  const secondsLeft = before.secondsLeft - secondsBetween(before.pose, mesh.pose, robot);
  return { ...commitTo(before.goal, path, mesh), secondsLeft };
}

/** Whether the robot is as near as it will come, given the `rest` of its way, and has looked from there. */
export function hasArrived(pose: Pose, rest: Path, before: Commitment, robot: Robot): boolean {
  const hasStopped = secondsBetween(before.pose, pose, robot) < STANDSTILL;
  const isNear = rest.length < GOAL_TOLERANCE.length && rest.cost < GOAL_TOLERANCE.cost;
  return before.hasNewFrame && (rest.cost < NO_MOTION || (hasStopped && isNear));
}

function secondsBetween(from: Pose, to: Pose, { forwardSpeed, turnRate }: Robot): number {
  return metresApart(from, to) / forwardSpeed + Math.abs(wrap(to.yaw - from.yaw)) / turnRate;
}
