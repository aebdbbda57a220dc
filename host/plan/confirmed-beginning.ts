// How far a way over assumed ground may be driven. The robot goes to the last place on it that confirmed ground leads
// to, by a path of its own, so it walks around a doubtful spot and does not stop there. It ends looking along the way.
//
//     S--->---.  ? ?  .--->L- - - - - - -G      S, G  start and goal      ?  assumed ground
//              `-->--'      ? ? ? ? ? ? ?       L     the lookout
import { wrap } from '../base/angles.ts';
import { type Goal, metresBetween, type Pose } from '../base/pose.ts';
import type { Graph } from '../navmesh/graph.ts';
import { componentAt } from '../navmesh/locate.ts';
import { snapChoices } from '../navmesh/snap.ts';
import { circumradius } from '../robot/footprint.ts';
import type { StagePaths } from './itinerary.ts';
import type { Meshes } from './lazy-mesh.ts';
import type { ResolvedPlanOptions } from './options.ts';
import { poseOf } from './path-builder.ts';
import { type Path, pathThrough, resample, type TimedPose } from './path.ts';
import type { Limits } from './search.ts';
import { snapInto } from './travel-times.ts';

/** The robot looks along a way if it is within this many radians of doing so: half of a narrow camera's view. */
const IN_VIEW = Math.PI / 8;

export interface WayQuery {
  from: Pose;
  to: Goal;
  options: ResolvedPlanOptions;
  limits: Limits;
}

interface Beginning {
  /** There is none if the robot's own place is not confirmed. */
  path?: Path;
  stages?: StagePaths;
  /** There is none if the path goes all the way. */
  ahead?: TimedPose[];
}

/** `way` lies on the whole mesh. */
export function confirmedBeginning(meshes: Meshes, way: TimedPose[], query: WayQuery): Beginning {
  const { graph, links } = meshes.confirmed;
  const starts = [...snapChoices(graph, query.from, query.options.snap)];
  if (!starts.length) return { ahead: way };

  const samples = resample(way, graph.settings.cellSize / 2, Math.PI / graph.settings.channels);
  const firstBadLeg = samples.findIndex((pose, i) => !meshes.confirmed.isLegValid(pose, samples[i + 1]));
  if (firstBadLeg < 0) return { path: pathThrough(way) };

  const open = links.closing(query.options.closed);
  const reached = new Set(starts.flatMap(({ sector }) => [...open.componentsFrom(sector)]));
  const last = samples.findLastIndex((pose) => reached.has(componentAt(graph, pose)));
  // A car looks along its way already, and its search may not find again the arcs that it has just found.
  const keepsArcs = graph.robot.minTurningRadius > 0 && last === firstBadLeg;
  const goesAllTheWay = last === samples.length - 1;
  const lookout = goesAllTheWay
    ? samples[last]
    : lookoutAt(graph, samples.slice(Math.max(last, 0)), reached, query.from);
  const planned = lookout && !keepsArcs && planThrough(meshes, lookout, goesAllTheWay ? undefined : way.at(-1), query);
  if (planned) return planned;

  // Failing that, as when the time is up, the way itself is cut.
  if (firstBadLeg > 0) return cutAt(way, samples[firstBadLeg]);
  const ownPlace = poseOf(graph, starts[0]);
  return { path: pathThrough([ownPlace]), ahead: [ownPlace, ...way] };
}

/** The pose nearest to the first of `rest` that faces along it, or else that first one. */
function lookoutAt(graph: Graph, rest: TimedPose[], reached: Set<number>, robot: Pose): Pose | undefined {
  const [here] = rest;
  const component = componentAt(graph, here);
  const components = reached.has(component) ? new Set([component]) : reached;
  const radius = circumradius(graph.robot.footprint);
  const onward = rest.find((pose) => pose.link !== undefined || metresBetween(here, pose) >= radius) ?? rest.at(-1)!;
  const bearing = Math.atan2(onward.y - here.y, onward.x - here.x);
  const canFace = !graph.robot.minTurningRadius && metresBetween(here, onward) >= graph.settings.cellSize / 2;
  // The way shifts with each new plan, and a robot that turned after it would never take its last step.
  const keepsYaw = metresBetween(robot, here) <= radius && Math.abs(wrap(bearing - robot.yaw)) <= IN_VIEW;
  for (const yaw of canFace ? [keepsYaw ? robot.yaw : bearing, here.yaw] : [here.yaw]) {
    const place = snapInto(graph, components, { ...here, yaw }, radius);
    if (place) return poseOf(graph, place);
  }
  return undefined;
}

/** Plans to the lookout on confirmed ground, and on from there to `end`, if there is one. */
function planThrough(meshes: Meshes, lookout: Pose, end: Pose | undefined, query: WayQuery): Beginning | undefined {
  const options = { ...query.options, partial: false };
  const toLookout = end ? { ...options, goalTolerance: 0, yawTolerance: 0, approach: 0 } : options;
  const { status, poses, stages } = meshes.confirmed.planner.plan(query.from, lookout, toLookout, query.limits);
  if (status !== 'ok') return undefined;
  if (!end) return { path: pathThrough(poses), stages };

  const path = pathThrough(isAsGood(meshes.confirmed.graph, poses[0], lookout) ? [stopAt(poses[0])] : poses);
  const goal = query.to.yaw === undefined ? { ...end, yaw: undefined } : end;
  const rest = meshes.whole.planner.plan(path.poses.at(-1)!, goal, { ...options, stages: false }, query.limits);
  if (rest.status !== 'ok') return undefined;
  return { path, stages, ahead: rest.poses.map((pose) => ({ ...pose, time: path.cost + pose.time })) };
}

/** Whether going to the lookout would gain less than the mesh resolves. */
function isAsGood({ settings: { cellSize } }: Graph, pose: Pose, lookout: Pose): boolean {
  const onward = (lookout.x - pose.x) * Math.cos(lookout.yaw) + (lookout.y - pose.y) * Math.sin(lookout.yaw);
  const facesAlike = Math.abs(wrap(lookout.yaw - pose.yaw)) <= IN_VIEW;
  return facesAlike && onward < cellSize / 2 && metresBetween(pose, lookout) <= 2 * cellSize;
}

function cutAt(way: TimedPose[], cut: TimedPose): Beginning {
  return {
    path: pathThrough([...way.filter(({ time }) => time < cut.time), stopAt(cut)]),
    ahead: [cut, ...way.filter(({ time }) => time > cut.time)],
  };
}

/** The pose as the last of a path, where it takes no link. */
function stopAt(pose: TimedPose): TimedPose {
  const stop = { ...pose };
  delete stop.link;
  return stop;
}
