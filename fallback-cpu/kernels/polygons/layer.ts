// A flat picture of one storey of a slab: a tile's grid with at most one cell in each column.
import { HEIGHT_BITS, SUBCHANNELS } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { bitOf, lowestChannel, ownBitsOf, wordOf } from '../common/channels';
import { List } from '../common/containers';
import { Words } from '../common/words';
import { FINE, groupBits, groupsAt } from './fits';
import { Heightfield } from './heightfield';
import { Postures } from './postures';
import { CELL_ENTRIES, COLUMN, PLACE, SPAN } from './slab-cells';

/**
 * Squares that are cells or patches, row by row. Each has a *key*, and one polygon covers only squares of the same key.
 * A key is the channel words of each posture, and then the loss of speed if the batch has any. A patch's goes on
 * with the subchannels of each posture, for each of the slab's split channels.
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
  /** The words of a key that hold channels. */
  channelWords: i32;
  /** In ascending order, those of which the slab keeps any subchannels. */
  splitChannels: List;
  cells: Grid;
  patches: Grid;
  /** For each place: its span, its column, and its height in units above the slab's floor. */
  spans: Words;
  columns: Words;
  heights: Words;
  /** Whether all its cells have one height, as an open floor's do. */
  isLevel: bool;

  /** Allocates the rest, once the fields up to `hasSpeeds` are set. */
  allocate(arena: Arena, side: i32): void {
    const params = this.heightfield.params;
    const keyWords = params.words * this.postures.total + i32(this.hasSpeeds);
    this.cells = Grid.make(arena, side, 1, keyWords);
    this.splitChannels = List.make(arena, params.period);
    this.spans = arena.words(side * side);
    this.columns = arena.words(side * side);
    this.heights = arena.words(side * side);
  }

  /** Makes the keys hold the first so many postures. */
  usePostures(count: i32): void {
    this.postures.count = count;
    this.channelWords = this.heightfield.params.words * count;
    this.cells.keyWords = this.channelWords + i32(this.hasSpeeds);
  }

  /** Makes room for the patches of a slab, once its passages are chosen. */
  allocatePatches(arena: Arena, cells: List): void {
    const params = this.heightfield.params;
    const postures = this.postures;
    const split = arena.filled(params.words, 0);
    for (let at = 0; at < cells.length; at += CELL_ENTRIES) {
      const span = cells[at + SPAN];
      for (let index = 0; postures.areRefined[span] && index < postures.count; index++) {
        for (let word = 0; word < params.words; word++) {
          for (let bits = postures.at(index).kept.channelsOf(span, word); bits; bits &= bits - 1)
            if (postures.at(index).kept.levelOf(span, lowestChannel(word, bits)) > FINE) split[word] |= bits & -bits;
        }
      }
    }
    this.splitChannels.length = 0;
    for (let word = 0; word < params.words; word++)
      for (let bits = split[word]; bits; bits &= bits - 1) this.splitChannels.push(lowestChannel(word, bits));
    const keyWords = this.cells.keyWords + this.splitChannels.length * postures.count;
    this.patches = Grid.make(arena, this.cells.side, params.refinement, keyWords);
  }

  /** Moves the lowest cell of each column from the list into the empty layer. `floor` is the slab's, in the window. */
  take(cells: List, floor: i32): void {
    const entries = cells.items;
    const grid = this.cells;
    const spans = this.spans;
    const columns = this.columns;
    const heights = this.heights;
    const surfaces = this.heightfield.surfaces;
    const channels = this.postures.at(0).channels;
    const patchSlots = this.postures.at(0).patchSlots;
    const ownChannels = ownBitsOf(this.heightfield.params, 0);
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
        key[at] = posture.whole(span, word) & ownBitsOf(this.heightfield.params, word);
        any |= key[at];
        onlyInPatches |= posture.kept.channelsOf(span, word) & ~key[at];
      }
    }
    if (this.hasSpeeds) key[this.channelWords] = this.speedLosses[span];
    if (onlyInPatches) return false;
    grid.open[place >> 5] |= i32(any !== 0) << place;
    return true;
  }

  /** Each patch has the key of its cell, and what is kept of the channels that fit in it. */
  private addPatches(span: i32, place: i32): void {
    const grid = this.patches;
    const wholeKey = this.cells.keyOf(place);
    const words = this.heightfield.params.words;
    const refinement = 1 << grid.cellShift;
    const corner = refinement * ((place / this.cells.side) * grid.side + (place % this.cells.side));
    const all = ~(<u64>0) >> (64 - refinement * refinement);
    let open: u64 = 0;
    for (let at = 0; at < grid.keyWords; at++) {
      const value = at < this.cells.keyWords ? wholeKey[at] : 0;
      if (value && at < this.channelWords) open = all;
      for (let y = 0; y < refinement; y++)
        for (let x = 0; x < refinement; x++) grid.keyOf(corner + y * grid.side + x)[at] = value;
    }

    for (let index = 0; index < this.postures.count; index++) {
      // A confirmed posture also keeps what its assumed twin does, or those patches would seem to be only assumed.
      const fits = this.postures.at(index);
      const twin = this.postures.at(index % this.postures.heights);
      for (let word = 0; word < words; word++) {
        for (
          let bits = (fits.kept.channelsOf(span, word) | twin.kept.channelsOf(span, word)) & ~fits.whole(span, word);
          bits;
          bits &= bits - 1
        ) {
          const channel = lowestChannel(word, bits);
          open |= this.addChannel(
            index,
            span,
            channel,
            max(fits.kept.levelOf(span, channel), twin.kept.levelOf(span, channel)),
            corner,
          );
        }
      }
    }
    grid.isEmpty = false;
    for (let y = 0, first = corner; y < refinement; y++, first += grid.side)
      grid.open[first >> 5] |= ((<i32>(open >> (y * refinement))) & ((1 << refinement) - 1)) << first;
  }

  /** Adds a channel of a posture to the keys of a cell's patches, and returns those that hold any of it. */
  private addChannel(posture: i32, span: i32, channel: i32, level: i32, corner: i32): u64 {
    const fits = this.postures.at(posture);
    const wholly = fits.holding(span, channel, min(level, FINE), 0);
    this.addBits(corner, wholly, posture * fits.words + wordOf(channel), bitOf(channel));
    if (level <= FINE) return wholly;

    let index = 0;
    while (this.splitChannels[index] !== channel) index++;
    let any = wholly;
    for (let group = 0; group < groupsAt(level); group++) {
      const partly = fits.holding(span, channel, level, group) & ~wholly;
      this.addBits(corner, partly, this.subchannelsAt(index, posture), groupBits(SUBCHANNELS, level, group));
      any |= partly;
    }
    return any;
  }

  /** The word of a patch's key for one of the split channels, and a posture. */
  @inline subchannelsAt(index: i32, posture: i32): i32 {
    return this.cells.keyWords + index * this.postures.count + posture;
  }

  private addBits(corner: i32, patches: u64, word: i32, bits: i32): void {
    const grid = this.patches;
    for (; patches; patches &= patches - 1) {
      const row = (<i32>ctz(patches)) >> grid.cellShift;
      grid.keyOf(corner + <i32>ctz(patches) + row * (grid.side - (1 << grid.cellShift)))[word] |= bits;
    }
  }
}
