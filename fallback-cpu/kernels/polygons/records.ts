// Writes polygons in the layout in which a slab stores them. docs/file-format.md specifies it.
import { FULL_SPEED, GUARD_CHANNELS, SHAPE_WORDS, WORD_CHANNELS } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { List } from '../common/containers';
import { Words } from '../common/words';
import { Layer } from './layer';

@unmanaged
@final
export class Records {
  /** In a full turn, and the words of a stored set of them. */
  channels: i32;
  setWords: i32;
  polygons: List;
  attributes: List;
  confirmed: List;
  /** Whether the robot is slowed or must crouch in any of the polygons, and whether anything in them is only assumed. */
  needsAttributes: bool;
  needsConfirmed: bool;

  static make(arena: Arena, channels: i32, mostPolygons: i32): Records {
    const records = arena.make<Records>();
    records.channels = channels;
    records.setWords = (channels + 31) >> 5;
    // A set is written in pairs of words, which may reach one past it.
    records.polygons = List.make(arena, mostPolygons * (SHAPE_WORDS + records.setWords) + 1);
    records.attributes = List.make(arena, mostPolygons * (1 + records.setWords) + 1);
    records.confirmed = List.make(arena, mostPolygons * 2 * records.setWords + 1);
    return records;
  }

  /** Ends the polygon whose shape has just been pushed. It may change the key. */
  addKey(layer: Layer, key: Words): void {
    const postures = layer.postures;
    const words = layer.heightfield.params.words;
    const upright = key.from((postures.heights - 1) * words);
    const confirmed = key.from((postures.count - postures.heights) * words);
    const confirmedUpright = key.from((postures.count - 1) * words);
    const speedLoss = layer.hasSpeeds ? key[layer.channelWords] : 0;
    if (speedLoss) this.needsAttributes = true;
    for (let word = 0; postures.count > 1 && word < words; word++) {
      // A patch may be kept for one posture alone, and then holds those that ask for less too.
      upright[word] |= confirmedUpright[word];
      confirmed[word] |= confirmedUpright[word];
      key[word] |= upright[word] | confirmed[word];
      if (upright[word] !== key[word]) this.needsAttributes = true;
      if (confirmed[word] !== key[word] || confirmedUpright[word] !== upright[word]) this.needsConfirmed = true;
    }

    this.pushSet(this.polygons, layer, key);
    if (layer.hasSpeeds || postures.heights > 1) {
      this.attributes.push(FULL_SPEED - speedLoss);
      this.pushSet(this.attributes, layer, upright);
    }
    if (postures.count === postures.heights) return;
    this.pushSet(this.confirmed, layer, confirmed);
    this.pushSet(this.confirmed, layer, confirmedUpright);
  }

  /** Repeats one period of channels, in the kernels' words, around the full turn. */
  private pushSet(list: List, layer: Layer, words: Words): void {
    const set = list.items.from(list.length);
    list.length += this.setWords;
    for (let word = 0; word < this.setWords; word++) set[word] = 0;
    for (let start = 0; start < this.channels; start += layer.period) {
      for (let word = 0; word < layer.heightfield.params.words; word++) {
        const first = start + word * WORD_CHANNELS;
        const pair = set.from(first >> 5);
        pair.setPair(0, pair.pair(0) | ((<u64>(words[word] >>> GUARD_CHANNELS)) << (first & 31)));
      }
    }
  }
}
