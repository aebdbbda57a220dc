// Writes ROS recordings: MCAP of either generation, SQLite, and ROS 1 bags.
import rosmsg from '@foxglove/rosmsg';
import ros1 from '@foxglove/rosmsg-serialization';
import ros2 from '@foxglove/rosmsg2-serialization';
import { McapWriter, TempBuffer } from '@mcap/core';
import { databaseOf } from './sqlite.js';

const PARTS = {
  'geometry_msgs/Vector3': 'float64 x\nfloat64 y\nfloat64 z',
  'geometry_msgs/Quaternion': 'float64 x\nfloat64 y\nfloat64 z\nfloat64 w',
  'geometry_msgs/Transform': 'geometry_msgs/Vector3 translation\ngeometry_msgs/Quaternion rotation',
  'geometry_msgs/TransformStamped': 'std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/Transform transform',
  'geometry_msgs/Pose': 'geometry_msgs/Vector3 position\ngeometry_msgs/Quaternion orientation',
  'geometry_msgs/PoseWithCovariance': 'geometry_msgs/Pose pose',
  'sensor_msgs/PointField': 'string name\nuint32 offset\nuint8 datatype\nuint32 count',
  'livox_ros_driver2/CustomPoint':
    'uint32 offset_time\nfloat32 x\nfloat32 y\nfloat32 z\nuint8 reflectivity\nuint8 tag\nuint8 line',
  'sensor_msgs/RegionOfInterest': 'uint32 x_offset\nuint32 y_offset\nuint32 height\nuint32 width\nbool do_rectify',
};
const TYPES = {
  'tf2_msgs/TFMessage': 'geometry_msgs/TransformStamped[] transforms',
  'nav_msgs/Odometry': 'std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/PoseWithCovariance pose',
  'sensor_msgs/PointCloud2':
    'std_msgs/Header header\nuint32 height\nuint32 width\nsensor_msgs/PointField[] fields\nbool is_bigendian\nuint32 point_step\nuint32 row_step\nuint8[] data\nbool is_dense',
  'livox_ros_driver2/CustomMsg':
    'std_msgs/Header header\nuint64 timebase\nuint32 point_num\nuint8 lidar_id\nuint8[3] rsvd\nlivox_ros_driver2/CustomPoint[] points',
  'sensor_msgs/Image':
    'std_msgs/Header header\nuint32 height\nuint32 width\nstring encoding\nuint8 is_bigendian\nuint32 step\nuint8[] data',
  'sensor_msgs/CameraInfo':
    'std_msgs/Header header\nuint32 height\nuint32 width\nstring distortion_model\nfloat64[] d\nfloat64[9] k\nfloat64[9] r\nfloat64[12] p\nuint32 binning_x\nuint32 binning_y\nsensor_msgs/RegionOfInterest roi',
};

export function encode([, type, value], isRos2) {
  const header = isRos2 ? 'builtin_interfaces/Time stamp\nstring frame_id' : 'uint32 seq\ntime stamp\nstring frame_id';
  const parts = Object.entries({ ...PARTS, 'std_msgs/Header': header }).map(
    ([name, text]) => `\n${'='.repeat(80)}\nMSG: ${name}\n${text}`,
  );
  const definition = TYPES[type] + parts.join('');
  return {
    definition,
    data: new (isRos2 ? ros2 : ros1).MessageWriter(rosmsg.parse(definition, { ros2: isRos2 })).writeMessage(value),
  };
}

const headerOf = (frame_id, time) => ({
  seq: 0,
  frame_id,
  stamp: { sec: Math.floor(time), nsec: Math.round((time % 1) * 1e9) },
});
const named = (values) => Object.fromEntries(values.map((value, i) => ['xyzw'[i], value]));

export function tf(topic, parent, child_frame_id, time, { position, orientation }) {
  const transform = { translation: named(position), rotation: named(orientation) };
  return [topic, 'tf2_msgs/TFMessage', { transforms: [{ header: headerOf(parent, time), child_frame_id, transform }] }];
}

export function odometry(topic, parent, child_frame_id, time, { position, orientation }) {
  const pose = { pose: { position: named(position), orientation: named(orientation) } };
  return [topic, 'nav_msgs/Odometry', { header: headerOf(parent, time), child_frame_id, pose }];
}

/** Each point has an intensity before its coordinates, or a label if those are given. */
export function cloud(topic, frame, time, points, labels) {
  const width = points.length / 3;
  const values = Float32Array.from({ length: 4 * width }, (_, i) =>
    i % 4 ? points[i - 1 - (i >> 2)] : (labels?.[i / 4] ?? 7),
  );
  const fields = [labels ? 'label' : 'intensity', 'x', 'y', 'z'].map((name, i) => ({
    name,
    offset: 4 * i,
    datatype: 7,
    count: 1,
  }));
  const layout = {
    height: 1,
    width,
    fields,
    is_bigendian: false,
    point_step: 16,
    row_step: 16 * width,
    is_dense: false,
  };
  return [
    topic,
    'sensor_msgs/PointCloud2',
    { header: headerOf(frame, time), ...layout, data: new Uint8Array(values.buffer) },
  ];
}

export function livox(topic, frame, time, coordinates) {
  const points = Array.from({ length: coordinates.length / 3 }, (_, i) => ({
    ...named(coordinates.slice(3 * i, 3 * i + 3)),
    offset_time: i,
    reflectivity: 9,
    tag: 0,
    line: 1,
  }));
  const fields = { timebase: 1n, point_num: points.length, lidar_id: 0, rsvd: [0, 0, 0], points };
  return [topic, 'livox_ros_driver2/CustomMsg', { header: headerOf(frame, time), ...fields }];
}

/** `rows` are depths in metres. Each is stored with three bytes of padding. */
export function image(topic, frame, time, rows, encoding = '16UC1', isBigEndian = false) {
  const pixelBytes = encoding === '32FC1' ? 4 : 2;
  const step = rows[0].length * pixelBytes + 3;
  const view = new DataView(new ArrayBuffer(step * rows.length));
  rows.forEach((row, y) =>
    row.forEach((depth, x) => {
      if (pixelBytes === 4) view.setFloat32(y * step + 4 * x, depth, !isBigEndian);
      else view.setUint16(y * step + 2 * x, 1000 * depth, !isBigEndian);
    }),
  );
  const layout = { height: rows.length, width: rows[0].length, encoding, is_bigendian: +isBigEndian, step };
  return [topic, 'sensor_msgs/Image', { header: headerOf(frame, time), ...layout, data: new Uint8Array(view.buffer) }];
}

export function cameraInfo(topic, frame, fields) {
  const roi = { x_offset: 0, y_offset: 0, height: 0, width: 0, do_rectify: false };
  const plain = {
    distortion_model: 'plumb_bob',
    d: [],
    r: Array(9).fill(0),
    p: Array(12).fill(0),
    binning_x: 0,
    binning_y: 0,
    roi,
  };
  return [topic, 'sensor_msgs/CameraInfo', { header: headerOf(frame, 0), ...plain, ...fields }];
}

/** The file of a Humble bag, which holds no definitions. `pack` may compress each message. */
export function db3Of(messages, pack = (data) => data) {
  const topics = [...new Map(messages.map(([topic, type]) => [topic, type.replace('/', '/msg/')]))];
  const idOf = (topic) => topics.findIndex(([name]) => name === topic) + 1;
  return databaseOf({
    topics: topics.map(([topic, type]) => [null, topic, type, 'cdr', '']),
    messages: messages.map((message, i) => [null, idOf(message[0]), i, pack(encode(message, true).data)]),
  });
}

export async function mcapOf(messages, isRos2) {
  const buffer = new TempBuffer();
  const writer = new McapWriter({ writable: buffer, chunkSize: 1 << 16 });
  await writer.start({ profile: isRos2 ? 'ros2' : 'ros1', library: 'test' });
  for (const message of messages) {
    const { definition, data } = encode(message, isRos2);
    const name = isRos2 ? message[1].replace('/', '/msg/') : message[1];
    const schemaId = await writer.registerSchema({
      name,
      encoding: isRos2 ? 'ros2msg' : 'ros1msg',
      data: Buffer.from(definition),
    });
    const channelId = await writer.registerChannel({
      schemaId,
      topic: message[0],
      messageEncoding: isRos2 ? 'cdr' : 'ros1',
      metadata: new Map(),
    });
    await writer.addMessage({ channelId, sequence: 0, logTime: 0n, publishTime: 0n, data });
  }
  await writer.end();
  return buffer.get();
}

/** One chunk, with a connection for each message. */
export function bagOf(messages) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const sized = (...parts) => Buffer.concat([words(Buffer.concat(parts).length), ...parts]);
  const fields = (values) =>
    sized(...Object.entries(values).map(([name, value]) => sized(Buffer.from(`${name}=`), Buffer.from(value))));
  const record = (op, values, ...data) => Buffer.concat([fields({ op: [op], ...values }), sized(...data)]);

  const encoded = messages.map((message) => encode(message, false));
  const stored = encoded.map(({ data }, i) => record(2, { conn: words(i), time: words(i + 1, 0) }, data));
  const body = Buffer.concat(stored);
  const indices = stored.map((_, i) =>
    record(
      4,
      { ver: words(1), conn: words(i), count: words(1) },
      words(i + 1, 0, Buffer.concat(stored.slice(0, i)).length),
    ),
  );
  const chunk = Buffer.concat([record(5, { compression: 'none', size: words(body.length) }, body), ...indices]);
  const connections = messages.map(([topic, type], i) =>
    record(
      7,
      { conn: words(i), topic },
      fields({ topic, type, md5sum: '*', message_definition: encoded[i].definition }).subarray(4),
    ),
  );
  const start = 13 + 4096;
  const span = { start_time: words(1, 0), end_time: words(messages.length, 0) };
  const info = record(
    6,
    { ver: words(1), chunk_pos: words(start, 0), ...span, count: words(messages.length) },
    ...messages.map((_, i) => words(i, 1)),
  );
  const totals = {
    index_pos: words(start + chunk.length, 0),
    conn_count: words(messages.length),
    chunk_count: words(1),
  };
  const header = record(3, totals, Buffer.alloc(4096 - record(3, totals).length));
  return Buffer.concat([Buffer.from('#ROSBAG V2.0\n'), header, chunk, ...connections, info]);
}
