// A ROS recording as posed clouds. All poses are gathered first, so that each cloud's can be interpolated.
import type { Warn } from '../../base/errors.ts';
import { isSameTransform, transformPoints } from '../../base/transform.ts';
import { withFile } from '../files.ts';
import { type BagIndex, indexBag, type SensorMessage } from './bag-index.ts';
import { chooseTopic, type DepthOptions, pointReader } from './bag-sensors.ts';
import { Bag } from './bags/bag.ts';
import { deskew, type DeskewOptions, needsDeskewing } from './deskew.ts';
import { readIntrinsics } from './intrinsics.ts';
import { readCloudLabels } from './ros/cloud-messages.ts';
import { FrameTree, type StampedTransform } from './ros/frame-tree.ts';
import { type FrameOptions, localize } from './ros/localization.ts';
import { absolute, chooseTree, odometryFor, transformsOf } from './ros/namespaces.ts';
import { readStamp } from './ros/pose-messages.ts';
import { badFrame, type RecordedFrame, type Source } from './source.ts';

export interface BagOptions extends FrameOptions, DeskewOptions {
  topic?: string;
  tf?: string;
  intrinsics?: string;
  depthScale: number;
}

interface TimedMessage extends SensorMessage {
  time: number;
}

/** `files` are the parts of the recording at `path`. */
export async function openBag(path: string, files: string[], options: BagOptions, warn: Warn): Promise<Source> {
  const camera = options.intrinsics === undefined ? undefined : await readIntrinsics(options.intrinsics);
  const bag = new Bag();
  try {
    const index = await indexBag(bag, files, warn);
    const source = await withFile(path, async () => sourceOf(path, index, { ...options, camera }, warn));
    return { ...source, close: () => bag.close() };
  } catch (error) {
    bag.close();
    throw error;
  }
}

function sourceOf(path: string, index: BagIndex, options: BagOptions & DepthOptions, warn: Warn): Source {
  const topic = chooseTopic(index, options.topic);
  const readSweep = pointReader(index, topic, options, warn);
  const mayHaveLabels = index.sensors.get(topic)!.kind === 'PointCloud2';
  const messages = inOrderTaken(index.sensors.get(topic)!.messages, warn);
  const readable = messages.filter(({ stamp }) => stamp);
  const middle = readable[readable.length >> 1] ?? messages[0];
  const cloudFrame = readStamp(middle).frame;

  const treeName = chooseTree(index.trees, topic, cloudFrame, options.tf, warn);
  const transforms = transformsOf(index.trees, treeName);
  const tree = new FrameTree();
  for (const transform of transforms) tree.add(transform);
  const odometry = odometryOf(index, topic, treeName, options.odometry);
  const frameOptions = { ...options, odometry: options.odometry && absolute(options.odometry) };
  const found = localize({ tree, odometry, time: middle.time }, cloudFrame, frameOptions, warn);
  const isRaw = needsDeskewing(topic, options) && found.points !== found.odom;

  const frameOf = (message: TimedMessage, i: number): RecordedFrame => {
    const lookUp = (frame: string, target: string) => tree.lookUp(frame, target, message.time);
    // Several sensors may share a topic, each with a frame of its own.
    const ownFrames = () => {
      const { frame } = message.stamp ?? readStamp(message);
      return frame === cloudFrame
        ? found
        : { points: frame, sensor: found.sensor === found.points ? frame : found.sensor };
    };
    return {
      name: `${path}: frame ${i + 1}`,
      time: message.time,
      poses: async () => ({
        sensor: lookUp(ownFrames().sensor, found.world),
        base: found.base === undefined ? undefined : lookUp(found.base, found.world),
      }),
      points: async () => {
        const { points, sensor } = ownFrames();
        const sweep = readSweep(message);
        const poseAt = (time: number) => tree.lookUp(points, found.odom, time);
        const cloud = isRaw ? deskew(sweep, message.time, poseAt, warn) : sweep.points;
        return points === sensor ? cloud : transformPoints(lookUp(points, sensor), cloud);
      },
      labels: mayHaveLabels ? async () => readCloudLabels(message) : undefined,
    };
  };

  const chain = tree.path(found.sensor, found.world, middle.time)!.toReversed();
  warnOfChangedStatics(transforms, chain, warn);
  const poseTopics = [found.odometry, transforms.length ? treeName : undefined].filter((name) => name !== undefined);
  return { frames: messages.map(frameOf), provenance: { topic, chain, poseTopics } };
}

function inOrderTaken(messages: SensorMessage[], warn: Warn): TimedMessage[] {
  const isUnstamped = messages.every(({ stamp }) => !stamp?.time) && messages.some(({ logTime }) => logTime);
  if (isUnstamped) warn('the frames have no stamps, so the times at which they were recorded are used');
  const timeOf = ({ stamp, logTime }: SensorMessage) => (isUnstamped || !stamp ? logTime : stamp.time);
  return messages.map((message) => ({ ...message, time: timeOf(message) })).sort((a, b) => a.time - b.time);
}

/** The odometry that may be used: the topic that was given, or else those of the clouds' own robot. */
function odometryOf(index: BagIndex, cloudTopic: string, treeName: string, given?: string): BagIndex['odometry'] {
  const topics = [...index.odometry.keys()];
  if (given !== undefined && !topics.includes(absolute(given))) {
    const remedy = topics.length ? `choose from ${topics.join(', ')}` : 'leave out --odometry';
    throw badFrame(`it has no valid Odometry on ${given}; ${remedy}`);
  }
  const usable = given === undefined ? odometryFor(topics, cloudTopic, treeName, index.trees) : [absolute(given)];
  return new Map(usable.map((topic) => [topic, index.odometry.get(topic)!]));
}

function warnOfChangedStatics(transforms: StampedTransform[], chain: string[], warn: Warn): void {
  for (const frame of chain) {
    const [first, ...later] = transforms.filter(({ child, isStatic }) => isStatic && child === frame);
    if (later.some(({ parent, transform }) => parent !== first.parent || !isSameTransform(transform, first.transform)))
      warn(`the static transform of ${frame} changes; as in tf2, the last one holds for the whole recording`);
  }
}
