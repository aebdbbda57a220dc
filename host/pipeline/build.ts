// The build, one call a stage. docs/method.md describes them.
import { timed } from '../../engine/contract.ts';
import type { Bounds } from '../base/bounds.ts';
import { crop, type Scene } from '../base/scene.ts';
import { compareSlabs, type Slab } from '../navmesh/slab.ts';
import { type BuildConfig, withSubcellHeights } from './config.ts';
import { markingsOfFaces } from './labelled-faces.ts';
import { addMarkings, type Marked } from './tiles/markings.ts';
import { type Geometry, quantize } from './tiles/quantize.ts';
import { type Extent, scheduleOf } from './tiles/schedule.ts';
import { contextOf, slabsMeeting } from './tiles/slab-ranges.ts';
import { type VastChoice, vastSceneCheck } from './vast-scene.ts';
import { type JobContext, runJobs } from './workers/jobs.ts';
import type { WorkerPool } from './workers/worker-pool.ts';

export interface BuildContext extends Extent, JobContext, Marked {
  /** Other threads that can take jobs. */
  pool?: WorkerPool;
}

export interface SceneOptions {
  bounds?: Bounds;
  vast?: VastChoice;
}

/** From triangles in metres to polygons. */
export function buildSlabs(scene: Scene, config: BuildConfig, context: BuildContext & SceneOptions): Promise<Slab[]> {
  // Prisms may have ground above that of the triangles.
  const overhead = context.prisms?.length ? Infinity : config.overhead;
  const { geometry, ...wanted } = quantizeFor(scene, config, context, overhead);
  return slabsFrom(geometry, config, { ...context, ...wanted });
}

/**
 * The slabs that the bounds ask for, if there are bounds, and the geometry and labelled faces that those need. Tall walls
 * are cut off at `overhead` metres above the scene's highest ground.
 */
function quantizeFor(
  scene: Scene,
  config: BuildConfig,
  context: BuildContext & SceneOptions,
  overhead = Infinity,
): { geometry: Geometry; slabs?: Bounds; faces: Marked['faces'] } {
  const { cellSize } = config.settings;
  const slabs = context.bounds && slabsMeeting(context.bounds, config);
  const within = slabs && contextOf(slabs, config);
  const part = within ? crop(scene, within) : scene;
  const onArea = vastSceneCheck(context.vast ?? 'warn', part?.indices?.length / 3, cellSize);
  const options = { allocate: context.pool?.allocate, within, overhead, onArea };
  const geometry = timed(context.timings, 'quantize', () =>
    quantize(part, cellSize, config.robot.maxSlope, context.scratch, options),
  );
  return { geometry, slabs, faces: markingsOfFaces(part, config.robot, cellSize) };
}

/** From quantized triangles and the context's prisms to polygons: split them into windows, run the kernels on each, and cover the result. */
export async function slabsFrom(geometry: Geometry, given: BuildConfig, context: BuildContext): Promise<Slab[]> {
  const config = context.faces?.length ? withSubcellHeights(given) : given;
  const schedule = timed(context.timings, 'batch', () => scheduleOf(geometry, config, context));
  timed(context.timings, 'batch', () => addMarkings(schedule.jobs, schedule.origin, context, config, context.scratch));
  const slabsByJob = context.pool
    ? await context.pool.run(schedule, config, context)
    : await runJobs(schedule, schedule.jobs.keys(), config, context);
  return [...slabsByJob.values()].flat().sort(compareSlabs);
}
