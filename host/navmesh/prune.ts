// Pruning drops components that are not wanted, such as table tops, by clearing their channels.
import type { Graph } from './graph.ts';
import { CHANNEL_SET, recordWords, type Slab } from './slab.ts';

/** The slabs that the graph was made from, with only the components that are to be kept. */
export function keepComponents(slabs: readonly Slab[], graph: Graph, isKept: (component: number) => boolean): Slab[] {
  const { channels } = graph.settings;
  const stride = recordWords(channels);
  let polygon = 0;
  return slabs.flatMap((slab) => {
    const records: number[] = [];
    for (let at = 0; at < slab.polygons.length; at += stride, polygon++) {
      const record = slab.polygons.slice(at, at + stride).fill(0, CHANNEL_SET);
      graph.polygons.sets[polygon].runs.forEach(({ first, count }, run) => {
        if (!isKept(graph.componentOf(graph.sectorStarts[polygon] + run))) return;
        for (let i = first; i < first + count; i++) {
          const channel = i % channels;
          record[CHANNEL_SET + Math.floor(channel / 32)] |= 1 << (channel % 32);
        }
      });
      if (record.subarray(CHANNEL_SET).some(Boolean)) records.push(...record);
    }
    return records.length ? [{ ...slab, polygons: Int32Array.from(records) }] : [];
  });
}
