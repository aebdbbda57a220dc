// Exploration on a robot: keeps a path to the next viewpoint published until none is left, and shows the frontiers.
import { outcomeOfExploring } from '../api/explore-outcome.ts';
import type { LiveMap } from '../api/live-map.ts';
import type { NavMesh } from '../api/mesh.ts';
import type { Bounds } from '../base/bounds.ts';
import { place } from '../base/format.ts';
import type { Pose } from '../base/pose.ts';
import type { TimedPose } from '../plan/path.ts';
import type { Connection, Publisher } from './connection.ts';
import type { Localizer } from './localizer.ts';
import { markerOf, POINTS } from './markers.ts';
import { densely, failureOf, type Planning } from './planning.ts';
import type { Report } from './reporter.ts';
import { groundBelow } from './storey.ts';

export interface ExploringOptions {
  /** Whether to begin at once, and not on request. */
  explore?: boolean;
  exploreBounds?: Bounds;
}

/** What exploration needs of the node. */
export interface ExploringNode {
  connection: Connection;
  localizer: Localizer;
  planning: Planning;
  report: Report;
  /** Runs a task at most once in `period` milliseconds, for as long as the node runs. */
  every(period: number, task: () => unknown): void;
}

/** In milliseconds. */
const PERIODS = { plan: 500, pathCheck: 100, frontiers: 1000 };
const FRONTIERS = { ns: 'frontiers', type: POINTS, size: 0.08, colour: 0x33d959 };

export class Exploring {
  readonly #map: LiveMap;
  readonly #node: ExploringNode;
  readonly #options: ExploringOptions;
  /** Each start has its own, so that an answer which comes after a stop is not published. */
  #run?: { poses: TimedPose[]; checkedOn?: NavMesh; summary?: string };

  constructor(map: LiveMap, node: ExploringNode, options: ExploringOptions) {
    this.#map = map;
    this.#node = node;
    this.#options = options;
  }

  async begin(): Promise<void> {
    const node = this.#node;
    const markers = await node.connection.advertise('se2nav/frontiers', 'visualization_msgs/msg/MarkerArray', {
      depth: 1,
    });
    node.every(PERIODS.frontiers, () => this.#showFrontiers(markers));
    node.every(PERIODS.plan, () => this.#plan());
    node.every(PERIODS.pathCheck, () => this.#checkPath());
    if (this.#options.explore) this.start();
  }

  start(): void {
    this.#run = { poses: [] };
  }

  /** Whoever stops it publishes the next path. */
  stop(): void {
    this.#run = undefined;
  }

  async #plan(): Promise<void> {
    const run = this.#run;
    const { localizer, planning } = this.#node;
    if (!run || planning.silence) return;
    try {
      const base = localizer.robot();
      const pose = { ...base, z: groundBelow(this.#map.mesh, base) ?? base.z };
      const plan = await this.#map.explore(pose, { ...planning.options, bounds: this.#options.exploreBounds });
      if (run !== this.#run || planning.silence) return;
      const outcome = outcomeOfExploring(this.#map.mesh, plan, pose, planning.options.snap);
      this.#publish(`${plan.status}: ${outcome}`, densely(plan.poses), plan.ahead && densely(plan.ahead));
      if (plan.status === 'done') this.stop();
    } catch (error) {
      const { summary } = failureOf(error);
      if (run === this.#run) this.#publish(summary, []);
    }
  }

  /** The next plan waits its turn on the map's thread, and a robot must not walk into a new obstacle meanwhile. */
  #checkPath(): void {
    const run = this.#run;
    const { silence } = this.#node.planning;
    if (run && silence && !run.summary?.startsWith('no-scan')) this.#publish(silence.summary, []);
    if (!run?.poses.length || run.checkedOn === this.#map.mesh) return;
    run.checkedOn = this.#map.mesh;
    const [blocked] = this.#node.planning.invalidAmong(run.poses, 0);
    if (blocked !== undefined)
      this.#publish(
        `ok: exploring; the path now ends short of ${place(run.poses[blocked])}`,
        run.poses.slice(0, blocked),
      );
  }

  #publish(summary: string, poses: TimedPose[], ahead?: Pose[]): void {
    const run = this.#run!;
    if (poses.length || summary !== run.summary) this.#node.report(summary, poses, ahead);
    Object.assign(run, { poses, summary });
  }

  async #showFrontiers(publisher: Publisher): Promise<void> {
    const { localizer } = this.#node;
    if (localizer.world === undefined || !(await publisher.subscribers()).length) return;
    publisher.publish({ markers: [markerOf(localizer, FRONTIERS, await this.#map.frontiers())] });
  }
}
