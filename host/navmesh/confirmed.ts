// A mesh without what is only assumed: the same polygons with their confirmed channels, and none of those that have none.
import { FULL_SPEED } from '../../engine/layout.ts';
import type { MeshData } from './format.ts';
import { attributeWords, CHANNEL_SET, recordWords, setWords, type Slab, SPEED, UPRIGHT_SET } from './slab.ts';

/** One mesh of a live map shares most of its slabs with the next. */
const parts = new WeakMap<Slab, Slab>();

export function hasAssumed({ slabs }: MeshData): boolean {
  return slabs.some(({ confirmed }) => confirmed);
}

export function confirmedPartOf(data: MeshData): MeshData {
  const slabs = data.slabs.map((slab) => {
    if (!slab.confirmed) return slab;
    if (!parts.has(slab)) parts.set(slab, partOfSlab(slab, slab.confirmed, data.settings.channels));
    return parts.get(slab)!;
  });
  return { ...data, slabs: slabs.filter(({ polygons }) => polygons.length), frontiers: undefined };
}

function partOfSlab(slab: Slab, confirmed: Int32Array, channels: number): Slab {
  const [words, stride, attributeStride] = [setWords(channels), recordWords(channels), attributeWords(channels)];
  const count = slab.polygons.length / stride;
  const polygons = new Int32Array(count * stride);
  const attributes = new Int32Array(count * attributeStride);
  let kept = 0;
  let isHindered = false;
  for (let polygon = 0; polygon < count; polygon++) {
    const [record, attribute] = [kept * stride, kept * attributeStride];
    let any = 0;
    let crouched = 0;
    for (let word = 0; word < words; word++) {
      const all = (polygons[record + CHANNEL_SET + word] = confirmed[2 * polygon * words + word]);
      const upright = (attributes[attribute + UPRIGHT_SET + word] = confirmed[(2 * polygon + 1) * words + word]);
      any |= all;
      crouched |= all ^ upright;
    }
    if (!any) continue;
    for (let word = 0; word < CHANNEL_SET; word++) polygons[record + word] = slab.polygons[polygon * stride + word];
    attributes[attribute + SPEED] = slab.attributes?.[polygon * attributeStride + SPEED] ?? FULL_SPEED;
    isHindered ||= crouched !== 0 || attributes[attribute + SPEED] < FULL_SPEED;
    kept++;
  }
  const part = { x: slab.x, y: slab.y, z: slab.z, polygons: polygons.subarray(0, kept * stride) };
  return isHindered ? { ...part, attributes: attributes.subarray(0, kept * attributeStride) } : part;
}
