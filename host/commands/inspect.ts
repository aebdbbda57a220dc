import type { Command } from 'commander';
import { holdsMesh, loadMesh } from '../io/mesh-file.ts';
import { readScene } from '../io/scene-file.ts';
import { guessUp } from '../io/up-axis.ts';
import { type Bounds, boundsOf } from '../scene.ts';
import { count, meshRows, metres, type OutputFlags, report, type Row, table } from './output.ts';

export function addInspect(program: Command): void {
  program
    .command('inspect')
    .description('say what a scene or a navmesh file holds')
    .argument('<file>', 'a scene or a navmesh')
    .action(inspect);
}

async function inspect(file: string, flags: OutputFlags): Promise<void> {
  if (await holdsMesh(file)) {
    const mesh = await loadMesh(file);
    const bounds = boundsOf([...mesh.polygons()].flatMap(({ corners }) => corners.flat()));
    const { summary, robot, settings } = mesh;
    report(flags, { ...summary, bounds, robot, settings }, () => table([...meshRows(mesh), boundsRow(bounds)]));
    return;
  }
  const model = await readScene(file);
  const points = model.positions.length / 3;
  const [triangles, bounds, up] = [model.indices.length / 3, boundsOf(model.positions), guessUp(model)];
  report(flags, { ...(triangles ? { triangles } : { points }), bounds, up }, () =>
    table([
      triangles ? ['Triangles', count(triangles)] : ['Points', count(points)],
      boundsRow(bounds),
      ['Up', `${up.toUpperCase()}, judging from the geometry`],
    ]),
  );
}

function boundsRow({ min, max }: Bounds): Row {
  return ['Bounds', `(${metres(...min)}) to (${metres(...max)})`];
}
