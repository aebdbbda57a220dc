import { MeshoptSimplifier } from 'meshoptimizer';
import type { Preview, PreviewChunk } from '../../api/preview-format.ts';
import type { Point3 } from '../../base/bounds.ts';
import { partition } from '../../base/partition.ts';
import { labelsOf, type Scene } from '../../base/scene.ts';
import { CHUNK_SIZE, gather, originOf } from './chunk.ts';

const MAX_TRIANGLES = 1_000_000;
/** A scene that is simplified loses all detail of less than this many metres, which in a scan is noise. */
const TOLERANCE = 0.015;

/** A scene of over `limit` triangles is simplified, each chunk to its share of that number. */
export async function previewOfTriangles(scene: Scene, limit = MAX_TRIANGLES): Promise<Preview> {
  const origin = originOf(scene.positions);
  const labels = labelsOf(scene);
  const share = limit / (scene.indices.length / 3);
  await MeshoptSimplifier.ready;
  const chunks = partition(centresOf(scene, origin), CHUNK_SIZE).map((triangles) => {
    const chunk = chunkOf(scene, triangles, origin, labels?.ids);
    return share < 1 ? simplified(chunk, share) : chunk;
  });
  const drawn = chunks.filter(({ indices }) => indices.length);
  return { origin, labelNames: labels?.names ?? [], isReduced: share < 1, chunks: drawn };
}

function centresOf({ positions, indices }: Scene, origin: Point3): Float32Array {
  const centres = new Float32Array((2 * indices.length) / 3);
  for (let corner = 0; corner < indices.length; corner++) {
    const at = 2 * Math.floor(corner / 3);
    centres[at] += (positions[3 * indices[corner]] - origin[0]) / 3;
    centres[at + 1] += (positions[3 * indices[corner] + 1] - origin[1]) / 3;
  }
  return centres;
}

/** A vertex that triangles of several labels share is repeated for each label. */
function chunkOf(scene: Scene, triangles: Uint32Array, origin: Point3, ids?: ArrayLike<number>): PreviewChunk {
  if (ids) triangles.sort((a, b) => ids[a] - ids[b]);
  const indices = new Uint32Array(3 * triangles.length);
  const picked: number[] = [];
  const labels: number[] = [];
  const numbers = new Map<number, number>();
  triangles.forEach((triangle, i) => {
    if (ids && ids[triangle] !== labels.at(-1)) numbers.clear();
    for (let corner = 0; corner < 3; corner++) {
      const vertex = scene.indices[3 * triangle + corner];
      let number = numbers.get(vertex);
      if (number === undefined) {
        number = picked.length;
        numbers.set(vertex, number);
        picked.push(vertex);
        if (ids) labels.push(ids[triangle]);
      }
      indices[3 * i + corner] = number;
    }
  });
  return { ...gather(scene, picked, origin), indices, labels: Uint32Array.from(labels) };
}

function simplified(chunk: PreviewChunk, share: number): PreviewChunk {
  const { positions, labels, colours } = chunk;
  const { generatePositionRemap, simplify } = MeshoptSimplifier;
  // Triangles that have vertices of their own, as in STL, must be joined before their edges can collapse.
  const twins = generatePositionRemap(positions, 3);
  let indices: Uint32Array = chunk.indices.map((vertex) =>
    labels[twins[vertex]] === labels[vertex] ? twins[vertex] : vertex,
  );
  const target = 3 * Math.ceil((share * indices.length) / 3);
  // Colours need their vertices, even on a flat wall.
  if (!colours.length) [indices] = simplify(indices, positions, 3, 0, TOLERANCE, ['ErrorAbsolute']);
  if (indices.length > target) [indices] = simplify(indices, positions, 3, target, 1);

  const picked = [...new Set(indices)];
  const numbers = new Uint32Array(positions.length / 3);
  for (const [number, vertex] of picked.entries()) numbers[vertex] = number;
  return {
    ...gather({ positions, colours: colours.length ? colours : undefined }, picked, [0, 0, 0]),
    indices: indices.map((vertex) => numbers[vertex]),
    labels: labels.length ? Uint32Array.from(picked, (vertex) => labels[vertex]) : labels,
  };
}
