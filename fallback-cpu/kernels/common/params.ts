// Written by `npm run kernels` from engine/params.ts, which describes the fields. Do not edit it.

@unmanaged
@final
export class Band {
  bottom: i32;
  top: i32;
  isBase: i32;
}

@unmanaged
@final
export class Params {
  originX: i32;
  originY: i32;
  originZ: i32;
  worldX: i32;
  worldY: i32;
  worldZ: i32;
  columnsX: i32;
  columnsY: i32;
  columnWords: i32;
  climb: i32;
  levelShift: i32;
  bridgeCells: i32;
  extensionCells: i32;
  overhangCells: i32;
  plain: i32;
  refinement: i32;
  fineStep: i32;
  keepsHeights: i32;
  subcellRise: i32;
  gapSubcells: i32;
  gapSquared: i32;
  gapRounds: i32;
  maxIncline: i32;
  maxRoll: i32;
  halfChannel: i32;
  lift: i32;
  maxStep: i32;
  channelCount: i32;
  period: i32;
  words: i32;
  subchannelCount: i32;
  reach: i32;
  inradiusSquared: i32;
  circumradiusSquared: i32;
  patchMaskSide: i32;
  walkLength: i32;
  contacts: i32;
  spanCount: i32;
}

@unmanaged
@final
export class Tiling {
  west: i32;
  south: i32;
  floor: i32;
  slabsX: i32;
  slabsY: i32;
  slabsZ: i32;
  tileSize: i32;
  maxRise: i32;
  hasSpeeds: i32;
  isCar: i32;
  heights: i32;
  postures: i32;
}
