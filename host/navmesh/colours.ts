// How a mesh is coloured, in the viewer and in exports. Colours are 0xRRGGBB, and differ for the colour-blind too.
import type { Graph } from './graph.ts';
import { EPSILON } from './locate.ts';
import type { Polygons } from './polygons.ts';
import type { YawSets } from './yaw-sets.ts';

export const COLOURINGS = ['safety', 'components'] as const;
export type Colouring = (typeof COLOURINGS)[number];

export const SAFE = 0x3d9be9;
export const RESTRICTED = 0xf5a63b;
/** Ground that slows the robot, and ground where it fits only crouched. */
export const SLOW = 0x8dbb4f;
export const CROUCHED = 0x9b6fd6;
export const ASSUMED = 0x8c8f96;
export const GROUNDS = { safe: SAFE, restricted: RESTRICTED, slow: SLOW, crouched: CROUCHED, assumed: ASSUMED };
export type Ground = keyof typeof GROUNDS;
export const PATH = 0xd6246e;
/** For components, from the largest down. The small ones take all but the first in turn. */
const COMPONENTS = [SAFE, 0xf0884a, 0x35b88f, 0xc57ad1, 0xe5cf45, 0x7b72e0, 0xe2646d, 0x8dbb4f];

/** What matters most about a polygon: at one of its yaws, or else in the best of them. */
export function groundOf({ sets, confirmed, attributes }: Polygons, polygon: number, yaw = NaN): Ground {
  const lacks = (some?: YawSets) => some && some.find(polygon, yaw, -EPSILON) < 0;
  if (lacks(confirmed?.sets)) return 'assumed';
  if (lacks((confirmed ?? attributes)?.uprightSets)) return 'crouched';
  if (attributes && attributes.speeds[polygon] < 1) return 'slow';
  return (confirmed?.sets ?? sets).isFull(polygon) ? 'safe' : 'restricted';
}

/**
 * A colour for each polygon. One that is in several components shows that of the given sector, or else the largest.
 * Assumed ground has its own in either colouring.
 */
export function painter(graph: Graph, colouring: Colouring): (polygon: number, sector?: number) => number {
  const { polygons } = graph;
  const ranks = colouring === 'components' && componentRanks(graph);
  return (polygon, sector) => {
    if (polygons.isAssumed(polygon)) return ASSUMED;
    if (!ranks) return (polygons.confirmed ?? polygons).sets.isFull(polygon) ? SAFE : RESTRICTED;
    const own = sector === undefined ? graph.componentsOf(polygon) : [graph.componentOf(sector)];
    const rank = own.reduce((least, component) => Math.min(least, ranks.get(component)!), ranks.size);
    if (rank === 0) return COMPONENTS[0];
    return COMPONENTS[1 + ((rank - 1) % (COMPONENTS.length - 1))];
  };
}

/** Numbers the components from 0, the largest first. */
export function componentRanks(graph: Graph): Map<number, number> {
  const largestFirst = [...graph.componentAreas()].sort(([, a], [, b]) => b - a);
  return new Map(largestFirst.map(([component], rank) => [component, rank]));
}

/** Red, green and blue, each from 0 to 255. */
export function rgbOf(colour: number): number[] {
  return [colour >> 16, (colour >> 8) & 0xff, colour & 0xff];
}

export function cssOf(colour: number): string {
  return `#${colour.toString(16).padStart(6, '0')}`;
}
