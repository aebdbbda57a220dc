// The buffers that the shaders write. A shader gets one by declaring a variable of the same name.
import type { Capacity } from './capacity.ts';
import type { Batch } from './contract.ts';
import { COUNTER_WORDS } from './counters.ts';
import { CLEARANCE_WORDS, SUBCELLS } from './layout.ts';
import { GPU_LAYOUT } from './shaders.ts';

export type BufferName = keyof ReturnType<typeof bufferLengths>;

/** These buffers begin each batch of triangles as zeros. */
export const CLEARED: BufferName[] = [
  'counters',
  'voxels',
  'spareOccupancy',
  'countTree',
  'blocked',
  'covered',
  'subcellHeights',
  'realEdges',
  'assumed',
  'suspects',
  'speedLosses',
  'clearances',
  'suspectClearances',
  'tilted',
  'verdicts',
  'splitChannels',
  'splitSlots',
];

/** Each part of the body has its own of these. */
const OF_PARTS = ['blocked', 'suspects', 'clearances', 'suspectClearances', 'masks', 'patchMasks'];

/** The name of a part's buffer. The base has the bare one, and any part may ask for its `baseBlocked`. */
export function bufferOf(name: string, part = 0): string {
  if (name === 'baseBlocked') return 'blocked';
  return part && OF_PARTS.includes(name) ? `${name} ${part}` : name;
}

/** The length of each buffer, in 32-bit words. */
export function bufferLengths(batch: Batch, { spans, refinedSpans, splits, pairs }: Capacity) {
  const { window, kernelSettings, footprint, markings } = batch;
  const columns = window.columnsX * window.columnsY;
  const occupancyWords = columns * window.columnWords;
  const setWords = spans * footprint.words;
  const records = footprint.wheels.length && CLEARANCE_WORDS * spans;
  return {
    counters: COUNTER_WORDS,

    // voxelize and mend
    /** The surface in each voxel, level by level. */
    voxels: 32 * occupancyWords,
    /** A bit for each voxel that has a surface, column by column. */
    occupancy: occupancyWords,
    spareOccupancy: occupancyWords,

    // spans
    countTree: GPU_LAYOUT.COUNT_TREE_TIERS * columns,
    columnStarts: columns + 1,
    surfaces: spans,
    /** The neighbouring span in each direction. */
    connections: 4 * spans,
    /** The height from which something in the cell is an obstacle, and cannot be stepped over. */
    bodyBottoms: spans,

    // headroom
    pairs: 2 * pairs,
    /** A bit for each subcell that has an obstacle. */
    blocked: 2 * spans,

    // edges
    /** A bit for each subcell that has something to stand on. */
    covered: 2 * spans,
    subcellHeights: kernelSettings.keepsHeights ? SUBCELLS * spans : 0,
    /** 1 for a span beside which a hole cannot be a scan's fault. */
    realEdges: spans,
    /** The spans in which a step may be too high. */
    unevenSpans: spans,
    /** A bit for each subcell with neither ground nor an obstacle: with the assumed ground, and without it. */
    gaps: 2 * spans,
    confirmedGaps: 2 * spans,
    /** A bit for each subcell of a hole that the robot cannot bridge. */
    holes: 2 * spans,
    spareHoles: 2 * spans,

    // prisms
    /** A bit for each subcell that has assumed ground, and for each in which something may be in the way. */
    assumed: 2 * spans,
    suspects: 2 * spans,

    // markings
    speedLosses: markings.length ? spans : 0,

    // clearances
    clearances: records,
    /** The same for what is in doubt. */
    suspectClearances: records,

    // distance
    /** `HAS_OBSTACLE` and `IRREGULAR`. */
    boundaries: spans,
    rowDistances: spans,
    /** Squared, in cells. */
    distances: spans,
    /** The spans whose distance alone does not tell which channels fit. */
    undecidedSpans: spans,

    // footprint
    /** The channels that fit throughout the cell. */
    channels: setWords,
    /** The channels that may fit in some part of the cell. */
    possibleChannels: setWords,
    /** Those that may do so in some subchannel. */
    openChannels: setWords,

    // tilt
    /** 1 for a span on which the robot may lean too much, and the list of those. */
    tilted: spans,
    tiltedSpans: spans,
    /** For each channel word, those that are `CLOSED` and those that `MAY_TOUCH`. */
    verdicts: 2 * setWords,

    // refine
    /** The channels in which the cell is a pinch point. */
    pinches: setWords,
    /** The open channels that are not beside one piece of whole cells. */
    tightChannels: setWords,
    channelsToRefine: setWords,
    patchSlots: spans,
    /** The span in each slot of `patchChannels`. */
    refinedSpans,
    patchChannels: refinedSpans * footprint.words * kernelSettings.refinement ** 2,

    // split
    servedChannels: setWords,
    squeezes: setWords,
    nearSqueezes: setWords,
    splitChannels: setWords,
    splitSlots: spans,
    /** The span and the channel in each slot of `subchannels`. */
    splits: 2 * splits,
    subchannels: splits * kernelSettings.refinement ** 2,
  };
}
