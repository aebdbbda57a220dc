import { stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { holdsMesh, loadMesh } from '../api/mesh-file.ts';
import { type Bounds, boundsOf, unite } from '../base/bounds.ts';
import { count, metres } from '../base/format.ts';
import { type LabelCount, labelCounts } from '../base/labels.ts';
import type { Scene } from '../base/scene.ts';
import { withFile } from '../io/files.ts';
import { holdsMap, readMap } from '../io/map-file.ts';
import { namesRobot } from '../io/robot-file.ts';
import { readScene } from '../io/scenes/formats.ts';
import type { FileModel } from '../io/scenes/model.ts';
import { guessUp } from '../io/scenes/up-axis.ts';
import { POINT_WORDS } from '../mapping/evidence/point.ts';
import { robotFileOf, summaryOf } from '../robot/describe.ts';
import { meshRows, note, type OutputFlags, report, type Row, table } from './output.ts';
import { robotFrom } from './robot-options.ts';

/** The commonest labels are printed, and --json has all. */
const LABELS_SHOWN = 30;
const LONGEST_NAME = 60;

type NamedCount = LabelCount & { name: string };

export function addInspect(program: Command): void {
  program
    .command('inspect')
    .description("say what a scene, a navmesh, a saved map or a robot's file holds")
    .argument('<file>', 'a scene, a navmesh, a map, or anything that --robot takes')
    .action(inspect);
}

async function inspect(file: string, flags: OutputFlags): Promise<void> {
  if (await namesRobot(file)) return inspectRobot(file, flags);
  const isFolder = (await withFile(file, () => stat(file))).isDirectory();
  if (!isFolder && ((await holdsMap(file)) || (await holdsMesh(file)))) await inspectMesh(file, flags);
  else await inspectScene(file, flags);
}

/** What it prints is a robot file. */
async function inspectRobot(file: string, flags: OutputFlags): Promise<void> {
  const robot = await robotFrom({ robot: file });
  report(flags, { robot }, () => [`# ${summaryOf(robot)}`, ...robotFileOf(robot).trimEnd().split('\n')]);
}

async function inspectMesh(file: string, flags: OutputFlags): Promise<void> {
  const mesh = await loadMesh(file);
  const bounds = boundsOf([...mesh.polygons()].flatMap(({ corners }) => corners.flat()));
  const { summary, robot, settings } = mesh;
  const { facts, rows = [] } = (await holdsMap(file)) ? await aboutMap(file) : {};
  report(flags, { ...summary, bounds, robot, settings, ...facts }, () =>
    table([...meshRows(mesh), boundsRow(bounds), ...rows]),
  );
}

async function aboutMap(file: string): Promise<{ facts?: object; rows?: Row[] }> {
  const { bins, objects, worldFrame, gravity } = await readMap(file);
  const points = bins.all().reduce((sum, { end }) => sum + end / POINT_WORDS, 0);
  const names = [...objects.keys()];
  const rows: Row[] = [['Points', count(points)]];
  if (names.length) rows.push(['Named', names.join(', ')]);
  if (worldFrame) rows.push(['Frame', worldFrame]);
  if (gravity) rows.push(['Gravity', metres(...gravity)]);
  return { facts: { points, names, worldFrame, gravity }, rows };
}

async function inspectScene(file: string, flags: OutputFlags): Promise<void> {
  const model = await readScene(file);
  const triangles = model.indices.length / 3;
  const points = (triangles ? (model.looseCloud?.positions.length ?? 0) : model.positions.length) / 3;
  let bounds = boundsOf(model.positions);
  if (model.looseCloud?.positions.length) bounds = unite(bounds, boundsOf(model.looseCloud.positions));
  const { up, reason } = guessUp([model]);
  for (const line of model.notes ?? []) note(`${file}: ${line}.`);
  if (model.viewpoint) note(`${file}: it has a VIEWPOINT, and these bounds are without it.`);

  const rows: Row[] = [];
  if (triangles) rows.push(['Triangles', count(triangles)]);
  if (points) rows.push(['Points', count(points)]);
  rows.push(boundsRow(bounds), ['Up', `${up.toUpperCase()}, ${reason}`]);
  const labels = labelsIn(model);
  const facts = { triangles: triangles || undefined, points: points || undefined, bounds, up };
  report(flags, { ...facts, labels: labels.length ? labels : undefined }, () => table([...rows, ...labelRows(labels)]));
}

/** The commonest first. */
function labelsIn(model: FileModel): NamedCount[] {
  const isMesh = model.indices.length > 0;
  const points = isMesh ? model.looseCloud : model;
  const scene: Scene = {
    ...(isMesh ? model : { positions: [], indices: [] }),
    cloud: points && { points: points.positions, labels: points.labels },
  };
  const labels = Array.from(labelCounts(scene), ([name, counts]) => ({ name, ...counts }));
  return labels.sort((a, b) => b.triangles + b.points - a.triangles - a.points);
}

function labelRows(labels: NamedCount[]): Row[] {
  const amount = (number: number, item: string) => (number ? [`${count(number)} ${item}${number > 1 ? 's' : ''}`] : []);
  const lines = table(
    labels
      .slice(0, LABELS_SHOWN)
      .map(({ name, triangles, points }) => [
        name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 3)}...` : name,
        [...amount(triangles, 'triangle'), ...amount(points, 'point')].join(', '),
      ]),
  );
  if (labels.length > LABELS_SHOWN) lines.push(`and ${count(labels.length - LABELS_SHOWN)} more, which --json lists`);
  return lines.map((line, i) => [i ? '' : 'Labels', line]);
}

function boundsRow({ min, max }: Bounds): Row {
  return ['Bounds', `(${metres(...min)}) to (${metres(...max)})`];
}
