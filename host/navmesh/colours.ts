// How a mesh is coloured, in the viewer and in exports. Colours are 0xRRGGBB, and differ for the colour-blind too.
import type { Graph } from './graph.ts';

export const COLOURINGS = ['safety', 'components'] as const;
export type Colouring = (typeof COLOURINGS)[number];

export const SAFE = 0x3d9be9;
export const RESTRICTED = 0xf5a63b;
/** Ground that slows the robot, and ground where it fits only crouched. */
export const SLOW = 0x8dbb4f;
export const CROUCHED = 0x9b6fd6;
export const PATH = 0xd6246e;
/** For components, from the largest down. The small ones take all but the first in turn. */
const COMPONENTS = [SAFE, 0xf0884a, 0x35b88f, 0xc57ad1, 0xe5cf45, 0x7b72e0, 0xe2646d, 0x8dbb4f];

/**
 * A colour for each polygon. One that is in several components shows that of the given sector, or else the largest.
 */
export function painter(graph: Graph, colouring: Colouring): (polygon: number, sector?: number) => number {
  if (colouring === 'safety') return (polygon) => (graph.polygons.sets.isFull(polygon) ? SAFE : RESTRICTED);
  const ranks = componentRanks(graph);
  return (polygon, sector) => {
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
