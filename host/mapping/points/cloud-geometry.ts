// From a whole cloud to the ground and the obstacles in it, one call a step. docs/point-clouds.md describes them.
import { timed } from '../../../engine/contract.ts';
import type { CheckedCloud } from '../../base/cloud.ts';
import type { Scene } from '../../base/scene.ts';
import type { BuildConfig } from '../../pipeline/config.ts';
import { removeCeilings, type Removed } from './ceilings.ts';
import { type BinGeometry, classifyBins, type PointContext, type PointSource } from './classify.ts';
import { binCloud, type CloudBin } from './cloud-bins.ts';
import { binKey, type PointGrid, pointGridFor } from './grid.ts';
import { OtherGround } from './other-ground.ts';
import { RecentObstacles } from './recent-obstacles.ts';
import { SeenAir } from './seen-air.ts';
import { windowsOver, withNeighbours } from './windows.ts';

export interface CloudGeometry {
  grid: PointGrid;
  /** The points as they were given, by `binKey`. */
  measured: Map<number, CloudBin>;
  bins: BinGeometry[];
  removed: Removed;
}

export interface CloudContext extends PointContext {
  onProgress?(share: number): void;
}

/** `mesh` has the scene's own triangles, on which the robot may stand among the points. */
export async function classifyCloud(
  cloud: CheckedCloud,
  mesh: Scene,
  config: Pick<BuildConfig, 'robot' | 'settings'>,
  context: CloudContext,
): Promise<CloudGeometry> {
  const grid = pointGridFor(config.robot, config.settings.cellSize, !cloud.keepsStrays);
  const measured = timed(context.timings, 'points', () => binCloud(cloud, grid));
  const otherGround = new OtherGround(grid, [mesh]);
  const source: PointSource = {
    settings: grid.settings,
    pointsIn: (x, y) => measured.get(binKey(x, y)),
    keepsAllIn: (x, y) => otherGround.isIn(x, y),
  };
  const windows = windowsOver(withNeighbours(measured.values()), source.pointsIn);

  let bins: BinGeometry[] = [];
  for (const [done, window] of windows.entries()) {
    bins.push(...(await classifyBins(window, source, context)));
    context.onProgress?.((done + 1) / windows.length);
  }
  if (cloud.changes?.points.length) bins = withRecentObstacles(bins, binCloud(cloud.changes, grid), source, grid);
  if (cloud.seenAir) {
    const air = new SeenAir(cloud.seenAir.cubeSize, cloud.seenAir.records);
    bins = bins.map((bin) => air.blockUnseen(bin, grid));
  }

  // A live map's points know the side from which they were seen.
  const removed = cloud.attributes
    ? { ceilings: 0, ghosts: 0 }
    : timed(context.timings, 'ceilings', () => removeCeilings(bins, grid, cloud.trajectory));
  return { grid, measured, bins, removed };
}

function withRecentObstacles(
  bins: BinGeometry[],
  changes: Map<number, CloudBin>,
  source: PointSource,
  { leastHeadroom }: PointGrid,
): BinGeometry[] {
  const classified = new Map(bins.map((bin) => [binKey(bin.x, bin.y), bin]));
  const surroundings = { ...source, leastHeadroom, geometryAt: (x: number, y: number) => classified.get(binKey(x, y)) };
  const finished = new Map(classified);
  for (const [key, { x, y, words }] of changes) {
    const recent = new RecentObstacles(x, y, surroundings);
    const geometry = recent.judge(words) ? recent.geometry() : undefined;
    if (geometry) finished.set(key, geometry);
  }
  return [...finished.values()];
}
