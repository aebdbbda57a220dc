// A `nav_msgs/Path` cannot say where to crouch or to take a lift. So the node follows the robot along the latest path,
// and tells it as it gets there.
import type { NavMesh } from '../api/mesh.ts';
import { unlessRefused } from '../base/errors.ts';
import type { Pose } from '../base/pose.ts';
import { PathFollower } from '../plan/path-follower.ts';
import type { TimedPose } from '../plan/path.ts';
import type { Connection, Publisher } from './connection.ts';
import type { Localizer } from './localizer.ts';
import { groundBelow } from './storey.ts';

/** In metres of path. The robot needs time to lower itself, and follows the path with some error. */
const CROUCH_MARGIN = 0.5;
/** In metres of path: the robot asks for a link once it is this near the entrance. */
const LINK_MARGIN = 0.2;

export class CrouchAndLink {
  readonly #topics: Record<'crouch' | 'link', Publisher>;
  readonly #localizer: Localizer;
  readonly #mesh: () => NavMesh;
  readonly #assume: boolean;
  readonly #said: { crouch?: boolean; link?: string } = {};
  #follower?: PathFollower;

  static async open(
    connection: Connection,
    localizer: Localizer,
    mesh: () => NavMesh,
    assume: boolean,
  ): Promise<CrouchAndLink> {
    const latched = { depth: 1, isLatched: true };
    const crouch = await connection.advertise('se2nav/crouch', 'std_msgs/msg/Bool', latched);
    const link = await connection.advertise('se2nav/link', 'std_msgs/msg/String', latched);
    return new CrouchAndLink({ crouch, link }, localizer, mesh, assume);
  }

  private constructor(
    topics: Record<'crouch' | 'link', Publisher>,
    localizer: Localizer,
    mesh: () => NavMesh,
    assume: boolean,
  ) {
    this.#topics = topics;
    this.#localizer = localizer;
    this.#mesh = mesh;
    this.#assume = assume;
  }

  follow(poses: TimedPose[]): void {
    const isMarked = poses.some(({ crouch, link }) => crouch || link !== undefined);
    this.#follower = isMarked ? new PathFollower(poses, this.#mesh().robot.height) : undefined;
    this.check();
  }

  /** To be called several times a second. While the robot's pose is not known, what was last said stands. */
  check(): void {
    const robot = unlessRefused(() => this.#localizer.robot());
    if (!robot) return;
    this.#follower?.moveTo(robot);
    const follower = this.#follower?.isOnPath ? this.#follower : undefined;
    const isPathLow = follower?.around(CROUCH_MARGIN, CROUCH_MARGIN).some(({ crouch }) => crouch) ?? false;
    this.#say('crouch', isPathLow || this.#isLowAt(robot));
    this.#say('link', follower?.around(0, LINK_MARGIN).find(({ link }) => link !== undefined)?.link ?? '');
  }

  /** Whatever the path says, a robot under a table must not stand up. Off the mesh, it stays as it is. */
  #isLowAt(robot: Pose): boolean {
    if (!this.#mesh().robot.crouch) return false;
    const mesh = this.#mesh().around([robot], CROUCH_MARGIN + this.#mesh().robot.height);
    const pose = { ...robot, z: groundBelow(mesh, robot) ?? robot.z };
    const fits = (crouch: boolean) => mesh.isPathValid([{ ...pose, crouch }], { assume: this.#assume });
    return fits(true) ? !fits(false) : (this.#said.crouch ?? false);
  }

  #say<Topic extends 'crouch' | 'link'>(topic: Topic, data: { crouch: boolean; link: string }[Topic]): void {
    if (this.#said[topic] === data) return;
    Object.assign(this.#said, { [topic]: data });
    this.#topics[topic].publish({ data });
  }
}
