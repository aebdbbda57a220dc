// What a robot with a lidar on its back publishes.
import type { Pose } from '../../host/index.ts';
import type { Delivery, Peer } from './system.ts';

export interface RobotOptions {
  namespace?: string;
  world?: string;
  /** How many metres `base_link` is above the ground. */
  baseHeight?: number;
  /** Without it, the robot has no lidar. */
  cloudDelivery?: Delivery;
}

export interface SimulatedRobot {
  publishPose(pose: Pose, time: number): Promise<void>;
  /** The points are in the lidar's frame, which is level and faces forward. */
  publishCloud(points: Float32Array, time: number): Promise<void>;
}

/** In metres above the ground. */
export const LIDAR_HEIGHT = 0.7;
const TF = 'tf2_msgs/msg/TFMessage';
const FLOAT32 = 7;

export async function startRobot(peer: Peer, options: RobotOptions = {}): Promise<SimulatedRobot> {
  const { namespace = '', world = 'map', baseHeight = 0, cloudDelivery } = options;
  const [tf, tfStatic, clouds] = await Promise.all([
    peer.advertise(`${namespace}/tf`, TF),
    peer.advertise(`${namespace}/tf_static`, TF, 'latched'),
    cloudDelivery && peer.advertise(`${namespace}/points`, 'sensor_msgs/msg/PointCloud2', cloudDelivery),
  ]);
  await tfStatic(transformOf('base_link', 'lidar', { x: 0, y: 0, z: LIDAR_HEIGHT - baseHeight, yaw: 0 }, 0));
  return {
    publishPose: (pose, time) => tf(transformOf(world, 'base_link', { ...pose, z: pose.z + baseHeight }, time)),
    publishCloud: (points, time) => clouds!(cloudOf(points, 'lidar', time)),
  };
}

export function poseStamped({ x, y, z, yaw }: Pose, frame = 'map'): { header: object; pose: Record<string, object> } {
  const orientation = { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) };
  return { header: { frame_id: frame }, pose: { position: { x, y, z }, orientation } };
}

export function cloudOf(points: Float32Array, frame: string, time: number): object {
  const fields = [...'xyz'].map((name, i) => ({ name, offset: 4 * i, datatype: FLOAT32, count: 1 }));
  const data = Buffer.from(points.buffer, points.byteOffset, points.byteLength).toString('base64');
  const layout = { height: 1, width: points.length / 3, fields, point_step: 12, row_step: points.byteLength };
  return { header: { frame_id: frame, stamp: time }, ...layout, data };
}

export function transformOf(parent: string, child: string, pose: Pose, time: number): object {
  const { position, orientation } = poseStamped(pose).pose;
  const transform = { translation: position, rotation: orientation };
  return { transforms: [{ header: { frame_id: parent, stamp: time }, child_frame_id: child, transform }] };
}
