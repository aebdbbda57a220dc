// A quick bound on how far the ground around a span rises and falls, which spares the walk beside a lone step or a sill.
//
// Each block of 8 × 8 columns has a bit for each band of height in which it has a span. Ground that is connected has no gap
// of over a step between its bands, so the run of bands around a span's own holds all the ground that it can reach nearby.
// Band n has bit n mod 64, so another storey can only make the run longer.
import { CELL_SHIFT, HEIGHT_BITS } from '../../../engine/layout';
import { Arena } from '../common/arena';
import { Params } from '../common/params';
import { Words } from '../common/words';

const BLOCK_SHIFT = 3;
const BAND_SHIFT = CELL_SHIFT - 1;

@unmanaged
@final
export class Relief {
  params: Params;
  blocksX: i32;
  bands: Words;

  static of(arena: Arena, params: Params, columnStarts: Words, surfaces: Words): Relief {
    const relief = arena.make<Relief>();
    const columnsX = params.columnsX;
    relief.params = params;
    relief.blocksX = (columnsX >> BLOCK_SHIFT) + 1;
    relief.bands = arena.filled(2 * relief.blocksX * ((params.columnsY >> BLOCK_SHIFT) + 1), 0);
    for (let y = 0; y < params.columnsY; y++) {
      const starts = columnStarts.from(y * columnsX);
      for (let x = 0; x < columnsX; x += 1 << BLOCK_SHIFT) {
        const block = (y >> BLOCK_SHIFT) * relief.blocksX + (x >> BLOCK_SHIFT);
        let bands = relief.bands.pair(block);
        for (let span = starts[x], end = starts[min(x + (1 << BLOCK_SHIFT), columnsX)]; span < end; span++)
          bands |= (<u64>1) << ((surfaces[span] & HEIGHT_BITS) >> BAND_SHIFT);
        relief.bands.setPair(block, bands);
      }
    }
    return relief;
  }

  /** In units, for the ground that is connected to a span within so many cells of its column. */
  rangeAround(x: i32, y: i32, height: i32, cells: i32): i32 {
    const params = this.params;
    const west = max(x - cells, 0) >> BLOCK_SHIFT;
    const east = min(x + cells, params.columnsX - 1) >> BLOCK_SHIFT;
    const north = min(y + cells, params.columnsY - 1) >> BLOCK_SHIFT;
    let bands: u64 = 0;
    for (let row = max(y - cells, 0) >> BLOCK_SHIFT; row <= north; row++)
      for (let block = west; block <= east; block++) bands |= this.bands.pair(row * this.blocksX + block);

    // With the span's own band in the middle, the run grows each way while the next band is within a step.
    bands = rotr<u64>(bands, (height >> BAND_SHIFT) - 32);
    const step = (params.climb >> BAND_SHIFT) + 1;
    let high = 32;
    let low = 32;
    for (let band = 33; band < 64 && band <= high + step; band++) if ((bands >> band) & 1) high = band;
    for (let band = 31; band >= 0 && band >= low - step; band--) if ((bands >> band) & 1) low = band;
    const mayGoOn = high + step > 63 || low - step < 0;
    return mayGoOn ? i32.MAX_VALUE : (high - low + 1) << BAND_SHIFT;
  }
}
