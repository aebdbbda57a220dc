// Prisms, in which a survey hands its results to the build. engine/layout.ts has their record.
// prettier-ignore
import {
  ASSUMED_GROUND, MEASURED_GROUND, PRISM_BOTTOM, PRISM_ROLE, PRISM_SUBCELLS, PRISM_TOP, PRISM_WORDS, PRISM_X, PRISM_Y,
  SUBCELL_SHIFT, SUBCELLS, SUBCELLS_ACROSS,
} from '../../../engine/layout.ts';
import { IntegerList } from '../../base/arrays.ts';
import { COLUMN, COLUMN_SIZE } from '../evidence/grid.ts';
import { SPOT_RADIUS } from '../sensor-model.ts';

export class PrismList {
  readonly #list = new IntegerList();

  get values(): Int32Array {
    return this.#list.values;
  }

  clear(): void {
    this.#list.length = 0;
  }

  add(x: number, y: number, bottom: number, top: number, role: number, low: number, high: number): void {
    const list = this.#list;
    list.push(x);
    list.push(y);
    list.push(bottom);
    list.push(top);
    list.push(role);
    list.push(low);
    list.push(high);
  }

  /** It joins the last prism if that stays as low as a spot. */
  addPoint(x: number, y: number, z: number, role: number, subcell: number): void {
    const { words } = this.#list;
    const last = this.#list.length - PRISM_WORDS;
    const isSame =
      last >= 0 && words[last + PRISM_X] === x && words[last + PRISM_Y] === y && words[last + PRISM_ROLE] === role;
    if (!isSame || Math.max(z - words[last + PRISM_BOTTOM], words[last + PRISM_TOP] - z) > 2 * SPOT_RADIUS)
      return this.add(x, y, z, z, role, subcell < 32 ? 1 << subcell : 0, subcell < 32 ? 0 : 1 << subcell);
    words[last + PRISM_BOTTOM] = Math.min(words[last + PRISM_BOTTOM], z);
    words[last + PRISM_TOP] = Math.max(words[last + PRISM_TOP], z);
    words[last + PRISM_SUBCELLS + (subcell >> 5)] |= 1 << subcell;
  }
}

/** For a place in units, the subcell of its column. */
export function subcellOf(x: number, y: number): number {
  return SUBCELLS_ACROSS * ((y & (COLUMN - 1)) >> SUBCELL_SHIFT) + ((x & (COLUMN - 1)) >> SUBCELL_SHIFT);
}

export function isGround(role: number): boolean {
  return role === MEASURED_GROUND || role === ASSUMED_GROUND;
}

/** Visits the middle of each of a prism's subcells, in columns of the world. */
export function forEachSubcell(prisms: Int32Array, at: number, visit: (x: number, y: number) => void): void {
  for (let subcell = 0; subcell < SUBCELLS; subcell++) {
    if (!(prisms[at + PRISM_SUBCELLS + (subcell >> 5)] & (1 << subcell))) continue;
    const [x, y] = [subcell % SUBCELLS_ACROSS, Math.floor(subcell / SUBCELLS_ACROSS)];
    visit(prisms[at + PRISM_X] + (x + 0.5) / SUBCELLS_ACROSS, prisms[at + PRISM_Y] + (y + 0.5) / SUBCELLS_ACROSS);
  }
}

/** The same prisms on a grid of other cells. Ground takes the subcells whose middles it holds, and the rest all that it touches. */
export function inCellsOf(cellSize: number, prisms: Int32Array): Int32Array {
  if (cellSize === COLUMN_SIZE) return prisms;
  const scale = COLUMN_SIZE / cellSize;
  const result = new PrismList();
  for (let at = 0; at < prisms.length; at += PRISM_WORDS) {
    const [x, y, bottom, top, role, low, high] = prisms.subarray(at, at + PRISM_WORDS);
    const reach = isGround(role) ? 0 : 0.499;
    /** For one subcell along an axis, a bit for each of the column's own that it takes. */
    const takes = (subcell: number, column: number) => {
      const own = (offset: number) => Math.floor((subcell + 0.5 + offset) / scale) - column * SUBCELLS_ACROSS;
      const [first, last] = [Math.max(own(-reach), 0), Math.min(own(reach), SUBCELLS_ACROSS - 1)];
      return first > last ? 0 : (2 << last) - (1 << first);
    };
    for (let row = Math.floor(y * scale); row < (y + 1) * scale; row++) {
      for (let cell = Math.floor(x * scale); cell < (x + 1) * scale; cell++) {
        const subcells = [0, 0];
        for (let j = 0; j < SUBCELLS_ACROSS; j++) {
          let merged = 0;
          for (let rows = takes(row * SUBCELLS_ACROSS + j, y), k = 0; rows; rows >>= 1, k++)
            if (rows & 1) merged |= ((k < 4 ? low : high) >> (8 * k)) & 0xff;
          for (let i = 0; merged && i < SUBCELLS_ACROSS; i++)
            if (merged & takes(cell * SUBCELLS_ACROSS + i, x)) subcells[j >> 2] |= 1 << (8 * j + i);
        }
        if (subcells[0] | subcells[1])
          result.add(cell, row, Math.round(bottom * scale), Math.round(top * scale), role, subcells[0], subcells[1]);
      }
    }
  }
  return result.values;
}
