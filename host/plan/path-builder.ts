// From a route to a path: it gains heights, times, turns on the spot, and the places where the robot must be low.
import { wrap } from '../base/angles.ts';
import type { Graph } from '../navmesh/graph.ts';
import type { LinkEdge } from '../navmesh/link-graph.ts';
import { type MeshPose, pointOf } from '../navmesh/locate.ts';
import type { Tracer } from '../navmesh/tracer.ts';
import { heightProfile } from './height-profile.ts';
import { Costs, CROUCH_SECONDS, distance, NEGLIGIBLE, type Route, type Waypoint } from './motion.ts';
import { type Path, pathThrough, type TimedPose } from './path.ts';
import { meanSlowdown, type Stretch, stretchesOf } from './stretches.ts';

/** Longer turns are split, so that the short way round is the planned way by a wide margin. */
const LONGEST_TURN = 0.75 * Math.PI;

/** It ends with a turn to `goalYaw`, unless that is NaN. */
export function pathOf(graph: Graph, tracer: Tracer, route: Route, goalYaw: number): Path {
  const builder = new PathBuilder(graph, tracer, route[0]);
  for (let i = 1; i < route.length; i++) {
    if (route[i].isSteered) builder.steer(route[i - 1], route[i]);
    else builder.turnAndGo(route[i - 1], route[i]);
  }
  return builder.finish(route.at(-1)!, goalYaw);
}

/** A link is one leg. */
export function pathOfLink(graph: Graph, { id, from, to, time, poses }: LinkEdge): Path {
  return pathThrough(
    poses ?? [
      { ...poseOf(graph, from), link: id },
      { ...poseOf(graph, to), time },
    ],
  );
}

export function poseOf(graph: Graph, pose: MeshPose): TimedPose {
  const isCrouched = graph.slowdowns?.mustCrouch(pose.sector, pose.yaw);
  return { ...pointOf(graph, pose), yaw: pose.yaw, time: 0, ...(isCrouched && { crouch: true }) };
}

class PathBuilder {
  readonly #graph: Graph;
  readonly #tracer: Tracer;
  readonly #costs: Costs;
  readonly #poses: TimedPose[];
  #length = 0;

  constructor(graph: Graph, tracer: Tracer, start: MeshPose) {
    this.#graph = graph;
    this.#tracer = tracer;
    // The early stages of a differential drive's route have side steps, which must not take forever.
    this.#costs = Costs.of(graph.robot).withShuffles();
    this.#poses = [poseOf(graph, start)];
  }

  /** A chord is short, so it is not cut: the robot is low on all of it if it must be on any part. */
  steer(from: MeshPose, to: Waypoint): void {
    const stretches = stretchesOf(this.#graph, this.#tracer, from, to);
    const seconds = this.#costs.arc(distance(to.x - from.x, to.y - from.y), wrap(to.yaw - from.yaw));
    const isCrouched = stretches.some((stretch) => stretch.isCrouched);
    const slowdowns = stretches.map((part) => ({
      ...part,
      slowdown: this.#graph.slowdowns?.of(part.sector, isCrouched) ?? 1,
    }));
    this.#add({ ...pointOf(this.#graph, to), yaw: wrap(to.yaw) }, seconds * meanSlowdown(slowdowns), isCrouched);
  }

  turnAndGo(from: MeshPose, to: MeshPose): void {
    this.#turn(from, to.yaw, wrap(to.yaw));
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    if (!dx && !dy) return;
    const seconds = this.#costs.move(dx, dy, to.yaw);
    let [here, share] = [from, 0];
    for (const stretch of stretchesOf(this.#graph, this.#tracer, from, to)) {
      const { end, sector } = stretch;
      const next = end < 1 ? { x: from.x + end * dx, y: from.y + end * dy, yaw: to.yaw, sector } : to;
      this.#go(here, next, (end - share) * seconds, stretch);
      [here, share] = [next, end];
    }
  }

  finish(last: MeshPose, goalYaw: number): Path {
    const poses = this.#poses;
    if (!Number.isNaN(goalYaw)) {
      this.#turn(last, goalYaw, goalYaw);
      if (poses.length === 1) poses.push({ ...poses[0] });
      poses.at(-1)!.yaw = goalYaw;
    }
    const { slowdowns } = this.#graph;
    if (slowdowns?.mustCrouch(last.sector, poses.at(-1)!.yaw)) poses.at(-1)!.crouch = true;
    if (slowdowns) stayLowBetweenLowPlaces(poses, slowdowns.ofCrouching);
    return { cost: poses.at(-1)!.time, length: this.#length, poses };
  }

  /** `finalYaw` is `yaw` as the caller should see it, which may differ by whole turns. */
  #turn(from: MeshPose, yaw: number, finalYaw: number): void {
    const { slowdowns } = this.#graph;
    const turn = this.#graph.arcYaws.turn(this.#graph.sectorArcs[from.sector], from.yaw, yaw);
    const parts = Math.ceil((Math.abs(turn) - NEGLIGIBLE) / LONGEST_TURN);
    const isCrouched = slowdowns?.mustCrouch(from.sector, from.yaw, turn) ?? false;
    const seconds = Math.abs(turn) * this.#costs.secondsPerRadian * (slowdowns?.of(from.sector, isCrouched) ?? 1);
    const { x, y, z } = this.#poses.at(-1)!;
    for (let part = 1; part <= parts; part++) {
      this.#add(
        { x, y, z, yaw: part < parts ? wrap(from.yaw + (turn * part) / parts) : finalYaw },
        seconds / parts,
        isCrouched,
      );
    }
  }

  /** A straight move over one stretch, which takes so many seconds at full speed. */
  #go(from: MeshPose, to: MeshPose, seconds: number, { slowdown, isCrouched }: Stretch): void {
    const graph = this.#graph;
    const [originX, originY] = graph.polygons.origin;
    const leg = { from, to, startZ: this.#poses.at(-1)!.z, endZ: pointOf(graph, to).z };
    let done = 0;
    for (const [share, z] of heightProfile(graph, this.#tracer, leg)) {
      const x = share < 1 ? from.x + share * (to.x - from.x) : to.x;
      const y = share < 1 ? from.y + share * (to.y - from.y) : to.y;
      this.#add(
        { x: originX + x, y: originY + y, z, yaw: wrap(to.yaw) },
        (share - done) * seconds * slowdown,
        isCrouched,
      );
      done = share;
    }
  }

  #add({ x, y, z, yaw }: Omit<TimedPose, 'time'>, seconds: number, isCrouched: boolean): void {
    const last = this.#poses.at(-1)!;
    if (isCrouched) last.crouch = true;
    else if (last.crouch) delete last.crouch;
    this.#length += distance(distance(x - last.x, y - last.y), z - last.z);
    this.#poses.push({ x, y, z, yaw, time: last.time + seconds });
  }
}

function stayLowBetweenLowPlaces(poses: TimedPose[], slowdown: number): void {
  const seconds = poses.map(({ time }, i) => (poses[i + 1]?.time ?? time) - time);
  let lastLow = -1;
  poses.forEach((pose, i) => {
    if (!pose.crouch) return;
    const isBrief = lastLow >= 0 && pose.time - poses[lastLow + 1].time < CROUCH_SECONDS;
    for (let between = lastLow + 1; isBrief && between < i; between++) {
      poses[between].crouch = true;
      seconds[between] *= slowdown;
    }
    lastLow = i;
  });
  for (let i = 1; i < poses.length; i++) poses[i].time = poses[i - 1].time + seconds[i - 1];
}
