// Draws a navmesh's polygons and their outlines, and finds the one that a ray meets.
import { Box3, Group, LineBasicMaterial, MeshBasicMaterial, type Plane, Vector3 } from 'three';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from '../../navmesh/polygons.ts';
import type { Quads } from '../worker/outline.ts';
import type { Camera } from './camera.ts';
import { heightIn, NavMeshChunk } from './navmesh-chunk.ts';
import { type Hit, localRay, type Pickable, type Search } from './picking.ts';

/** Polygons are drawn this many metres up, clear of the noise in a scanned floor. */
export const LIFT = 0.04;
/** In metres, coarsest first. A chunk is drawn on the first grid that is finer than this many pixels. */
const GRIDS = [0.8, 0.4, 0.2, 0];
const GRID_PIXELS = 1.5;
/** Milliseconds for remaking chunks before one picture. */
const UPDATE_TIME = 25;

export function boundsOfQuads(quads?: Quads): Box3 {
  if (!quads) return new Box3();
  const { chunks, origin } = quads;
  const corners = chunks.flatMap(({ bounds }) => [bounds.min, bounds.max]);
  return new Box3().setFromPoints(corners.map((corner) => new Vector3(...corner).add(new Vector3(...origin))));
}

export class NavMeshView extends Group implements Pickable {
  /** For each polygon. */
  colours: Int32Array;
  hasEdges = false;
  readonly #quads: Quads;
  readonly #chunks: NavMeshChunk[];

  constructor(quads: Quads, colours: Int32Array, cut: Plane) {
    super();
    this.#quads = quads;
    this.colours = colours;
    const fill = new MeshBasicMaterial({ vertexColors: true, transparent: true, clippingPlanes: [cut] });
    const ink = new LineBasicMaterial({ color: 0x1f2733, transparent: true, opacity: 0.3, clippingPlanes: [cut] });
    this.#chunks = quads.chunks.map((chunk) => new NavMeshChunk(quads, chunk, fill, ink));
    for (const chunk of this.#chunks) this.add(chunk);
    this.position.set(quads.origin[0], quads.origin[1], LIFT);
  }

  /** To be called before each picture. Says whether some chunks are left for the next one. */
  update(camera: Camera): boolean {
    const deadline = performance.now() + UPDATE_TIME;
    for (const chunk of this.#chunks) {
      if (performance.now() > deadline) return true;
      const finest = GRID_PIXELS * camera.metresPerPixel(chunk.box.clone().translate(this.position));
      chunk.update(GRIDS.find((grid) => grid <= finest) ?? 0, this.colours, this.hasEdges);
    }
    return false;
  }

  /** The point is on the ground itself, and not where that is drawn. */
  pick({ ray, near, far }: Search): Hit | undefined {
    const local = localRay(ray, this);
    const { origin, direction } = local;
    const { boxes, planes } = this.#quads;
    let least = far;
    for (const { polygons } of this.#chunks.filter(({ box }) => local.intersectsBox(box))) {
      for (const polygon of polygons) {
        const descent = planes[3 * polygon + 1] * direction.x + planes[3 * polygon + 2] * direction.y - direction.z;
        const distance = (origin.z - heightIn(this.#quads, polygon, origin.x, origin.y)) / descent;
        if (!(distance >= near && distance < least)) continue;
        const x = origin.x + distance * direction.x;
        const y = origin.y + distance * direction.y;
        const box = 4 * polygon;
        if (x >= boxes[box + MIN_X] && x <= boxes[box + MAX_X] && y >= boxes[box + MIN_Y] && y <= boxes[box + MAX_Y])
          least = distance;
      }
    }
    if (least === far) return undefined;
    const { x, y, z } = ray.at(least, new Vector3());
    return { point: { x, y, z: z - this.position.z }, distance: least, kind: 'level' };
  }
}
