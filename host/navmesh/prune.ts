// Pruning drops components that are not wanted, such as table tops, by clearing their yaws.
import type { Graph } from './graph.ts';
import {
  CHANNEL_SET,
  type PolygonRecords,
  polygonsOf,
  setWords,
  type Slab,
  UPRIGHT_SET,
  withPolygons,
} from './slab.ts';
import { bitsOfArcs, WHOLE_CHANNEL, type YawBits } from './yaw-sets.ts';

/** The slabs that the graph was made from, with only the components that are to be kept. */
export function keepComponents(slabs: readonly Slab[], graph: Graph, isKept: (component: number) => boolean): Slab[] {
  const { channels } = graph.settings;
  graph.polygons.readAll();
  let polygon = 0;
  return slabs.flatMap((slab) => {
    const kept = polygonsOf(slab, channels).filter((records) => {
      const all = graph.sectorsOf(polygon++);
      const arcs = all.filter((sector) => isKept(graph.componentOf(sector))).map((sector) => graph.sectorArcs[sector]);
      if (arcs.length && arcs.length < all.length) keepYaws(records, bitsOfArcs(arcs, channels));
      return arcs.length;
    });
    return kept.length ? [withPolygons(slab, kept)] : [];
  });
}

/** A whole channel lies in one sector, so it stays or goes as a whole. */
function keepYaws(polygon: PolygonRecords, kept: YawBits): void {
  const { record, attributes, confirmed, entries } = polygon;
  const sets = [
    record.subarray(CHANNEL_SET),
    attributes.subarray(UPRIGHT_SET),
    confirmed,
    confirmed.subarray(setWords(kept.length)),
  ];
  kept.forEach((bits, channel) => {
    if (bits !== WHOLE_CHANNEL) for (const set of sets) set[channel >> 5] &= ~(1 << channel);
  });
  polygon.entries = entries
    .map((entry) => ({ ...entry, bits: entry.bits & kept[entry.channel] }))
    .filter(({ bits }) => bits);
}
