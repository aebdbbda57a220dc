// From poses as they were typed to poses on a mesh.
import type { NavMesh } from '../api/mesh.ts';
import { FULL_TURN } from '../base/angles.ts';
import { NavMeshError } from '../base/errors.ts';
import { metres } from '../base/format.ts';
import type { Goal, PathPose, Pose } from '../base/pose.ts';
import { poseFrom } from '../base/typed-pose.ts';
import { groundsNear } from '../navmesh/ground-heights.ts';
import { DEFAULT_SNAP } from '../navmesh/snap.ts';
import { note } from './output.ts';

/** 2π rounded up, as people type it. */
const LARGEST_LIKELY_YAW = FULL_TURN + 0.02;

/** Reads the poses of one command. Each kind of warning is given once, however many poses deserve it. */
export class MeshPoses {
  readonly #mesh: NavMesh;
  readonly #snap: number;
  readonly #warned = new Set<string>();

  constructor(mesh: NavMesh, snap = DEFAULT_SNAP) {
    this.#mesh = mesh;
    this.#snap = Math.max(snap, mesh.settings.cellSize);
  }

  /** With or without a yaw. */
  readonly goal = (name: string, value: unknown): Goal => {
    const pose = poseFrom(name, value, (line) => this.#warnOnce('stray key', line));
    const { yaw = 0 } = pose;
    if (Math.abs(yaw) > LARGEST_LIKELY_YAW) {
      this.#warnOnce(
        'degrees',
        `The yaw of ${name} is ${yaw} radians, which is over a full turn; for degrees, write ${yaw}deg.`,
      );
    }
    return { ...pose, z: pose.z ?? this.#groundHeight(name, pose) };
  };

  readonly pose = (name: string, value: unknown): Pose => {
    const { yaw, ...point } = this.goal(name, value);
    if (yaw !== undefined) return { ...point, yaw };
    throw new NavMeshError('bad-query', `${name} has no heading; add a yaw, as in 1.5,-2,0,90deg or "1.5 -2 90deg"`);
  };

  /** With the marks that `plan` saves, in JSON or in a table's cells. */
  readonly pathPose = (name: string, value: unknown): PathPose => {
    const { crouch, link } = value as Record<string, unknown>;
    const isLink = typeof link === 'string' || typeof link === 'number';
    return {
      ...this.pose(name, value),
      ...(/^(1|true)$/i.test(`${crouch}`) && { crouch: true }),
      ...(isLink && { link: `${link}` }),
    };
  };

  #groundHeight(name: string, place: { x: number; y: number }): number {
    const { graph } = this.#mesh;
    const grounds = groundsNear(graph, place, this.#snap);
    if (grounds.length > 1) {
      const heights = metres(...grounds.map(({ z }) => z));
      throw new NavMeshError('bad-query', `${name} has no z, and there is ground at the heights ${heights}; give one`);
    }
    // Far from all ground, any height leaves the pose off the mesh. The nearest makes the most useful message.
    const [ground] = grounds.length
      ? grounds
      : groundsNear(graph, place, Infinity).sort((a, b) => a.distance - b.distance);
    return ground?.z ?? 0;
  }

  #warnOnce(kind: string, line: string): void {
    if (!this.#warned.has(kind)) note(line);
    this.#warned.add(kind);
  }
}
