// Where the robot, its sensors and its goals are in the map. The map's frame is the world frame, levelled by `gravity`.
import type { NavMesh } from '../api/mesh.ts';
import type { Pose } from '../base/pose.ts';
import { compose, IDENTITY, invert, levelling, type Transform } from '../base/transform.ts';
import { type Mounting, poseBehind } from '../io/recordings/posed-frame.ts';
import type { FrameOptions } from '../io/recordings/ros/localization.ts';
import { frameNamed, readOdometry, readTransforms } from '../io/recordings/ros/pose-messages.ts';
import { badFrame } from '../io/recordings/source.ts';
import type { Connection } from './connection.ts';
import { LiveFrames } from './live-frames.ts';
import type { Log } from './log.ts';
import { groundBelow, GROUND_REACH } from './storey.ts';
import type { RobotStateOptions } from './options.ts';

export interface LocalizerOptions
  extends FrameOptions, Mounting, Pick<RobotStateOptions, 'baseHeight' | 'poseTimeout'> {
  /** A tf topic, or its namespace. */
  tf?: string;
  clearStart?: number;
}

/** In order of preference. */
const BASE_FRAMES = ['base_footprint', 'base_link', 'base', 'body'];
const TF = 'tf2_msgs/msg/TFMessage';
/** The base's height is the median of so many measurements, and counts as none under so many metres. */
const HEIGHT_SAMPLES = 9;
const ON_THE_GROUND = 0.05;

export class Localizer {
  readonly frames: LiveFrames;
  /** From the map's frame to the world frame. */
  readonly mapInWorld: Transform;
  readonly #connection: Connection;
  readonly #options: LocalizerOptions;
  readonly #log: Log;
  readonly #level: Transform;
  readonly #heights: number[] = [];
  #world?: string;
  #firstSensor?: string;
  /** Where the base was at the first scan, if its height was not known then. */
  #start?: Pose;

  constructor(connection: Connection, options: LocalizerOptions, log: Log) {
    this.frames = new LiveFrames(log);
    this.#connection = connection;
    this.#options = options;
    this.#log = log;
    this.#level = options.gravity ? levelling(options.gravity) : IDENTITY;
    this.mapInWorld = invert(this.#level);
    this.#world = options.worldFrame && frameNamed(options.worldFrame);
  }

  /** `onPoses` is called after each message. */
  async listen(onPoses: () => void): Promise<void> {
    const { tf = '/tf', odometry } = this.#options;
    const topic = /(^|\/)tf(_static)?$/.test(tf) ? tf.replace(/_static$/, '') : tf.replace(/\/?$/, '/tf');
    for (const isLatched of [false, true]) {
      await this.#connection.subscribe(
        isLatched ? `${topic}_static` : topic,
        TF,
        { depth: 100, isLatched },
        (message) => {
          for (const transform of readTransforms(message)) this.frames.addTransform(transform);
          onPoses();
        },
      );
    }
    if (odometry === undefined) return;
    await this.#connection.subscribe(
      odometry,
      'nav_msgs/msg/Odometry',
      { depth: 100, isReliable: false },
      (message) => {
        this.frames.addOdometry(readOdometry(message));
        onPoses();
      },
    );
  }

  /** Undefined until a sensor has been placed in one. It never changes after that. */
  get world(): string | undefined {
    return this.#world;
  }

  /** The frame in which the rays of a cloud began. The first cloud also settles the world frame, if none was given. */
  sensorFrameFor(cloudFrame: string): string {
    const { sensorFrame } = this.#options;
    const isRegistered = sensorFrame === undefined && this.frames.isWorldFrame(cloudFrame);
    const sensor = isRegistered
      ? this.frames.sensorOn(this.#baseFrame(cloudFrame))
      : frameNamed(sensorFrame ?? cloudFrame);
    if (isRegistered) {
      const guess = `the sensor is taken to be at ${sensor} (see --sensor-frame)`;
      this.#log.sayOnce(`The clouds are already in the world frame ${cloudFrame}; ${guess}.`);
    }
    this.#firstSensor ??= sensor;
    this.#world ??= this.#worldAbove(sensor);
    return sensor;
  }

  /** The last time at which a frame's pose in the map is known, if it ever was. */
  latest(frame: string): number | undefined {
    return this.frames.latest(frame, this.#checkedWorld());
  }

  /** Where a frame is in the map, at a time or else at the latest. An empty name stands for the world frame. */
  lookUp(frame: string, time?: number): Transform {
    const inWorld = frame ? this.frames.lookUp(frameNamed(frame), this.#checkedWorld(), time) : IDENTITY;
    return compose(this.#level, inWorld);
  }

  /** Where the robot stood on the ground at a time. Undefined while that is not known. */
  footingAt(time: number): Pose | undefined {
    const height = this.#baseHeight();
    const pose = this.#baseAt(time);
    if (height !== undefined) return { ...pose, z: pose.z - height };
    if (this.#options.clearStart && !this.#start) {
      this.#start = pose;
      this.#log.say(`--clear-start waits until the height of ${this.#baseFrame()} is measured (see --base-height).`);
    }
    return undefined;
  }

  /** The place that `clearStart` vouches for, if it had to wait for the base's height. It is given only once. */
  takeLateStart(): Pose | undefined {
    const [start, height] = [this.#start, this.#baseHeight()];
    if (!start || height === undefined) return undefined;
    this.#start = undefined;
    return { ...start, z: start.z - height };
  }

  /** Where the robot is now, which may be above the ground. Throws if that is not known, or the pose is stale. */
  robot(): Pose {
    const frame = this.#baseFrame();
    const time = this.latest(frame);
    const pose = this.#baseAt(time);
    const age = this.#connection.now() - time!;
    if (time === Infinity || Math.abs(age) <= this.#options.poseTimeout)
      return { ...pose, z: pose.z - (this.#baseHeight() ?? 0) };
    const when = age > 0 ? `${age.toFixed(1)} s old` : `stamped ${(-age).toFixed(1)} s ahead of the clock`;
    throw badFrame(`the pose of ${frame} in ${this.#world} is ${when}; check the localization, and use_sim_time`);
  }

  /** The body must be known from the ground up before its own points can be left out of the map. */
  measureBaseHeight(mesh: NavMesh): void {
    if (this.#givenHeight() !== undefined) return;
    const base = this.#baseAt(undefined);
    const reach = GROUND_REACH + mesh.robot.height;
    const ground = groundBelow(mesh.around([base], reach), base, GROUND_REACH);
    if (ground === undefined) return;
    if (this.#heights.push(base.z - ground) > HEIGHT_SAMPLES) this.#heights.shift();
    const height = this.#baseHeight()!;
    const line = `The frame ${this.#baseFrame()} is about ${height.toFixed(2)} m above the ground (see --base-height).`;
    if (height) this.#log.sayRarely('base height', line, Infinity);
  }

  #baseAt(time: number | undefined): Pose {
    return poseBehind(this.lookUp(this.#baseFrame(), time), this.#options.sensorAt);
  }

  #givenHeight(): number | undefined {
    const { baseHeight, sensorAt } = this.#options;
    return baseHeight ?? (sensorAt || /footprint$/.test(this.#baseFrame()) ? 0 : undefined);
  }

  #baseHeight(): number | undefined {
    const median = this.#heights.toSorted((a, b) => a - b).at(this.#heights.length >> 1);
    return this.#givenHeight() ?? (Math.abs(median!) < ON_THE_GROUND ? 0 : median);
  }

  /** The frame that stands for the robot. `joinedTo` is any frame that it must be joined to. */
  #baseFrame(joinedTo = this.#world ?? this.#firstSensor): string {
    const { baseFrame, sensorAt, sensorFrame } = this.#options;
    const given = sensorAt ? (sensorFrame ?? this.#firstSensor) : baseFrame;
    if (given !== undefined) return frameNamed(given);
    const isJoined = (frame: string) => joinedTo !== undefined && this.frames.latest(frame, joinedTo) !== undefined;
    const found = BASE_FRAMES.find(isJoined) ?? this.frames.odometryChild;
    if (found === undefined)
      throw badFrame(
        `tf has no pose of ${BASE_FRAMES.slice(0, 2).join(' or ')}; name the robot's frame with --base-frame`,
      );
    this.#log.sayOnce(`The robot is taken to be at the frame ${found} (see --base-frame).`);
    return found;
  }

  /** The root, once it is plainly a world frame: tf may not have joined the robot to the world yet. */
  #worldAbove(sensor: string): string {
    this.#checkOdometry();
    const root = this.frames.lineage(sensor).at(-1)!;
    if (!this.frames.isWorldFrame(root))
      throw badFrame(`tf leads from ${sensor} to ${root}, which does not look like a world frame; see --world-frame`);
    this.#log.say(`Mapping in the frame ${root} (see --world-frame).`);
    return root;
  }

  #checkedWorld(): string {
    this.#checkOdometry();
    if (this.#world === undefined) throw badFrame('no scan has been placed in a world frame yet');
    return this.#world;
  }

  #checkOdometry(): void {
    const { odometry } = this.#options;
    if (odometry !== undefined && this.frames.odometryChild === undefined)
      throw badFrame(`no Odometry has come on ${odometry}`);
  }
}
