/** The fields of `PARAMS` in engine/contract.ts, in that order. */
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
  headroom: i32;
  levelShift: i32;
  bridgeCells: i32;
  extensionCells: i32;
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
  words: i32;
  reach: i32;
  inradiusSquared: i32;
  circumradiusSquared: i32;
  walkLength: i32;
  spanCount: i32;
}
