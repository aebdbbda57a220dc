// What a scene's labels mean to a robot, whose `terrain` gives a share of its speeds for some of them.
import { checkLabels, type Labels, listOf } from './label-ids.ts';
import { nearMiss } from './near-miss.ts';
import { labelsOf, type Scene } from './scene.ts';
import { show } from './validate.ts';

export type { Labels };

export interface LabelCount {
  triangles: number;
  points: number;
}

export type Terrain = Readonly<Record<string, number>>;

/** Blender numbers a name that is taken, as in `Grass.001`. A number with decimals is no such name. */
const COPY_NUMBER = /(?<=\p{L}.*)\.\d{3}$/u;
const LABELS_NAMED = 6;
const SCENE = 'the scene';

/** For each id, the least share among its labels, or 1 if `terrain` names none of them. */
export function speedsOf({ names }: Pick<Labels, 'names'>, terrain: Terrain): Float64Array {
  const shares = new Map<string, number>();
  for (const [key, share] of Object.entries(terrain))
    shares.set(spellingOf(key), Math.min(share, shares.get(spellingOf(key)) ?? share));
  const shareOf = (label: string) => shares.get(keysFor(label).find((key) => shares.has(key))!) ?? 1;
  return Float64Array.from(names, (entry) => listOf(entry).reduce((least, name) => Math.min(least, shareOf(name)), 1));
}

/** How many triangles and points have each label, for the labels that some have. */
export function labelCounts(scene: Scene): Map<string, LabelCount> {
  const labels = labelsOf(scene);
  const { cloud } = scene;
  const counts = new Map<string, LabelCount>();
  if (labels) addCounts(counts, labels, 'triangles');
  if (cloud?.labels) addCounts(counts, checkLabels(cloud.labels, cloud.points.length / 3, 'point'), 'points');
  return counts;
}

/** A sentence for each label in `terrain` that nothing in the scene has. */
export function missingLabelWarnings(scene: Scene, terrain: Terrain = {}): string[] {
  if (!Object.keys(terrain).length) return [];
  return warningsOfLabels([...labelCounts(scene).keys()], terrain);
}

/** The same for the labels that `place` has. */
export function warningsOfLabels(labels: string[], terrain: Terrain, place = SCENE): string[] {
  const present = new Set(labels.flatMap(keysFor));
  return Object.keys(terrain)
    .filter((key) => !present.has(spellingOf(key)))
    .map((key) => `The robot's terrain names ${show(key)}, but ${whatIsThere(key, labels, place)}`);
}

function whatIsThere(key: string, labels: string[], place: string): string {
  if (!labels.length) return `${place} has no labels.`;
  const lack = `nothing in ${place} has that label`;
  const stems = labels.map((label) => keysFor(label).at(-1)!);
  const nearest = nearMiss(spellingOf(key), stems);
  if (nearest >= 0) return `${lack}; did you mean ${show(labels[nearest])}?`;
  if (labels.length <= LABELS_NAMED) return `${lack}; it has ${labels.map(show).join(', ')}.`;
  if (place === SCENE) return `${lack}; se2nav inspect lists those that it has.`;
  return `${lack}; it has ${labels.slice(0, LABELS_NAMED).map(show).join(', ')} and others.`;
}

/** Exporters change case, and put underscores for blanks, so neither tells two labels apart. */
function spellingOf(label: string): string {
  const words = label.normalize('NFC').trim().toLowerCase();
  return words.replace(/(?<=.)[\s_-]+/g, ' ');
}

/** The keys of `terrain` that apply to a label, of which the first that is there counts. */
function keysFor(label: string): string[] {
  const spelling = spellingOf(label);
  return [spelling, spelling.replace(COPY_NUMBER, '')];
}

function addCounts(counts: Map<string, LabelCount>, { names, ids }: Labels, kind: keyof LabelCount): void {
  const byId = new Float64Array(names.length);
  for (let i = 0; i < ids.length; i++) byId[ids[i]]++;
  names.forEach((entry, id) => {
    for (const label of byId[id] ? new Set(listOf(entry)) : []) {
      if (!counts.has(label)) counts.set(label, { triangles: 0, points: 0 });
      counts.get(label)![kind] += byId[id];
    }
  });
}
