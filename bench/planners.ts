// npm run bench:planners -- [scene...] [--seconds 1] [--pairs 20] [--no-samplers] [--tours]: each drive on the same
// queries, and then the paper's comparison of ASA with sampling planners. A scene may be a Nav2 map.
import { parseArgs } from 'node:util';
import { seededRandom } from '../host/base/random.ts';
import { createEngine, loadScene, type NavMesh, type Path, type Scene, surfaceOf } from '../host/index.ts';
import { meshChecker, voxelChecker } from './checkers.ts';
import { CAR, compareDrives } from './drives.ts';
import { DEFAULT_SCENE, mean, median, printMachine, printTable, QUICKEST, randomQueries } from './measure.ts';
import { SAMPLERS } from './samplers.ts';
import { Space } from './space.ts';
import { compareTours } from './tours.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: 'string', default: '1' },
    pairs: { type: 'string', default: '20' },
    'no-samplers': { type: 'boolean' },
    tours: { type: 'boolean' },
  },
});
const limit = 1000 * Number(values.seconds);
const pairs = Number(values.pairs);
const engine = await createEngine({ backend: 'cpu' });

printMachine();
for (const file of positionals.length ? positionals : [DEFAULT_SCENE]) {
  const scene = surfaceOf(await loadScene(file));
  const mesh = await engine.build(scene);
  const car = await engine.build(scene, { robot: CAR });
  compareDrives(file, mesh, car);
  if (!values['no-samplers']) compareSamplers(file, scene, mesh);
  compareStages(mesh);
  if (values.tours) compareTours(file, mesh);
}

function compareSamplers(file: string, scene: Scene, mesh: NavMesh): void {
  const voxels = voxelChecker(scene, mesh);
  // Both checkers must accept both ends, or one planner would fail before it began.
  const queries = randomQueries(mesh, 20 * pairs)
    .filter(({ start, goal }) => !Number.isNaN(voxels.check(start) + voxels.check(goal)))
    .slice(0, pairs);
  for (const { start, goal } of randomQueries(mesh, 300)) mesh.plan(start, goal, QUICKEST);

  const results = new Map([
    ['ASA', queries.map(({ start, goal }): { cost: number; ms: number } => mesh.plan(start, goal, QUICKEST))],
  ]);
  for (const [name, sampler] of Object.entries(SAMPLERS)) {
    for (const [kind, check] of [
      ['voxel', voxels.check],
      ['mesh', meshChecker(mesh)],
    ] as const) {
      const space = new Space(check, voxels.ground, mesh.settings.cellSize, mesh.robot, seededRandom(1));
      const runs = queries.map((query) => {
        const began = performance.now();
        return { cost: sampler(space, query, began + limit), ms: performance.now() - began };
      });
      results.set(`${name}, ${kind} checker`, runs);
    }
  }

  console.log(`\n## ${file}: ${queries.length} pairs, ${values.seconds} s each`);
  const least = queries.map((_, i) => Math.min(...[...results.values()].map((runs) => runs[i].cost)));
  printTable([
    ['planner', 'success', 'SPC', 'median ms'],
    ...[...results].map(([name, runs]) => [
      name,
      `${(100 * mean(runs.map(({ cost }) => +(cost < Infinity)))).toFixed(0)}%`,
      mean(runs.map(({ cost }, i) => (cost < Infinity ? least[i] / cost : 0))),
      median(runs.map(({ ms }) => ms)),
    ]),
  ]);
}

function compareStages(mesh: NavMesh): void {
  const plans = randomQueries(mesh, 300)
    .map(({ start, goal }) => mesh.plan(start, goal, { ...QUICKEST, stages: true }))
    .filter(({ stages }) => stages);
  const share = (stage: 'pulled' | 'refined' | 'smoothed', key: keyof Path & ('length' | 'cost')) =>
    mean(
      plans.map((plan) => (stage === 'smoothed' ? plan : plan.stages![stage])[key] / plan.stages!.search[key]),
    ).toFixed(3);
  printTable([
    [`stage, over ${plans.length} paths`, 'length × the search', 'cost × the search'],
    ...(['pulled', 'refined', 'smoothed'] as const).map((stage) => [
      stage,
      share(stage, 'length'),
      share(stage, 'cost'),
    ]),
  ]);
}
