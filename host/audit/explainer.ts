import { boundsOf, overlap } from '../base/bounds.ts';
import type { Goal, Point } from '../base/pose.ts';
import { channelOf } from '../navmesh/channels.ts';
import type { Settings } from '../navmesh/settings.ts';
import { boundsOfZone } from '../navmesh/zones.ts';
import { type BuildConfig, buildConfigFor } from '../pipeline/config.ts';
import { Scratch } from '../pipeline/scratch.ts';
import { crouched, type Robot } from '../robot/robot.ts';
import { findBlocker, findDoubt } from './blocker.ts';
import { causeAt } from './cause.ts';
import type { CollisionScene } from './collision-scene.ts';
import type { Forbidden } from './forbidden.ts';
import { TILT_TOLERANCE, tiltOf } from './ground-faults.ts';
import { groundUnder } from './ground.ts';
import type { Refusal, RefusedSpot } from './refusal.ts';

/** Says why a mesh refuses a spot. */
export class Explainer {
  readonly #scene: CollisionScene;
  readonly #config: BuildConfig;
  readonly #forbidden: Forbidden[];
  readonly #scratch = new Scratch();

  constructor(scene: CollisionScene, robot: Robot, settings: Settings, forbidden: Forbidden[]) {
    this.#scene = scene;
    this.#config = buildConfigFor(crouched(robot), settings);
    this.#forbidden = forbidden;
  }

  refusalAt({ x, y, z, yaw, isAssumed }: RefusedSpot): Refusal {
    const spot = { x, y, z, yaw };
    if (isAssumed)
      return { cause: 'only-assumed', at: findDoubt(this.#scene, this.#scratch, this.#config, spot) ?? { x, y, z } };
    const blocker = findBlocker(this.#scene, this.#scratch, this.#config, spot);
    // Without a yaw, any obstacle in reach is a blocker, though it may leave some headings free.
    const tiltCause = !blocker || yaw === undefined ? this.#tiltCauseAt(spot, blocker ? 0 : TILT_TOLERANCE) : undefined;
    if (!blocker) return this.#forbiddenAt(spot) ?? { cause: tiltCause ?? 'not-in-mesh', at: { x, y, z } };
    if (tiltCause) return { cause: tiltCause, at: { x, y, z } };
    // Without a yaw, a wall in reach may leave headings free that forbidden ground takes.
    const forbidden = yaw === undefined ? this.#forbiddenAt(spot, blocker) : undefined;
    if (forbidden) return forbidden;
    const found = causeAt(this.#scene, this.#config.robot, blocker, this.#config.settings.cellSize);
    return { cause: found.cause, at: { x: blocker.x, y: blocker.y, z: found.z } };
  }

  /** The first zone or label that puts something nearer in the way than `blocker`. */
  #forbiddenAt(spot: Goal, blocker?: Point): Refusal | undefined {
    const reach = this.#config.border * this.#config.settings.cellSize;
    const rise = this.#config.verticalBorder * this.#config.settings.cellSize;
    const around = boundsOf([
      spot.x - reach,
      spot.y - reach,
      spot.z - rise,
      spot.x + reach,
      spot.y + reach,
      spot.z + rise,
    ]);
    const metresTo = (point?: Point) => (point ? Math.hypot(point.x - spot.x, point.y - spot.y) : Infinity);
    for (const { cause, name, zones: all, ...labelled } of this.#forbidden) {
      const zones = all?.filter((zone) => overlap(boundsOfZone(zone), around));
      if (!zones?.length && !labelled.faces?.length && !labelled.markings?.length) continue;
      const at = findBlocker(this.#scene, this.#scratch, this.#config, spot, { ...labelled, zones });
      if (metresTo(at) < metresTo(blocker)) return { cause, at: at!, ...(name !== undefined && { name }) };
    }
    return undefined;
  }

  /** The limit that the ground exceeds, or comes within `tolerance` of, in the spot's channel if it has one. */
  #tiltCauseAt(spot: Goal, tolerance: number): Refusal['cause'] | undefined {
    const { robot, settings } = this.#config;
    const halfChannel = Math.PI / settings.channels;
    const middle = 2 * halfChannel * channelOf(spot.yaw ?? 0, settings.channels);
    const yaws =
      spot.yaw === undefined
        ? [0, 1, 2, 3].map((i) => (i * Math.PI) / 4)
        : [middle - halfChannel, middle + halfChannel];
    const tilts = yaws.flatMap((yaw) => {
      const ground = groundUnder(this.#scene, robot, { ...spot, yaw });
      return ground ? [tiltOf(ground)] : [];
    });
    const overIncline = Math.max(...tilts.map(({ incline }) => incline - robot.maxIncline));
    const overRoll = spot.yaw === undefined ? -Infinity : Math.max(...tilts.map(({ roll }) => roll - robot.maxRoll));
    if (Math.max(overIncline, overRoll) <= -tolerance) return undefined;
    return overIncline > Math.min(overRoll, 0) ? 'too-much-incline' : 'too-much-roll';
  }
}
