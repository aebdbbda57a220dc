import { stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { holdsMesh, loadMesh } from '../api/mesh-file.ts';
import { type Bounds, boundsOf, unite } from '../base/bounds.ts';
import { count, metres } from '../base/format.ts';
import { withFile } from '../io/files.ts';
import { readScene } from '../io/scenes/formats.ts';
import { guessUp } from '../io/scenes/up-axis.ts';
import { meshRows, note, type OutputFlags, report, type Row, table } from './output.ts';

export function addInspect(program: Command): void {
  program
    .command('inspect')
    .description('say what a scene or a navmesh file holds')
    .argument('<file>', 'a scene or a navmesh')
    .action(inspect);
}

async function inspect(file: string, flags: OutputFlags): Promise<void> {
  const isFolder = (await withFile(file, () => stat(file))).isDirectory();
  if (!isFolder && (await holdsMesh(file))) await inspectMesh(file, flags);
  else await inspectScene(file, flags);
}

async function inspectMesh(file: string, flags: OutputFlags): Promise<void> {
  const mesh = await loadMesh(file);
  const bounds = boundsOf([...mesh.polygons()].flatMap(({ corners }) => corners.flat()));
  const { summary, robot, settings } = mesh;
  report(flags, { ...summary, bounds, robot, settings }, () => table([...meshRows(mesh), boundsRow(bounds)]));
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
  report(flags, { triangles: triangles || undefined, points: points || undefined, bounds, up }, () => table(rows));
}

function boundsRow({ min, max }: Bounds): Row {
  return ['Bounds', `(${metres(...min)}) to (${metres(...max)})`];
}
