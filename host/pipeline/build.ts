import { timed } from '../../engine/contract.ts';
import { compareSlabs, type Slab } from '../navmesh/slab.ts';
import { type Bounds, crop, type Scene } from '../scene.ts';
import { type Extent, scheduleOf } from './batches.ts';
import type { Crew } from './crew.ts';
import { runJobs, type Workplace } from './jobs.ts';
import { type Geometry, quantize } from './quantize.ts';
import { contextOf, slabsMeeting } from './reach.ts';
import type { Recipe } from './recipe.ts';

export interface BuildContext extends Extent, Workplace {
  /** Other threads that can take jobs. */
  crew?: Crew;
}

/** From triangles to polygons. */
export async function buildSlabs(
  scene: Scene,
  recipe: Recipe,
  context: BuildContext & { bounds?: Bounds },
): Promise<Slab[]> {
  const { settings, robot } = recipe;
  const slabs = context.bounds && slabsMeeting(context.bounds, recipe);
  const part = slabs ? crop(scene, contextOf(slabs, recipe)) : scene;
  const geometry = timed(context.timings, 'quantize', () =>
    quantize(part, settings.cellSize, robot.maxSlope, context.scratch, context.crew?.allocate),
  );
  return slabsFrom(geometry, recipe, { ...context, slabs });
}

export async function slabsFrom(geometry: Geometry, recipe: Recipe, context: BuildContext): Promise<Slab[]> {
  const schedule = timed(context.timings, 'batch', () => scheduleOf(geometry, recipe, context));
  const done = await (context.crew?.run(schedule, recipe, context) ??
    runJobs(schedule, schedule.jobs.keys(), recipe, context));
  return [...done.values()].flat().sort(compareSlabs);
}
