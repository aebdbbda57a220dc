// Finds the sensors' topics once they are published, and reads their messages as points.
import type { DepthOptions } from '../io/recordings/bag-sensors.ts';
import { type Camera, depthToPoints } from '../io/recordings/camera.ts';
import { type DeskewOptions, needsDeskewing, type Sweep } from '../io/recordings/deskew.ts';
import { cameraInfoReader, readDepthImage } from '../io/recordings/ros/camera-messages.ts';
import { readCloudLabels, readCustomMsg, readPointCloud2 } from '../io/recordings/ros/cloud-messages.ts';
import type { RawMessage } from '../io/recordings/ros/decoder.ts';
import { kindOf } from '../io/recordings/ros/definitions.ts';
import { namespaceOf } from '../io/recordings/ros/namespaces.ts';
import { readStamp, type Stamp } from '../io/recordings/ros/pose-messages.ts';
import { badFrame } from '../io/recordings/source.ts';
import type { Connection, Published } from './connection.ts';
import type { Log } from './log.ts';

export interface SensorOptions extends DepthOptions, DeskewOptions {
  /** Without any, the one topic of clouds is taken. */
  topics: string[];
}

/** A message of a sensor. It is decoded only when it is needed, and only once. */
export interface Scan extends Stamp {
  topic: string;
  /** By `performance.now()`. */
  arrival: number;
  /** Whether it may have times to be deskewed by. */
  isRaw: boolean;
  sweep(): Sweep;
  /** A number for each point, if the message has a field of labels. */
  labels?(): ArrayLike<number> | undefined;
}

type PointReader = (message: RawMessage) => Sweep;

const CLOUD_READERS: Record<string, PointReader | undefined> = {
  PointCloud2: readPointCloud2,
  CustomMsg: readCustomMsg,
};
const QUEUE_DEPTH = 5;

export class Sensors {
  readonly #connection: Connection;
  readonly #options: SensorOptions;
  readonly #log: Log;
  readonly #onScan: (scan: Scan) => void;
  readonly #fullNames = new Map<string, string>();
  readonly #subscribed = new Set<string>();

  constructor(connection: Connection, options: SensorOptions, log: Log, onScan: (scan: Scan) => void) {
    this.#connection = connection;
    this.#options = options;
    this.#log = log;
    this.#onScan = onScan;
  }

  /** Refuses a name that ROS does not allow. */
  async resolveNames(): Promise<void> {
    for (const topic of this.#options.topics) this.#fullNames.set(topic, await this.#connection.resolve(topic));
  }

  /** Subscribes to those that have appeared. A topic's type and reliability are known only from its publisher. */
  async discover(): Promise<void> {
    const { topics } = this.#options;
    if (this.#subscribed.size >= Math.max(topics.length, 1)) return;
    const published = await this.#connection.topics();
    const clouds = [...new Set(published.filter(({ type }) => CLOUD_READERS[kindOf(type)!]).map(({ topic }) => topic))];
    if (!topics.length && clouds.length > 1)
      return this.#log.sayRarely('several clouds', `Choose the sensors with --topic, from ${clouds.join(', ')}.`);

    for (const topic of (topics.length ? topics : clouds).filter((each) => !this.#subscribed.has(each))) {
      const fullName = this.#fullNames.get(topic) ?? topic;
      const publishers = published.filter((each) => each.topic === fullName);
      if (publishers.length) await this.#subscribe(topic, publishers);
      else if (clouds.length)
        this.#log.sayRarely(fullName, `Waiting for ${fullName}; there are clouds on ${clouds.join(', ')}.`, Infinity);
    }
  }

  async #subscribe(topic: string, publishers: Published[]): Promise<void> {
    const [{ type, topic: resolved }] = publishers;
    const read = kindOf(type) === 'Image' ? await this.#depthReader(resolved) : CLOUD_READERS[kindOf(type)!];
    if (!read)
      throw badFrame(`${resolved} is a topic of ${type}; give one of PointCloud2, Livox CustomMsg or depth Image`);

    // With the usual socket buffers, large messages are often lost unless their delivery is reliable.
    const isReliable = publishers.every((publisher) => publisher.isReliable !== false);
    const isRaw = kindOf(type) !== 'Image' && needsDeskewing(resolved, this.#options);
    await this.#connection.subscribe(topic, type, { depth: QUEUE_DEPTH, isReliable }, (message) => {
      const { time, frame } = readStamp(message);
      const stamp = { time: time || this.#connection.now(), frame };
      if (!time) this.#log.sayOnce(`The messages on ${resolved} have no stamps, so their times of arrival are used.`);
      const labels = kindOf(type) === 'PointCloud2' ? () => readCloudLabels(message) : undefined;
      let decoded: Sweep | undefined;
      const sweep = () => (decoded ??= read(message));
      this.#onScan({ ...stamp, topic: resolved, arrival: performance.now(), isRaw, sweep, labels });
    });
    this.#subscribed.add(topic);
    this.#log.say(`Mapping from ${resolved}.`);
  }

  async #depthReader(topic: string): Promise<PointReader> {
    const infoTopic = `${namespaceOf(topic)}camera_info`;
    const readCamera = cameraInfoReader(topic);
    let camera: Camera | undefined = this.#options.camera;
    const onInfo = (message: RawMessage) => (camera = readCamera(message));
    if (!camera)
      await this.#connection.subscribe(
        infoTopic,
        'sensor_msgs/msg/CameraInfo',
        { depth: 1, isReliable: false },
        onInfo,
      );
    return (message) => {
      if (!camera) throw badFrame(`nothing has come on ${infoTopic}; publish it, or give --intrinsics FILE`);
      return { points: depthToPoints(readDepthImage(message, this.#options.depthScale), camera, this.#log.sayOnce) };
    };
  }
}
