// How the kernels' data is packed. Every number here is also a constant of the same name in every shader.
// The CPU kernels import this file, so it must stay valid AssemblyScript.

/** Lengths are integers, in units of 1/128 cell along all three axes. */
export const CELL_SHIFT = 7;
export const CELL = 1 << CELL_SHIFT;

/** A cell has 8 × 8 subcells. A set of them takes two words; bit 8·row + column is one subcell. */
export const SUBCELL_SHIFT = 4;
export const SUBCELL = 1 << SUBCELL_SHIFT;
export const SUBCELLS_ACROSS = 8;
export const SUBCELLS = 64;

/** A triangle is three x, y, z vertices and a gradient: dz/dx in the low half, dz/dy in the high half. */
export const TRIANGLE_WORDS = 10;
export const GRADIENT = 9;
export const GRADIENT_SHIFT = 12;
/** The gradient of a triangle that cannot be walked on. */
export const STEEP = (0x8000 << 16) | 0x8000;
/** No triangle is longer than this along an axis, which bounds both products and the work of one invocation. */
export const TRIANGLE_EXTENT = 16 * CELL;

/** The CPU lists about this many pairs of a triangle and a span before it slices them. */
export const PAIRS_AT_ONCE = 1024;

/** A surface is a height and flags. Of two surfaces in one voxel, the greater word wins. */
export const HEIGHT_BITS = (1 << 24) - 1;
/** The height was measured at the cell's centre, not on a face that only clips the cell. */
export const CENTRED = 1 << 24;
/** The height is borrowed from ground nearby, and holds only if the cell has something solid at that height. */
export const RIM = 1 << 25;
export const NO_SURFACE = -1;

/** Span 0 stands for "no ground": it is wholly blocked, and all its links lead back to it. */
export const NO_SPAN = 0;

/** A span has four links. A quarter turn adds one. */
export const EAST = 0;
export const NORTH = 1;
export const WEST = 2;
export const SOUTH = 3;

/**
 * A channel word holds 24 consecutive channels between two guards of 4, which repeat the channels before and after
 * them. So a word can be worked on alone, and the next yaw is always a shift away.
 */
export const WORD_CHANNELS = 24;
export const GUARD_CHANNELS = 4;
export const OWN_CHANNELS = ((1 << WORD_CHANNELS) - 1) << GUARD_CHANNELS;
export const ALL_CHANNELS = -1;

/** A step of the footprint walk. `FROM_A` and `FROM_B` are 4·(an earlier step) + the direction from there. */
export const STEP_WORDS = 4;
export const FROM_A = 0;
export const FROM_B = 1;
/** Where the step's cell begins in a row-major table of subcell offsets. */
export const SUBCELL_OFFSET = 2;
/** From the robot's cell, in cells. */
export const SQUARED_DISTANCE = 3;

/** A mask entry is the channels that an obstacle rules out somewhere in the robot's cell, then everywhere in it. */
export const MASK_WORDS = 2;
export const SOMEWHERE = 0;
export const EVERYWHERE = 1;
/** Each step has an entry for each subcell, and a last one for the whole cell. */
export const STEP_MASKS = SUBCELLS + 1;
export const WHOLE_CELL = SUBCELLS;
