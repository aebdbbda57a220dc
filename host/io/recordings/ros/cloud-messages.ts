// The messages that carry points. Each reader gives x, y, z for each point, in the frame of the message's header.
import { NUMBER_TYPES, type NumberType, viewOf } from '../../binary.ts';
import { badFrame } from '../source.ts';
import { decode, type RawMessage } from './decoder.ts';

interface PointCloud2 {
  width: number;
  height: number;
  fields: { name: string; offset: number; datatype: number }[];
  is_bigendian: boolean;
  point_step: number;
  row_step: number;
  data: Uint8Array;
}

interface CustomMsg {
  points: { x: number; y: number; z: number }[];
}

/** By the `datatype` of a `PointField`. */
const FIELD_TYPES = ['', 'I1', 'U1', 'I2', 'U2', 'I4', 'U4', 'F4', 'F8'];

export function readPointCloud2(message: RawMessage): Float64Array {
  return decode(message, 'PointCloud2', pointsOf);
}

/** Both of Livox's drivers send the same layout. */
export function readCustomMsg(message: RawMessage): Float64Array {
  return decode(message, 'CustomMsg', ({ points }: CustomMsg) =>
    Float64Array.from(points.flatMap(({ x, y, z }) => [x, y, z])),
  );
}

function pointsOf(cloud: PointCloud2): Float64Array {
  const { width, height, is_bigendian, point_step, row_step, data } = cloud;
  if (!width || !height) return new Float64Array();
  const fields = ['x', 'y', 'z'].map((name) => fieldNamed(name, cloud));
  // Some drivers leave row_step at 0.
  const rowBytes = Math.max(row_step, width * point_step);
  if ((height - 1) * rowBytes + width * point_step > data.length)
    throw badFrame(`its data is too short for ${width} × ${height} points`);

  const view = viewOf(data);
  const points = new Float64Array(3 * width * height);
  fields.forEach(({ offset, type }, axis) => {
    for (let i = 0; i < width * height; i++) {
      const start = Math.floor(i / width) * rowBytes + (i % width) * point_step;
      points[3 * i + axis] = type.read(view, start + offset, !is_bigendian);
    }
  });
  return points;
}

function fieldNamed(name: string, { fields, point_step }: PointCloud2): { offset: number; type: NumberType } {
  const field = fields.find((each) => each.name === name);
  const type = field && NUMBER_TYPES[FIELD_TYPES[field.datatype]];
  if (!type || field.offset + type.size > point_step) throw badFrame(`it has no number field named ${name}`);
  return { offset: field.offset, type };
}
