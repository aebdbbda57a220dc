import { Params } from '../common/params';
import { Words } from '../common/words';

/**
 * A gap is a subcell with neither ground nor an obstacle, so the crack between a floor and its wall is as narrow as it
 * looks. Lists the spans that have any, and returns their number. The later kernels write only to those.
 */
export function findGaps(
  params: Params,
  covered: Words,
  assumed: Words,
  blocked: Words,
  gaps: Words,
  confirmedGaps: Words,
  holedSpans: Words,
): i32 {
  let count = 0;
  for (let span = 0, end = params.spanCount; span < end; span++) {
    const own = ~(covered.pair(span) | blocked.pair(span));
    confirmedGaps.setPair(span, own);
    gaps.setPair(span, own & ~assumed.pair(span));
    holedSpans[count] = span;
    count += i32(own !== 0);
  }
  return count;
}
