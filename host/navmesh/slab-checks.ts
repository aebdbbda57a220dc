// What a slab from a file must satisfy before any query may trust it.
import { FULL_SPEED, SUBCELLS_ACROSS } from '../../engine/layout.ts';
import type { MeshData } from './mesh-data.ts';
// prettier-ignore
import {
  attributeWords, CHANNEL_SET, cornerX, cornerY, HIGH_CORNER, LOW_CORNER, recordWords, setWords, type Slab, SPEED, UPRIGHT_SET,
} from './slab.ts';
// prettier-ignore
import {
  BITS, channelOfKey, entriesOf, ENTRY_WORDS, flagsOfKey, KEY, ONLY_CROUCHED, polygonOfKey,
} from './subchannels.ts';

type BuiltWith = Pick<MeshData, 'robot' | 'settings'>;

export function isSound(slab: Slab, built: BuiltWith): boolean {
  return (
    hasSoundEntries(slab, built) &&
    isWellFormed(slab, built) &&
    hasSoundAttributes(slab, built) &&
    hasSoundConfirmed(slab, built)
  );
}

/** Whether the entries are in order, and each has some subchannels of a channel and a polygon that exist. */
function hasSoundEntries({ polygons, subchannels }: Slab, { robot, settings }: BuiltWith): boolean {
  if (!subchannels) return true;
  if (subchannels.length % ENTRY_WORDS) return false;
  const count = polygons.length / recordWords(settings.channels);
  for (let at = 0, last = 0; at < subchannels.length; at += ENTRY_WORDS) {
    const key = subchannels[at + KEY] >>> 0;
    if (key < last || polygonOfKey(key) >= count || channelOfKey(key) >= settings.channels) return false;
    if (!subchannels[at + BITS] || (!robot.crouch && flagsOfKey(key) & ONLY_CROUCHED)) return false;
    last = key;
  }
  return true;
}

/** Whether each polygon has an area inside the tile and some yaw, and the total area is possible. */
function isWellFormed({ polygons, subchannels }: Slab, { settings }: BuiltWith): boolean {
  const { tileSize, channels } = settings;
  const side = tileSize * SUBCELLS_ACROSS;
  const stride = recordWords(channels);
  let area = 0;
  for (let at = 0; at < polygons.length; at += stride) {
    const low = polygons[at + LOW_CORNER];
    const high = polygons[at + HIGH_CORNER];
    const width = cornerX(high) - cornerX(low);
    const depth = cornerY(high) - cornerY(low);
    if (width <= 0 || depth <= 0 || cornerX(high) > side || cornerY(high) > side) return false;
    area += width * depth;
    let any = 0;
    for (let word = at + CHANNEL_SET; word < at + stride; word++) any |= polygons[word];
    const lastWordBits = channels % 32;
    const hasStrayBits = lastWordBits > 0 && polygons[at + stride - 1] >>> lastWordBits !== 0;
    if (hasStrayBits || !(any || entriesOf(subchannels, at / stride).length)) return false;
  }
  // Storeys are a quarter of a cell apart at the very least.
  return area <= 4 * tileSize * side * side;
}

/** Whether each polygon has a speed, and is upright in some of its channels: in all, if the robot cannot crouch. */
function hasSoundAttributes({ polygons, attributes }: Slab, { robot, settings }: BuiltWith): boolean {
  if (!attributes) return true;
  const [stride, words] = [recordWords(settings.channels), attributeWords(settings.channels)];
  if (attributes.length / words !== polygons.length / stride) return false;
  for (let at = 0, record = 0; at < attributes.length; at += words, record += stride) {
    if (attributes[at + SPEED] < 1 || attributes[at + SPEED] > FULL_SPEED) return false;
    for (let word = 0; word < words - UPRIGHT_SET; word++) {
      const all = polygons[record + CHANNEL_SET + word];
      const upright = attributes[at + UPRIGHT_SET + word];
      if (upright & ~all || (!robot.crouch && upright !== all)) return false;
    }
  }
  return true;
}

/** Whether each polygon confirms only channels that it has, and upright only those that it has upright and confirms. */
function hasSoundConfirmed({ polygons, attributes, confirmed }: Slab, { robot, settings }: BuiltWith): boolean {
  if (!confirmed) return true;
  const [stride, words] = [recordWords(settings.channels), setWords(settings.channels)];
  if (confirmed.length / (2 * words) !== polygons.length / stride) return false;
  for (let polygon = 0; polygon < polygons.length / stride; polygon++) {
    for (let word = 0; word < words; word++) {
      const all = polygons[polygon * stride + CHANNEL_SET + word];
      const upright = attributes?.[polygon * (UPRIGHT_SET + words) + UPRIGHT_SET + word] ?? all;
      const sure = confirmed[2 * polygon * words + word];
      const sureUpright = confirmed[(2 * polygon + 1) * words + word];
      if (sure & ~all || sureUpright & ~(sure & upright) || (!robot.crouch && sureUpright !== sure)) return false;
    }
  }
  return true;
}
