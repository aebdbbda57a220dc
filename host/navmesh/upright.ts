// The part of a crouching robot's mesh on which it fits upright.
import type { MeshData } from './format.ts';
import { CHANNEL_SET, polygonsOf, type Slab, UPRIGHT_SET, withPolygons } from './slab.ts';

/** One mesh of a live map shares most of its slabs with the next. */
const parts = new WeakMap<Slab, Slab>();

export function uprightPartOf(data: MeshData): MeshData {
  const slabs = data.slabs.map((slab) => {
    if (!slab.attributes) return slab;
    if (!parts.has(slab)) parts.set(slab, partOfSlab(slab, data.settings.channels));
    return parts.get(slab)!;
  });
  return { ...data, slabs: slabs.filter(({ polygons }) => polygons.length) };
}

function partOfSlab(slab: Slab, channels: number): Slab {
  const kept = polygonsOf(slab, channels).filter(({ attributes }) => attributes.subarray(UPRIGHT_SET).some(Boolean));
  for (const { record, attributes } of kept) record.set(attributes.subarray(UPRIGHT_SET), CHANNEL_SET);
  return { x: slab.x, y: slab.y, z: slab.z, polygons: withPolygons(slab, kept).polygons };
}
