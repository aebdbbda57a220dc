import type { Preview } from '../../api/preview-format.ts';
import type { CheckedCloud } from '../../base/cloud.ts';
import { partition } from '../../base/partition.ts';
import { seededRandom } from '../../base/random.ts';
import { CHUNK_SIZE, gather, originOf } from './chunk.ts';

const MAX_POINTS = 1_500_000;

/** A cloud of over `limit` points is thinned at random, since every nth point would drop whole rings of a lidar. */
export function previewOfPoints({ points, colours, labels }: CheckedCloud, limit = MAX_POINTS): Preview {
  const count = points.length / 3;
  const origin = originOf(points);
  const random = seededRandom(1);
  const stride = Math.max(count / limit, 1);
  const kept = Uint32Array.from({ length: Math.min(count, limit) }, (_, i) => stride * i + (stride - 1) * random());
  const centres = new Float32Array(2 * kept.length);
  for (let i = 0; i < centres.length; i++) centres[i] = points[3 * kept[i >> 1] + (i & 1)] - origin[i & 1];

  const chunks = partition(centres, CHUNK_SIZE).map((group) => {
    const picked = group.map((i) => kept[i]);
    return {
      ...gather({ positions: points, colours }, picked, origin),
      indices: new Uint32Array(0),
      labels: labels ? picked.map((point) => labels.ids[point]) : new Uint32Array(0),
    };
  });
  return { origin, labelNames: labels?.names ?? [], isReduced: count > limit, chunks };
}
