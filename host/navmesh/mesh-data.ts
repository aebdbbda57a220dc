import type { Bounds } from '../base/bounds.ts';
import type { Pose } from '../base/pose.ts';
import type { Robot } from '../robot/robot.ts';
import type { Link } from './links.ts';
import type { Settings } from './settings.ts';
import type { Slab } from './slab.ts';
import type { Zone } from './zones.ts';

/** All that a mesh is. Its graph is worked out from this. */
export interface MeshData {
  readonly robot: Robot;
  readonly settings: Settings;
  /** In the order of `compareSlabs`. */
  readonly slabs: readonly Slab[];
  /** The polygons have these in them already. They are kept to be shown and explained, and for a rebuild. */
  readonly zones?: readonly Zone[];
  readonly links?: readonly Link[];
  /** For a part of a scene: the box of slabs that was built, both ends included. */
  readonly built?: Bounds;
  /** For a live map: x, y, z of places on the ground where it ends at the unknown. Files do not hold these. */
  readonly frontiers?: Float64Array;
  /** Likewise: runs of poses that the robot has driven through, and that nothing has disputed since. */
  readonly track?: readonly Pose[][];
}
