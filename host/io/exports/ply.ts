import type { Scene } from '../../base/scene.ts';
import { writeAtomically } from '../atomic-write.ts';

/** Binary PLY, in double precision so that large coordinates lose nothing. */
export function writePly(file: string, { positions, indices }: Scene): Promise<void> {
  const header = [
    'ply',
    'format binary_little_endian 1.0',
    `element vertex ${positions.length / 3}`,
    ...['x', 'y', 'z'].map((axis) => `property double ${axis}`),
    `element face ${indices.length / 3}`,
    'property list uchar uint vertex_indices',
    'end_header\n',
  ].join('\n');
  const bytes = Buffer.alloc(header.length + 8 * positions.length + (13 * indices.length) / 3);
  let at = bytes.write(header);
  for (let i = 0; i < positions.length; i++) at = bytes.writeDoubleLE(positions[i], at);
  for (let i = 0; i < indices.length; i++) {
    // Each face begins with its number of corners.
    if (i % 3 === 0) at = bytes.writeUInt8(3, at);
    at = bytes.writeUInt32LE(indices[i], at);
  }
  return writeAtomically(file, bytes);
}
