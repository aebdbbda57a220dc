// The peers: Recast's classical solo navmesh as WebAssembly, and navcat's port of it to JavaScript.
import { generateSoloNavMesh as navcatSolo } from 'navcat/blocks';
import { init } from 'recast-navigation';
import { generateSoloNavMesh } from 'recast-navigation/generators';
import type { NavMesh, Scene } from '../host/index.ts';
import { circumradius } from '../host/robot/footprint.ts';

/** For the cylinder around a mesh's robot, at its cell size. */
export function recastConfig({ robot, settings: { cellSize } }: NavMesh) {
  return {
    cs: cellSize,
    ch: cellSize,
    walkableSlopeAngle: (robot.maxSlope * 180) / Math.PI,
    walkableHeight: Math.ceil(robot.height / cellSize),
    walkableClimb: Math.floor(robot.maxStep / cellSize),
    walkableRadius: Math.ceil(circumradius(robot.footprint) / cellSize),
  };
}

/** Functions that each build the scene once. Turning the scene to their Y up is left out of their time. */
export async function peersFor(
  { positions, indices }: Scene,
  mesh: NavMesh,
): Promise<Record<'recast' | 'navcat', () => void>> {
  await init();
  const turned = Float32Array.from(positions, (_, i) => [positions[i], positions[i + 1], -positions[i - 1]][i % 3]);
  const config = recastConfig(mesh);
  const { cs, walkableRadius, walkableClimb, walkableHeight } = config;
  // Past the robot, these are recast-navigation's defaults.
  // prettier-ignore
  const options = {
    cellSize: cs, cellHeight: cs, walkableSlopeAngleDegrees: config.walkableSlopeAngle,
    walkableRadiusVoxels: walkableRadius, walkableRadiusWorld: walkableRadius * cs,
    walkableClimbVoxels: walkableClimb, walkableClimbWorld: walkableClimb * cs,
    walkableHeightVoxels: walkableHeight, walkableHeightWorld: walkableHeight * cs,
    borderSize: 0, minRegionArea: 8 ** 2, mergeRegionArea: 20 ** 2, maxSimplificationError: 1.3, maxEdgeLength: 12,
    maxVerticesPerPoly: 6, detailSampleDistance: 6 * cs, detailSampleMaxError: cs,
  };
  return {
    recast() {
      const result = generateSoloNavMesh(turned, indices, config);
      if (!result.success) throw new Error(`Recast failed: ${result.error}`);
      result.navMesh.destroy();
    },
    navcat() {
      if (!navcatSolo({ positions: turned, indices }, options).intermediates.polyMesh.nPolys)
        throw new Error('navcat made no polygons');
    },
  };
}
