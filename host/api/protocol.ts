// What the server tells its clients about its meshes. The viewer reads it, and the server's schemas are held to it.
import type { Bounds } from '../base/bounds.ts';
import type { Summary } from '../navmesh/summary.ts';

export interface MeshDescription extends Summary {
  name: string;
  /** Rises whenever the mesh changes. */
  revision: number;
  /** Whether it is the mesh of a live map. */
  live: boolean;
  /** Whether the server has the triangles that it was built from. */
  hasScene: boolean;
  /** What was guessed about an uploaded scene, and doubts about the robot. */
  warnings: string[];
  robot: { name: string };
  settings: { channels: number };
}

export interface MeshChange {
  name: string;
  revision: number;
  deleted?: boolean;
  /** For a live map, the box of each slab whose polygons have changed. */
  changed?: Bounds[];
}
