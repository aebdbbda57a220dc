import { Words } from './words';

const PAGE_SHIFT = 16;

/** Hands out the memory after the host's last buffer from front to back, for kernels whose needs the host cannot foresee. */
@unmanaged
@final
export class Arena {
  /** Where the free memory begins. Setting it back frees all that was taken since. */
  end: usize;

  /** The arena's own state is the first thing in it. */
  static at(start: usize): Arena {
    growTo(start + 16);
    const arena = changetype<Arena>(start);
    arena.end = start + 16;
    return arena;
  }

  /** Their contents are undefined. */
  words(count: i32): Words {
    const start = this.end;
    this.end += ((<usize>count + 3) >> 2) << 4;
    growTo(this.end);
    return changetype<Words>(start);
  }

  filled(count: i32, byte: u8): Words {
    const words = this.words(count);
    memory.fill(changetype<usize>(words), byte, (<usize>count) << 2);
    return words;
  }

  /** An object of an unmanaged class, with all its fields zero. */
  make<T>(): T {
    return changetype<T>(this.filled(<i32>((offsetof<T>() + 3) >> 2), 0));
  }
}

/** If memory has run out, the next access traps. */
export function growTo(address: usize): void {
  const missing = <i32>(address >> PAGE_SHIFT) + 1 - memory.size();
  if (missing > 0) memory.grow(max(missing, 16));
}
