// A *joint* is a pair of sectors with a gate (gates.ts) that leads east or north from the first to the second. Regions are made
// from these.
import { doubled } from '../base/arrays.ts';
import { arcsMeet, sharedArc } from './arcs.ts';
import { MAX_X, MAX_Y } from './polygons.ts';
import type { Sectors } from './sectors.ts';
import { WITHIN } from './tile-regions.ts';

// A joint is known by the index at which its record begins.
export const FROM = 0;
export const TO = 1;
/** The yaws that both admit. If they overlap twice, the wider part. */
export const ARC = 2;
/** The side of the tile that it crosses, or `WITHIN`. */
export const SIDE = 3;
/** For whoever links joints into lists. */
export const NEXT = 4;
export const JOINT_WORDS = 5;
export const NO_JOINT = -1;

/** Those that begin in one tile. The same memory serves tile after tile. */
export class Joints {
  words = new Int32Array(1024 * JOINT_WORDS);
  end = 0;

  find(graph: Sectors, tile: number): void {
    const { polygons, portals } = graph;
    const end = polygons.tiles.starts[tile + 1];
    this.end = 0;
    polygons.read(tile);
    for (let polygon = polygons.tiles.starts[tile]; polygon < end; polygon++)
      for (let side = MAX_X; side <= MAX_Y; side++)
        for (let i = portals.beyond(polygon, side) - 1; i >= 0; i--)
          this.#add(graph, polygon, portals.found[i], portals.found[i] < end ? WITHIN : side);
  }

  #add({ sectorStarts, sectorArcs, arcYaws: { total } }: Sectors, polygon: number, other: number, side: number): void {
    const first = sectorStarts[other];
    const end = sectorStarts[other + 1];
    for (let from = sectorStarts[polygon], endOfOwn = sectorStarts[polygon + 1]; from < endOfOwn; from++) {
      const arc = sectorArcs[from];
      for (let to = first; to < end; to++) {
        if (!arcsMeet(arc, sectorArcs[to], total)) continue;
        if (this.end === this.words.length) this.words = doubled(this.words);
        const { words, end: joint } = this;
        words[joint + FROM] = from;
        words[joint + TO] = to;
        // The greater of two arcs is the wider.
        words[joint + ARC] = Math.max(
          sharedArc(arc, sectorArcs[to], total, 0),
          sharedArc(arc, sectorArcs[to], total, 1),
        );
        words[joint + SIDE] = side;
        this.end += JOINT_WORDS;
      }
    }
  }
}
