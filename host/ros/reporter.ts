// Tells the robot what to do: the path that it may drive, where to crouch or take a link, and a status for people.
import type { Pose } from '../base/pose.ts';
import { PATH } from '../navmesh/colours.ts';
import type { TimedPose } from '../plan/path.ts';
import type { Connection, Publisher } from './connection.ts';
import type { CrouchAndLink } from './crouch-and-link.ts';
import type { Localizer } from './localizer.ts';
import type { Log } from './log.ts';
import { LINE_LIST, markerOf } from './markers.ts';
import type { Planning } from './planning.ts';

/** Publishes a status, and a path if one is given. `ahead` is only drawn. */
export type Report = (summary: string, poses?: TimedPose[], ahead?: Pose[]) => void;

interface Parts {
  planning: Planning;
  localizer: Localizer;
  crouchAndLink: CrouchAndLink;
  log: Log;
}

/** In metres. */
const DASH_WIDTH = 0.04;

export class Reporter {
  /** The last that was published. */
  status = 'idle: there has been no goal';
  readonly #topics: Record<'plan' | 'ahead' | 'status', Publisher>;
  readonly #parts: Parts;

  static async open(connection: Connection, parts: Parts): Promise<Reporter> {
    const latched = { depth: 1, isLatched: true };
    const plan = await connection.advertise('se2nav/plan', 'nav_msgs/msg/Path', latched);
    const ahead = await connection.advertise('se2nav/ahead', 'visualization_msgs/msg/MarkerArray', latched);
    const status = await connection.advertise('se2nav/status', 'std_msgs/msg/String', latched);
    return new Reporter({ plan, ahead, status }, parts);
  }

  private constructor(topics: Record<'plan' | 'ahead' | 'status', Publisher>, parts: Parts) {
    this.#topics = topics;
    this.#parts = parts;
  }

  readonly report: Report = (summary, poses, ahead = []) => {
    const { planning, localizer, crouchAndLink, log } = this.#parts;
    if (poses) {
      // The word to crouch must not come after a path that begins low.
      crouchAndLink.follow(poses);
      this.#topics.plan.publish(planning.pathMessage(poses));
      // A list of lines joins its points in pairs, which makes dashes.
      const points = ahead.slice(ahead.length % 2).map(({ x, y, z }) => ({ x, y, z }));
      const look = { ns: 'ahead', type: LINE_LIST, size: DASH_WIDTH, colour: PATH };
      this.#topics.ahead.publish({ markers: [markerOf(localizer, look, points)] });
    }
    this.#topics.status.publish({ data: summary });
    if (statusIn(summary) !== statusIn(this.status)) log.say(summary);
    this.status = summary;
  };
}

/** The word before the colon. */
export function statusIn(summary: string): string {
  return summary.split(':')[0];
}
