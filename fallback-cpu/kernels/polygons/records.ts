// Writes polygons in the layout in which a slab stores them. docs/file-format.md specifies it.
import { FULL_SPEED, GUARD_CHANNELS, WORD_CHANNELS } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { List } from '../common/containers';
import { Words } from '../common/words';
import { Layer } from './layer';

/** Two corners, a height and two rises. */
const SHAPE_WORDS = 5;

@unmanaged
@final
export class Records {
  /** In a full turn, and the words of a stored set of them. */
  channels: i32;
  setWords: i32;
  polygons: List;
  attributes: List;
  /** Whether the robot is slowed or must crouch in any of the polygons. */
  needsAttributes: bool;

  static make(arena: Arena, channels: i32, mostPolygons: i32): Records {
    const records = arena.make<Records>();
    records.channels = channels;
    records.setWords = (channels + 31) >> 5;
    // A set is written in pairs of words, which may reach one past it.
    records.polygons = List.make(arena, mostPolygons * (SHAPE_WORDS + records.setWords) + 1);
    records.attributes = List.make(arena, mostPolygons * (1 + records.setWords) + 1);
    return records;
  }

  /** Ends the polygon whose shape has just been pushed. */
  addKey(layer: Layer, key: Words): void {
    const all = this.pushSet(this.polygons, layer, key);
    if (layer.cells.keyWords === layer.low.fine.words) return;

    const speedLoss = layer.hasSpeeds ? key[layer.channelWords] : 0;
    this.attributes.push(FULL_SPEED - speedLoss);
    const upright = this.pushSet(this.attributes, layer, key.from(layer.channelWords - layer.low.fine.words));
    let difference = speedLoss;
    for (let word = 0; word < this.setWords; word++) {
      // A patch may be kept for the upright robot alone, and then holds the crouched one too.
      all[word] |= upright[word];
      difference |= all[word] ^ upright[word];
    }
    if (difference) this.needsAttributes = true;
  }

  /** Repeats one period of channels, in the kernels' words, around the full turn. Returns where the set is. */
  private pushSet(list: List, layer: Layer, words: Words): Words {
    const set = list.items.from(list.length);
    list.length += this.setWords;
    for (let word = 0; word < this.setWords; word++) set[word] = 0;
    for (let start = 0; start < this.channels; start += layer.period) {
      for (let word = 0; word < layer.low.fine.words; word++) {
        const first = start + word * WORD_CHANNELS;
        const pair = set.from(first >> 5);
        pair.setPair(0, pair.pair(0) | ((<u64>(words[word] >>> GUARD_CHANNELS)) << (first & 31)));
      }
    }
    return set;
  }
}
