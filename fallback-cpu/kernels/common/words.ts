import { Params } from './params';

/** An address in the module's memory, read as an array of i32. The host checks the sizes, so indexing does not. */
@unmanaged
@final
export class Words {
  @inline @operator('[]') get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  @inline @operator('[]=') set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((<usize>index) << 2), value);
  }

  /** Two words at once, the first in the low half. The index counts pairs. */
  @inline pair(index: i32): u64 {
    return load<u64>(changetype<usize>(this) + ((<usize>index) << 3));
  }

  @inline setPair(index: i32, value: u64): void {
    store<u64>(changetype<usize>(this) + ((<usize>index) << 3), value);
  }

  /** Four words at once, from any index. */
  @inline four(index: i32): v128 {
    return v128.load(changetype<usize>(this) + ((<usize>index) << 2));
  }

  @inline setFour(index: i32, value: v128): void {
    v128.store(changetype<usize>(this) + ((<usize>index) << 2), value);
  }

  /** The array that begins at an index of this one. */
  @inline from(index: i32): Words {
    return changetype<Words>(changetype<usize>(this) + ((<usize>index) << 2));
  }
}

export const ALL_SUBCELLS: u64 = ~(<u64>0);

export function clamp(value: i32, low: i32, high: i32): i32 {
  return min(max(value, low), high);
}

export function columnCount(params: Params): i32 {
  return params.columnsX * params.columnsY;
}

/** Adds the channels on either side of each one. */
export function widen(channels: i32): i32 {
  return channels | (channels << 1) | (channels >>> 1);
}
