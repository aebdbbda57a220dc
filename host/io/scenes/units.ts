// Units of length: those that files declare, and the check on a scene that declares none.
import { type Bounds, boundsOf } from '../../base/bounds.ts';
import { badScene } from '../binary.ts';
import type { FileModel, Model, Units, UpAxis } from './model.ts';
import { boundsOfSamples, samplesOf, withoutStrayFaces } from './samples.ts';

export const FOOT = 0.3048;
export const US_SURVEY_FOOT = 1200 / 3937;

const NAMES: [metres: number, name: string][] = [
  [1, 'metres'],
  [0.01, 'centimetres'],
  [0.001, 'millimetres'],
  [FOOT, 'feet'],
  [US_SURVEY_FOOT, 'US survey feet'],
];

/** In metres. One room in centimetres is taller than this, and hardly any site is. */
const TALLEST = 220;

/** What a reader says once it has converted from these units, which `source` gave. */
export function unitNotes({ horizontal, vertical }: Units, source: string): string[] {
  if (horizontal === 1 && vertical === 1) return [];
  const heights = nameOf(vertical) === nameOf(horizontal) ? '' : `, with heights in ${nameOf(vertical)}`;
  return [`${source} is in ${nameOf(horizontal)}${heights}, which were converted to metres`];
}

/** Scales a file by the user's `scale`. That replaces a unit which a cloud declares, so that none is applied twice. */
export function applyScale(model: FileModel, scale: number): string[] {
  const { horizontal, vertical } = model.units ?? { horizontal: 1, vertical: 1 };
  const replaced = Math.abs(vertical - scale) < Math.abs(horizontal - scale) ? vertical : horizontal;
  const factor = scale / replaced;
  for (const positions of [model.positions, model.looseCloud?.positions ?? []])
    for (let i = 0; factor !== 1 && i < positions.length; i++) positions[i] *= factor;
  return replaced === 1
    ? []
    : [`--scale ${scale} takes the place of its ${nameOf(replaced)}, and is not applied on top`];
}

/** Refuses an upright model that is too tall to be in metres. `up` is the axis as its file names it. */
export function checkHeight(model: Model, up: UpAxis): void {
  const heightOf = ({ min, max }: Bounds) => max[2] - min[2];
  if (heightOf(boundsOf(model.positions)) <= TALLEST) return;
  const height = heightOf(boundsOfSamples(withoutStrayFaces(samplesOf([model]))));
  if (height <= TALLEST) return;
  const scale = height > 8 * TALLEST ? 0.001 : 0.01;
  const remedy = `give --scale ${scale}, or --scale 1 if it is in metres`;
  throw badScene(
    `the scene is ${Math.round(height)} tall along ${up.toUpperCase()}, which looks like ${nameOf(scale)}; ${remedy}`,
  );
}

function nameOf(metres: number): string {
  return NAMES.find(([size]) => Math.abs(size / metres - 1) < 5e-7)?.[1] ?? `units of ${metres} m`;
}
