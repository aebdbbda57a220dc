// Large scenes. Each is measured in processes of its own, for their peak memory and their cold start.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createEngine, loadScene, type Pose, type Scene } from '../host/index.ts';
import { makeCampus } from './campus.ts';
import { type Figures, medians, millisecondsOf, printColumns, withFolder } from './measure.ts';
import { peersFor } from './peers.ts';

export async function measureScale(files: string[]): Promise<void> {
  const one = makeCampus(1);
  const { recast } = await peersFor(one, await (await createEngine({ backend: 'cpu' })).build(one));
  const { ms } = await medians(2, 5, async () => ({ ms: await millisecondsOf(recast) }));
  const peer = (1e6 * ms) / (one.indices.length / 3);

  const columns: Record<string, Figures> = {};
  for (const buildings of [1, 10, 100]) columns[`campus ${buildings}`] = await measure(makeCampus(buildings), peer);
  for (const apart of [64, 64_000]) columns[`2, ${apart} m apart`] = await measure(twice(one, apart), peer);
  for (const file of files) columns[basename(file)] = await measure(await loadScene(file), peer);
  console.log(`\n## Scale\n\nRecast takes ${peer.toFixed(0)} ns a triangle on campus 1.`);
  printColumns('', columns);
}

function measure({ positions, indices, places }: Scene & { places?: Pose[] }, peer: number): Promise<Figures> {
  return withFolder(async (folder) => {
    writeFileSync(join(folder, 'positions'), positions as Float64Array);
    writeFileSync(join(folder, 'indices'), indices as Uint32Array);
    const run = (...args: string[]): Figures =>
      JSON.parse(
        execFileSync(process.execPath, ['--import', 'tsx', 'bench/scale-process.ts', folder, ...args], {
          encoding: 'utf8',
        }),
      );
    const triangles = indices.length / 3;
    const { peak, idle, ...builds } = run('build');
    const each = (1e6 * builds['warm build, ms']) / triangles;
    return {
      triangles,
      ...builds,
      'ns a triangle': each,
      '× Recast on campus 1': each / peer,
      'peak memory, MB': peak / 1e6,
      'bytes a triangle, over idle': (peak - idle) / triangles,
      ...run('plan', JSON.stringify(places && places.length > 1 ? [places[0], places.at(-1)] : [])),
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
