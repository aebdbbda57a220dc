// The coordinate frames of a running robot, from tf and perhaps from odometry.
import { compose, type Transform } from '../base/transform.ts';
import { FrameRoles } from '../io/recordings/ros/frame-roles.ts';
import { faultOf, FrameTree, type StampedTransform } from '../io/recordings/ros/frame-tree.ts';
import { badFrame } from '../io/recordings/source.ts';
import type { Log } from './log.ts';

/** One link of the way between two frames: where `from` is in `to`, by that tree. */
type Leg = [tree: FrameTree, from: string, to: string];

/** In seconds: how long poses are kept, and how far behind a link's last pose the next may be before time has jumped. */
const WINDOW = 10;
const JUMP = 1;
/** A frame that has been silent for so many seconds is forgotten, since a tracker may name a new one for each object. */
const LIFETIME = 60;

/** Odometry is kept beside tf, and takes the place of whatever tf has between the robot and the world. */
export class LiveFrames {
  readonly #tf = new FrameTree(WINDOW);
  readonly #odometry = new FrameTree(WINDOW);
  readonly #log: Log;
  #odometryLink?: { parent: string; child: string };

  constructor(log: Log) {
    this.#log = log;
  }

  /** The frame whose pose odometry gives, if there has been any. */
  get odometryChild(): string | undefined {
    return this.#odometryLink?.child;
  }

  addTransform(transform: StampedTransform): void {
    const { child, time, isStatic } = transform;
    const isNew = !isStatic && this.#tf.latest(child) === Infinity;
    if (!this.#add(this.#tf, transform) || !isNew) return;
    for (const frame of this.#tf.children()) if (this.#tf.latest(frame) < time - LIFETIME) this.#tf.detach(frame);
  }

  addOdometry(pose: StampedTransform): void {
    if (this.#add(this.#odometry, pose)) this.#odometryLink = { parent: pose.parent, child: pose.child };
  }

  isWorldFrame(frame: string): boolean {
    return this.#roles().isWorldFrame(frame);
  }

  /** The frame, its parent, and so on up to the root. */
  lineage(frame: string): string[] {
    const link = this.#odometryLink;
    if (!link || !this.#isOnRobot(frame)) return this.#tf.lineage(frame, Infinity);
    const above = this.#tf.lineage(link.parent, Infinity);
    return [frame, ...(above.includes(link.child) ? [link.parent] : above)];
  }

  /** Where the rays began, for clouds that come in a world frame. */
  sensorOn(robot: string): string {
    return this.#roles().sensorOn(robot);
  }

  /** The last time at which the pose is known: infinite if it is static, and undefined if the frames are not joined. */
  latest(frame: string, target: string): number | undefined {
    const times = this.#legs(frame, target).map(([tree, from, to]) => tree.latestBetween(from, to));
    return times.includes(undefined) ? undefined : Math.min(...(times as number[]));
  }

  /** Where `frame` is in `target`, at a time or else at the latest. */
  lookUp(frame: string, target: string, time = this.latest(frame, target)): Transform {
    if (time === undefined || this.latest(frame, target) === undefined)
      throw badFrame(`tf does not join the frame ${frame} to ${target}`);
    return this.#legs(frame, target)
      .map(([tree, from, to]) => tree.lookUp(from, to, time))
      .reduce((inner, outer) => compose(outer, inner));
  }

  #legs(frame: string, target: string): Leg[] {
    const link = this.#odometryLink;
    if (!link || this.#isOnRobot(frame) === this.#isOnRobot(target)) return [[this.#tf, frame, target]];
    const [near, far] = this.#isOnRobot(frame) ? [link.child, link.parent] : [link.parent, link.child];
    return [
      [this.#tf, frame, near],
      [this.#odometry, near, far],
      [this.#tf, far, target],
    ];
  }

  #isOnRobot(frame: string): boolean {
    const roles = this.#roles();
    return !roles.isWorldFrame(frame) && roles.areJoined(frame, this.#odometryLink!.child);
  }

  #roles(): FrameRoles {
    return new FrameRoles(this.#tf, Infinity, this.#odometryLink ? [this.#odometryLink.parent] : []);
  }

  /** Poses from before a jump of the clock would pass for the newest. */
  #add(tree: FrameTree, transform: StampedTransform): boolean {
    const { child, time, isStatic } = transform;
    const fault = faultOf(transform);
    if (fault) {
      this.#log.sayRarely('bad transform', `Ignoring a pose of the frame ${child}: ${fault}.`);
      return false;
    }
    const back = tree.latest(child) - time;
    if (!isStatic && back > JUMP && back < Infinity) {
      this.#log.sayRarely('jump', `Time has jumped back by ${back.toFixed(1)} s; the poses from before are forgotten.`);
      tree.detach(child);
    }
    tree.add(transform);
    return true;
  }
}
