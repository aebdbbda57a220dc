import { Words } from './common/words';

/** In voxels: how far a surfel's distances reach along its normal, and across it. */
const TRUNCATION: f32 = 2;
const SPREAD: f32 = 1.25;

/**
 * Adds surfels' weighted distances from their planes to the 4 × 4 × 4 corners around each, in a field `side` corners
 * wide. A surfel is its first corner, its position in its voxel, its normal and its weight; `unit` makes a voxel.
 */
export function fuse(surfelCount: i32, side: i32, unit: f32, surfels: Words, sums: Words, weights: Words): void {
  const zero = f32x4.splat(0);
  for (let i = 0; i < surfelCount; i++) {
    const surfel = surfels.from(8 * i);
    const dx = f32x4.sub(f32x4(-1, 0, 1, 2), f32x4.splat(<f32>surfel[1] / unit));
    const alongX = f32x4.mul(dx, f32x4.splat(<f32>surfel[4] / unit));
    const normalY = <f32>surfel[5] / unit;
    const normalZ = <f32>surfel[6] / unit;
    const strength = f32x4.splat(64 * <f32>surfel[7]);
    for (let k = 0; k < 4; k++) {
      const dz = <f32>(k - 1) - <f32>surfel[3] / unit;
      for (let j = 0; j < 4; j++) {
        const dy = <f32>(j - 1) - <f32>surfel[2] / unit;
        const distance = f32x4.add(alongX, f32x4.splat(normalY * dy + normalZ * dz));
        const room = f32x4.sub(f32x4.splat(SPREAD * SPREAD - dy * dy - dz * dz), f32x4.mul(dx, dx));
        const across = f32x4.pmax(f32x4.add(room, f32x4.mul(distance, distance)), zero);
        const along = f32x4.pmax(
          f32x4.sub(f32x4.splat(1), f32x4.mul(f32x4.abs(distance), f32x4.splat(1 / TRUNCATION))),
          zero,
        );
        const weight = i32x4.trunc_sat_f32x4_s(f32x4.mul(strength, f32x4.mul(across, along)));
        const row = surfel[0] + (k * side + j) * side;
        addTo(weights.from(row), weight);
        addTo(sums.from(row), i32x4.mul(weight, i32x4.trunc_sat_f32x4_s(f32x4.mul(distance, f32x4.splat(unit)))));
      }
    }
  }
}

function addTo(row: Words, values: v128): void {
  v128.store(changetype<usize>(row), i32x4.add(v128.load(changetype<usize>(row)), values));
}
