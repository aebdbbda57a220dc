import { CELL, CELL_SHIFT, CENTRED, GRADIENT, GRADIENT_SHIFT, STEEP, TRIANGLE_WORDS } from '../../engine/layout';
import { clamp, columnCount, Words } from './common/words';
import { Params } from './common/params';

const HALF_CELL = CELL / 2;

/** Leaves a surface in every cell that a walkable triangle overlaps, at its height over the cell's centre. */
export function voxelize(params: Params, triangleCount: i32, triangles: Words, voxels: Words, occupancy: Words): void {
  const columns = columnCount(params);
  for (let t = 0; t < triangleCount * TRIANGLE_WORDS; t += TRIANGLE_WORDS) {
    const gradient = triangles[t + GRADIENT];
    if (gradient === STEEP) continue;
    const ax = triangles[t] - params.originX;
    const ay = triangles[t + 1] - params.originY;
    const az = triangles[t + 2] - params.originZ;
    const bx = triangles[t + 3] - params.originX;
    const by = triangles[t + 4] - params.originY;
    const bz = triangles[t + 5] - params.originZ;
    const cx = triangles[t + 6] - params.originX;
    const cy = triangles[t + 7] - params.originY;
    const cz = triangles[t + 8] - params.originZ;
    const west = max(min(ax, min(bx, cx)) >> CELL_SHIFT, 0);
    const east = min((max(ax, max(bx, cx)) - 1) >> CELL_SHIFT, params.columnsX - 1);
    const south = max(min(ay, min(by, cy)) >> CELL_SHIFT, 0);
    const north = min((max(ay, max(by, cy)) - 1) >> CELL_SHIFT, params.columnsY - 1);
    const bottom = min(az, min(bz, cz));
    const top = max(az, max(bz, cz));

    // How much an edge function grows from a cell's centre to its best corner.
    const slackAB = HALF_CELL * (abs(bx - ax) + abs(by - ay));
    const slackBC = HALF_CELL * (abs(cx - bx) + abs(cy - by));
    const slackCA = HALF_CELL * (abs(ax - cx) + abs(ay - cy));

    for (let row = south; row <= north; row++) {
      const y = row * CELL + HALF_CELL;
      let x = west * CELL + HALF_CELL;
      let ab = (bx - ax) * (y - ay) - (by - ay) * (x - ax);
      let bc = (cx - bx) * (y - by) - (cy - by) * (x - bx);
      let ca = (ax - cx) * (y - cy) - (ay - cy) * (x - cx);
      for (
        let cell = west;
        cell <= east;
        cell++, x += CELL, ab += (ay - by) * CELL, bc += (by - cy) * CELL, ca += (cy - ay) * CELL
      ) {
        if (((ab + slackAB - 1) | (bc + slackBC - 1) | (ca + slackCA - 1)) < 0) continue;

        const rise = ((gradient << 16) >> 16) * (x - ax) + (gradient >> 16) * (y - ay);
        const height = clamp(az + ((rise + (1 << (GRADIENT_SHIFT - 1))) >> GRADIENT_SHIFT), bottom, top);
        const level = height >> params.levelShift;
        if (level < 0 || level >= 32 * params.columnWords) continue;

        // One unit of slack keeps a centre from falling into the hairline between two rounded triangles.
        const centred = ((ab + (slackAB >> 6)) | (bc + (slackBC >> 6)) | (ca + (slackCA >> 6))) >= 0;
        const column = row * params.columnsX + cell;
        const word = column * params.columnWords + (level >> 5);
        const voxel = level * columns + column;
        // Voxels are never cleared: one means something only while its bit is set.
        voxels[voxel] = max(
          select(height | CENTRED, height, centred),
          select(voxels[voxel], 0, occupancy[word] & (1 << level)),
        );
        occupancy[word] |= 1 << level;
      }
    }
  }
}
