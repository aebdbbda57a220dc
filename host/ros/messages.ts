// The layouts of the messages that the node publishes, as in ROS 1 Noetic and in ROS 2 from Humble on.
import rosmsg from '@foxglove/rosmsg';
import ros1 from '@foxglove/rosmsg-serialization';
import ros2 from '@foxglove/rosmsg2-serialization';
import type { Transform } from '../base/transform.ts';
import { definitionFrom } from '../io/recordings/ros/definitions.ts';
import type { Time, Vector } from '../io/recordings/ros/pose-messages.ts';
import type { RosVersion } from './python.ts';

export interface RosPose {
  position: Omit<Vector, 'w'>;
  orientation: Vector;
}

export interface PoseStamped {
  header: { frame_id: string };
  pose: RosPose;
}

export interface PoseArray {
  header: { frame_id: string };
  poses: RosPose[];
}

const HEADER = 'std_msgs/Header header';
const MARKER = `${HEADER}; string ns; int32 id; int32 type; int32 action; geometry_msgs/Pose pose;
  geometry_msgs/Vector3 scale; std_msgs/ColorRGBA color; duration lifetime; bool frame_locked;
  geometry_msgs/Vector3[] points; std_msgs/ColorRGBA[] colors`;
/** These are always empty, and ROS 2's encoder fills in what a message lacks. */
const MARKER_TAILS = {
  1: 'string text; string mesh_resource; bool mesh_use_embedded_materials',
  2: `string texture_resource; sensor_msgs/CompressedImage texture; float32[] uv_coordinates; string text;
    string mesh_resource; visualization_msgs/MeshFile mesh_file; bool mesh_use_embedded_materials`,
};

const PARTS = {
  'std_msgs/ColorRGBA': 'float32 r; float32 g; float32 b; float32 a',
  'geometry_msgs/PoseStamped': `${HEADER}; geometry_msgs/Pose pose`,
  'sensor_msgs/CompressedImage': `${HEADER}; string format; uint8[] data`,
  'visualization_msgs/MeshFile': 'string filename; uint8[] data',
  'nav_msgs/MapMetaData':
    'time map_load_time; float32 resolution; uint32 width; uint32 height; geometry_msgs/Pose origin',
  'diagnostic_msgs/KeyValue': 'string key; string value',
  'diagnostic_msgs/DiagnosticStatus':
    'uint8 level; string name; string message; string hardware_id; diagnostic_msgs/KeyValue[] values',
};

const MESSAGES = {
  'std_msgs/msg/Bool': 'bool data',
  'std_msgs/msg/String': 'string data',
  'nav_msgs/msg/Path': `${HEADER}; geometry_msgs/PoseStamped[] poses`,
  'nav_msgs/msg/OccupancyGrid': `${HEADER}; nav_msgs/MapMetaData info; int8[] data`,
  'visualization_msgs/msg/MarkerArray': 'visualization_msgs/Marker[] markers',
  'diagnostic_msgs/msg/DiagnosticArray': `${HEADER}; diagnostic_msgs/DiagnosticStatus[] status`,
  'bond/msg/Status': `${HEADER}; string id; string instance_id; bool active; float32 heartbeat_timeout;
    float32 heartbeat_period`,
};

export type MessageType = keyof typeof MESSAGES;

export function encoderOf(type: MessageType, version: RosVersion): (message: object) => Uint8Array {
  const isRos2 = version === 2;
  const parts = { ...PARTS, 'visualization_msgs/Marker': `${MARKER}; ${MARKER_TAILS[version]}` };
  const types = rosmsg.parse(definitionFrom(MESSAGES[type], parts, isRos2), { ros2: isRos2 });
  const writer = isRos2 ? new ros2.MessageWriter(types) : new ros1.MessageWriter(types);
  return (message) => writer.writeMessage(message);
}

/** Under the names of both versions. */
export function timeOf(seconds: number): Required<Time> {
  const nanoseconds = Math.floor((seconds % 1) * 1e9);
  return { sec: Math.floor(seconds), nsec: nanoseconds, nanosec: nanoseconds };
}

export function headerOf(frame: string, seconds: number): { seq: number; stamp: Time; frame_id: string } {
  return { seq: 0, stamp: timeOf(seconds), frame_id: frame };
}

export function rosPoseOf({ position: [x, y, z], orientation: [i, j, k, w] }: Transform): RosPose {
  return { position: { x, y, z }, orientation: { x: i, y: j, z: k, w } };
}
