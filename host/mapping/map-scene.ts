// A map as a scene, from which its mesh can be built for any robot.
import { joinSoups } from '../base/scene.ts';
import { cloudOfBins } from './evidence/clouds.ts';
import type { MapData } from './map-format.ts';
import { solidOf, zonesAndLinksOf } from './map-objects.ts';

export function sceneOfMap({ bins, voxelSize, keepStrays: keepsStrays, blindRing, objects }: MapData) {
  const solids = Array.from(objects, ([id, object]) => solidOf(id, object, objects));
  const cloud = { ...cloudOfBins(bins, voxelSize, blindRing), keepsStrays, voxelSize };
  return { ...joinSoups(solids), ...zonesAndLinksOf(objects), cloud };
}
