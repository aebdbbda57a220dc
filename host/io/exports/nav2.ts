// A map as Nav2's map server loads it.
import { ASSUMED_FLOOR, CONFIRMED_FLOOR, type Floor, NO_FLOOR } from './floor.ts';

/** Free, unknown and occupied. Nav2's planners cross unknown space by default, so what is not floor must be occupied. */
const GREYS: Record<number, number> = { [CONFIRMED_FLOOR]: 254, [ASSUMED_FLOOR]: 205, [NO_FLOOR]: 0 };

export function encodePgm({ width, height, pixels }: Floor): Uint8Array {
  const header = new TextEncoder().encode(`P5\n${width} ${height}\n255\n`);
  const bytes = new Uint8Array(header.length + width * height);
  bytes.set(header);
  for (let row = 0; row < height; row++) {
    const greys = pixels.subarray(row * width, (row + 1) * width).map((pixel) => GREYS[pixel]);
    bytes.set(greys, header.length + (height - 1 - row) * width);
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
