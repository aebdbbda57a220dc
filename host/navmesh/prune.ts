// Pruning drops components that are not wanted, such as table tops, by clearing their channels.
import type { Graph } from './graph.ts';
import { CHANNEL_SET, polygonsOf, setWords, type Slab, UPRIGHT_SET, withPolygons } from './slab.ts';

/** The slabs that the graph was made from, with only the components that are to be kept. */
export function keepComponents(slabs: readonly Slab[], graph: Graph, isKept: (component: number) => boolean): Slab[] {
  const { channels } = graph.settings;
  let polygon = 0;
  return slabs.flatMap((slab) => {
    const kept = polygonsOf(slab, channels).filter(({ record, attributes, confirmed }) => {
      const sets = [
        record.subarray(CHANNEL_SET),
        attributes.subarray(UPRIGHT_SET),
        confirmed,
        confirmed.subarray(setWords(channels)),
      ];
      graph.polygons.sets.runsOf(polygon).forEach(({ first, count }, run) => {
        if (isKept(graph.componentOf(graph.sectorStarts[polygon] + run))) return;
        for (let i = first; i < first + count; i++) {
          const channel = i % channels;
          for (const set of sets) set[channel >> 5] &= ~(1 << channel);
        }
      });
      polygon++;
      return record.subarray(CHANNEL_SET).some(Boolean);
    });
    return kept.length ? [withPolygons(slab, kept)] : [];
  });
}
