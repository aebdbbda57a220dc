import { readFile } from 'node:fs/promises';
import { decode } from 'fast-png';
import { messageOf } from '../../base/errors.ts';
import { type DepthImage, metresOf } from './camera.ts';
import { badFrame } from './source.ts';

const MAX_PIXELS = 50e6;
/** Where a PNG holds its width and height. */
const WIDTH_OFFSET = 16;
const HEIGHT_OFFSET = 20;

export async function readDepthPng(file: string, unitsPerMetre: number): Promise<DepthImage> {
  const { width, height, depth, channels, data } = decodePng(await readFile(file));
  if (depth !== 16 || channels !== 1)
    throw badFrame('this is not a depth image; give a PNG with one channel of 16 bits');
  const depths = new Float32Array(width * height).map((_, pixel) => metresOf(data[pixel], unitsPerMetre));
  return { width, height, depths };
}

function decodePng(bytes: Buffer): ReturnType<typeof decode> {
  try {
    const pixels = bytes.readUInt32BE(WIDTH_OFFSET) * bytes.readUInt32BE(HEIGHT_OFFSET);
    if (pixels > MAX_PIXELS) throw new Error(`over ${MAX_PIXELS} pixels`);
    return decode(bytes);
  } catch (error) {
    throw badFrame(`this PNG cannot be read (${messageOf(error)}); copy or export it again`);
  }
}
