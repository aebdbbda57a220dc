// The thread that draws a storey as an occupancy grid, which takes too long to do between plans.
import { NavMesh } from '../api/mesh.ts';
import type { Point3 } from '../base/bounds.ts';
import { ASSUMED_FLOOR, CONFIRMED_FLOOR, floorOf, NO_FLOOR } from '../io/exports/floor.ts';
import { polygonsIn, storeysOf } from '../navmesh/storeys.ts';
import { answer } from '../pipeline/workers/thread.ts';

export interface Grid {
  /** The south-west corner, at the level of the storey's floor. */
  corner: Point3;
  width: number;
  height: number;
  data: Int8Array;
  /** The storey's ground lies between these heights. */
  bottom: number;
  top: number;
}

/** Free, unknown and occupied, as in an exported Nav2 map. */
const OCCUPANCIES: Record<number, number> = { [CONFIRMED_FLOOR]: 0, [ASSUMED_FLOOR]: -1, [NO_FLOOR]: 100 };

const requests = {
  /** The storey that holds the height z. */
  draw(meshBytes: Uint8Array, z: number, resolution: number): Grid | undefined {
    const { graph } = NavMesh.fromBytes(meshBytes);
    const storey = storeysOf(graph).find(({ top }) => z < top);
    if (!storey) return undefined;
    const { west, south, width, height, pixels } = floorOf(graph, polygonsIn(graph, storey), storey.level, resolution);
    const [originX, originY] = graph.polygons.origin;
    const data = Int8Array.from(pixels, (pixel) => OCCUPANCIES[pixel]);
    return {
      corner: [originX + west, originY + south, storey.level],
      width,
      height,
      data,
      bottom: storey.bottom,
      top: storey.top,
    };
  },
  close() {},
};

export type Requests = typeof requests;

answer(requests);
