// How the kernels' data is packed. Every number here is also a constant of the same name in the shaders.
// The CPU kernels import this file, so it must stay valid AssemblyScript.

/** Lengths are integers along all three axes. One *unit* is 1/128 cell. A *word* is 32 bits. */
export const CELL_SHIFT = 7;
export const CELL = 1 << CELL_SHIFT;
export const HALF_CELL = CELL / 2;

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

/**
 * A prism is some subcells of one cell, between two heights. Points enter a build as prisms. Unlike a triangle, a prism
 * is placed in the world: by its cell, and by heights in units.
 */
export const PRISM_WORDS = 7;
export const PRISM_X = 0;
export const PRISM_Y = 1;
export const PRISM_BOTTOM = 2;
export const PRISM_TOP = 3;
export const PRISM_ROLE = 4;
/** Two words, the low one first. */
export const PRISM_SUBCELLS = 5;
/** The column of a prism that lies outside the window. */
export const NO_COLUMN = -1;

/** Ground at the prism's top, even if it has no subcells. It is in nothing's way, and holes beside it are real. */
export const MEASURED_GROUND = 0;
/** The same, except that its subcells are holes in the confirmed result. */
export const ASSUMED_GROUND = 1;
/** Blocks its subcells wherever the robot's body would meet it. */
export const OBSTACLE = 2;
/** A mover's trail or a stray: an obstacle in the confirmed result only. */
export const SUSPECT = 3;
/** A suspect, except over ground that the scene's triangles cover. */
export const UNSEEN_AIR = 4;

/**
 * A marking is a triangle that slows or forbids the ground from `BELOW` under it to `ABOVE` over it. If `IS_SURFACE` is 1,
 * other ground that lies on top of it hides it.
 */
export const MARKING_WORDS = 14;
export const BELOW = 10;
export const ABOVE = 11;
export const IS_SURFACE = 12;
export const MARKING_SPEED = 13;
/** Speeds are in these parts of the robot's own. */
export const FULL_SPEED = 10000;
/** A cell is slowed by what reaches these rows and columns of its subcells, and not by what only touches its side. */
export const INNER_ROWS_LOW = 0x7e7e7e00;
export const INNER_ROWS_HIGH = 0x007e7e7e;

/** A surface is one word, with a height and a flag. Of two surfaces in one voxel, the greater word wins. */
export const HEIGHT_BITS = (1 << 24) - 1;
/** The height was measured at the cell's centre, not on a face that only clips the cell. */
export const CENTRED = 1 << 24;
/** It lies so far from the ground that only an overhanging part of the body can be over it. */
export const OVERHUNG = 1 << 25;
export const NO_SURFACE = -1;

/** A subcell's height is stored plus one, so that this stands for none. */
export const NO_HEIGHT = 0;
/** A step is looked for this many subcells away. */
export const STEP_REACH = SUBCELLS_ACROSS;
/** Further than any slice of a triangle reaches, in units. It fits 16 bits. */
export const BEYOND_SLICE = 0x7000;
/** In a scan, a hole is taken for missing faces if it is wider than the robot's gap for less than this many cells. */
export const PINHOLE_CELLS = 3;
/** A steep face that runs this far down from the ground shows that a hole is real. */
export const RIM_DEPTH = CELL / 4;

/** Finding a pinch point looks two cells away, and widening it one more. Splitting its channels looks this many further. */
export const PINCH_CELLS = 3;
export const SPLIT_CELLS = 3;
/** The side of the square of cells that finding one looks at. */
export const PINCH_SIDE = 5;

/** Span 0 stands for "no ground": it is wholly blocked, and all its connections lead back to it. */
export const NO_SPAN = 0;

/** Why a span is a boundary: it has an obstacle or may rock a chassis, or it is at an edge or where two levels meet. */
export const HAS_OBSTACLE = 1;
export const IRREGULAR = 2;

/** A span has four connections. A quarter turn adds one. */
export const EAST = 0;
export const NORTH = 1;
export const WEST = 2;
export const SOUTH = 3;

/**
 * A channel is a range of yaw, and a set of channels is stored as bits in one or more channel words. Each word holds 24
 * consecutive channels of its own. The 4 guard bits on each side repeat the channels before and after those, wrapping
 * around the circle. So a kernel can work on one word alone, and a shift by one bit always gives the neighbouring yaw.
 * With 40 channels, and a footprint that has no symmetry:
 *
 *     bit      0 … 3      4 … 27            28 … 31
 *     word 0   36 … 39    0 … 23            24 … 27
 *     word 1   20 … 23    24 … 39, 0 … 7    8 … 11
 *              guard      own channels      guard
 */
export const WORD_CHANNELS = 24;
export const GUARD_CHANNELS = 4;
export const OWN_CHANNELS = ((1 << WORD_CHANNELS) - 1) << GUARD_CHANNELS;
export const ALL_CHANNELS = -1;
/** At pinch points, a channel is cut into this many equal ranges of yaw. A set of them is one word. */
export const SUBCHANNELS = 32;

/**
 * A step of the footprint walk, which host/pipeline/footprint-table.ts describes. `FROM_A` and `FROM_B` are the two
 * ways to reach the step's cell, each as 4 · (an earlier step) + the direction from there.
 */
export const STEP_WORDS = 4;
export const FROM_A = 0;
export const FROM_B = 1;
/** Where the step's cell begins in a row-major table of subcell offsets. */
export const SUBCELL_OFFSET = 2;
/** From the robot's cell, in cells. */
export const SQUARED_DISTANCE = 3;

/**
 * A mask entry has three channel words, and one to spare: those that an obstacle rules out somewhere in the robot's cell,
 * everywhere in it, and everywhere in every subchannel.
 */
export const MASK_WORDS = 4;
export const SOMEWHERE = 0;
export const EVERYWHERE = 1;
export const ALWAYS = 2;
/** Each step has an entry for each subcell, and a last one for the whole cell. */
export const STEP_MASKS = SUBCELLS + 1;
export const WHOLE_CELL = SUBCELLS;

/** The slope of the ground under the footprint has this many fractional bits, and the weights that give it this many. */
export const SLOPE_SHIFT = 10;
export const TILT_WEIGHT_SHIFT = 20;
/** Turns a weighted sum of heights into a slope. */
export const TILT_SUM_SHIFT = TILT_WEIGHT_SHIFT + CELL_SHIFT - SLOPE_SHIFT;
/** A step of the walk has 32 channels' weights for the slope along the heading, and then theirs for that across it. */
export const STEP_WEIGHTS = 64;
export const ACROSS_WEIGHTS = 32;
/** About 86°. A steeper slope counts as this one. */
export const STEEPEST_SLOPE = (16 << SLOPE_SHIFT) - 1;

/**
 * For a rigid body, each span has a *clearance record* for each part. `OVER` and `UNDER` are the subcells, of those that are
 * not blocked, with something within `lift` above the part and below it. Each depth is how far that reaches into that range,
 * toward the part. The ground is a surface, its rises to the next cell along x and y, and the most that a subcell stands
 * above that plane. `IS_CUT` is 1 if any subcell of the base is blocked.
 */
export const CLEARANCE_WORDS = 12;
export const OVER = 0;
export const UNDER = 2;
export const OVER_DEPTH = 4;
export const UNDER_DEPTH = 5;
export const IS_CUT = 6;
export const GROUND = 8;
export const GROUND_RISE_X = 9;
export const GROUND_RISE_Y = 10;
export const BUMP = 11;
/** Less than any bump. */
export const NO_BUMP = -HEIGHT_BITS;
/** A depth is found to within this many units. */
export const CLEARANCE_PRECISION = SUBCELL / 4;

/**
 * The table of wheels, which host/pipeline/wheel-table.ts describes, has these rows for each channel, each with a word for
 * each of the four wheels. Each contact has three: its step of the walk, and the x and y from there to the wheel.
 */
export const PLANE_WEIGHTS = 0;
export const WEIGHTS_PER_X = 1;
export const WEIGHTS_PER_Y = 2;
export const WEIGHTS_PER_AHEAD = 3;
export const WEIGHTS_PER_ASIDE = 4;
export const FIRST_CONTACT = 5;
/**
 * A chassis is tested on several planes. Each has four bits here, for the wheels that are as high as they may be, with the others
 * as low: none, all, the front, the rear, the left and the right.
 */
export const PLANES = 6;
export const HIGH_WHEELS = 0x5a3cf0;
export const WHEEL_WEIGHT_SHIFT = 14;
/** Turns a weighted sum of the wheels' heights into a slope. */
export const WHEEL_SUM_SHIFT = WHEEL_WEIGHT_SHIFT + CELL_SHIFT - SLOPE_SHIFT;
/** A part that leans is tested at places that are this many subcells apart. */
export const LEAN_PITCH = 2;

/** A polygon's plane is within this many units of the ground at the centre of each of its cells. */
export const HEIGHT_TOLERANCE = 32;
/** A polygon's record begins with two corners, a height and two rises. */
export const SHAPE_WORDS = 5;
/** Before each slab that the `polygons` stage writes: its x, y and z, and the lengths of its four kinds of record. */
export const SLAB_HEADER_WORDS = 7;
