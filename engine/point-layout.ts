// How the point kernels' data is packed. Every number here is also a constant of the same name in their shaders.
// The CPU kernels import this file, so it must stay valid AssemblyScript.
//
// Points are sorted into *columns* about 0.1 m wide. Lengths are integers in 1/128 column, so 128 is about 0.1 m.

export const COLUMN_SHIFT = 7;
export const COLUMN = 1 << COLUMN_SHIFT;

/** A point is x, y, z and a word of attributes. */
export const POINT_WORDS = 4;
export const ATTRIBUTES = 3;
/** How many measurements it stands for. */
export const WEIGHT_BITS = 0xff;
export const MAX_POINT_WEIGHT = 16;
/** The sensor saw it only from below. */
export const UNDERSIDE = 1 << 8;
/** There may be ground near it that does not come from points, so it is an obstacle at any height. */
export const KEPT = 1 << 10;

/** A *cluster* is a run of a column's points without a vertical gap. It is stored at the index of a point of that column. */
export const CLUSTER_WORDS = 4;
export const CLUSTER_LOW = 0;
export const CLUSTER_HIGH = 1;
export const CLUSTER_MEAN = 2;
export const CLUSTER_INFO = 3;
/** The standard deviation of its heights. */
export const SPREAD_BITS = 0xff;
/** It has points enough for that to mean something. */
export const HAS_SPREAD = 1 << 8;
/** It may be ground: it is thin, has room above it, and was not seen from below. */
export const THIN = 1 << 9;

/** A *sample* is a thin cluster, judged by its neighbours. It has the same index. */
export const SAMPLE_WORDS = 4;
export const SAMPLE_HEIGHT = 0;
/** The rise per column of the plane through its neighbours, if they lie in one. */
export const SAMPLE_SLOPE_X = 1;
export const SAMPLE_SLOPE_Y = 2;
export const SAMPLE_INFO = 3;

/** A column has up to this many *grounds*. Ground k of column c is at index k · columns + c, as a height and an info. */
export const MAX_GROUNDS = 64;
export const GROUND_WORDS = 2;

/** The info of a sample or a ground: the standard deviation of the noise there, and flags. */
export const NOISE_BITS = 0xff;
/** About 4.5 cm. Anything rougher is shape, and not noise. */
export const MAX_NOISE = 56;
/** For a sample: the longest span between two samples, in quarter columns, that its spacing explains. */
export const SPAN_SHIFT = 8;
export const SPAN_BITS = 0xff;
/** For a sample: it is too steep, or may stand at the top of a step that is too high. */
export const REJECTED = 1 << 16;
/** Its neighbours spread over an area, and not just along a line. */
export const AREAL = 1 << 17;
export const PLANAR = 1 << 18;
/** Nearly every column around it has a sample. */
export const DENSE = 1 << 19;
/** The spacing or the noise could hide a step or a gap that the robot cannot cross. */
export const UNRESOLVED = 1 << 20;
/** The column has no sample of its own here. */
export const FILLED = 1 << 21;
/** For a sample: a wall passes its height in the next column, so it may be just that wall's noise. */
export const BESIDE_WALL = 1 << 28;
/** Something rises from it in its own column, so it is no tread. */
export const WALL_FOOT = 1 << 26;
/** Evidence on which side of it the room is: something stands on it, hangs from it, lies close over it or far under it. */
export const WALL_ABOVE = 1 << 22;
export const WALL_BELOW = 1 << 23;
export const COVERED = 1 << 24;
export const ELEVATED = 1 << 25;
export const ON_SLAB = 1 << 27;

/** What becomes of a point. This replaces its attributes, but for the weight. */
export const ROLE_SHIFT = 8;
/** No body can touch it, and it lies low over the ground, or high. */
export const LOW_POINT = 0;
export const HIGH_POINT = 1;
/** It is part of some ground, and has taken that ground's height. It may be in the way on other ground. */
export const GROUND_POINT = 2;
export const OBSTACLE_POINT = 3;
/** An obstacle over densely sampled ground, where a point that stands alone is a stray. */
export const SUSPECT_POINT = 4;
export const STRAY_POINT = 5;

/** Each kernel looks at neighbouring columns, so its results are valid only this many columns inside the window. */
export const SAMPLE_MARGIN = 4;
export const GROUND_MARGIN = SAMPLE_MARGIN + 6;
export const ROLE_MARGIN = GROUND_MARGIN + 2;
export const OBSTACLE_MARGIN = ROLE_MARGIN + 3;
