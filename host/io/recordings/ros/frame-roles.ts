// tf does not say which frames stand in the world and which ride on the robot. Their names and motion do.
import type { FrameTree } from './frame-tree.ts';

/** The world frames of REP 105, and those of the LOAM family, with any prefix. */
const WORLD_NAME = /(^|[/_])(map|odom|world|earth|utm|init|origin|odom_combined)(_frame|_enu|_ned)?$/i;
const LIDAR_NAME = /lidar|velodyne|livox|ouster|hesai|(^|\/)os\d?_/i;
const BODY_NAME = /(^|[/_])(base|base_link|base_footprint|body|aft_mapped)$/i;
const OTHER_PART_NAME = /laser|camera|optical|sensor|link$/i;

/** In metres. A frame that moves farther than this in its parent is driving, and not a joint or a suspension. */
const MIN_TRAVEL = 0.5;

/** Answers for the tree as it is joined at one time. */
export class FrameRoles {
  readonly #tree: FrameTree;
  readonly #time: number;
  readonly #odometryFrames: string[];

  /** `odometryFrames` are those in which odometry gives its poses. */
  constructor(tree: FrameTree, time: number, odometryFrames: string[]) {
    this.#tree = tree;
    this.#time = time;
    this.#odometryFrames = odometryFrames;
  }

  lineage(frame: string): string[] {
    return this.#tree.lineage(frame, this.#time);
  }

  areJoined(a: string, b: string): boolean {
    return this.#tree.path(a, b, this.#time) !== undefined;
  }

  travels(frame: string): boolean {
    return this.#tree.travel(frame) > MIN_TRAVEL;
  }

  isWorldFrame(frame: string): boolean {
    if (BODY_NAME.test(frame)) return false;
    if (WORLD_NAME.test(frame) || this.#odometryFrames.includes(frame)) return true;
    if (LIDAR_NAME.test(frame) || OTHER_PART_NAME.test(frame)) return false;
    const travels = (each: string) => this.travels(each);
    return !this.lineage(frame).some(travels) && this.#descendants(frame).some(travels);
  }

  /** The frames that hang from a world frame and are none themselves: the tops of robots and of fixed sensors. */
  bodies(): string[] {
    return this.#tree.children().filter((frame) => {
      const [, parent] = this.lineage(frame);
      return this.isWorldFrame(parent) && !this.isWorldFrame(frame);
    });
  }

  /** The bodies that move in the world. */
  robots(): string[] {
    return this.bodies().filter((body) => this.lineage(body).some((frame) => this.#tree.moves(frame)));
  }

  /** Of several robots, those whose names best suit the pose of a scan. One SLAM system may publish several. */
  likeliestOf(robots: string[]): string[] {
    const named = [LIDAR_NAME, BODY_NAME].map((pattern) => robots.filter((robot) => pattern.test(robot)));
    return named.find((found) => found.length) ?? robots;
  }

  /** The frame of the robot's lidar or, failing that, of its depth camera or laser, or else the robot's own. */
  sensorOn(robot: string): string {
    const parts = this.#descendants(robot).sort((a, b) => this.lineage(b).length - this.lineage(a).length);
    const named = [LIDAR_NAME, /depth|laser/i].map((pattern) => [...parts, robot].find((part) => pattern.test(part)));
    return named.find((part) => part !== undefined) ?? robot;
  }

  #descendants(frame: string): string[] {
    return this.#tree.children().filter((each) => each !== frame && this.lineage(each).includes(frame));
  }
}
