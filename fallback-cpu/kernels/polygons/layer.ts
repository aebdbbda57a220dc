// A flat picture of one storey of a slab: a tile's grid with at most one cell in each column.
import { GUARD_CHANNELS, HEIGHT_BITS, WORD_CHANNELS } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { List } from '../common/containers';
import { Words } from '../common/words';
import { Heightfield } from './heightfield';
import { Postures } from './postures';
import { CELL_ENTRIES, COLUMN, PLACE, SPAN } from './slab-cells';

/**
 * Squares that are cells or patches, row by row. Each has a *key*, and one polygon covers only squares of the same key.
 * A key is the channel words of each posture, and then the loss of speed if the batch has any.
 */
@unmanaged
@final
export class Grid {
  side: i32;
  /** Shifting a square's coordinate right by this gives its cell's. */
  cellShift: i32;
  keyWords: i32;
  keys: Words;
  /** A bit for each square that has a channel, and no polygon yet. The keys of the others mean nothing. */
  open: Words;
  isEmpty: bool;

  static make(arena: Arena, cells: i32, squaresPerCell: i32, keyWords: i32): Grid {
    const grid = arena.make<Grid>();
    grid.side = cells * squaresPerCell;
    grid.cellShift = ctz(squaresPerCell);
    grid.keyWords = keyWords;
    grid.keys = arena.words(grid.side * grid.side * keyWords);
    grid.open = arena.filled(((grid.side * grid.side) >> 5) + 1, 0);
    grid.isEmpty = true;
    return grid;
  }

  @inline keyOf(square: i32): Words {
    return this.keys.from(square * this.keyWords);
  }

  /** How many squares from one on, up to `most`, are open and have the key. */
  runOf(square: i32, key: Words, most: i32): i32 {
    const keyWords = this.keyWords;
    const open = this.open;
    const first = key[0];
    let own = this.keyOf(square);
    for (let at = square; at < square + most; at++, own = own.from(keyWords)) {
      let difference = (own[0] ^ first) | (~open[at >> 5] & (1 << at));
      for (let word = 1; word < keyWords; word++) difference |= own[word] ^ key[word];
      if (difference) return at - square;
    }
    return most;
  }
}

/** A cell is in `cells` if it is whole, and in `patches` if it is cut up. */
@unmanaged
@final
export class Layer {
  heightfield: Heightfield;
  postures: Postures;
  speedLosses: Words;
  hasSpeeds: bool;
  /** The channels of one period of the footprint, and the words of a key that hold channels. */
  period: i32;
  channelWords: i32;
  cells: Grid;
  patches: Grid;
  /** For each place: its span, its column, and its height in units above the slab's floor. */
  spans: Words;
  columns: Words;
  heights: Words;
  /** Whether all its cells have one height, as an open floor's do. */
  isLevel: bool;

  /** Allocates the rest, once the fields up to `period` are set. */
  allocate(arena: Arena, side: i32): void {
    const params = this.heightfield.params;
    const keyWords = params.words * this.postures.total + i32(this.hasSpeeds);
    this.cells = Grid.make(arena, side, 1, keyWords);
    this.patches = Grid.make(arena, side, params.refinement, keyWords);
    this.spans = arena.words(side * side);
    this.columns = arena.words(side * side);
    this.heights = arena.words(side * side);
  }

  /** Makes the keys hold the first so many postures. */
  usePostures(count: i32): void {
    this.postures.count = count;
    this.channelWords = this.heightfield.params.words * count;
    this.cells.keyWords = this.patches.keyWords = this.channelWords + i32(this.hasSpeeds);
  }

  /** Moves the lowest cell of each column from the list into the empty layer. `floor` is the slab's, in the window. */
  take(cells: List, floor: i32): void {
    const entries = cells.items;
    const grid = this.cells;
    const spans = this.spans;
    const columns = this.columns;
    const heights = this.heights;
    const surfaces = this.heightfield.surfaces;
    const channels = this.postures.at(0).fine.channels;
    const patchSlots = this.postures.at(0).fine.patchSlots;
    const ownChannels = this.ownChannels(0);
    const hasShortKeys = grid.keyWords === 1;
    const firstHeight = surfaces[entries[SPAN]] & HEIGHT_BITS;
    let otherBits = 0;
    let left = 0;
    grid.isEmpty = false;
    for (let at = 0, lastPlace = -1, end = cells.length; at < end; at += CELL_ENTRIES) {
      const span = entries[at + SPAN];
      const place = entries[at + PLACE];
      if (place === lastPlace) {
        for (let entry = 0; entry < CELL_ENTRIES; entry++) entries[left++] = entries[at + entry];
        continue;
      }
      lastPlace = place;
      spans[place] = span;
      columns[place] = entries[at + COLUMN];
      heights[place] = (surfaces[span] & HEIGHT_BITS) - floor;
      otherBits |= surfaces[span] ^ firstHeight;
      if (hasShortKeys && !patchSlots[span]) {
        // This is nearly every cell.
        grid.keys[place] = channels[span] & ownChannels;
        grid.open[place >> 5] |= 1 << place;
      } else if (!this.addWholeCell(span, place)) {
        this.addPatches(span, place);
      }
    }
    cells.length = left;
    this.isLevel = !(otherBits & HEIGHT_BITS);
  }

  /** Fails if the cell has channels that are only in patches. */
  @inline private addWholeCell(span: i32, place: i32): bool {
    const grid = this.cells;
    const key = grid.keyOf(place);
    const words = this.heightfield.params.words;
    let any = 0;
    let onlyInPatches = 0;
    for (let index = 0, at = 0; at < this.channelWords; index++) {
      const posture = this.postures.at(index);
      for (let word = 0; word < words; word++, at++) {
        key[at] = posture.fine.whole(span, word) & this.ownChannels(word);
        any |= key[at];
        onlyInPatches |= posture.kept[posture.keptAt(span, word)] & ~key[at];
      }
    }
    if (this.hasSpeeds) key[this.channelWords] = this.speedLosses[span];
    if (onlyInPatches) return false;
    grid.open[place >> 5] |= i32(any !== 0) << place;
    return true;
  }

  /** Each patch has the key of its cell, and the kept channels that fit in it. */
  private addPatches(span: i32, place: i32): void {
    const grid = this.patches;
    const wholeKey = this.cells.keyOf(place);
    const words = this.heightfield.params.words;
    const refinement = 1 << grid.cellShift;
    const corner = refinement * ((place / this.cells.side) * grid.side + (place % this.cells.side));
    grid.isEmpty = false;
    for (let at = 0; at < grid.keyWords; at++) {
      const isChannels = at < this.channelWords;
      const index = isChannels ? at / words : 0;
      const word = at % words;
      const posture = this.postures.at(index);
      const hasPatches = isChannels && posture.fine.patchSlots[span] !== 0;
      // A confirmed posture also keeps what its assumed twin does, or those patches would seem to be only assumed.
      const twin = this.postures.at(index % this.postures.heights);
      const ownAt = posture.keptAt(span, word);
      const twinAt = twin.keptAt(span, word);
      const kept = hasPatches ? posture.kept[ownAt] | twin.kept[twinAt] : 0;
      const keptFine = hasPatches ? posture.keptFine[ownAt] | twin.keptFine[twinAt] : 0;
      const fine = hasPatches ? posture.fine.patches(span, word) : grid.keys;
      const coarse = hasPatches ? posture.coarse.patches(span, word) : grid.keys;
      const toCoarse = i32(posture.coarse !== posture.fine);
      for (let y = 0; y < refinement; y++) {
        const first = corner + y * grid.side;
        const coarseRow = coarse.from((y >> toCoarse) * (refinement >> toCoarse));
        let open = 0;
        for (let x = 0; x < refinement; x++) {
          const value = wholeKey[at] | (coarseRow[x >> toCoarse] & kept) | (fine[y * refinement + x] & keptFine);
          grid.keyOf(first + x)[at] = value;
          open |= i32(value !== 0) << x;
        }
        if (isChannels) grid.open[first >> 5] |= open << first;
      }
    }
  }

  /** The bits of a word that are channels of the period, and not repeats. */
  @inline private ownChannels(word: i32): i32 {
    return ((1 << min(this.period - word * WORD_CHANNELS, WORD_CHANNELS)) - 1) << GUARD_CHANNELS;
  }
}
