// A `nav_msgs/Path` cannot say where to crouch or to take a lift. So the node follows the robot along the latest path,
// and tells it as it gets there.
import type { NavMesh } from '../api/mesh.ts';
import { unlessRefused } from '../base/errors.ts';
import type { PathPose, Pose } from '../base/pose.ts';
import type { Connection, Publisher } from './connection.ts';
import type { Localizer } from './localizer.ts';
import { PathProgress } from './path-progress.ts';
import { groundBelow } from './storey.ts';

/** In metres of path. The robot needs time to lower itself, and follows the path with some error. */
const CROUCH_MARGIN = 0.5;
/** In metres of path: the robot asks for a link once it is this near the entrance. */
const LINK_MARGIN = 0.2;
/** A robot that is over this many metres from the path is not following it. */
const ON_PATH = 1;

export class Cues {
  readonly #topics: Record<'crouch' | 'link', Publisher>;
  readonly #localizer: Localizer;
  readonly #mesh: () => NavMesh;
  readonly #assume: boolean;
  readonly #said: { crouch?: boolean; link?: string } = {};
  #progress?: PathProgress;

  static async open(connection: Connection, localizer: Localizer, mesh: () => NavMesh, assume: boolean): Promise<Cues> {
    const latched = { depth: 1, isLatched: true };
    const crouch = await connection.advertise('se2nav/crouch', 'std_msgs/msg/Bool', latched);
    const link = await connection.advertise('se2nav/link', 'std_msgs/msg/String', latched);
    return new Cues({ crouch, link }, localizer, mesh, assume);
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

  follow(poses: PathPose[]): void {
    const hasCues = poses.some(({ crouch, link }) => crouch || link !== undefined);
    this.#progress = hasCues ? new PathProgress(poses, this.#mesh().robot.height) : undefined;
    this.check();
  }

  /** To be called several times a second. While the robot's pose is not known, the last cues stand. */
  check(): void {
    const robot = unlessRefused(() => this.#localizer.robot());
    if (!robot) return;
    this.#progress?.moveTo(robot);
    const progress = this.#progress && this.#progress.offset <= ON_PATH ? this.#progress : undefined;
    const isPathLow = progress?.within(CROUCH_MARGIN).some(({ crouch }) => crouch) ?? false;
    this.#say('crouch', isPathLow || this.#isLowAt(robot));
    this.#say('link', progress ? linkAhead(progress) : '');
  }

  /** Whatever the path says, a robot under a table must not stand up. Off the mesh, it stays as it is. */
  #isLowAt(robot: Pose): boolean {
    if (!this.#mesh().robot.crouch) return false;
    const mesh = this.#mesh().around([robot], CROUCH_MARGIN + this.#mesh().robot.height);
    const pose = { ...robot, z: groundBelow(mesh, robot) ?? robot.z };
    const fits = (crouch: boolean) => mesh.isPathValid([{ ...pose, crouch }], { assume: this.#assume });
    return fits(true) ? !fits(false) : (this.#said.crouch ?? false);
  }

  #say<Cue extends 'crouch' | 'link'>(cue: Cue, data: { crouch: boolean; link: string }[Cue]): void {
    if (this.#said[cue] === data) return;
    Object.assign(this.#said, { [cue]: data });
    this.#topics[cue].publish({ data });
  }
}

/** The link that the robot is on or about to enter, or nothing. */
function linkAhead(progress: PathProgress): string {
  const near = progress.within(LINK_MARGIN);
  const ahead = near.slice(near.indexOf(progress.poses[progress.index]));
  return ahead.find(({ link }) => link !== undefined)?.link ?? '';
}
