// Keeps a robot to the path that it is on. What is left of that path is kept as it is, wherever it still holds. Around each
// stretch that does not, and at an end that does not meet the query's, a *gap* is cut out and planned anew.
//
//     S . . . .o-------o. . .###. . .o--------G       ---  kept      . .  planned anew
import { wrap } from '../base/angles.ts';
import { leastBy, runsWhere } from '../base/arrays.ts';
import { metresBetween, type PathPose, type Pose, VERTICAL_REACH } from '../base/pose.ts';
import type { LinkEdge, LinkGraph } from '../navmesh/link-graph.ts';
import { EPSILON, type MeshPose, meshPoseOf, NOWHERE, pointOf } from '../navmesh/locate.ts';
import { circumradius } from '../robot/footprint.ts';
import { CHORD_TURN } from './drives/arc-tracer.ts';
import { planItinerary } from './itinerary.ts';
import { distance, dropStraightPoses, gearOf, isSameSurface, NEGLIGIBLE, type Route } from './motion.ts';
import type { ResolvedPlanOptions } from './options.ts';
import { pathOf, pathOfLink } from './path-builder.ts';
import { linkOfLeg } from './path-check.ts';
import { PathFollower } from './path-follower.ts';
import { joinPaths, type Path, resample } from './path.ts';
import type { SearchSpace, Setting } from './search-space.ts';
import { EXACTLY, type Query, queryWith } from './search.ts';

/** Another path is clearly better if it saves this many metres. Each change then gains, so none is undone. */
export const CLEARLY_BETTER = 2;
/** A robot is on a path if no part of its body is over this many metres off. Its controller will bring it back. */
const ON_PATH = 0.3;
/** A gap reaches this many of the robot's radii, or of its turning circle's, to each side. */
const GAP_RADII = 2;

/** What is left of a path from its nearest pose, and whether the start is on it there. There is none on another storey. */
export function restFrom(
  { graph, tracer }: SearchSpace,
  poses: readonly PathPose[],
  start: MeshPose,
  snap: number,
): { rest: Path; isOnPath: boolean } | undefined {
  const follower = new PathFollower(
    poses.map((pose) => ({ time: 0, ...pose })),
    graph.robot.height,
    Infinity,
  );
  const robot = { ...pointOf(graph, start), yaw: start.yaw };
  follower.moveTo(robot);
  if (!follower.isOnPath) return undefined;
  const { rest } = follower;
  const [here] = rest.poses;
  const turn = wrap(here.yaw - robot.yaw);
  const isNear =
    metresBetween(robot, here) + circumradius(graph.robot.footprint) * Math.abs(turn) <=
    Math.min(ON_PATH, snap) + EPSILON;
  const [place, end] = isNear
    ? [meshPoseOf(graph, here), tracer.trace(start, here.x - robot.x, here.y - robot.y, turn)]
    : [];
  return { rest, isOnPath: Boolean(place && end !== NOWHERE && isSameSurface(graph, end!, place.sector)) };
}

/** The previous path with its gaps filled. There is none if nothing of it is left, or if a gap has no way. */
export function mendPrevious(
  space: SearchSpace,
  links: LinkGraph,
  query: Query,
  options: ResolvedPlanOptions,
): Path | undefined {
  const { graph } = space;
  const found = restFrom(space, options.previous, query.start, options.snap);
  if (!found) return undefined;
  const margin = GAP_RADII * Math.max(circumradius(graph.robot.footprint), graph.robot.minTurningRadius);
  const goal = { ...pointOf(graph, query.goal), yaw: query.goal.yaw };
  const all = resample(found.rest.poses, margin / 4);
  const endsAtGoal = isWithin(all.at(-1)!, goal, query);
  const poses = endsAtGoal ? all : all.slice(0, all.indexOf(leastBy(all, (pose) => metresBetween(pose, goal))!) + 1);

  const setting = space.under(query.costs);
  const steps = stepsAlong(setting, links, poses);
  const faults = steps.filter(
    ({ holds }, i) => !holds || (i === 0 && !found.isOnPath) || (i === steps.length - 1 && !endsAtGoal),
  );
  const runs = runsWhere(steps, ({ metres }) => faults.every((fault) => Math.abs(fault.metres - metres) > margin));
  if (!runs.length) return undefined;

  const paths: Path[] = [];
  const fill = (start: MeshPose, goal: MeshPose) => {
    const gap = queryWith(query, {
      start,
      goal,
      partial: false,
      tolerance: goal === query.goal ? query.tolerance : EXACTLY,
    });
    const path =
      links.leadsFrom(start.sector, goal.sector) &&
      planItinerary(space, links, gap, { ...options, stages: false }).path;
    return path && paths.push(path);
  };
  let from = query.start;
  for (const run of runs) {
    if (run[0] !== steps[0] && !fill(from, run[0].place!)) return undefined;
    paths.push(pathAlong(setting, run));
    from = run.at(-1)!.place!;
  }
  return runs.at(-1)!.at(-1) === steps.at(-1) || fill(from, query.goal) ? joinPaths(paths) : undefined;
}

/** All that the planner charges for a valid path, except for its corners. */
export function priceOf({ graph, costs, penalties }: Setting, { poses }: Path): number {
  const route = poses.map((pose, i) => ({
    ...meshPoseOf(graph, pose)!,
    isSteered: i > 0 && pose.yaw !== poses[i - 1].yaw,
  }));
  let [price, gear] = [0, 0];
  for (let i = 1; i < poses.length; i++) {
    const [from, to] = [route[i - 1], route[i]];
    const next = gearOf(from, to) || gear;
    const seconds = poses[i].time - poses[i - 1].time;
    const metres = distance(to.x - from.x, to.y - from.y);
    if (poses[i - 1].link !== undefined || from.sector === undefined || to.sector === undefined) price += seconds;
    else
      price +=
        seconds +
        costs.detour(metres, next) -
        costs.detour(metres, 0) +
        costs.cusp(gear, next) +
        penalties.ofLegs(from, gear, [to]);
    gear = next;
  }
  return price;
}

/** A pose of a path, and the leg that leads to it. */
interface Step {
  place?: MeshPose;
  link?: LinkEdge;
  /** Along the path. */
  metres: number;
  /** Whether the leg lies on the mesh, and the drive can make it. */
  holds: boolean;
}

function stepsAlong(setting: Setting, links: LinkGraph, poses: PathPose[]): Step[] {
  const steps: Step[] = [];
  for (const [i, pose] of poses.entries()) {
    const [before, place] = [steps[i - 1], meshPoseOf(setting.graph, pose)];
    const isLink = poses[i - 1]?.link !== undefined;
    const link = isLink ? linkOfLeg(setting.graph, links, poses[i - 1], pose) : undefined;
    const isLegOpen = isLink ? link : !before || (before.place && place && canDrive(setting, before.place, place));
    steps.push({
      place,
      link,
      metres: before ? before.metres + metresBetween(poses[i - 1], pose) : 0,
      holds: Boolean(place && isLegOpen),
    });
  }
  return steps;
}

/** A leg may be a part of a chord, and then slips by up to half of that chord's turn. */
function canDrive({ graph, tracer, costs }: Setting, from: MeshPose, to: MeshPose): boolean {
  const [dx, dy, turn] = [to.x - from.x, to.y - from.y, wrap(to.yaw - from.yaw)];
  const [metres, gear] = [distance(dx, dy), gearOf(from, to)];
  const slip = Math.abs(dy * Math.cos(from.yaw + turn / 2) - dx * Math.sin(from.yaw + turn / 2));
  if (gear && !costs.gears.includes(gear)) return false;
  if (!costs.stepsSideways && slip > (turn ? (metres * CHORD_TURN) / 2 : 0) + EPSILON) return false;
  if (2 * Math.abs(Math.sin(turn / 2)) * graph.robot.minTurningRadius > metres * (1 + CHORD_TURN ** 2) + EPSILON)
    return false;
  const end = tracer.trace(from, dx, dy, turn);
  return end !== NOWHERE && isSameSurface(graph, end, to.sector);
}

/** With the heights, times and postures of this mesh. */
function pathAlong({ graph, tracer }: Setting, steps: Step[]): Path {
  const paths: Path[] = [];
  let route: Route = [];
  for (const { place, link } of steps) {
    if (link && route.length) {
      paths.push(
        pathOf(graph, tracer, dropStraightPoses(route), NaN),
        pathOfLink(graph, { ...link, from: route.at(-1)!, to: place! }),
      );
      route = [];
    }
    route.push({
      ...place!,
      isSteered: route.length > 0 && Math.abs(wrap(place!.yaw - route.at(-1)!.yaw)) > NEGLIGIBLE,
    });
  }
  return joinPaths([...paths, pathOf(graph, tracer, dropStraightPoses(route), NaN)]);
}

function isWithin(end: Pose, goal: Pose, { tolerance }: Query): boolean {
  const isThere =
    distance(end.x - goal.x, end.y - goal.y) <= tolerance.metres + EPSILON &&
    Math.abs(end.z - goal.z) <= VERTICAL_REACH;
  return isThere && !(Math.abs(wrap(end.yaw - goal.yaw)) > tolerance.radians + EPSILON);
}
