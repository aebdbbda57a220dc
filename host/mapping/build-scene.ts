// Builds a scene that may hold points as well as triangles. Both become the same geometry, for the one pipeline.
import { timed } from '../../engine/contract.ts';
import { TRIANGLE_WORDS } from '../../engine/layout.ts';
import type { CheckedScene } from '../base/scene.ts';
import type { Slab } from '../navmesh/slab.ts';
import { type BuildContext, buildSlabs, quantizeFor, type SceneOptions, slabsFrom } from '../pipeline/build.ts';
import type { BuildConfig } from '../pipeline/config.ts';
import { markingsOfCloud } from './labels/cloud-markings.ts';
import { geometryOfBins } from './points/bin-triangles.ts';
import type { PointContext } from './points/classify.ts';
import { classifyCloud } from './points/cloud-geometry.ts';
import { type CloudReport, reportOf } from './points/cloud-report.ts';
import { joinGeometries } from './quantized-parts.ts';

/** The share of the progress bar that is for the points. */
const POINTS_SHARE = 0.7;

export async function buildScene(
  mesh: CheckedScene,
  config: BuildConfig,
  context: BuildContext & PointContext & SceneOptions & { onCloud?(report: CloudReport): void },
): Promise<Slab[]> {
  const cloud = mesh?.cloud;
  if (!cloud) return buildSlabs(mesh, config, context);
  const { timings, scratch, pool, onProgress } = context;
  const hasTriangles = mesh.indices.length > 0;
  const fromCloud = await classifyCloud(cloud, mesh, config, {
    ...context,
    onProgress: (share) => onProgress?.(POINTS_SHARE * share),
  });
  context.onCloud?.(reportOf(fromCloud));
  const { robot, settings } = config;
  const markings = robot.terrain && timed(timings, 'labels', () => markingsOfCloud(cloud, robot, settings.cellSize));

  const allocate =
    pool?.allocate ?? ((triangles: number) => scratch.uninitialized('points', triangles * TRIANGLE_WORDS));
  const ofPoints = timed(timings, 'quantize', () => geometryOfBins(fromCloud.bins, fromCloud.grid, allocate));
  const { geometry: ofMesh, ...wanted } = quantizeFor(mesh, config, context);
  const geometry = hasTriangles ? joinGeometries([ofPoints, ofMesh], scratch) : ofPoints;
  return slabsFrom(geometry, config, {
    ...context,
    ...wanted,
    markings,
    onProgress: (share) => onProgress?.(POINTS_SHARE + (1 - POINTS_SHARE) * share),
  });
}
