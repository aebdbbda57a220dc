// The layouts of the messages that are used, for recordings that hold no definitions. A layout ends at the last field
// that is needed, since the decoders ignore what follows.

const HEADER = 'std_msgs/Header header';

const PARTS = {
  'geometry_msgs/Vector3': 'float64 x; float64 y; float64 z',
  'geometry_msgs/Quaternion': 'float64 x; float64 y; float64 z; float64 w',
  'geometry_msgs/Transform': 'geometry_msgs/Vector3 translation; geometry_msgs/Quaternion rotation',
  'geometry_msgs/TransformStamped': `${HEADER}; string child_frame_id; geometry_msgs/Transform transform`,
  'geometry_msgs/Pose': 'geometry_msgs/Vector3 position; geometry_msgs/Quaternion orientation',
  'geometry_msgs/PoseWithCovariance': 'geometry_msgs/Pose pose',
  'sensor_msgs/PointField': 'string name; uint32 offset; uint8 datatype; uint32 count',
  'sensor_msgs/RegionOfInterest': 'uint32 x_offset; uint32 y_offset; uint32 height; uint32 width',
  'livox/CustomPoint': 'uint32 offset_time; float32 x; float32 y; float32 z; uint8 reflectivity; uint8 tag; uint8 line',
};

const MESSAGES = {
  Stamped: HEADER,
  Clock: 'time clock',
  PointStamped: `${HEADER}; geometry_msgs/Vector3 point`,
  PoseStamped: `${HEADER}; geometry_msgs/Pose pose`,
  PoseArray: `${HEADER}; geometry_msgs/Pose[] poses`,
  String: 'string data',
  TFMessage: 'geometry_msgs/TransformStamped[] transforms',
  Odometry: `${HEADER}; string child_frame_id; geometry_msgs/PoseWithCovariance pose`,
  PointCloud2: `${HEADER}; uint32 height; uint32 width; sensor_msgs/PointField[] fields; bool is_bigendian;
    uint32 point_step; uint32 row_step; uint8[] data`,
  CustomMsg: `${HEADER}; uint64 timebase; uint32 point_num; uint8 lidar_id; uint8[3] rsvd; livox/CustomPoint[] points`,
  Image: `${HEADER}; uint32 height; uint32 width; string encoding; uint8 is_bigendian; uint32 step; uint8[] data`,
  CameraInfo: `${HEADER}; uint32 height; uint32 width; string distortion_model; float64[] d; float64[9] k;
    float64[9] r; float64[12] p; uint32 binning_x; uint32 binning_y; sensor_msgs/RegionOfInterest roi`,
};

/** `Stamped` is any message that begins with a header. */
export type Kind = keyof typeof MESSAGES;

const KINDS: [RegExp, Kind][] = [
  [/^tf2?(_msgs)?\/(TF|tf)Message$/, 'TFMessage'],
  [/^nav_msgs\/Odometry$/, 'Odometry'],
  [/^sensor_msgs\/PointCloud2$/, 'PointCloud2'],
  [/^livox\w*\/CustomMsg$/, 'CustomMsg'],
  [/^sensor_msgs\/Image$/, 'Image'],
  [/^sensor_msgs\/CameraInfo$/, 'CameraInfo'],
];

/** From a type's name in ROS 1 or 2. Undefined for a type that is not used. */
export function kindOf(type: string): Kind | undefined {
  const name = type.replace('/msg/', '/');
  return KINDS.find(([pattern]) => pattern.test(name))?.[1];
}

export function definitionOf(kind: Kind, isRos2: boolean): string {
  return definitionFrom(MESSAGES[kind], {}, isRos2);
}

/** In the form in which bags hold definitions. Fields are parted by semicolons, and may use `PARTS` or `ownParts`. */
export function definitionFrom(fields: string, ownParts: Record<string, string>, isRos2: boolean): string {
  const stamp = isRos2 ? 'builtin_interfaces/Time stamp' : 'uint32 seq; time stamp';
  const parts = Object.entries({ ...PARTS, ...ownParts, 'std_msgs/Header': `${stamp}; string frame_id` });
  const sections = [fields, ...parts.map(([name, partFields]) => `MSG: ${name}\n${partFields}`)];
  return sections.join(`\n${'='.repeat(80)}\n`).replace(/;\s+/g, '\n');
}
