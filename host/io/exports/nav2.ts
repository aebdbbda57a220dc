// A map as Nav2's map server loads it.
import type { Floor } from './floor.ts';

// The grey values of the image.
const FREE = 254;
const OCCUPIED = 0;

/** Nothing is left unknown, since Nav2's planners cross unknown space by default. */
export function encodePgm({ width, height, isFree }: Floor): Uint8Array {
  const header = new TextEncoder().encode(`P5\n${width} ${height}\n255\n`);
  const bytes = new Uint8Array(header.length + width * height);
  bytes.set(header);
  for (let row = 0; row < height; row++) {
    const pixels = isFree.subarray(row * width, (row + 1) * width).map((free) => (free ? FREE : OCCUPIED));
    bytes.set(pixels, header.length + (height - 1 - row) * width);
  }
  return bytes;
}

export function encodeMapYaml({ west, south, resolution }: Floor, origin: number[], image: string): string {
  const corner = [origin[0] + west, origin[1] + south, 0].map((value) => value.toFixed(6));
  return [
    `image: ${JSON.stringify(image)}`,
    'mode: trinary',
    `resolution: ${resolution}`,
    `origin: [${corner.join(', ')}]`,
    'negate: 0',
    'occupied_thresh: 0.65',
    'free_thresh: 0.196\n',
  ].join('\n');
}
