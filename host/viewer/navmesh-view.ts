// Draws a navmesh's polygons and their outlines.
import {
  BufferAttribute,
  BufferGeometry,
  Color,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshBasicMaterial,
  type Plane,
} from 'three';
import type { Graph } from '../navmesh/graph.ts';

/** Polygons are drawn this many metres up, clear of the noise in a scanned floor. */
export const LIFT = 0.04;

/** The corners of a polygon's two triangles, and of its four edges. */
const QUAD_TRIANGLES = [0, 1, 2, 0, 2, 3];
const QUAD_EDGES = [0, 1, 1, 2, 2, 3, 3, 0];

export class NavMeshView extends Mesh<BufferGeometry, MeshBasicMaterial> {
  readonly outlines: LineSegments;

  constructor({ polygons }: Graph, cut: Plane) {
    const { count, origin } = polygons;
    const positions = new Float32Array(12 * count);
    const faces = new Uint32Array(6 * count);
    const edges = new Uint32Array(8 * count);
    for (let polygon = 0; polygon < count; polygon++) {
      const [west, south, east, north] = polygons.box(polygon);
      [west, east, east, west].forEach((x, corner) => {
        const y = corner < 2 ? south : north;
        positions.set([x, y, polygons.heightAt(polygon, x, y)], 12 * polygon + 3 * corner);
      });
      const vertexOf = (corner: number) => 4 * polygon + corner;
      faces.set(QUAD_TRIANGLES.map(vertexOf), 6 * polygon);
      edges.set(QUAD_EDGES.map(vertexOf), 8 * polygon);
    }
    const corners = new BufferAttribute(positions, 3);
    const geometryOf = (indices: Uint32Array) =>
      new BufferGeometry().setAttribute('position', corners).setIndex(new BufferAttribute(indices, 1));

    super(geometryOf(faces), new MeshBasicMaterial({ vertexColors: true, transparent: true, clippingPlanes: [cut] }));
    this.geometry.setAttribute('color', new BufferAttribute(new Float32Array(16 * count), 4));
    this.position.set(origin[0], origin[1], LIFT);
    const ink = new LineBasicMaterial({ color: 0x1f2733, transparent: true, opacity: 0.3, clippingPlanes: [cut] });
    this.outlines = new LineSegments(geometryOf(edges), ink);
    this.outlines.visible = false;
    this.add(this.outlines.translateZ(LIFT / 4));
  }

  /** A polygon without a colour is left faint. */
  paint(colourOf: (polygon: number) => number | undefined): void {
    const colours = this.geometry.getAttribute('color');
    const colour = new Color();
    for (let vertex = 0; vertex < colours.count; vertex += 4) {
      const hex = colourOf(vertex / 4);
      const { r, g, b } = colour.setHex(hex ?? 0x8793a1);
      for (let i = vertex; i < vertex + 4; i++) colours.setXYZW(i, r, g, b, hex === undefined ? 0.25 : 0.9);
    }
    colours.needsUpdate = true;
  }
}
