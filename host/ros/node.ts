// The ROS node. It maps from live sensors, shows the mesh, and answers goals. docs/ros.md lists its topics.
import { once, setMaxListeners } from 'node:events';
import { LiveMap } from '../api/live-map.ts';
import type { NavMesh } from '../api/mesh.ts';
import { messageOf, NavMeshError, unlessRefused } from '../base/errors.ts';
import { decode } from '../io/recordings/ros/decoder.ts';
import type { ResolvedPlanOptions } from '../plan/options.ts';
import { Connection } from './connection.ts';
import { CrouchAndLink } from './crouch-and-link.ts';
import { ERROR, mappingHealth, planningHealth, statusMessage } from './diagnostics.ts';
import { type GoalOptions, serveGoals } from './goals.ts';
import { Localizer, type LocalizerOptions } from './localizer.ts';
import { Log } from './log.ts';
import { Mapping } from './mapping.ts';
import { MeshMarkers } from './markers.ts';
import { encoderOf, headerOf, type PoseStamped } from './messages.ts';
import { serveNav2 } from './nav2.ts';
import { Planning } from './planning.ts';
import { repeat } from './repeat.ts';
import { Reporter } from './reporter.ts';
import { type SensorOptions, Sensors } from './sensors.ts';
import { type SilenceOptions, SilenceWatch } from './silence.ts';
import { StoreyGrid } from './storey-grid.ts';

export interface NodeOptions extends LocalizerOptions, SensorOptions, SilenceOptions, GoalOptions {
  /** Remappings and the like, for ROS itself. */
  rosArguments: string[];
  /** Whether to stand in for Nav2's planner_server. */
  nav2?: boolean;
  plan: ResolvedPlanOptions;
  /** Saves the map, and resolves to a sentence about that. Only a node that maps calls it. */
  save(): Promise<string>;
  say(line: string): void;
  onReady(name: string, version: number): void;
}

interface GetPlan {
  start: PoseStamped;
  goal: PoseStamped;
  tolerance: number;
}

/** In milliseconds: how long sensors and poses may take to appear before we say so, and then how often we say it. */
const PATIENCE = 10_000;
const REMINDER = 60_000;
/** In milliseconds. */
const PERIODS = { discovery: 500, crouchAndLink: 100, markers: 200, grid: 2000, baseHeight: 500, diagnostics: 1000 };

/** With a mesh and not a map, it only plans. Resolves once `stop` is aborted, and rejects if ROS is lost for good. */
export async function runNode(source: LiveMap | NavMesh, options: NodeOptions, stop: AbortSignal): Promise<void> {
  const log = new Log(options.say);
  const connection = await Connection.open(options.nav2 ? 'planner_server' : 'se2nav', options.rosArguments, log, stop);
  if (!connection) return;
  await new RosNode(connection, source, options, log).run(stop);
}

class RosNode {
  readonly #connection: Connection;
  readonly #options: NodeOptions;
  readonly #log: Log;
  readonly #mesh: () => NavMesh;
  readonly #localizer: Localizer;
  readonly #planning: Planning;
  readonly #live?: { map: LiveMap; mapping: Mapping; watch: SilenceWatch };
  /** What runs until the node stops, and what is to be closed then. */
  readonly #tasks: ((stop: AbortSignal) => Promise<void>)[] = [];
  readonly #closers: (() => Promise<void>)[] = [];

  constructor(connection: Connection, source: LiveMap | NavMesh, options: NodeOptions, log: Log) {
    this.#connection = connection;
    this.#options = options;
    this.#log = log;
    this.#mesh = () => (source instanceof LiveMap ? source.mesh : source);
    this.#localizer = new Localizer(connection, options, log);
    if (source instanceof LiveMap) {
      const watch = new SilenceWatch(options);
      this.#live = { map: source, mapping: new Mapping(source, this.#localizer, watch, log), watch };
    }
    const sources = { mesh: this.#mesh, now: () => connection.now(), staleness: () => this.#staleness() };
    this.#planning = new Planning(sources, this.#localizer, options.plan, log);
  }

  async run(stop: AbortSignal): Promise<void> {
    const { name, version } = this.#connection.info;
    const ending = new AbortController();
    setMaxListeners(0, ending.signal); // Every task waits on it, and Node would take more than ten for a leak.
    let running: Promise<void>[] = [];
    try {
      if (this.#options.nav2 && version === 1)
        throw new NavMeshError(
          'bad-setting',
          'Nav2 needs ROS 2, and ROS 1 is sourced; source ROS 2, or leave out --nav2',
        );
      await this.#localizer.listen(() => this.#live?.mapping.wake());
      await this.#map();
      await this.#show();
      const reporter = await this.#openReporter();
      await this.#answerGoals(reporter);
      await this.#diagnose(reporter);
      this.#options.onReady(name, version);
      running = [this.#connection.keepAlive(), ...this.#tasks.map((task) => task(ending.signal))];
      await Promise.race([...running, stop.aborted || once(stop, 'abort')]);
    } finally {
      ending.abort();
      await Promise.allSettled([...running, this.#connection.close(), ...this.#closers.map((close) => close())]);
    }
  }

  async #map(): Promise<void> {
    if (!this.#live) return;
    const { mapping } = this.#live;
    const sensors = new Sensors(this.#connection, this.#options, this.#log, (scan) => mapping.add(scan));
    await sensors.resolveNames();
    this.#tasks.push((stop) => mapping.run(stop));
    this.#every(PERIODS.discovery, () => sensors.discover());
    this.#every(PERIODS.baseHeight, () => unlessRefused(() => this.#localizer.measureBaseHeight(this.#mesh())));
    await this.#offerTrigger('se2nav/save_map', this.#options.save);
  }

  async #show(): Promise<void> {
    const connection = this.#connection;
    const meshTopic = await connection.advertise('se2nav/mesh', 'visualization_msgs/msg/MarkerArray', { depth: 100 });
    const markers = new MeshMarkers(connection, meshTopic, this.#localizer);
    this.#every(PERIODS.markers, () => markers.publish(this.#mesh()));

    const gridTopic = await connection.advertise('se2nav/grid', 'nav_msgs/msg/OccupancyGrid', {
      depth: 1,
      isLatched: true,
    });
    const grid = new StoreyGrid(connection, gridTopic, this.#localizer, this.#log);
    this.#every(PERIODS.grid, () => grid.publish(this.#mesh()));
    this.#closers.push(() => grid.close());
  }

  async #openReporter(): Promise<Reporter> {
    const parts = { planning: this.#planning, localizer: this.#localizer, log: this.#log };
    const crouchAndLink = await CrouchAndLink.open(
      this.#connection,
      this.#localizer,
      this.#mesh,
      this.#options.plan.assume,
    );
    this.#every(PERIODS.crouchAndLink, () => crouchAndLink.check());
    return Reporter.open(this.#connection, { ...parts, crouchAndLink });
  }

  async #answerGoals({ report }: Reporter): Promise<void> {
    const connection = this.#connection;
    const planning = this.#planning;
    const encodePath = encoderOf('nav_msgs/msg/Path', connection.info.version);
    await connection.serve('se2nav/make_plan', 'nav_msgs/srv/GetPlan', ({ start, goal, tolerance }: GetPlan) => {
      const snap = Math.max(planning.options.snap, tolerance || 0);
      const { poses, failure, summary } = planning.planBetween(start.header.frame_id ? start : undefined, [goal], {
        previous: [],
        snap,
      });
      if (failure) this.#log.sayRarely('make_plan', `make_plan: ${summary}`, 1000);
      return { fields: { plan: null }, payload: encodePath(planning.pathMessage(poses)) };
    });

    const node = {
      connection,
      planning,
      localizer: this.#localizer,
      mesh: this.#mesh,
      report,
      every: this.#every.bind(this),
      offerTrigger: this.#offerTrigger.bind(this),
    };
    const flush = async () => this.#live?.map.update({ flush: true });
    const navigator = this.#options.nav2 ? undefined : await serveGoals(node, this.#live?.map, this.#options);
    await connection.subscribe('se2nav/closed_links', 'std_msgs/msg/String', { depth: 1 }, (message) => {
      const list = decode(message, 'String', ({ data }: { data: string }) => data);
      planning.closeLinks(list.split(',').flatMap((id) => id.trim() || []));
      navigator?.planAgain();
    });
    if (this.#options.nav2) await serveNav2(connection, { ...node, flush });
  }

  async #diagnose(reporter: Reporter): Promise<void> {
    const connection = this.#connection;
    const topic = await this.#ifInstalled(
      connection.advertise('/diagnostics', 'diagnostic_msgs/msg/DiagnosticArray', { depth: 10 }),
    );
    const ofMapping = this.#live && mappingHealth(this.#live.mapping, this.#live.map, () => this.#staleness());
    const name = connection.info.name.slice(1);
    const began = performance.now();
    this.#every(PERIODS.diagnostics, () => {
      const ofPlanning = planningHealth(this.#planning, this.#localizer, reporter.status);
      const status = [statusMessage(`${name}: planning`, ofPlanning)];
      if (ofMapping) status.push(statusMessage(`${name}: mapping`, ofMapping()));
      topic?.publish({ header: headerOf('', connection.now()), status });
      if (performance.now() - began < PATIENCE) return;
      const staleness = this.#staleness();
      if (staleness) this.#log.sayRarely('silent sensor', `The robot gets no path, since ${staleness}.`, REMINDER);
      if (ofPlanning.level === ERROR)
        this.#log.sayRarely('lost', `The robot is not located: ${ofPlanning.message}.`, REMINDER);
    });
  }

  /** Why the map may be out of date, if it may. */
  #staleness(): string | undefined {
    return this.#live?.watch.stalenessAt(this.#connection.now());
  }

  #offerTrigger(name: string, act: () => Promise<string>): Promise<void> {
    const respond = () =>
      act().then(
        (message) => ({ fields: { success: true, message } }),
        (error: unknown) => ({ fields: { success: false, message: messageOf(error) } }),
      );
    return this.#ifInstalled(this.#connection.serve(name, 'std_srvs/srv/Trigger', respond));
  }

  /** The node can do without a topic or a service whose messages are not installed. */
  #ifInstalled<Result>(declared: Promise<Result>): Promise<Result | undefined> {
    return declared.catch((error: unknown) => {
      if (!(error instanceof NavMeshError)) throw error;
      this.#log.say(`Going on without ${error.message}.`);
      return undefined;
    });
  }

  #every(period: number, task: () => unknown): void {
    this.#tasks.push((stop) => repeat(period, stop, task));
  }
}
