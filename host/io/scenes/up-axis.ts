// Which axis of a scene points up. Headers are often wrong, so the geometry may overrule them: floors and ceilings are
// the largest surfaces of a place, and places are wider than they are tall.
import type { Bounds } from '../../base/bounds.ts';
import type { FileModel, UpAxis } from './model.ts';
import { boundsOfSamples, type Sample, samplesOf } from './samples.ts';

export type { UpAxis };

export interface UpGuess {
  up: UpAxis;
  /** Completes "Z is up, ...". */
  reason: string;
}

/** The scene as it would be with one axis up. */
interface Reading {
  height: number;
  /** The area of the bounds, seen from above. */
  planArea: number;
  /** Level areas within the scene. */
  floors: number;
  ceilings: number;
  /** Level area on the outside of the scene, such as the flanks of a lone staircase that lies on its side. */
  shell: number;
}

/** How much stronger the other axis's case must be, to overrule a convention and to overrule the default of Z. */
const CONVENTION_MARGIN = 2;
const DEFAULT_MARGIN = 1.2;
/** A face within 30° of level counts as floor or ceiling. */
const LEVEL = Math.cos(Math.PI / 6);
const SHELL_WEIGHT = 0.1;
/** In metres. A corridor's height lies between these, and its width below the first. */
const LOWEST_STOREY = 2.3;
const TALLEST_STOREY = 4;
/** A cloud that is thinner than this share of its width is ground, and no corridor. */
const NARROWEST_CORRIDOR = 1 / 3;

export function guessUp(models: FileModel[]): UpGuess {
  if (models.some(({ isWorldFrame }) => isWorldFrame))
    return { up: 'z', reason: 'as its format or coordinate system defines' };
  const declared = new Set(models.flatMap(({ up }) => up ?? []));
  const convention = declared.size === 1 ? [...declared][0] : undefined;
  const expected = convention ?? 'z';
  const other = expected === 'z' ? 'y' : 'z';

  const samples = samplesOf(models);
  const bounds = boundsOfSamples(samples);
  const upright = readingOf(samples, bounds, expected);
  const turned = readingOf(samples, bounds, other);
  const margin = convention ? CONVENTION_MARGIN : DEFAULT_MARGIN;
  if (isLikelier(turned, upright, margin) && !isCorridor(upright, turned))
    return { up: other, reason: `judging from the geometry${convention ? ', against its format or header' : ''}` };
  return { up: expected, reason: convention ? 'going by its format or header' : 'judging from the geometry' };
}

/** Turns Y-up positions in place, so that Z is up. */
export function turnUpright(positions: Float64Array): void {
  for (let i = 0; i < positions.length; i += 3) {
    const y = positions[i + 1];
    positions[i + 1] = -positions[i + 2];
    positions[i + 2] = y;
  }
}

function readingOf(samples: Sample[], { min, max }: Bounds, up: UpAxis): Reading {
  const axis = up === 'y' ? 1 : 2;
  const across = up === 'y' ? 2 : 1;
  const height = max[axis] - min[axis];
  const reading = {
    height,
    planArea: (max[0] - min[0]) * (max[across] - min[across]),
    floors: 0,
    ceilings: 0,
    shell: 0,
  };
  for (const { point, normal, area } of samples) {
    if (!normal || Math.abs(normal[axis]) < LEVEL) continue;
    const facesUp = normal[axis] > 0;
    const depth = facesUp ? max[axis] - point[axis] : point[axis] - min[axis];
    if (depth < 1e-3 * height) reading.shell += area;
    else if (facesUp) reading.floors += area;
    else reading.ceilings += area;
  }
  return reading;
}

/** Compares level area over height. */
function isLikelier(a: Reading, b: Reading, margin: number): boolean {
  const levelArea = ({ floors, ceilings, shell }: Reading) => floors + ceilings + SHELL_WEIGHT * shell;
  // With this much granted to both, the heights still count where one has no level faces, or neither has.
  const granted = 0.1 * (levelArea(a) + levelArea(b)) || 1;
  return (levelArea(a) + granted) * b.height > margin * (levelArea(b) + granted) * a.height;
}

/** A corridor is taller than it is wide, and has more wall than floor. Turned, it would be too low for a storey. */
function isCorridor(upright: Reading, turned: Reading): boolean {
  const hasStoreyHeight = upright.height >= LOWEST_STOREY && upright.height <= TALLEST_STOREY;
  if (!hasStoreyHeight || turned.height >= LOWEST_STOREY) return false;
  const isCloud = !turned.floors && !turned.ceilings && !turned.shell;
  if (isCloud) return turned.height > NARROWEST_CORRIDOR * upright.height;
  return upright.floors > upright.planArea / 2 && turned.ceilings > turned.planArea / 2;
}
