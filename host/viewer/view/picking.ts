import type { Object3D, Ray } from 'three';
import type { Point } from '../../base/pose.ts';

/** A stretch of a ray, in the world. */
export interface Search {
  ray: Ray;
  near: number;
  far: number;
  metresPerPixel: number;
}

export interface Hit {
  point: Point;
  distance: number;
  /** A face that is more floor than wall, any other face, or a point of a cloud. */
  kind: 'level' | 'steep' | 'point';
  /** What the scene calls it. */
  label?: string;
}

export interface Pickable extends Object3D {
  pick(search: Search): Hit | undefined;
}

export function isPickable(object: Object3D): object is Pickable {
  return 'pick' in object;
}

/** The ray as an object sees it that is moved, but not turned. */
export function localRay(ray: Ray, { position }: Object3D): Ray {
  const local = ray.clone();
  local.origin.sub(position);
  return local;
}
