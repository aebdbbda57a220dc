// Draws one part of a scene, which is triangles or points, and finds what a ray meets in it.
import {
  BackSide,
  Box3,
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  Group,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  type Plane,
  Points,
  PointsMaterial,
  type Ray,
  Vector3,
} from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import type { Preview, PreviewChunk } from '../../api/preview-format.ts';
import { INK } from './palette.ts';
import { type Hit, localRay, type Pickable, type Search } from './picking.ts';
import { labelText, type VertexPainter } from './scene-colours.ts';
import { sectionOf } from './section.ts';

/** In pixels: the size of a point, and how near to one the pointer must be. */
const POINT_SIZE = 2.2;
const POINT_REACH = 4;

interface SceneChunk extends PreviewChunk {
  geometry: BufferGeometry;
  /** Made when a ray first meets the chunk's box. */
  tree?: MeshBVH;
}

type ChunkHit = Pick<Hit, 'distance' | 'kind'> & { vertex: number };

export class SceneView extends Group implements Pickable {
  readonly preview: Preview;
  readonly chunks: SceneChunk[];
  /** In the world. */
  readonly bounds = new Box3();
  readonly #section = new Group();
  readonly #ink = new LineBasicMaterial({ color: INK });
  #sectionHeight?: number;

  constructor(preview: Preview, cut: Plane) {
    super();
    this.preview = preview;
    this.position.fromArray(preview.origin);
    const common = { vertexColors: true, clippingPlanes: [cut] };
    const dots = new PointsMaterial({ ...common, size: POINT_SIZE, sizeAttenuation: false });
    const front = new MeshLambertMaterial({ ...common, flatShading: true });
    // Back faces are dark, so that a closed object looks filled where it is cut. Where an object stands on the floor,
    // its underside must win over the floor's top.
    const back = new MeshBasicMaterial({
      color: 0x667080,
      side: BackSide,
      clippingPlanes: [cut],
      polygonOffset: true,
      polygonOffsetUnits: -8,
    });
    this.chunks = preview.chunks.map((chunk) => {
      const geometry = new BufferGeometry()
        .setAttribute('position', new BufferAttribute(chunk.positions, 3))
        .setAttribute('color', new BufferAttribute(new Uint8Array(chunk.positions.length), 3, true));
      geometry.computeBoundingBox();
      this.bounds.union(geometry.boundingBox!);
      if (!chunk.indices.length) this.add(new Points(geometry, dots));
      else
        this.add(new Mesh(geometry.setIndex(new BufferAttribute(chunk.indices, 1)), front), new Mesh(geometry, back));
      return { ...chunk, geometry };
    });
    this.bounds.translate(this.position);
    this.add(this.#section);
  }

  /** Draws a line where the faces cross a height, or none. Seen from the top, a wall without thickness has no other mark. */
  showSection(z?: number): void {
    if (z === this.#sectionHeight) return;
    this.#sectionHeight = z;
    for (const lines of this.#section.children) (lines as LineSegments).geometry.dispose();
    this.#section.clear();
    if (z === undefined) return;
    for (const chunk of this.chunks.filter(({ indices }) => indices.length)) {
      const ends = new BufferAttribute(sectionOf(chunk, z - this.position.z), 3);
      this.#section.add(new LineSegments(new BufferGeometry().setAttribute('position', ends), this.#ink));
    }
  }

  paint(colourOf: VertexPainter): void {
    for (const chunk of this.chunks) {
      const attribute = chunk.geometry.attributes.color;
      for (let vertex = 0; vertex < attribute.count; vertex++) {
        const colour = colourOf(chunk, vertex);
        for (let byte = 0; byte < 3; byte++) attribute.array[3 * vertex + byte] = colour >> (16 - 8 * byte);
      }
      attribute.needsUpdate = true;
    }
  }

  pick({ ray, near, far, metresPerPixel }: Search): Hit | undefined {
    const local = localRay(ray, this);
    const reach = POINT_REACH * metresPerPixel;
    let nearest: Hit | undefined;
    for (const chunk of this.chunks) {
      if (!local.intersectsBox(chunk.geometry.boundingBox!.clone().expandByScalar(reach))) continue;
      const limit = nearest?.distance ?? far;
      const hit = chunk.indices.length
        ? pickFace(chunk, local, near, limit)
        : pickPoint(chunk, local, near, limit, reach);
      if (!hit) continue;
      const label = labelText(this.preview.labelNames[chunk.labels[hit.vertex]] ?? []);
      nearest = { point: ray.at(hit.distance, new Vector3()), distance: hit.distance, kind: hit.kind, label };
    }
    return nearest;
  }
}

function pickFace(chunk: SceneChunk, ray: Ray, near: number, far: number): ChunkHit | undefined {
  chunk.tree ??= new MeshBVH(chunk.geometry, { indirect: true, setBoundingBox: false });
  const { distance, face } = chunk.tree.raycastFirst(ray, DoubleSide, near, far) ?? {};
  return face
    ? { distance: distance!, vertex: face.a, kind: Math.abs(face.normal.z) > 0.5 ? 'level' : 'steep' }
    : undefined;
}

function pickPoint(
  { positions }: SceneChunk,
  ray: Ray,
  near: number,
  far: number,
  reach: number,
): ChunkHit | undefined {
  const offset = new Vector3();
  let nearest: ChunkHit | undefined;
  for (let vertex = 0; 3 * vertex < positions.length; vertex++) {
    const distance = offset
      .fromArray(positions, 3 * vertex)
      .sub(ray.origin)
      .dot(ray.direction);
    const isOnRay = offset.lengthSq() - distance ** 2 < reach ** 2;
    if (isOnRay && distance >= near && distance < (nearest?.distance ?? far))
      nearest = { distance, vertex, kind: 'point' };
  }
  return nearest;
}
