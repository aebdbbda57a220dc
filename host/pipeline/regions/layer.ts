import type { ChannelSetTable } from './channel-set-table.ts';
import type { Heightfield } from './heightfield.ts';
import { CELL_ENTRIES, COLUMN, PLACE, type SlabCells, SPAN } from './slab-cells.ts';

/** Where the robot fits at one height of its body. */
export interface Posture {
  heightfield: Heightfield;
  /** The channels whose patches are used, by span and word. */
  kept: Int32Array;
}

/**
 * A flat picture of one storey of a slab: a tile's grid with at most one cell in each column. A cell's channel set is
 * in `cellSets` if the cell is whole, and in `patchSets` if it is cut into patches. The other grid is empty there.
 */
export class Layer {
  readonly heightfield: Heightfield;
  readonly sets: ChannelSetTable;
  /** In cells. */
  readonly side: number;
  readonly spans: Int32Array;
  readonly columns: Int32Array;
  /** In units above the slab's floor. */
  readonly heights: Int32Array;
  /** Numbers from `sets`, row by row. */
  readonly cellSets: Int32Array;
  readonly patchSets: Int32Array;
  hasPatches = false;
  readonly #postures: Posture[];

  constructor(postures: Posture[], sets: ChannelSetTable, side: number) {
    const [{ heightfield }] = postures;
    this.#postures = postures;
    this.heightfield = heightfield;
    this.sets = sets;
    this.side = side;
    this.spans = new Int32Array(side * side);
    this.columns = new Int32Array(side * side);
    this.heights = new Int32Array(side * side);
    this.cellSets = new Int32Array(side * side);
    this.patchSets = new Int32Array((side * heightfield.refinement) ** 2);
  }

  /**
   * Fills the empty layer with the lowest cell of each column, and returns the other cells. `floor` is the height of the
   * slab's floor in the window.
   */
  fill(cells: SlabCells, floor: number): SlabCells {
    const { heightfield, sets } = this;
    const higherCells: SlabCells = [];
    for (let at = 0; at < cells.length; at += CELL_ENTRIES) {
      const span = cells[at + SPAN];
      const place = cells[at + PLACE];
      if (at > 0 && place === cells[at - CELL_ENTRIES + PLACE]) {
        higherCells.push(span, cells[at + COLUMN], place);
        continue;
      }
      this.spans[place] = span;
      this.columns[place] = cells[at + COLUMN];
      this.heights[place] = heightfield.height(span) - floor;

      sets.speed = heightfield.speed(span);
      if (this.#loadWholeCell(span)) this.cellSets[place] = sets.intern();
      else this.#fillPatches(span, place);
    }
    return higherCells;
  }

  /** Hands the cell's channels to `sets`. Returns whether they are all, and none are only in patches. */
  #loadWholeCell(span: number): boolean {
    const { words } = this.heightfield;
    let onlyInPatches = 0;
    for (let posture = 0; posture < this.#postures.length; posture++) {
      const { heightfield, kept } = this.#postures[posture];
      for (let word = 0; word < words; word++) {
        const whole = heightfield.whole(span, word);
        this.sets.words[posture * words + word] = whole;
        onlyInPatches |= kept[span * words + word] & ~whole;
      }
    }
    return !onlyInPatches;
  }

  #fillPatches(span: number, place: number): void {
    const { sets } = this;
    const { words, patches } = this.heightfield;
    this.hasPatches = true;
    for (let patch = 0; patch < patches; patch++) {
      for (let posture = 0; posture < this.#postures.length; posture++) {
        const { heightfield, kept } = this.#postures[posture];
        for (let word = 0; word < words; word++) {
          const keptInPatch = heightfield.patch(span, word, patch) & kept[span * words + word];
          sets.words[posture * words + word] = heightfield.whole(span, word) | keptInPatch;
        }
      }
      this.patchSets[this.#patchIndex(place, patch)] = sets.intern();
    }
  }

  #patchIndex(place: number, patch: number): number {
    const { side } = this;
    const { refinement } = this.heightfield;
    const row = ((place / side) | 0) * refinement + ((patch / refinement) | 0);
    return (row * side + (place % side)) * refinement + (patch % refinement);
  }
}
