import { Box3, BufferAttribute, BufferGeometry, DoubleSide, Ray, Vector3 } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import type { Bounds, Point3 } from '../base/bounds.ts';
import type { Terrain } from '../base/labels.ts';
import type { Marking } from '../base/marking.ts';
import { checkScene, type Scene } from '../base/scene.ts';

/** A convex part of a triangle, or one point of a cloud. */
export type Piece = Point3[];

/** The points of a scene. A point has no side and holds no weight, so the ground among them is the one that builds find. */
export interface SolidCloud {
  /** The side of a square of ground, in metres. */
  columnSize: number;
  /** The middles of those squares. */
  groundsIn(box: Bounds): Point3[];
  /** The points that a body could touch, without their noise and without strays. */
  obstaclesIn(box: Bounds): Point3[];
  /** All the points, as they were given. */
  measuredIn(box: Bounds): Point3[];
  /** What the build is given of the points in and around a box. */
  prismsIn(box: Bounds): Int32Array[];
  /** The ground that its labels slow or forbid. */
  markings(terrain: Terrain): Marking[];
}

/** A scene's own triangles, unrounded, and its points, for exact questions. */
export class CollisionScene {
  readonly cloud?: SolidCloud;
  readonly #tree?: MeshBVH;
  /** The tree's boxes have single precision, so it works near zero. */
  readonly #origin: Vector3;
  readonly #ray = new Ray(new Vector3(), new Vector3(0, 0, -1));

  constructor(scene: Scene, cloud?: SolidCloud) {
    const { min } = checkScene(scene);
    this.cloud = cloud;
    this.#origin = new Vector3(...min);
    if (!scene.indices.length) return;
    const geometry = new BufferGeometry();
    const positions = Float64Array.from(scene.positions, (value, i) => value - min[i % 3]);
    geometry.setAttribute('position', new BufferAttribute(positions, 3));
    geometry.setIndex(new BufferAttribute(Uint32Array.from(scene.indices), 1));
    this.#tree = new MeshBVH(geometry);
  }

  /** The highest surface under x, y between two heights. */
  heightBelow(x: number, y: number, top: number, bottom: number): number | undefined {
    this.#ray.origin.set(x, y, top).sub(this.#origin);
    const hit = this.#tree?.raycastFirst(this.#ray, DoubleSide, 0, top - bottom);
    const half = (this.cloud?.columnSize ?? 0) / 2;
    const grounds = this.cloud?.groundsIn({ min: [x - half, y - half, bottom], max: [x + half, y + half, top] }) ?? [];
    const heights = grounds.map(([, , z]) => z);
    if (hit) heights.push(top - hit.distance);
    return heights.length ? Math.max(...heights) : undefined;
  }

  /** The triangles that meet a box, whole, and the points in it that a body could touch. */
  piecesIn(box: Bounds): Piece[] {
    return [...this.trianglesIn(box), ...(this.cloud?.obstaclesIn(box) ?? []).map((point) => [point])];
  }

  trianglesIn({ min, max }: Bounds): Piece[] {
    const box = new Box3(new Vector3(...min).sub(this.#origin), new Vector3(...max).sub(this.#origin));
    const { x, y, z } = this.#origin;
    const found: Piece[] = [];
    this.#tree?.shapecast({
      intersectsBounds: (bounds) => bounds.intersectsBox(box),
      intersectsTriangle: (triangle) => {
        if (box.intersectsTriangle(triangle))
          found.push([triangle.a, triangle.b, triangle.c].map((corner) => [corner.x + x, corner.y + y, corner.z + z]));
      },
    });
    return found;
  }
}

/** The part of a piece where `inside`, a linear function, is not negative. */
export function clip(piece: Piece, inside: (point: Point3) => number): Piece {
  return piece.flatMap((to, i) => {
    const from = piece.at(i - 1)!;
    const before = inside(from);
    const after = inside(to);
    const crossing =
      before < 0 === after < 0
        ? []
        : [from.map((value, axis) => value + ((to[axis] - value) * before) / (before - after)) as Point3];
    return after < 0 ? crossing : [...crossing, to];
  });
}

export function clipHeights(piece: Piece, bottom: number, top: number): Piece {
  const aboveBottom = clip(piece, ([, , z]) => z - bottom);
  return clip(aboveBottom, ([, , z]) => top - z);
}
