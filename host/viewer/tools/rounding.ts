import type { Goal } from '../../base/pose.ts';

export function toCentimetres(metres: number): number {
  return Number(metres.toFixed(2)) + 0;
}

/** To centimetres and whole degrees: the pointer is no finer, and such a pose is short to write. */
export function rounded<P extends Goal>(pose: P): P {
  const { x, y, z, yaw } = pose;
  const heading = yaw === undefined ? {} : { yaw: (Math.round((yaw * 180) / Math.PI) * Math.PI) / 180 + 0 };
  return { x: toCentimetres(x), y: toCentimetres(y), z: toCentimetres(z), ...heading } as P;
}
