// The colours of vertices and points, which only a viewer asks for.
import { type Model, PLAIN_GREY } from './model.ts';

/** Red, green and blue as 0xRRGGBB. */
export type PackedColour = number;

export const PLAIN: PackedColour = PLAIN_GREY * 0x010101;
/** Files write full brightness as one of these, and seldom say which. */
const FULL_SCALES = [1, 255, 65535];

/** Collects red, green and blue for each vertex or point, on whatever scale the file uses. */
export class ColourBuilder {
  #values = new Float32Array(3 * 1024);
  #length = 0;

  /** NaN stands for no colour. */
  add(red: number, green: number, blue: number): void {
    if (this.#length === this.#values.length) {
      const full = this.#values;
      this.#values = new Float32Array(2 * full.length);
      this.#values.set(full);
    }
    this.#values[this.#length++] = red;
    this.#values[this.#length++] = green;
    this.#values[this.#length++] = blue;
  }

  addPacked(colour: PackedColour): void {
    this.add((colour >> 16) & 255, (colour >> 8) & 255, colour & 255);
  }

  /** What to add to a model. If all is black, the file only had room for colours. */
  finish(): { colours?: Uint8Array } {
    const values = this.#values.subarray(0, this.#length);
    const brightest = values.reduce((most, value) => (value > most ? value : most), 0);
    if (!brightest) return {};
    // Filters leave values a little over the scale.
    const full = FULL_SCALES.find((scale) => brightest < scale + 0.5) ?? brightest;
    const bytes = new Uint8ClampedArray(values.length);
    for (let i = 0; i < values.length; i++) bytes[i] = values[i] >= 0 ? (255 * values[i]) / full : PLAIN_GREY;
    return { colours: new Uint8Array(bytes.buffer) };
  }
}

/** Gives the vertices the colours of their triangles. One that is shared by several colours is copied for each. */
export function paintFaces<Mesh extends Model>(mesh: Mesh, colourOf: (triangle: number) => PackedColour): Mesh {
  const vertices = mesh.positions.length / 3;
  const painted = new Array<PackedColour>(vertices).fill(-1);
  const originals: number[] = [];
  const copies = new Map<number, number>();
  const indices = mesh.indices.map((vertex, corner) => {
    const colour = colourOf(Math.floor(corner / 3));
    if (painted[vertex] < 0) painted[vertex] = colour;
    if (painted[vertex] === colour) return vertex;
    const key = vertex * 2 ** 24 + colour;
    if (!copies.has(key)) {
      copies.set(key, painted.length);
      painted.push(colour);
      originals.push(vertex);
    }
    return copies.get(key)!;
  });

  const positions = new Float64Array(3 * painted.length);
  positions.set(mesh.positions);
  originals.forEach((vertex, i) => positions.copyWithin(3 * (vertices + i), 3 * vertex, 3 * vertex + 3));
  const colours = new Uint8Array(positions.length);
  painted.forEach((colour, vertex) => colours.set([colour >> 16, colour >> 8, colour], 3 * vertex));
  return { ...mesh, positions, indices, colours };
}

/** From red, green and blue between 0 and 255. */
export function pack(channels: Iterable<number>): PackedColour {
  const [red, green, blue] = Uint8ClampedArray.from(channels);
  return (red << 16) | (green << 8) | blue;
}
