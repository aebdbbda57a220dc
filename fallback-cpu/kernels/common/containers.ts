import { Arena } from './arena';
import { Words } from './words';

/** A list of words, which must never grow past the room that it was made with. */
@unmanaged
@final
export class List {
  items: Words;
  length: i32;

  static make(arena: Arena, room: i32): List {
    const list = arena.make<List>();
    list.items = arena.words(room);
    return list;
  }

  @inline push(item: i32): void {
    this.items[this.length++] = item;
  }

  @inline @operator('[]') get(index: i32): i32 {
    return this.items[index];
  }
}

/** A binary heap of items that are not negative. The least cost comes first, and among equal costs the least item. */
@unmanaged
@final
export class Heap {
  entries: Words;
  length: i32;

  static make(arena: Arena, room: i32): Heap {
    const heap = arena.make<Heap>();
    heap.entries = arena.words(2 * room);
    return heap;
  }

  push(item: i32, cost: i32): void {
    const entries = this.entries;
    const entry = ((<u64>cost) << 32) | (<u64>item);
    let at = this.length++;
    for (; at > 0 && entry < entries.pair((at - 1) >> 1); at = (at - 1) >> 1)
      entries.setPair(at, entries.pair((at - 1) >> 1));
    entries.setPair(at, entry);
  }

  pop(): i32 {
    const entries = this.entries;
    const first = entries[0];
    const length = --this.length;
    const last = entries.pair(length);
    let at = 0;
    for (let child = 1; child < length; child = 2 * at + 1) {
      child += i32(child + 1 < length) & i32(entries.pair(child + 1) < entries.pair(child));
      if (entries.pair(child) >= last) break;
      entries.setPair(at, entries.pair(child));
      at = child;
    }
    entries.setPair(at, last);
    return first;
  }
}

/** The member that stands for a member's set. `parents` is a forest of disjoint sets, in which a root is its own parent. */
export function rootOf(parents: Words, member: i32): i32 {
  while (parents[member] !== member) {
    parents[member] = parents[parents[member]];
    member = parents[member];
  }
  return member;
}
