// The numbers that kernels are given. This is their one definition: shaders.ts makes the WGSL struct from it, and
// `npm run kernels` the AssemblyScript classes.

/** Its fields in order, each a word of this type. */
export type Struct = Readonly<Record<string, 'i32' | 'u32'>>;
export type Values<Fields> = { -readonly [Name in keyof Fields]: number };

/** A box of voxels that the kernels work on at once. Results near its sides lack context and are not used. */
export const WINDOW = {
  /** The low corner, in the triangles' coordinates: on a cell boundary, and on a voxel boundary in z. */
  originX: 'i32',
  originY: 'i32',
  originZ: 'i32',
  /** The same corner in the prisms' coordinates. */
  worldX: 'i32',
  worldY: 'i32',
  worldZ: 'i32',
  columnsX: 'i32',
  columnsY: 'i32',
  /** Each column has 32 voxels for each of these. */
  columnWords: 'i32',
} as const;

/** The robot's limits and the build's settings, in the units of layout.ts unless stated. */
export const KERNEL_SETTINGS = {
  /** The greatest rise from one cell to the next. Anything lower than this is stepped over. */
  climb: 'i32',
  /** A voxel is `1 << levelShift` high. */
  levelShift: 'u32',
  /** The longest run of cells without ground that gets surfaces, or 0 if extending the ground is enough. */
  bridgeCells: 'i32',
  /** How far ground is continued into cells that have no walkable face, in cells. */
  extensionCells: 'i32',
  /** How far it is continued for the parts that overhang the base. It is no less than that. */
  overhangCells: 'i32',
  /** 1 when an obstacle blocks its whole cell, as in the paper; else 0. */
  plain: 'i32',
  /** At pinch points, a cell is cut into this many patches along each side: 2, 4 or 8, or 1 to leave it whole. */
  refinement: 'i32',
  /** The robot's step if it is less than `climb`, so that steps must be found among subcells; else 0. */
  fineStep: 'i32',
  /** 1 if the height of each subcell is wanted: for small steps, a body that is no soft prism, or labelled faces. */
  keepsHeights: 'i32',
  /** What the steepest slope rises from one subcell to the next. */
  subcellRise: 'i32',
  /** A disc is this many subcells wide, and holds those within the root of `gapSquared` half subcells of its centre. */
  gapSubcells: 'i32',
  gapSquared: 'i32',
  /** So many of those discs together are as wide as the narrowest hole that the robot cannot bridge. */
  gapRounds: 'i32',
  /** As slopes, with `SLOPE_SHIFT` fractional bits: the two limits, and half the width of a channel. */
  maxIncline: 'i32',
  maxRoll: 'i32',
  halfChannel: 'i32',
  /** For a rigid body, the most by which a part rises or sinks from its usual height above the ground; else 0. */
  lift: 'i32',
  /** The robot's step. */
  maxStep: 'i32',
} as const;

export const FOOTPRINT_SIZES = {
  /** Channel k of a full turn is bit k mod `period` of a channel set, which has so many channel words. */
  channelCount: 'i32',
  period: 'i32',
  words: 'i32',
  /** Where the robot is squeezed, a channel is split into this many subchannels: a power of two, or 0 to leave it. */
  subchannelCount: 'i32',
  /** The farthest cell that a mask touches, along either axis. */
  reach: 'i32',
  /** With a boundary span at a squared distance below this, in cells, no channel fits anywhere in the cell. */
  inradiusSquared: 'i32',
  /** With no boundary span at a squared distance below this, every channel fits. */
  circumradiusSquared: 'i32',
  /** The side of one table in `patchMasks`. */
  patchMaskSide: 'i32',
  /** How many steps `walk` has. */
  walkLength: 'i32',
  /** How many contacts each wheel has. */
  contacts: 'i32',
} as const;

/** A range of heights above a span, both ends included. Each part of the body has one. */
export const BAND = {
  bottom: 'i32',
  top: 'i32',
  /** 1 for the base, whose obstacles begin at the knee. Its bottom is the ground clearance. */
  isBase: 'i32',
} as const;

/** What every kernel is given. */
export const PARAMS = {
  ...WINDOW,
  ...KERNEL_SETTINGS,
  ...FOOTPRINT_SIZES,
  /** Set once the spans are counted. On the GPU it is zero if they do not fit, which idles the later kernels. */
  spanCount: 'i32',
} as const;

/** The shaders also know how much room the buffers have. */
export const GPU_PARAMS = {
  ...PARAMS,
  /** Copied from `counters`, for the kernels that have no binding to spare. */
  undecidedCount: 'i32',
  refinedCount: 'i32',
  splitCount: 'i32',
  spanCapacity: 'i32',
  refinedCapacity: 'i32',
  splitCapacity: 'i32',
  pairCapacity: 'i32',
} as const;

/** For the `polygons` stage: the slabs to make, and how. */
export const TILING = {
  /** The first slab's low corner in the window, in cells, and its floor in units. */
  west: 'i32',
  south: 'i32',
  floor: 'i32',
  slabsX: 'i32',
  slabsY: 'i32',
  slabsZ: 'i32',
  tileSize: 'i32',
  /** The steepest slope, in units a cell. */
  maxRise: 'i32',
  /** Each is 1 or 0. */
  hasSpeeds: 'i32',
  isCar: 'i32',
  /** How many heights the body has, and how many results there are for those: see postures.ts. */
  heights: 'i32',
  postures: 'i32',
} as const;

export function packStruct<Fields extends Struct>(fields: Fields, values: Values<NoInfer<Fields>>): Int32Array {
  return Int32Array.from(Object.keys(fields), (name) => values[name]);
}
