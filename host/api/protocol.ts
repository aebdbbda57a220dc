// What the server tells its clients about its meshes. The viewer reads it, and the server's schemas are held to it.
import type { Bounds } from '../base/bounds.ts';
import type { Summary } from '../navmesh/summary.ts';
import type { Robot } from '../robot/robot.ts';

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
  robot: Robot;
  settings: { channels: number };
}

export interface MeshChange {
  name: string;
  revision: number;
  deleted?: boolean;
  /** For a live map, the box of each slab whose polygons have changed. */
  changed?: Bounds[];
}

/** A scene's own triangles, its points, and the surface through those points. A live map has only triangles. */
export const SCENE_PARTS = ['triangles', 'points', 'surface'] as const;
export type ScenePart = (typeof SCENE_PARTS)[number];

/** The scene that a mesh was built from. */
export interface SceneSource {
  /** Meshes that share a scene have the same, and no other scene ever has it. */
  id: string;
  parts: ScenePart[];
  /** The files and flags with which `se2nav build` reads the scene and prunes the mesh, if that is how it was made. */
  arguments?: string[];
}
