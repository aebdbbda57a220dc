// Writes polygons in the layout in which a slab stores them. docs/file-format.md specifies it.
import { FULL_SPEED, GUARD_CHANNELS, SHAPE_WORDS, WORD_CHANNELS } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { bitOf, wordOf } from '../common/channels';
import { List } from '../common/containers';
import { Words } from '../common/words';
import { Layer } from './layer';

/** The flags of an entry of subchannels, and where they and the polygon's number are in its first word. */
const ONLY_CROUCHED = 1;
const ONLY_ASSUMED = 2;
const FLAGS_SHIFT = 9;
const POLYGON_SHIFT = 11;

@unmanaged
@final
export class Records {
  /** In a full turn, and the words of a stored set of them. */
  channels: i32;
  setWords: i32;
  polygons: List;
  attributes: List;
  confirmed: List;
  subchannels: List;
  /** Whether the robot is slowed or must crouch in any of the polygons, and whether anything in them is only assumed. */
  needsAttributes: bool;
  needsConfirmed: bool;

  static make(arena: Arena, channels: i32, mostPolygons: i32, mostEntries: i32): Records {
    const records = arena.make<Records>();
    records.channels = channels;
    records.setWords = (channels + 31) >> 5;
    // A set is written in pairs of words, which may reach one past it.
    records.polygons = List.make(arena, mostPolygons * (SHAPE_WORDS + records.setWords) + 1);
    records.attributes = List.make(arena, mostPolygons * (1 + records.setWords) + 1);
    records.confirmed = List.make(arena, mostPolygons * 2 * records.setWords + 1);
    records.subchannels = List.make(arena, 2 * mostEntries);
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

  /** Adds the subchannels of the polygon that was last ended, which is made of patches. */
  addSubchannels(layer: Layer, key: Words): void {
    let any = 0;
    for (let at = layer.cells.keyWords; at < layer.patches.keyWords; at++) any |= key[at];
    if (!any) return;
    const period = layer.heightfield.params.period;
    const polygon = this.polygons.length / (SHAPE_WORDS + this.setWords) - 1;
    for (let flags = 0; flags <= (ONLY_CROUCHED | ONLY_ASSUMED); flags++) {
      for (let start = 0; start < this.channels; start += period) {
        for (let index = 0; index < layer.splitChannels.length; index++) {
          // What is held under fewer flags is not written again.
          let bits = subchannelsUnder(layer, key, index, flags);
          if (flags & ONLY_CROUCHED) bits &= ~subchannelsUnder(layer, key, index, flags ^ ONLY_CROUCHED);
          if (flags & ONLY_ASSUMED) bits &= ~subchannelsUnder(layer, key, index, flags ^ ONLY_ASSUMED);
          const channel = layer.splitChannels[index];
          const whole = key[postureUnder(layer, flags) * layer.heightfield.params.words + wordOf(channel)];
          if (!bits || whole & bitOf(channel)) continue;
          this.subchannels.push((polygon << POLYGON_SHIFT) | (flags << FLAGS_SHIFT) | (start + channel));
          this.subchannels.push(bits);
        }
      }
    }
  }

  /** Repeats one period of channels, in the kernels' words, around the full turn. */
  private pushSet(list: List, layer: Layer, words: Words): void {
    const set = list.items.from(list.length);
    list.length += this.setWords;
    for (let word = 0; word < this.setWords; word++) set[word] = 0;
    for (let start = 0; start < this.channels; start += layer.heightfield.params.period) {
      for (let word = 0; word < layer.heightfield.params.words; word++) {
        const first = start + word * WORD_CHANNELS;
        const pair = set.from(first >> 5);
        pair.setPair(0, pair.pair(0) | ((<u64>(words[word] >>> GUARD_CHANNELS)) << (first & 31)));
      }
    }
  }
}

/** The posture that asks for no more than some flags allow. */
function postureUnder(layer: Layer, flags: i32): i32 {
  const postures = layer.postures;
  return (
    (flags & ONLY_ASSUMED ? 0 : postures.count - postures.heights) + (flags & ONLY_CROUCHED ? 0 : postures.heights - 1)
  );
}

/** Of one of the split channels: those that the posture for some flags holds, or one that asks for more. */
function subchannelsUnder(layer: Layer, key: Words, index: i32, flags: i32): i32 {
  let bits = 0;
  for (let fewer = 0; fewer <= flags; fewer++)
    if (!(fewer & ~flags)) bits |= key[layer.subchannelsAt(index, postureUnder(layer, fewer))];
  return bits;
}
