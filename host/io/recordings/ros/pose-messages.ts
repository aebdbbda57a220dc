// Headers, and the messages that carry poses.
import type { Transform } from '../../../base/transform.ts';
import { decode, type RawMessage } from './decoder.ts';
import type { StampedTransform } from './frame-tree.ts';

/** When a message was measured, in seconds, and in which coordinate frame. */
export interface Stamp {
  time: number;
  frame: string;
}

export type Vector = Record<'x' | 'y' | 'z' | 'w', number>;

export interface Time {
  sec: number;
  nsec?: number;
  nanosec?: number;
}

interface Stamped {
  header: { frame_id: string; stamp: Time };
}

interface TFMessage {
  transforms: (Stamped & { child_frame_id: string; transform: { translation: Vector; rotation: Vector } })[];
}

interface Odometry extends Stamped {
  child_frame_id: string;
  pose: { pose: { position: Vector; orientation: Vector } };
}

/** As in tf2, a leading slash is no part of a frame's name. */
export function frameNamed(name: string): string {
  return name.replace(/^\//, '');
}

export function secondsOf({ sec, nsec, nanosec }: Time): number {
  return sec + (nsec ?? nanosec ?? 0) / 1e9;
}

export function transformOf(position: Omit<Vector, 'w'>, rotation: Vector): Transform {
  return {
    position: [position.x, position.y, position.z],
    orientation: [rotation.x, rotation.y, rotation.z, rotation.w],
  };
}

/** Decodes only the header. */
export function readStamp(message: RawMessage): Stamp {
  return decode(message, 'Stamped', stampOf);
}

export function readTransforms(message: RawMessage): StampedTransform[] {
  const isStatic = message.channel.topic.endsWith('tf_static');
  return decode(message, 'TFMessage', ({ transforms }: TFMessage) =>
    transforms.map((each) => ({
      ...linkOf(each, each.child_frame_id, each.transform.translation, each.transform.rotation),
      isStatic,
    })),
  );
}

/** Many odometry nodes leave their child frame empty. It is then named after the topic. */
export function readOdometry(message: RawMessage): StampedTransform {
  return decode(message, 'Odometry', (odometry: Odometry) => {
    const { position, orientation } = odometry.pose.pose;
    const child = odometry.child_frame_id || `${message.channel.topic}/child`;
    return linkOf(odometry, child, position, orientation);
  });
}

function stampOf({ header: { frame_id, stamp } }: Stamped): Stamp {
  return { time: secondsOf(stamp), frame: frameNamed(frame_id) };
}

function linkOf(message: Stamped, child: string, position: Vector, rotation: Vector): StampedTransform {
  const { time, frame } = stampOf(message);
  return { parent: frame, child: frameNamed(child), time, transform: transformOf(position, rotation) };
}
