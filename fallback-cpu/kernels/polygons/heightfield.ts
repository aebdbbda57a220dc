// A backend's spans for one window, with accessors.
import { HEIGHT_BITS, NO_SPAN, OVERHUNG, WEST } from '../../../engine/layout';
import { Params } from '../common/params';
import { Words } from '../common/words';

/** The spans. Their connections are worked out again where they are needed, which is cheaper than reading them back from a GPU. */
@unmanaged
@final
export class Heightfield {
  params: Params;
  columnStarts: Words;
  surfaces: Words;
  /** In units: the floor of a slab that is no higher than the window's, and the height of every slab. */
  slabFloor: i32;
  slabHeight: i32;

  @inline height(span: i32): i32 {
    return this.surfaces[span] & HEIGHT_BITS;
  }

  @inline slabOf(span: i32): i32 {
    return (this.height(span) - this.slabFloor) / this.slabHeight;
  }

  /** What a step in `direction` adds to a column's number. */
  @inline stride(direction: i32): i32 {
    const size = direction & 1 ? this.params.columnsX : 1;
    return direction >= WEST ? -size : size;
  }

  /** The neighbour of `span`, which is in `column`, if the two connect to each other. Otherwise `NO_SPAN`. */
  neighbour(span: i32, column: i32, direction: i32): i32 {
    const other = this.withinStep(column + this.stride(direction), span);
    return other !== NO_SPAN && this.withinStep(column, other) === span ? other : NO_SPAN;
  }

  /** The highest span of a column's ground that is within a step of the span `from`. The kernel `connectSpans` does the same. */
  @inline private withinStep(column: i32, from: i32): i32 {
    const climb = this.params.climb;
    let span = this.columnStarts[column + 1] - 1;
    while (
      span >= this.columnStarts[column] &&
      (this.height(span) - this.height(from) > climb || this.surfaces[span] & OVERHUNG)
    )
      span--;
    return span >= this.columnStarts[column] && this.height(from) - this.height(span) <= climb ? span : NO_SPAN;
  }
}
