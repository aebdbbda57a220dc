// A mesh without what is only assumed, or without what the robot must crouch for: the same polygons with fewer yaws,
// and none of those that have no yaws left.
import { FULL_SPEED } from '../../engine/layout.ts';
import type { MeshData } from './mesh-data.ts';
// prettier-ignore
import {
  attributeWords, CHANNEL_SET, channelSetsOf, mayHave, recordWords, setWords, type Slab, SPEED, UPRIGHT_SET,
} from './slab.ts';
import { entriesOf, ONLY_ASSUMED, ONLY_CROUCHED, wordsOfEntry } from './subchannels.ts';

/** One mesh of a live map shares most of its slabs with the next. */
const confirmedParts = new WeakMap<Slab, Slab>();
const uprightParts = new WeakMap<Slab, Slab>();

export function hasAssumed({ slabs }: MeshData): boolean {
  return slabs.some((slab) => mayHave(slab, ONLY_ASSUMED));
}

export function confirmedPartOf(data: MeshData): MeshData {
  return { ...data, slabs: slabsWithout(data, ONLY_ASSUMED, confirmedParts), frontiers: undefined };
}

/** It does not tell what is confirmed. */
export function uprightPartOf(data: MeshData): MeshData {
  return { ...data, slabs: slabsWithout(data, ONLY_CROUCHED, uprightParts) };
}

function slabsWithout({ slabs, settings }: MeshData, excluded: number, parts: WeakMap<Slab, Slab>): Slab[] {
  const partOf = (slab: Slab) => {
    if (!mayHave(slab, excluded)) return slab;
    if (!parts.has(slab)) parts.set(slab, slabWithout(slab, excluded, settings.channels));
    return parts.get(slab)!;
  };
  return slabs.map(partOf).filter(({ polygons }) => polygons.length);
}

function slabWithout(slab: Slab, excluded: number, channels: number): Slab {
  const [words, stride, attributeStride] = [setWords(channels), recordWords(channels), attributeWords(channels)];
  const sets = channelSetsOf(slab, channels, excluded);
  const uprightSets = channelSetsOf(slab, channels, excluded | ONLY_CROUCHED);
  const count = slab.polygons.length / stride;
  const polygons = new Int32Array(count * stride);
  const attributes = new Int32Array(count * attributeStride);
  const subchannels: number[] = [];
  let kept = 0;
  let isHindered = false;
  for (let polygon = 0; polygon < count; polygon++) {
    const [record, attribute] = [kept * stride, kept * attributeStride];
    let any = 0;
    let crouched = 0;
    for (let word = 0; word < words; word++) {
      const all = sets.words[sets.offset + polygon * sets.stride + word];
      const upright = uprightSets.words[uprightSets.offset + polygon * uprightSets.stride + word];
      polygons[record + CHANNEL_SET + word] = all;
      attributes[attribute + UPRIGHT_SET + word] = upright;
      any |= all;
      crouched |= all ^ upright;
    }
    for (const entry of entriesOf(slab.subchannels, polygon)) {
      if (entry.flags & excluded) continue;
      subchannels.push(...wordsOfEntry(kept, entry));
      any |= entry.bits;
    }
    if (!any) continue;
    for (let word = 0; word < CHANNEL_SET; word++) polygons[record + word] = slab.polygons[polygon * stride + word];
    attributes[attribute + SPEED] = slab.attributes?.[polygon * attributeStride + SPEED] ?? FULL_SPEED;
    isHindered ||= crouched !== 0 || attributes[attribute + SPEED] < FULL_SPEED;
    kept++;
  }
  return {
    x: slab.x,
    y: slab.y,
    z: slab.z,
    polygons: polygons.subarray(0, kept * stride),
    ...(isHindered && { attributes: attributes.subarray(0, kept * attributeStride) }),
    ...(subchannels.length && { subchannels: Int32Array.from(subchannels) }),
  };
}
