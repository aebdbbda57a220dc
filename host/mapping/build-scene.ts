// Builds a scene that may hold points as well as triangles. A survey turns the points into prisms, for the one pipeline.
import { timed } from '../../engine/contract.ts';
import type { CheckedScene } from '../base/scene.ts';
import type { Slab } from '../navmesh/slab.ts';
import { type BuildContext, buildSlabs, type SceneOptions } from '../pipeline/build.ts';
import type { BuildConfig } from '../pipeline/config.ts';
import { type CloudReport, CloudSurvey } from './survey/cloud-survey.ts';

/** The share of the progress bar that is for the points. */
const POINTS_SHARE = 0.7;

export async function buildScene(
  scene: CheckedScene,
  config: BuildConfig,
  context: BuildContext & SceneOptions & { onCloud?(report: CloudReport): void },
): Promise<Slab[]> {
  const cloud = scene?.cloud;
  if (!cloud) return buildSlabs(scene, config, context);
  const { timings, onProgress } = context;
  const survey = timed(
    timings,
    'survey',
    () => new CloudSurvey(cloud, scene, config, (share) => onProgress?.(POINTS_SHARE * share)),
  );
  context.onCloud?.(survey.report);
  return buildSlabs(scene, config, {
    ...context,
    prisms: survey.prismsIn(),
    markings: survey.markings(config.robot.terrain),
    onProgress: (share) => onProgress?.(POINTS_SHARE + (1 - POINTS_SHARE) * share),
  });
}
