// The pipeline as the GPU runs it. fallback-cpu/backend.ts has the same steps.
import { type Batch, type FootprintTable, PARAMS } from './contract.ts';
import { GPU_LAYOUT } from './kernels.ts';
import { FROM_A, FROM_B, STEP_WORDS, TRIANGLE_WORDS } from './layout.ts';

const { TALLY_TIERS, STATUS_WORDS, SPANS, PAIRS, DOUBTS, DETAILS } = GPU_LAYOUT;

/** What the buffers have room for. The counts are known only afterwards. */
export interface Capacity {
  spans: number;
  details: number;
  pairs: number;
}

export interface Pass {
  kernel: string;
  /** So many invocations, or as many as a word of `status` calls for. */
  size: number | { count: number };
  /** The buffers to bind in place of those that the kernel names. */
  aliases?: Record<string, string>;
  constants?: Record<string, number>;
  /** What to do first, outside any pass. */
  prepare?(encoder: GPUCommandEncoder, bufferOf: (name: string) => GPUBuffer): void;
}

/** These buffers begin as zeros. */
export const CLEARED = ['status', 'voxels', 'occupancy', 'tally', 'blocked', 'supported'];

/** The words in each buffer. */
export function lengthsOf(
  { window, rules, footprint }: Batch,
  { spans, details, pairs }: Capacity,
): Record<string, number> {
  const columns = window.columnsX * window.columnsY;
  const occupancy = columns * window.columnWords;
  const sets = spans * footprint.words;
  // prettier-ignore
  return {
    status: STATUS_WORDS, voxels: 32 * occupancy, occupancy, mended: occupancy, tally: TALLY_TIERS * columns,
    columnStarts: columns + 1, surfaces: spans, links: 4 * spans, knees: spans, pairs: 2 * pairs, blocked: 2 * spans,
    supported: spans, flaws: spans, inRows: spans, distances: spans, doubts: spans, channels: sets, hopes: sets,
    pinches: sets, wanted: sets, detailOf: spans, refined: details, details: details * footprint.words * rules.refinement ** 2,
  };
}

/** `chunks` are the words in each buffer of triangles, by its name. */
export function passesOf({ window, footprint }: Batch, chunks: Map<string, number>): Pass[] {
  const columns = window.columnsX * window.columnsY;
  const constants = { WALK_MEMORY: walkMemory(footprint) };
  const there = { size: columns, aliases: { before: 'occupancy', after: 'mended' } };
  const back = { size: columns, aliases: { before: 'mended', after: 'occupancy' } };
  const onTriangles = [...chunks].map(([triangles, words]) => ({
    size: words / TRIANGLE_WORDS,
    aliases: { triangles },
  }));
  const onSpans = { size: { count: SPANS } };
  const sizeUp = { kernel: 'size-up', size: 1 };

  return [
    ...onTriangles.map((chunk) => ({ kernel: 'voxelize', ...chunk })),
    { kernel: 'settle', ...there },
    { kernel: 'bridge', ...back },
    { kernel: 'bridge', ...there },
    { kernel: 'rim', ...back },
    { kernel: 'count-spans', size: columns },
    { kernel: 'extract-spans', size: columns + 1 },
    { kernel: 'link', size: columns, prepare: copyToParams(SPANS, PARAMS.indexOf('spanCount')) },
    ...onTriangles.flatMap((chunk): Pass[] => [
      {
        kernel: 'pair-up',
        ...chunk,
        prepare: (encoder, bufferOf) => encoder.clearBuffer(bufferOf('status'), 4 * PAIRS, 4),
      },
      sizeUp,
      { kernel: 'headroom', ...chunk, size: { count: PAIRS } },
    ]),
    sizeUp,
    { kernel: 'find-flaws', ...onSpans },
    { kernel: 'distance-in-rows', ...onSpans },
    { kernel: 'distance-across-rows', ...onSpans },
    sizeUp,
    { kernel: 'check-footprints', size: { count: DOUBTS }, constants },
    { kernel: 'find-pinches', size: { count: DOUBTS } },
    { kernel: 'select-details', ...onSpans },
    sizeUp,
    { kernel: 'refine', size: { count: DETAILS }, constants, prepare: copyToParams(DETAILS, PARAMS.length) },
  ];
}

function copyToParams(count: number, word: number): Pass['prepare'] {
  return (encoder, bufferOf) =>
    encoder.copyBufferToBuffer(bufferOf('status'), 4 * count, bufferOf('params'), 4 * word, 4);
}

/** How many steps the footprint walk must remember, rounded up to a power of two. */
function walkMemory({ walk }: FootprintTable): number {
  let memory = 1;
  for (let step = 1, at = STEP_WORDS; at < walk.length; step++, at += STEP_WORDS) {
    while (memory < step - (Math.min(walk[at + FROM_A], walk[at + FROM_B]) >> 2)) memory *= 2;
  }
  return memory;
}
