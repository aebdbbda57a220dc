import { type Declarations, type Given, resolveOptions } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkPoses, type PathPose, type Point, type Pose } from '../base/pose.ts';
import type { Scene } from '../base/scene.ts';
import { resample } from '../plan/path.ts';
import { circumradius } from '../robot/footprint.ts';
import { crouched } from '../robot/robot.ts';
import { type NavMesh, RANDOM_OPTIONS, type RandomOptions } from './mesh.ts';

export const VERIFY_OPTIONS = {
  samples: {
    about: 'Without a path, how many random poses to test.',
    unit: 'poses',
    range: [1, 1e7],
    whole: true,
    default: 1000,
  },
  ...RANDOM_OPTIONS,
} as const satisfies Declarations;

export interface VerifyOptions extends Given<typeof VERIFY_OPTIONS> {
  /** Tests along these poses, and not at random ones. The body is low where they say `crouch`. */
  path?: readonly PathPose[];
}

export interface Verdict {
  /** How many poses were tested. */
  poses: number;
  /** In how many of them the body touches the scene, or stands over a step that is too high. */
  collisions: number;
  /** In how many of them the ground is missing under the robot, or under a part of it, by more than it can bridge. */
  unsupported: number;
  /** In how many of them the ground is too steep, or leans too much across the heading. */
  tilted: number;
  /** If there are keep-out zones or forbidden labels: in how many of them the footprint is over such ground. */
  trespasses?: number;
  /** The least clearance in metres, with the pose and the point of the scene; null if nothing is within 0.5 m. */
  closest: { clearance: number; pose: Pose; point: Point } | null;
}

const RANGE = 0.5;
/** Along a path, no point of the body moves more than this many metres between tests by sliding, or by turning. */
const PATH_SPACING = 0.02;

/** Tests the robot's body and the ground under it against the scene's own triangles and points, along a path or at random poses of the mesh. */
export async function verify(mesh: NavMesh, scene: Scene, options: VerifyOptions = {}): Promise<Verdict> {
  const { samples, ...random } = resolveOptions('bad-query', VERIFY_OPTIONS, options, ['path']);
  const poses =
    options.path === undefined
      ? randomPoses(mesh, samples, random)
      : posesAlong(options.path, circumradius(mesh.robot.footprint));
  const [
    { collisionSceneOf, forbiddenIn },
    { bodyOn, nearestObstacle },
    { groundUnder, ROUGHNESS },
    faults,
    { TrespassTest },
  ] = await Promise.all([
    import('./collision-scene.ts'),
    import('../audit/body.ts'),
    import('../audit/ground.ts'),
    import('../audit/ground-faults.ts'),
    import('../audit/forbidden.ts'),
  ]);
  const solid = await collisionSceneOf(scene, mesh);
  const standing = mesh.robot;
  const forbidden = forbiddenIn(scene, solid, mesh);
  const trespassTest = new TrespassTest(solid, forbidden);
  const { cellSize } = mesh.settings;

  const verdict: Verdict = { poses: poses.length, collisions: 0, unsupported: 0, tilted: 0, closest: null };
  if (forbidden.length) verdict.trespasses = 0;
  for (const { x, y, z, yaw, crouch } of poses) {
    const pose = { x, y, z, yaw };
    const robot = crouch ? crouched(standing) : standing;
    const ground = groundUnder(solid, robot, pose);
    if (!ground || faults.isOverHole(solid, ground, robot, cellSize)) verdict.unsupported++;
    if (!ground) continue;
    if (faults.isTooTilted(ground, robot)) verdict.tilted++;
    if (trespassTest.trespassOf(ground, robot)) verdict.trespasses!++;
    const leastSoFar = verdict.closest?.clearance ?? RANGE;
    const nearest = nearestObstacle(solid, bodyOn(ground, robot, ROUGHNESS), leastSoFar + 1e-9);
    if (nearest?.distance === 0 || faults.stepUnder(solid, ground, robot, faults.EDGE_TOLERANCE * cellSize))
      verdict.collisions++;
    if (nearest && nearest.distance < leastSoFar)
      verdict.closest = { clearance: nearest.distance, pose, point: nearest.point };
  }
  return verdict;
}

function randomPoses(mesh: NavMesh, samples: number, options: RandomOptions): PathPose[] {
  const poses: PathPose[] = [];
  for (const pose of mesh.randomPoses(options)) if (poses.push(pose) === samples) break;
  return poses;
}

function posesAlong(path: readonly PathPose[], radius: number): PathPose[] {
  checkPoses(path);
  if (!path.length) throw new NavMeshError('bad-query', 'the path has no poses; plan one that succeeds first');
  return resample(
    path.map((pose) => ({ ...pose, time: 0 })),
    PATH_SPACING,
    PATH_SPACING / radius,
  );
}
