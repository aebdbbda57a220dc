// Large scenes. Each is measured in processes of its own, for their peak memory and their cold start.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { loadScene, type Scene, surfaceOf } from '../host/index.ts';
import { makeCampus } from './campus.ts';
import { type Figures, printColumns, withFolder } from './measure.ts';

export async function measureScale(files: string[]): Promise<void> {
  const one = makeCampus(1);
  const columns: Record<string, Figures> = {};
  for (const buildings of [1, 10, 100]) columns[`campus ${buildings}`] = await measure(makeCampus(buildings));
  for (const apart of [64, 64_000]) columns[`2, ${apart} m apart`] = await measure(twice(one, apart));
  for (const file of files) columns[basename(file)] = await measure(surfaceOf(await loadScene(file)));
  console.log('\n## Scale');
  printColumns('', columns);
}

function measure({ positions, indices }: Scene): Promise<Figures> {
  return withFolder(async (folder) => {
    writeFileSync(join(folder, 'positions'), positions as Float64Array);
    writeFileSync(join(folder, 'indices'), indices as Uint32Array);
    const run = (task: string): Figures =>
      JSON.parse(
        execFileSync(process.execPath, ['--import', 'tsx', 'bench/scale-process.ts', folder, task], {
          encoding: 'utf8',
        }),
      );
    const triangles = indices.length / 3;
    const { peak, idle, ...builds } = run('build');
    return {
      triangles,
      ...builds,
      'peak memory, MB': peak / 1e6,
      'bytes a triangle, over idle': (peak - idle) / triangles,
      ...run('plan'),
    };
  });
}

function twice({ positions, indices }: Scene, apart: number): Scene {
  const moved = Array.from(positions, (value, i) => (i % 3 === 2 ? value : value + apart));
  const renumbered = Array.from(indices, (index) => index + positions.length / 3);
  return {
    positions: Float64Array.from([...Array.from(positions), ...moved]),
    indices: Uint32Array.from([...Array.from(indices), ...renumbered]),
  };
}
