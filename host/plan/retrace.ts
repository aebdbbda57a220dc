// Ways along a live map's track: the poses that the robot has driven through, which are confirmed even where the ground
// beside them is only assumed. They join parts of the confirmed mesh as links do, and lead onto it from where the robot is.
//
//     ▓▓▓▓▓o--o--o--R--o--o▓▓▓▓▓      ▓  confirmed mesh      o--o  the track      R  the robot
import { wrap } from '../base/angles.ts';
import { runsWhere } from '../base/arrays.ts';
import { type PathPose, type Pose, VERTICAL_REACH } from '../base/pose.ts';
import type { LinkEdge } from '../navmesh/link-graph.ts';
import { componentAt, EPSILON, meshPoseOf } from '../navmesh/locate.ts';
import { circumradius, sizeOf } from '../robot/footprint.ts';
import type { Meshes } from './lazy-mesh.ts';
import type { Costs } from './motion.ts';
import { pathOf } from './path-builder.ts';
import { type Path, pathThrough, poseBetween } from './path.ts';

/** In metres. A recorded leg that strays sideways or backward by less than this shows the noise of the robot's position. */
const JITTER = 0.025;
/** A localizer's correction may move the position sideways by this many metres, within so many legs. A side step goes on. */
const CORRECTION = 0.1;
const CORRECTION_LEGS = 5;
/** In radians: how far a start's heading may be from the track's, whose poses are about that far apart. */
const WIDEST_SNAP = 0.2;

/** The place on one leg of a run that is nearest to a pose. */
interface Nearest {
  pose: Pose;
  /** In metres: how far a part of the body may have to move to get there. */
  offset: number;
}

type Move = Record<'ahead' | 'aside', number>;

export class Retracer {
  readonly #meshes: Meshes;
  /** The track where nothing is in its way: no obstacle, drop, zone or label. */
  readonly #runs: Pose[][];
  readonly #radius: number;

  constructor(meshes: Meshes, track: readonly Pose[][]) {
    this.#meshes = meshes;
    this.#radius = circumradius(meshes.whole.graph.robot.footprint);
    const isOpen = (pose: Pose, next?: Pose) => meshes.whole.isLegValid({ ...pose, crouch: true }, next);
    this.#runs = track.flatMap((run) => runsWhere(run, (pose, i) => isOpen(pose) && (!i || isOpen(pose, run[i - 1]))));
  }

  /** The stretches that join two components of the confirmed mesh, in the directions that the costs allow. */
  bridges(costs: Costs): LinkEdge[] {
    const { graph } = this.#meshes.confirmed;
    return this.#bothWays().flatMap((run) => {
      const places = run.map((pose) => meshPoseOf(graph, pose));
      return places.flatMap((from, first) => {
        const last = from ? places.findIndex((place, i) => i > first && place) : -1;
        const to = places[last];
        if (!from || !to || graph.componentOf(from.sector) === graph.componentOf(to.sector)) return [];
        const path = this.#pathAlong(run.slice(first, last + 1), costs);
        return path ? [{ id: '', from, to, time: path.cost, poses: path.poses }] : [];
      });
    });
  }

  /** From a pose on the track, or within `snap` metres of it, a path to each other confirmed component, the quickest first. */
  exits(start: Pose, snap: number, costs: Costs): Path[] {
    const { graph } = this.#meshes.confirmed;
    // Any farther, and there could be a wall in between.
    const reach = Math.min(snap, Math.min(...sizeOf(graph.robot.footprint)) / 2) + EPSILON;
    const exits = this.#bothWays().flatMap((run) => {
      const nearest = run.slice(1).map((next, i) => this.#nearestOn(run[i], next, start));
      return nearest.flatMap(({ pose, offset }, leg) => {
        if (offset > reach || Math.abs(wrap(pose.yaw - start.yaw)) > WIDEST_SNAP) return [];
        // The track may pass the robot several times. Each pass has one nearest leg.
        if (offset > nearest[leg - 1]?.offset || offset >= nearest[leg + 1]?.offset) return [];
        const last = run.findIndex((other, i) => i > leg && meshPoseOf(graph, other));
        const path = last > 0 && this.#pathAlong([pose, ...run.slice(leg + 1, last + 1)], costs);
        return path
          ? [{ path, component: componentAt(graph, run[last]), seconds: path.cost + offset * costs.secondsPerMetre }]
          : [];
      });
    });
    const reached = new Set([componentAt(graph, start)]);
    exits.sort((a, b) => a.seconds - b.seconds);
    return exits.flatMap(({ path, component }) => (!reached.has(component) && reached.add(component) ? [path] : []));
  }

  /** Whether a leg of a path, or a pose alone, lies on the track. */
  holds(pose: PathPose, next: Pose = pose): boolean {
    if (!this.#meshes.whole.isLegValid(pose, next) || (this.#meshes.whole.graph.robot.crouch && !pose.crouch))
      return false;
    const isOn = (from: Pose, to: Pose) =>
      (pose.x - from.x) * (pose.x - to.x) + (pose.y - from.y) * (pose.y - to.y) <= EPSILON &&
      [pose, next].every((end) => this.#nearestOn(from, to, end).offset <= EPSILON);
    return this.#runs.some((run) => run.some((to, i) => i > 0 && isOn(run[i - 1], to)));
  }

  #bothWays(): Pose[][] {
    return this.#runs.flatMap((run) => [run, run.toReversed()]);
  }

  #nearestOn(from: Pose, to: Pose, pose: Pose): Nearest {
    const fromStart = ({ x, y, yaw }: Pose) => [x - from.x, y - from.y, this.#radius * wrap(yaw - from.yaw)];
    const [leg, wanted] = [fromStart(to), fromStart(pose)];
    const dot = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    const share = Math.min(Math.max(dot(leg, wanted) / dot(leg, leg) || 0, 0), 1);
    const nearest = poseBetween({ ...from, time: 0 }, { ...to, time: 0 }, share);
    const isOnStorey = Math.abs(nearest.z - pose.z) <= 2 * VERTICAL_REACH;
    return {
      pose: nearest,
      offset: isOnStorey ? Math.hypot(...wanted.map((part, i) => part - share * leg[i])) : Infinity,
    };
  }

  /** There is none if a leg takes a motion that the costs forbid. */
  #pathAlong(poses: Pose[], costs: Costs): Path | undefined {
    const { graph, planner } = this.#meshes.whole;
    const { sidewaysSpeed, crouch } = graph.robot;
    const route = poses
      .flatMap((pose) => meshPoseOf(graph, pose) ?? [])
      .map((place) => ({ ...place, isSteered: true }));
    const moves = poses.map((to, i) => moveBetween(poses[i - 1] ?? to, to));
    if (route.length < poses.length || !areAllowed(moves, costs)) return undefined;

    // A steered leg is timed as if it went forward. A pose does not tell whether the robot was crouched, so its body has
    // confirmed only the lower air.
    let sideSteps = 0;
    const timed = pathOf(graph, planner.space.tracer, route, NaN).poses.map((pose, i) => {
      sideSteps += costs.stepsSideways ? Math.abs(beyond(JITTER, moves[i].aside)) / sidewaysSpeed : 0;
      return { ...pose, time: (pose.time + sideSteps) / (crouch?.speed ?? 1), ...(crouch && { crouch: true }) };
    });
    return pathThrough(timed);
  }
}

/** In metres, from the robot's own point of view. */
function moveBetween(from: Pose, to: Pose): Move {
  const [dx, dy, yaw] = [to.x - from.x, to.y - from.y, from.yaw + wrap(to.yaw - from.yaw) / 2];
  return { ahead: dx * Math.cos(yaw) + dy * Math.sin(yaw), aside: dy * Math.cos(yaw) - dx * Math.sin(yaw) };
}

function areAllowed(moves: Move[], costs: Costs): boolean {
  return moves.every(({ ahead }, i) => {
    const drift = moves.slice(i, i + CORRECTION_LEGS).reduce((sum, { aside }) => sum + aside, 0);
    return costs.move(beyond(JITTER, ahead), beyond(CORRECTION, drift), 0) < Infinity;
  });
}

function beyond(noise: number, metres: number): number {
  return Math.abs(metres) < noise ? 0 : metres;
}
