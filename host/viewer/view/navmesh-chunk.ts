// Draws a group of neighbouring polygons, in no more detail than the screen can show.
import { Box3, BufferAttribute, BufferGeometry, LineSegments, type Material, Mesh, Sphere, Vector3 } from 'three';
import { rgbOf } from '../../navmesh/colours.ts';
import { MAX_X, MAX_Y, MIN_X, MIN_Y } from '../../navmesh/polygons.ts';
import type { Quads } from '../worker/outline.ts';
import { UNPAINTED } from '../worker/paint.ts';

/** The corners of a polygon's two triangles, and of its four edges. */
const QUAD_TRIANGLES = [0, 1, 2, 0, 2, 3];
const QUAD_EDGES = [0, 1, 1, 2, 2, 3, 3, 0];
const FAINT = [...rgbOf(0x8793a1), 64];
const OPACITY = 235;

export function heightIn({ boxes, planes }: Quads, polygon: number, x: number, y: number): number {
  const alongX = planes[3 * polygon + 1] * (x - boxes[4 * polygon + MIN_X]);
  return planes[3 * polygon] + alongX + planes[3 * polygon + 2] * (y - boxes[4 * polygon + MIN_Y]);
}

export class NavMeshChunk extends Mesh {
  readonly box: Box3;
  readonly polygons: Uint32Array;
  readonly #quads: Quads;
  readonly #edges: LineSegments;
  /** The grid that the geometry was made on, the polygons that are in it, and the colours that they have. */
  #grid?: number;
  #drawn: number[] = [];
  #colours?: Int32Array;

  constructor(quads: Quads, { polygons, bounds }: Quads['chunks'][number], fill: Material, ink: Material) {
    super(new BufferGeometry(), fill);
    this.#quads = quads;
    this.polygons = polygons;
    this.box = new Box3(new Vector3(...bounds.min), new Vector3(...bounds.max));
    this.#edges = new LineSegments(new BufferGeometry(), ink);
    this.add(this.#edges.translateZ(0.01));
  }

  /**
   * With a `grid` over 0, corners move to multiples of so many metres. Neighbours then still meet, and most small
   * polygons have no area left and are not drawn.
   */
  update(grid: number, colours: Int32Array, hasEdges: boolean): void {
    if (grid !== this.#grid) this.#shape(grid);
    if (colours !== this.#colours) this.#paint(colours);
    this.#edges.visible = hasEdges && !grid;
    if (this.#edges.visible && !this.#edges.geometry.index)
      this.#edges.geometry = this.#geometryOf(this.geometry.attributes.position as BufferAttribute, QUAD_EDGES);
  }

  #shape(grid: number): void {
    const { boxes } = this.#quads;
    const snap = (value: number) => (grid ? grid * Math.round(value / grid) : value);
    const positions: number[] = [];
    this.#drawn = [];
    for (const polygon of this.polygons) {
      const west = snap(boxes[4 * polygon + MIN_X]);
      const east = snap(boxes[4 * polygon + MAX_X]);
      const south = snap(boxes[4 * polygon + MIN_Y]);
      const north = snap(boxes[4 * polygon + MAX_Y]);
      if (west === east || south === north) continue;
      this.#drawn.push(polygon);
      for (let corner = 0; corner < 4; corner++) {
        const x = corner % 3 ? east : west;
        const y = corner < 2 ? south : north;
        positions.push(x, y, heightIn(this.#quads, polygon, x, y));
      }
    }
    for (const { geometry } of [this, this.#edges]) geometry.dispose();
    this.#edges.geometry = new BufferGeometry();
    this.geometry = this.#geometryOf(new BufferAttribute(new Float32Array(positions), 3), QUAD_TRIANGLES);
    this.geometry.setAttribute('color', new BufferAttribute(new Uint8Array(16 * this.#drawn.length), 4, true));
    this.#grid = grid;
    this.#colours = undefined;
  }

  #geometryOf(corners: BufferAttribute, pattern: number[]): BufferGeometry {
    const indices = new Uint32Array(pattern.length * this.#drawn.length);
    for (let i = 0; i < indices.length; i++)
      indices[i] = 4 * Math.floor(i / pattern.length) + pattern[i % pattern.length];
    const geometry = new BufferGeometry().setAttribute('position', corners).setIndex(new BufferAttribute(indices, 1));
    geometry.boundingSphere = this.box.getBoundingSphere(new Sphere());
    return geometry;
  }

  #paint(colours: Int32Array): void {
    const attribute = this.geometry.attributes.color;
    // A vertex's four bytes are written as one word.
    const vertices = new Uint32Array(attribute.array.buffer);
    const words = new Map([[UNPAINTED, wordOf(FAINT)]]);
    this.#drawn.forEach((polygon, i) => {
      const colour = colours[polygon];
      if (!words.has(colour)) words.set(colour, wordOf([...rgbOf(colour), OPACITY]));
      vertices.fill(words.get(colour)!, 4 * i, 4 * i + 4);
    });
    attribute.needsUpdate = true;
    this.#colours = colours;
  }
}

function wordOf(rgba: number[]): number {
  return new Uint32Array(Uint8Array.from(rgba).buffer)[0];
}
