// From the bytes of a ROS 1 or ROS 2 message to its fields.
import rosmsg from '@foxglove/rosmsg';
import ros1 from '@foxglove/rosmsg-serialization';
import ros2 from '@foxglove/rosmsg2-serialization';
import { messageOf, NavMeshError } from '../../../base/errors.ts';
import { badFrame } from '../source.ts';
import { definitionOf, type Kind } from './definitions.ts';

export interface Channel {
  topic: string;
  /** Such as `sensor_msgs/msg/PointCloud2`. */
  type: string;
  /** `ros1`, or `cdr` for ROS 2. */
  encoding: string;
  /** The text of the type's .msg files. Without it, the standard layout is assumed. */
  definition?: string;
}

/** A message that has not been decoded, from a file or from a running system. */
export interface RawMessage {
  channel: Channel;
  read(): Uint8Array;
}

interface Reader {
  readMessage(bytes: Uint8Array): unknown;
}

const readersByChannel = new WeakMap<Channel, Map<Kind, Reader>>();

/** Decodes a message and passes its fields to `use`. A field that is missing is the message's fault, like a bad byte. */
export function decode<Fields, Result>(message: RawMessage, kind: Kind, use: (fields: Fields) => Result): Result {
  const { topic, encoding } = message.channel;
  if (encoding !== 'ros1' && encoding !== 'cdr')
    throw badFrame(`the messages on ${topic} are in ${encoding}; record them in ROS's own encoding`);
  try {
    return use(readerFor(message.channel, kind).readMessage(message.read()) as Fields);
  } catch (error) {
    if (error instanceof NavMeshError) throw error;
    throw badFrame(`a message on ${topic} cannot be decoded (${messageOf(error).split('\n')[0]}); record it again`);
  }
}

function readerFor(channel: Channel, kind: Kind): Reader {
  const readers = readersByChannel.get(channel) ?? new Map<Kind, Reader>();
  if (!readers.has(kind)) {
    const isRos2 = channel.encoding === 'cdr';
    const recorded = kind === 'Stamped' ? undefined : channel.definition;
    const types = rosmsg.parse(recorded || definitionOf(kind, isRos2), { ros2: isRos2 });
    readers.set(kind, isRos2 ? new ros2.MessageReader(types) : new ros1.MessageReader(types));
    readersByChannel.set(channel, readers);
  }
  return readers.get(kind)!;
}
