// Builds a scene that may hold points as well as triangles. Points become prisms, for the one pipeline.
import { timed } from '../../engine/contract.ts';
import type { CheckedScene } from '../base/scene.ts';
import type { Slab } from '../navmesh/slab.ts';
import { type BuildContext, buildSlabs, type SceneOptions } from '../pipeline/build.ts';
import type { BuildConfig } from '../pipeline/config.ts';
import { markingsOfCloud } from './labels/cloud-markings.ts';
import { prismsOfBin } from './points/bin-prisms.ts';
import type { PointContext } from './points/classify.ts';
import { classifyCloud } from './points/cloud-geometry.ts';
import { type CloudReport, reportOf } from './points/cloud-report.ts';

/** The share of the progress bar that is for the points. */
const POINTS_SHARE = 0.7;

export async function buildScene(
  mesh: CheckedScene,
  config: BuildConfig,
  context: BuildContext & PointContext & SceneOptions & { onCloud?(report: CloudReport): void },
): Promise<Slab[]> {
  const cloud = mesh?.cloud;
  if (!cloud) return buildSlabs(mesh, config, context);
  const { timings, onProgress } = context;
  const fromCloud = await classifyCloud(cloud, mesh, config, {
    ...context,
    onProgress: (share) => onProgress?.(POINTS_SHARE * share),
  });
  context.onCloud?.(reportOf(fromCloud));
  const { robot, settings } = config;
  const markings = robot.terrain && timed(timings, 'labels', () => markingsOfCloud(cloud, robot, settings.cellSize));

  const prisms = timed(timings, 'quantize', () => fromCloud.bins.map((bin) => prismsOfBin(bin, fromCloud.grid)));
  return buildSlabs(mesh, config, {
    ...context,
    prisms,
    markings,
    onProgress: (share) => onProgress?.(POINTS_SHARE + (1 - POINTS_SHARE) * share),
  });
}
