// The messages that carry points. Each reader gives x, y, z for each point, in the frame of the message's header.
import { unlessRefused } from '../../../base/errors.ts';
import { NUMBER_TYPES, type NumberType, viewOf } from '../../binary.ts';
import { labelFieldAmong } from '../../scenes/cloud-builder.ts';
import { type Sweep, TIME_FIELDS } from '../deskew.ts';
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
  points: { x: number; y: number; z: number; offset_time: number }[];
}

/** By the `datatype` of a `PointField`. */
const FIELD_TYPES = ['', 'I1', 'U1', 'I2', 'U2', 'I4', 'U4', 'F4', 'F8'];

export function readPointCloud2(message: RawMessage): Sweep {
  return decode(message, 'PointCloud2', (cloud: PointCloud2) => {
    const timeField = cloud.fields.find(({ name }) => TIME_FIELDS.includes(name))?.name;
    const times = timeField ? unlessRefused(() => valuesOf(cloud, [timeField])) : undefined;
    return { points: valuesOf(cloud, ['x', 'y', 'z']), times };
  });
}

/** A number for each point of a `PointCloud2`, if it has a field of labels. */
export function readCloudLabels(message: RawMessage): Float64Array | undefined {
  return decode(message, 'PointCloud2', (cloud: PointCloud2) => {
    const names = cloud.fields.map(({ name }) => name);
    const field = labelFieldAmong(names);
    return field < 0 ? undefined : valuesOf(cloud, [names[field]]);
  });
}

/** Both of Livox's drivers send the same layout. */
export function readCustomMsg(message: RawMessage): Sweep {
  return decode(message, 'CustomMsg', ({ points }: CustomMsg) => ({
    points: Float64Array.from(points.flatMap(({ x, y, z }) => [x, y, z])),
    times: points.map(({ offset_time }) => offset_time),
  }));
}

/** The named fields of each point in turn. */
function valuesOf(cloud: PointCloud2, names: string[]): Float64Array {
  const { width, height, is_bigendian, point_step, row_step, data } = cloud;
  if (!width || !height) return new Float64Array();
  const fields = names.map((name) => fieldNamed(name, cloud));
  // Some drivers leave row_step at 0.
  const rowBytes = Math.max(row_step, width * point_step);
  if ((height - 1) * rowBytes + width * point_step > data.length)
    throw badFrame(`its data is too short for ${width} × ${height} points`);

  const view = viewOf(data);
  const values = new Float64Array(names.length * width * height);
  fields.forEach(({ offset, type }, field) => {
    for (let i = 0; i < width * height; i++) {
      const start = Math.floor(i / width) * rowBytes + (i % width) * point_step;
      values[names.length * i + field] = type.read(view, start + offset, !is_bigendian);
    }
  });
  return values;
}

function fieldNamed(name: string, { fields, point_step }: PointCloud2): { offset: number; type: NumberType } {
  const field = fields.find((each) => each.name === name);
  const type = field && NUMBER_TYPES[FIELD_TYPES[field.datatype]];
  if (!type || field.offset + type.size > point_step) throw badFrame(`it has no number field named ${name}`);
  return { offset: field.offset, type };
}
