// The polygons themselves, as a surface, as OBJ and as JSON.
import { SUBCHANNELS } from '../../../engine/layout.ts';
import type { Point3 } from '../../base/bounds.ts';
import { countOf, firstOf } from '../../navmesh/arcs.ts';
import { type Colouring, componentRanks, painter, rgbOf } from '../../navmesh/colours.ts';
import { fitOf, hindrancesOf, sharedFitOf } from '../../navmesh/fit.ts';
import type { Graph } from '../../navmesh/graph.ts';
import { sectorFor } from '../../navmesh/locate.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from '../../navmesh/polygons.ts';
import type { UpAxis } from '../scenes/up-axis.ts';
import type { Surface } from './glb.ts';

/** Four vertices and two triangles for each polygon. */
export function trianglesOf(graph: Graph, polygons: number[], colouring: Colouring): Required<Surface> {
  const paint = painter(graph, colouring);
  return {
    positions: polygons.flatMap((polygon) => graph.polygons.corners(polygon).flat()),
    indices: polygons.flatMap((_, i) => [0, 1, 2, 0, 2, 3].map((corner) => 4 * i + corner)),
    colours: polygons.flatMap((polygon) => Array<number>(4).fill(paint(polygon))),
  };
}

/** A face for each polygon. Colours follow each vertex, as Blender, MeshLab and three.js read them. */
export function encodeObj(graph: Graph, polygons: number[], colouring: Colouring, up: UpAxis): string {
  const paint = painter(graph, colouring);
  const faces = polygons.map((polygon, i) => {
    const colour = rgbOf(paint(polygon)).map((byte) => +(byte / 255).toFixed(3));
    const vertices = graph.polygons
      .corners(polygon)
      .map(([x, y, z]) => `v ${[...rounded(up === 'y' ? [x, z, -y] : [x, y, z]), ...colour].join(' ')}\n`);
    return `${vertices.join('')}f ${4 * i + 1} ${4 * i + 2} ${4 * i + 3} ${4 * i + 4}\n`;
  });
  return `# An SE(2) navmesh, in metres with ${up.toUpperCase()} up.\no navmesh\n${faces.join('')}`;
}

/** docs/export.md specifies it. */
export function encodeJson(graph: Graph, polygons: number[]): string {
  const { robot, settings } = graph;
  const { sets } = graph.polygons.confirmed ?? graph.polygons;
  const numbers = new Map(polygons.map((polygon, i) => [polygon, i]));
  const ranks = componentRanks(graph);
  const records = polygons.map((polygon) => ({
    corners: graph.polygons.corners(polygon).map(rounded),
    ...fitOf(graph.polygons, polygon),
    ...hindrancesOf(graph.polygons, polygon),
    runs: sets.arcsOf(polygon).map((arc) => ({
      first: firstOf(arc) / SUBCHANNELS,
      count: countOf(arc) / SUBCHANNELS,
      component: ranks.get(graph.componentOf(sectorFor(graph, polygon, graph.arcYaws.middleOf(arc)))),
    })),
  }));
  const portals = polygons.flatMap((here) =>
    neighboursOf(graph, here)
      .filter((there) => there > here && numbers.has(there))
      .map((there) => ({
        polygons: [numbers.get(here), numbers.get(there)],
        ends: sharedEdge(graph, here, there).map(rounded),
        ...sharedFitOf(graph.polygons, here, there),
      })),
  );
  return `${JSON.stringify({ version: 1, robot, settings, polygons: records, portals })}\n`;
}

function neighboursOf(graph: Graph, polygon: number): number[] {
  const sectors = graph.sectorsOf(polygon).flatMap((sector) => [...graph.gates.targetsOf(sector)]);
  return [...new Set(sectors.map((sector) => graph.polygonOf[sector]))].sort((a, b) => a - b);
}

/** The two ends of a portal. At a step, their height is halfway between the two polygons. */
function sharedEdge({ polygons }: Graph, a: number, b: number): Point3[] {
  const { boxes, origin } = polygons;
  const sides = (side: number) => [boxes[4 * a + side], boxes[4 * b + side]];
  const pointAt = (x: number, y: number): Point3 => {
    const z = (polygons.heightAt(a, x, y) + polygons.heightAt(b, x, y)) / 2;
    return [origin[0] + x, origin[1] + y, z];
  };
  return [
    pointAt(Math.max(...sides(MIN_X)), Math.max(...sides(MIN_Y))),
    pointAt(Math.min(...sides(MAX_X)), Math.min(...sides(MAX_Y))),
  ];
}

/** To a micrometre, which drops the noise of binary fractions. */
function rounded(point: number[]): number[] {
  return point.map((value) => +value.toFixed(6));
}
