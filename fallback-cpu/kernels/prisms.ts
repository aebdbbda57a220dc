// The `prisms` stage: the ground and the obstacles that were found among points. engine/layout.ts describes the roles.
import {
  ASSUMED_GROUND,
  CENTRED,
  HEIGHT_BITS,
  MEASURED_GROUND,
  NO_COLUMN,
  OBSTACLE,
  PRISM_BOTTOM,
  PRISM_ROLE,
  PRISM_SUBCELLS,
  PRISM_TOP,
  PRISM_WORDS,
  PRISM_X,
  PRISM_Y,
  UNSEEN_AIR,
} from '../../engine/layout';
import { Band, Params } from './common/params';
import { ALL_SUBCELLS, Words } from './common/words';
import { addVoxel } from './voxelize';

/** Leaves a centred surface at the top of each prism of ground. */
export function voxelizePrisms(params: Params, prismCount: i32, prisms: Words, voxels: Words, occupancy: Words): void {
  for (let p = 0; p < prismCount; p++) {
    const prism = prisms.from(p * PRISM_WORDS);
    const column = isGround(prism) ? columnOf(params, prism) : NO_COLUMN;
    if (column !== NO_COLUMN) addVoxel(params, column, prism[PRISM_TOP] - params.worldZ, CENTRED, voxels, occupancy);
  }
}

/** Marks the subcells of each span in which a prism meets a part. `covered` has only the triangles' ground yet. */
export function blockWithPrisms(
  params: Params,
  band: Band,
  prismCount: i32,
  prisms: Words,
  columnStarts: Words,
  surfaces: Words,
  bodyBottoms: Words,
  covered: Words,
  blocked: Words,
  suspects: Words,
): void {
  for (let p = 0; p < prismCount; p++) {
    const prism = prisms.from(p * PRISM_WORDS);
    const column = isGround(prism) ? NO_COLUMN : columnOf(params, prism);
    if (column === NO_COLUMN) continue;
    const marks = prism[PRISM_ROLE] === OBSTACLE ? blocked : suspects;
    for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
      const height = surfaces[span] & HEIGHT_BITS;
      // Ground among points has no bumps, so a stone that is too high for a belly counts here.
      const knee =
        params.lift && prism[PRISM_ROLE] !== UNSEEN_AIR
          ? min(bodyBottoms[span], height + band.bottom)
          : bodyBottoms[span];
      const bottom = params.worldZ + (band.isBase ? knee : height + band.bottom);
      if (prism[PRISM_BOTTOM] > params.worldZ + height + band.top || prism[PRISM_TOP] < bottom) continue;
      let subcells = subcellsOf(prism);
      if (prism[PRISM_ROLE] === UNSEEN_AIR) subcells &= ~covered.pair(span);
      if (params.plain && subcells) subcells = ALL_SUBCELLS;
      marks.setPair(span, marks.pair(span) | subcells);
    }
  }
}

/** Marks the subcells that a prism of ground has, on each span within a step of it. */
export function coverWithPrisms(
  params: Params,
  prismCount: i32,
  prisms: Words,
  columnStarts: Words,
  surfaces: Words,
  covered: Words,
  assumed: Words,
  realEdges: Words,
): void {
  for (let p = 0; p < prismCount; p++) {
    const prism = prisms.from(p * PRISM_WORDS);
    const column = isGround(prism) ? columnOf(params, prism) : NO_COLUMN;
    if (column === NO_COLUMN) continue;
    const marks = prism[PRISM_ROLE] === MEASURED_GROUND ? covered : assumed;
    const height = prism[PRISM_TOP] - params.worldZ;
    for (let span = columnStarts[column]; span < columnStarts[column + 1]; span++) {
      if (abs((surfaces[span] & HEIGHT_BITS) - height) > params.climb) continue;
      realEdges[span] = 1;
      marks.setPair(span, marks.pair(span) | subcellsOf(prism));
    }
  }
}

export function columnOf(params: Params, prism: Words): i32 {
  const x = prism[PRISM_X] - params.worldX;
  const y = prism[PRISM_Y] - params.worldY;
  return <u32>x < <u32>params.columnsX && <u32>y < <u32>params.columnsY ? y * params.columnsX + x : NO_COLUMN;
}

export function isGround(prism: Words): bool {
  return prism[PRISM_ROLE] <= ASSUMED_GROUND;
}

export function subcellsOf(prism: Words): u64 {
  return prism.from(PRISM_SUBCELLS).pair(0);
}
