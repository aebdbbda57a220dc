import { Box3, BufferAttribute, BufferGeometry, DoubleSide, FrontSide, Ray, Vector3 } from 'three';
import { MeshBVH } from 'three-mesh-bvh';
import type { Bounds, Point3 } from '../base/bounds.ts';
import type { Terrain } from '../base/labels.ts';
import type { Marking } from '../base/marking.ts';
import { PointSpread } from '../base/point-spread.ts';
import { checkScene, type Scene } from '../base/scene.ts';

/** The tilt of points is measured this many metres around. They are a surface if they vary across it by this share of along it. */
const SURFACE_REACH = 0.15;
const FLATNESS = 0.05;

/** A convex part of a triangle, or one point of a cloud. */
export type Piece = Point3[];

/** The points of a scene. A point has no side and holds no weight, so the ground among them is the one that builds find. */
export interface SolidCloud {
  /** The side of a square of ground, in metres. */
  columnSize: number;
  /** The middles of those squares that have some ground in a box. */
  groundsIn(box: Bounds): Point3[];
  /** The points that a body could touch, without their noise and without strays. */
  obstaclesIn(box: Bounds): Point3[];
  /** The places whose ground or air is only assumed. */
  doubtsIn(box: Bounds): Point3[];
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
    const grounds = this.cloud?.groundsIn(boxAround(x, y, 0, bottom, top)) ?? [];
    const heights = grounds.map(([, , z]) => z);
    if (hit) heights.push(top - hit.distance);
    return heights.length ? Math.max(...heights) : undefined;
  }

  /** The tilt of the surface under x, y between two heights: π if it only faces down, and 0 if there is none. */
  tiltBelow(x: number, y: number, top: number, bottom: number): number {
    this.#ray.origin.set(x, y, top).sub(this.#origin);
    const hit = this.#tree?.raycastFirst(this.#ray, FrontSide, 0, top - bottom);
    if (hit) return Math.acos(Math.min(hit.face!.normal.z, 1));
    if (!this.cloud) return this.heightBelow(x, y, top, bottom) === undefined ? 0 : Math.PI;
    const spread = new PointSpread();
    for (const point of this.cloud.measuredIn(boxAround(x, y, SURFACE_REACH, bottom, top)))
      spread.add(point[0] - x, point[1] - y, point[2] - top);
    const { normal, across, narrower } = spread.bestPlane();
    return across < FLATNESS * narrower ? Math.acos(Math.min(Math.abs(normal[2]), 1)) : 0;
  }

  /** The corners of all that a box holds of the pieces. */
  cornersIn({ min, max }: Bounds): Point3[] {
    const within = (piece: Piece, axis: number) => clipTo(piece, axis, min[axis], max[axis]);
    return this.piecesIn({ min, max }).flatMap((piece) => [0, 1, 2].reduce(within, piece));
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

export function clipTo(piece: Piece, axis: number, low: number, high: number): Piece {
  const rest = clip(piece, (point) => point[axis] - low);
  return clip(rest, (point) => high - point[axis]);
}

export function boxAround(x: number, y: number, reach: number, bottom: number, top: number): Bounds {
  return { min: [x - reach, y - reach, bottom], max: [x + reach, y + reach, top] };
}
