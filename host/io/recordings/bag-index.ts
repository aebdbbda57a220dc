// The first pass over a ROS recording. It keeps the poses, and of the sensors' messages only where they are.
import { NavMeshError, type Warn } from '../../base/errors.ts';
import type { BagMessage } from './bags/bag-file.ts';
import type { Bag } from './bags/bag.ts';
import { isDepthImage } from './ros/camera-messages.ts';
import { type Kind, kindOf } from './ros/definitions.ts';
import { faultOf, type StampedTransform } from './ros/frame-tree.ts';
import { absolute, treeNameOf, type Trees } from './ros/namespaces.ts';
import { readOdometry, readStamp, readTransforms, type Stamp } from './ros/pose-messages.ts';

export interface SensorMessage extends BagMessage {
  /** Absent if the header is damaged. */
  stamp?: Stamp;
}

export interface SensorTopic {
  kind: Kind;
  messages: SensorMessage[];
}

/** All topics are named with their leading slash. */
export interface BagIndex {
  /** The type of every topic. */
  types: Map<string, string>;
  /** Clouds, depth images and camera calibrations. */
  sensors: Map<string, SensorTopic>;
  trees: Trees;
  odometry: Map<string, StampedTransform[]>;
}

interface Arrival extends StampedTransform {
  logTime: number;
}

export async function indexBag(bag: Bag, files: string[], warn: Warn): Promise<BagIndex> {
  const types = new Map<string, string>();
  const sensors = new Map<string, SensorTopic>();
  const trees = new Map<string, Arrival[]>();
  const odometry = new Map<string, Arrival[]>();
  const otherImages = new Set<string>();
  /** How often each fault was met. */
  const faults = new Map<string, number>();
  const countFault = (fault: string) => void faults.set(fault, (faults.get(fault) ?? 0) + 1);

  const attempt = <T>(read: () => T): T | undefined => {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof NavMeshError)) throw error;
      return countFault(error.message.replace(/ \(.*\)/, ''));
    }
  };

  const addPoses = (
    lists: Map<string, Arrival[]>,
    key: string,
    message: BagMessage,
    poses: StampedTransform[] = [],
  ) => {
    for (const pose of poses) {
      const fault = faultOf(pose);
      if (fault) countFault(`a pose on ${message.channel.topic} in which ${fault}`);
      else if (lists.has(key)) lists.get(key)!.push({ ...pose, logTime: message.logTime });
      else lists.set(key, [{ ...pose, logTime: message.logTime }]);
    }
  };

  const addSensorMessage = (topic: string, kind: Kind, message: BagMessage) => {
    if (!sensors.has(topic)) {
      const isUsable = kind !== 'Image' || attempt(() => isDepthImage(message));
      if (isUsable === false) otherImages.add(topic);
      if (!isUsable) return;
      sensors.set(topic, { kind, messages: [] });
    }
    sensors.get(topic)!.messages.push({ ...message, stamp: attempt(() => readStamp(message)) });
  };

  const visit = (message: BagMessage) => {
    const topic = absolute(message.channel.topic);
    const kind = kindOf(message.channel.type);
    types.set(topic, message.channel.type);
    if (kind === 'TFMessage') {
      const transforms = attempt(() => readTransforms(message));
      addPoses(trees, treeNameOf(topic), message, transforms);
    } else if (kind === 'Odometry') {
      const poses = attempt(() => [readOdometry(message)]);
      addPoses(odometry, topic, message, poses);
    } else if (kind && !otherImages.has(topic)) {
      addSensorMessage(topic, kind, message);
    }
  };

  for (const file of files) await bag.scan(file, visit, warn);
  for (const [fault, count] of faults) warn(`ignored ${count === 1 ? 'once' : `${count} times`}: ${fault}`);
  // Which of two transforms replaces the other depends on when they arrived, and not on where the file holds them.
  for (const list of [...trees.values(), ...odometry.values()]) list.sort((a, b) => a.logTime - b.logTime);
  return { types, sensors, trees, odometry };
}
