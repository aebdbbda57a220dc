// The labels, colours and other fields that a PLY file gives its vertices or its faces.
import type { Labels } from '../../base/label-ids.ts';
import { labelFieldAmong } from './cloud-builder.ts';
import { ColourBuilder, pack, paintFaces } from './colours.ts';
import { LabelBuilder } from './label-builder.ts';
import type { FileModel, Model, ReadOptions } from './model.ts';

const COLOUR_FIELDS = [
  ['red', 'green', 'blue'],
  ['diffuse_red', 'diffuse_green', 'diffuse_blue'],
  ['r', 'g', 'b'],
];

/** Collects them for one kind of element, by vertex or by triangle. */
export class PlyAttributes {
  readonly #labels = new LabelBuilder();
  readonly #colours = new ColourBuilder();
  readonly #labelAt: number;
  readonly #coloursAt?: number[];
  readonly #others: { name: string; at: number; values: number[] }[];
  #count = 0;

  constructor(properties: string[], { colours: wantsColours, fields = [] }: ReadOptions) {
    this.#others = properties.flatMap((name, at) => (fields.includes(name) ? { name, at, values: [] } : []));
    this.#labelAt = labelFieldAmong(properties);
    const places = COLOUR_FIELDS.map((names) => names.map((name) => properties.indexOf(name)));
    if (wantsColours) this.#coloursAt = places.find((channels) => !channels.includes(-1));
  }

  /** Takes the values of a record, with which the vertices or triangles have come to `count`. */
  add(values: Float64Array, count: number): void {
    if (this.#labelAt >= 0) this.#labels.fill(this.#labels.idOfNumber(values[this.#labelAt]), count);
    for (const field of this.#others) field.values.push(values[field.at]);
    const at = this.#coloursAt;
    for (; at && this.#count < count; this.#count++) this.#colours.add(values[at[0]], values[at[1]], values[at[2]]);
  }

  get fields(): FileModel['fields'] {
    return Object.fromEntries(this.#others.map(({ name, values }) => [name, values]));
  }

  finish(): Pick<FileModel, 'labels' | 'colours' | 'notes'> {
    return { ...this.#labels.finish(), ...this.#colours.finish() };
  }
}

/** Where both have them, labels come from the faces, and colours from the vertices. */
export function withAttributes(model: Model, ofVertices: PlyAttributes, ofFaces: PlyAttributes): FileModel {
  const { labels, ...vertices } = ofVertices.finish();
  if (!model.indices.length) return { ...model, ...vertices, labels, fields: ofVertices.fields };
  const { colours, ...faces } = ofFaces.finish();
  const mesh = { ...model, ...vertices, ...faces, ...(labels && !faces.labels && labelsOfCorners(model, labels)) };
  if (mesh.colours || !colours) return mesh;
  return paintFaces(mesh, (triangle) => pack(colours.subarray(3 * triangle, 3 * triangle + 3)));
}

/** Each triangle has the labels of all its corners, so that no part of a forbidden thing is missed. */
function labelsOfCorners({ indices }: Model, { names, ids }: Labels): Pick<FileModel, 'labels' | 'notes'> {
  const labels = new LabelBuilder(indices.length / 3);
  const idsOfPure: number[] = [];
  for (let at = 0; at < indices.length; at += 3) {
    const a = ids[indices[at]];
    const b = ids[indices[at + 1]];
    const c = ids[indices[at + 2]];
    idsOfPure[a] ??= labels.idOf([names[a]].flat());
    const id = a === b && b === c ? idsOfPure[a] : labels.idOf([names[a], names[b], names[c]].flat().sort());
    labels.fill(id, at / 3 + 1);
  }
  return labels.finish();
}
