// Gives the ground and the obstacles of a bin to the build: a prism for each cell of ground, and one for each point.
import {
  CELL,
  MEASURED_GROUND,
  OBSTACLE,
  PRISM_WORDS,
  SUBCELL_SHIFT,
  SUBCELLS_ACROSS,
} from '../../../engine/layout.ts';
import { BIN_GROUND_WORDS, type BinGeometry } from './classify.ts';
import { BIN, BIN_SHIFT, type PointGrid } from './grid.ts';

export function prismsOfBin({ x, y, grounds, obstacles }: BinGeometry, { cellShift }: PointGrid): Int32Array {
  const scale = 2 ** cellShift;
  const across = Math.max(scale, 1);
  const prisms = new Int32Array(
    PRISM_WORDS * ((across ** 2 * grounds.length) / BIN_GROUND_WORDS + obstacles.length / 3),
  );
  const [west, south] = [x * BIN * scale, y * BIN * scale];
  let at = 0;
  const add = (cellX: number, cellY: number, z: number, role: number, low: number, high: number) => {
    prisms[at++] = Math.floor(cellX);
    prisms[at++] = Math.floor(cellY);
    prisms[at++] = Math.floor(z * scale);
    prisms[at++] = Math.floor(z * scale);
    prisms[at++] = role;
    prisms[at++] = low;
    prisms[at++] = high;
  };
  for (let i = 0; i < grounds.length; i += BIN_GROUND_WORDS) {
    const firstX = west + (grounds[i] & (BIN - 1)) * scale;
    const firstY = south + (grounds[i] >> BIN_SHIFT) * scale;
    for (let row = 0; row < across; row++) {
      for (let cell = 0; cell < across; cell++)
        add(firstX + cell, firstY + row, grounds[i + 1], MEASURED_GROUND, -1, -1);
    }
  }
  const subcellOf = (units: number) => (Math.floor(units) & (CELL - 1)) >> SUBCELL_SHIFT;
  for (let i = 0; i < obstacles.length; i += 3) {
    const unitsX = west * CELL + obstacles[i] * scale;
    const unitsY = south * CELL + obstacles[i + 1] * scale;
    const subcell = SUBCELLS_ACROSS * subcellOf(unitsY) + subcellOf(unitsX);
    const bit = 1 << subcell;
    add(unitsX / CELL, unitsY / CELL, obstacles[i + 2], OBSTACLE, subcell < 32 ? bit : 0, subcell < 32 ? 0 : bit);
  }
  return prisms;
}
