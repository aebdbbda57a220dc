import { availableParallelism } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { timed } from '../../engine/contract.ts';
import { emptyZoneWarnings } from '../audit/empty-zones.ts';
import { type Bounds, checkBounds } from '../base/bounds.ts';
import { type Declarations, type Given, keysOf, resolveOptions } from '../base/declarations.ts';
import { NavMeshError, type Warn } from '../base/errors.ts';
import { missingLabelWarnings } from '../base/labels.ts';
import { asOutOfMemory } from '../base/memory.ts';
import { type Scene, withCheckedCloud } from '../base/scene.ts';
import { buildScene } from '../mapping/build-scene.ts';
import { type Edit, withEdits } from '../mapping/edits.ts';
import { zonesAndLinksIn } from '../mapping/map-objects.ts';
import type { CloudReport } from '../mapping/survey/cloud-survey.ts';
import { checkLinks, type Link } from '../navmesh/links.ts';
import { resolveSettings, SETTINGS, type Settings } from '../navmesh/settings.ts';
import { checkZones, type Zone } from '../navmesh/zones.ts';
import { BACKEND_OPTIONS, chooseBackend, type ChosenBackend } from '../pipeline/backends/choose.ts';
import { type BuildConfig, buildConfigFor } from '../pipeline/config.ts';
import { Scratch } from '../pipeline/scratch.ts';
import { slabsMeeting } from '../pipeline/tiles/slab-ranges.ts';
import { VAST_OPTION } from '../pipeline/vast-scene.ts';
import { WorkerPool } from '../pipeline/workers/worker-pool.ts';
import type { Robot } from '../robot/robot.ts';
import { resolveRobot, type RobotSpec } from '../robot/spec.ts';
import { NavMesh } from './mesh.ts';

export const ENGINE_OPTIONS = {
  ...BACKEND_OPTIONS,
  threads: {
    about: 'The most threads for a large build. The default is one for each core, up to 8, or 1 with the backend gpu.',
    unit: 'threads',
    range: [1, 256],
    whole: true,
  },
} as const satisfies Declarations;

export interface EngineOptions extends Given<typeof ENGINE_OPTIONS> {
  /** Called with one line when `auto` turns to the CPU, at the start or because the GPU failed. */
  onFallback?: (message: string) => void;
}

export interface BuildOptions extends Partial<Settings>, Given<typeof VAST_OPTION> {
  /** A preset's name or a description. The default is `anymal`. */
  robot?: string | RobotSpec;
  /** Where the robot must go slowly or not at all. For a live map's surface, the default is the map's. */
  zones?: readonly Zone[];
  /** Lifts and the like, with the same default. With `bounds`, their ends are checked when the parts are merged. */
  links?: readonly Link[];
  /** Corrections to the scene. `verify` and `explain` need the scene that `withEdits` makes of it. */
  edits?: readonly Edit[];
  /** Builds only the slabs that meet this box, in metres. What lies just outside it still counts as an obstacle. */
  bounds?: Bounds;
  /** Called with the share of the scene that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
  /** For a scene with points: called with what became of them. */
  onCloud?: (report: CloudReport) => void;
  /** Called for each zone or edit that has no effect, and each label that the scene lacks. The default is `process.emitWarning`. */
  onWarning?: Warn;
  /** Each stage adds its milliseconds on the calling thread to this object. */
  timings?: Record<string, number>;
}

const OTHER_BUILD_KEYS = [
  'robot',
  'zones',
  'links',
  'edits',
  'bounds',
  'onProgress',
  'onCloud',
  'onWarning',
  'timings',
];
/** Masks take longer to make than a small scene takes to build, so those of the last few robots are kept. */
const CONFIGS_KEPT = 4;
/** Past this many, the work that is not shared out takes most of the time. */
const USEFUL_THREADS = 8;

export async function createEngine(options: EngineOptions = {}): Promise<Engine> {
  const { backend, dawn, threads } = resolveOptions('bad-setting', ENGINE_OPTIONS, options, ['onFallback']);
  const usual = backend === 'gpu' ? 1 : Math.min(availableParallelism(), USEFUL_THREADS);
  return new Engine(await chooseBackend(backend, dawn, options.onFallback ?? (() => {})), threads ?? usual);
}

/** Builds meshes, one at a time in the order asked. It owns the GPU device, the threads and the working memory. */
export class Engine {
  readonly #backend: ChosenBackend;
  readonly #pool: WorkerPool;
  readonly #scratch = new Scratch();
  readonly #configs = new Map<string, BuildConfig>();
  #lastBuild: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  /** @internal */
  constructor(backend: ChosenBackend, threads = 1) {
    this.#pool = new WorkerPool(threads - 1);
    this.#backend = backend;
  }

  /** Where the kernels run. Under `auto`, where they ran last. */
  get backend(): 'cpu' | 'gpu' {
    return this.#backend.kind;
  }

  /** The name of the WebGPU adapter, or null on the CPU. */
  get adapter(): string | null {
    return this.#backend.adapter;
  }

  /** Why this backend is in use, in a few words. */
  get reason(): string {
    return this.#backend.reason;
  }

  async build(scene: Scene, options: BuildOptions = {}): Promise<NavMesh> {
    const mesh = await this.buildPolygons(scene, options);
    timed(options.timings ?? {}, 'graph', () => mesh.graph);
    return mesh;
  }

  /** @internal For a mesh that is planned on elsewhere. Its graph is made only if links must be checked. */
  async buildPolygons(scene: Scene, options: BuildOptions): Promise<NavMesh> {
    if (this.#isClosed) throw new NavMeshError('closed', 'the engine is closed; create another');
    const { vast } = resolveOptions('bad-setting', VAST_OPTION, options, [...keysOf(SETTINGS), ...OTHER_BUILD_KEYS]);
    const { onProgress, timings = {} } = options;
    const { onWarning = (line) => process.emitWarning(line, { code: 'SE2NAV_NO_EFFECT' }) } = options;
    const robot = resolveRobot(options.robot);
    const settings = resolveSettings(options);
    const checked = withCheckedCloud(withEdits(scene, options.edits ?? [], onWarning));
    const ofMap = zonesAndLinksIn(scene);
    const zones = checkZones(options.zones ?? ofMap.zones);
    const links = checkLinks(options.links ?? ofMap.links);
    const config = timed(timings, 'masks', () => this.#buildConfigFor(robot, settings));

    const context = {
      backend: this.#backend,
      scratch: this.#scratch,
      pool: this.#pool,
      zones,
      timings,
      onProgress,
      onCloud: options.onCloud,
      bounds: options.bounds && checkBounds(options.bounds),
      vast,
    };
    const slabs = this.#lastBuild.then(() => buildScene(checked, config, context));
    this.#lastBuild = slabs.catch(() => {});
    const built = context.bounds && slabsMeeting(context.bounds, config);
    const mesh = new NavMesh({ robot, settings, zones, links, built, slabs: await slabs.catch(rethrow) });
    for (const line of missingLabelWarnings(scene, robot.terrain)) onWarning(line);
    // A map's own zones and links may lie where it has not been yet.
    for (const line of emptyZoneWarnings(checked, options.zones ? zones : [], robot.maxSlope)) onWarning(line);
    const added = links.filter((link) => !ofMap.links.some((own) => isDeepStrictEqual(own, link)));
    if (!context.bounds && mesh.slabs.length) for (const link of added) mesh.checkEndsOf(link);
    return mesh;
  }

  /** Lets the builds that were asked for finish, then frees the device and the memory. Meshes stay usable. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#lastBuild;
    this.#backend.close();
    this.#scratch.release();
    await this.#pool.close();
  }

  #buildConfigFor(robot: Robot, settings: Settings): BuildConfig {
    const key = JSON.stringify([robot, settings]);
    const config = this.#configs.get(key) ?? buildConfigFor(robot, settings);
    this.#configs.delete(key);
    this.#configs.set(key, config);
    if (this.#configs.size > CONFIGS_KEPT) this.#configs.delete(this.#configs.keys().next().value!);
    return config;
  }
}

function rethrow(error: unknown): never {
  throw asOutOfMemory(error) ?? error;
}
