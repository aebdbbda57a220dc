// The image of a Nav2 map: PGM, PPM or PNG.
import { readFile } from 'node:fs/promises';
import type { DecodedPng } from 'fast-png';
import { messageOf, NavMeshError } from '../../../base/errors.ts';
import { badScene, cutShort } from '../../binary.ts';

export interface MapImage {
  width: number;
  height: number;
  /** From 0 for black to 1 for white: the mean of the colours. Rows count from the top. */
  shadeAt(column: number, row: number): number;
  isOpaqueAt(column: number, row: number): boolean;
}

const MAX_PIXELS = 400e6;
const MAX_HEADER = 1 << 16;
/** The kind, the width, the height and the value of white, with blanks and comments between them. */
const GAP = String.raw`(?:\s|#[^\r\n]*[\r\n])+`;
const NETPBM_HEADER = new RegExp(String.raw`^P([2356])${GAP}(\d+)${GAP}(\d+)${GAP}(\d+)\s`);
const PNG_SIZE_AT = 16;

/** The contents say the format, whatever the name. */
export async function readMapImage(file: string): Promise<MapImage> {
  const bytes = await readFile(file);
  if (bytes.toString('latin1', 1, 4) === 'PNG') return decodePng(bytes);
  const header = NETPBM_HEADER.exec(bytes.toString('latin1', 0, MAX_HEADER));
  if (header) return decodeNetpbm(header, bytes.subarray(header[0].length));
  throw badScene(`it is not a PGM or PNG image; convert it with ImageMagick: magick ${file} map.png`);
}

function checkSize(width: number, height: number): void {
  if (width * height === 0) throw badScene('it has no pixels; save the map again');
  if (width * height > MAX_PIXELS)
    throw new NavMeshError('too-large', `it has ${width} × ${height} pixels, and the limit is ${MAX_PIXELS}; crop it`);
}

function decodeNetpbm(header: string[], body: Buffer): MapImage {
  const [kind, width, height, white] = header.slice(1).map(Number);
  checkSize(width, height);
  if (white < 1 || white > 0xffff) throw badScene(`its white is ${white}, and must be from 1 to 65535; save it again`);
  const channels = kind === 3 || kind === 6 ? 3 : 1;
  const count = width * height * channels;
  const isText = kind <= 3;
  const sampleBytes = !isText && white > 0xff ? 2 : 1;
  if (body.length < count * sampleBytes) throw cutShort(`its ${width} × ${height} pixels`);

  let samples: ArrayLike<number> = body;
  if (isText) samples = textSamples(body, count);
  if (sampleBytes === 2) samples = new Uint16Array(count).map((_, i) => body.readUInt16BE(2 * i));
  const shadeAt = (column: number, row: number) => {
    const at = channels * (row * width + column);
    return (channels === 1 ? samples[at] : (samples[at] + samples[at + 1] + samples[at + 2]) / 3) / white;
  };
  return { width, height, shadeAt, isOpaqueAt: () => true };
}

function textSamples(body: Buffer, count: number): Uint16Array {
  const samples = new Uint16Array(count);
  let found = 0;
  for (const [word] of body.toString('latin1').matchAll(/#[^\r\n]*|[^\s#]+/g)) {
    if (word.startsWith('#')) continue;
    if (!/^\d+$/.test(word)) throw badScene(`value ${found + 1} is not a whole number; save the map again`);
    samples[found++] = Number(word);
    if (found === count) return samples;
  }
  throw cutShort(`value ${found + 1} of ${count}`);
}

async function decodePng(bytes: Buffer): Promise<MapImage> {
  if (bytes.length < PNG_SIZE_AT + 8) throw cutShort('its header does');
  checkSize(bytes.readUInt32BE(PNG_SIZE_AT), bytes.readUInt32BE(PNG_SIZE_AT + 4));
  const { decode } = await import('fast-png');
  try {
    return imageOfPng(decode(bytes, { checkCrc: true }));
  } catch (error) {
    throw badScene(`its PNG cannot be decoded (${messageOf(error).split('\n')[0]}); save it again, or as PGM`);
  }
}

function imageOfPng({ width, height, depth, channels, data, palette, transparency }: DecodedPng): MapImage {
  const white = 2 ** depth - 1;
  const rowBytes = Math.ceil((width * depth) / 8);
  const sampleAt = (column: number, row: number, channel: number) => {
    if (depth >= 8) return data[channels * (row * width + column) + channel];
    // Smaller samples are packed from the high bits down, and each row begins a new byte.
    const bit = column * depth;
    return (data[row * rowBytes + (bit >> 3)] >> (8 - depth - (bit & 7))) & white;
  };

  // A colour image may suggest a palette that it does not use.
  if (palette && channels === 1) {
    const shades = palette.map(([red, green, blue]) => (red + green + blue) / 3 / 255);
    const areOpaque = palette.map(([, , , alpha = 255]) => alpha === 255);
    return {
      width,
      height,
      shadeAt: (column, row) => shades[sampleAt(column, row, 0)],
      isOpaqueAt: (column, row) => areOpaque[sampleAt(column, row, 0)] ?? false,
    };
  }

  const colours = channels >= 3 ? 3 : 1;
  const shadeAt = (column: number, row: number) => {
    let sum = 0;
    for (let channel = 0; channel < colours; channel++) sum += sampleAt(column, row, channel);
    return sum / colours / white;
  };
  const isOpaqueAt = (column: number, row: number) => {
    if (channels > colours) return sampleAt(column, row, colours) === white;
    // Without an alpha channel, one colour may stand for transparent.
    return !transparency?.every((value, channel) => sampleAt(column, row, channel) === value);
  };
  return { width, height, shadeAt, isOpaqueAt };
}
