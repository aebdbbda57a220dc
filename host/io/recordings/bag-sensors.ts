// Chooses the topic that a ROS recording is mapped from, and reads its messages as points.
import type { Warn } from '../../base/errors.ts';
import type { BagIndex, SensorMessage } from './bag-index.ts';
import { type Camera, depthToPoints } from './camera.ts';
import type { Sweep } from './deskew.ts';
import { cameraInfoReader, readDepthImage } from './ros/camera-messages.ts';
import { readCustomMsg, readPointCloud2 } from './ros/cloud-messages.ts';
import type { Kind } from './ros/definitions.ts';
import { absolute, namespaceOf } from './ros/namespaces.ts';
import { badFrame } from './source.ts';

export interface DepthOptions {
  /** Wins over the recording's own calibration. */
  camera?: Camera;
  /** How many units of a 16-bit depth image make a metre. */
  depthScale: number;
}

/** In order of preference. */
const POINT_KINDS: Kind[] = ['PointCloud2', 'CustomMsg', 'Image'];

export function chooseTopic(index: BagIndex, given: string | undefined): string {
  const byKind = POINT_KINDS.map((kind) => topicsOf(index, kind));
  const usable = byKind.flat();
  if (!usable.length) {
    const others = [...index.types].map(([topic, type]) => `${topic} (${type})`).join(', ');
    if (!others) throw badFrame('no message in it can be read; copy or record it again');
    throw badFrame(`it has no PointCloud2, Livox CustomMsg or depth Image topic, only ${others}; record one`);
  }
  if (given !== undefined && usable.includes(absolute(given))) return absolute(given);

  const best = byKind.findIndex((topics) => topics.length);
  if (given === undefined && byKind[best].length === 1) return byKind[best][0];
  const kinds = POINT_KINDS.filter((_, i) => byKind[i].length).join(' or ');
  throw badFrame(`choose its ${kinds} topic with --topic, from ${usable.join(', ')}`);
}

export function pointReader(
  index: BagIndex,
  topic: string,
  { camera, depthScale }: DepthOptions,
  warn: Warn,
): (message: SensorMessage) => Sweep {
  const { kind, messages } = index.sensors.get(topic)!;
  if (kind === 'PointCloud2') return readPointCloud2;
  if (kind === 'CustomMsg') return readCustomMsg;

  const frame = messages[0].stamp?.frame ?? '';
  if (/link$/.test(frame) && !/optical/.test(frame))
    warn(`the images' frame ${frame} is taken to be optical, with z forward and y down, although its name is not`);
  const cameraAt = camera ? () => camera : recordedCamera(index, topic);
  return (message) => ({ points: depthToPoints(readDepthImage(message, depthScale), cameraAt(message.logTime), warn) });
}

function topicsOf({ sensors }: BagIndex, kind: Kind): string[] {
  return [...sensors.keys()].filter((topic) => sensors.get(topic)!.kind === kind);
}

/** The calibration that arrived nearest to a time, since a camera can change its mode while it is recorded. */
function recordedCamera(index: BagIndex, imageTopic: string): (logTime: number) => Camera {
  const { messages } = index.sensors.get(cameraInfoTopic(index, imageTopic))!;
  const readCamera = cameraInfoReader(imageTopic);
  return (logTime) => {
    const gap = (message: SensorMessage) => Math.abs(message.logTime - logTime);
    const nearest = messages.reduce((best, message) => (gap(message) < gap(best) ? message : best));
    return readCamera(nearest);
  };
}

/** By convention it lies beside the image's topic. Failing that, it is the one in the same coordinate frame. */
function cameraInfoTopic(index: BagIndex, imageTopic: string): string {
  const frameOf = (topic: string) => index.sensors.get(topic)!.messages[0].stamp?.frame;
  const topics = topicsOf(index, 'CameraInfo');
  const beside = topics.filter((topic) => namespaceOf(topic) === namespaceOf(imageTopic));
  const inFrame = (among: string[]) => among.filter((topic) => frameOf(topic) === frameOf(imageTopic));
  const found = [inFrame(beside), beside, inFrame(topics)].find((candidates) => candidates.length === 1);
  if (found) return found[0];
  const others = topics.length ? ` among ${topics.join(', ')}` : '';
  throw badFrame(`no one CameraInfo topic goes with ${imageTopic}${others}; record it, or give --intrinsics FILE`);
}
