import { type Command, Option } from 'commander';
import { createEngine, ENGINE_OPTIONS } from '../api/engine.ts';
import { saveMesh } from '../api/mesh-file.ts';
import { type Walk, walkOn } from '../api/walk.ts';
import { type Bounds, boundsOf, unite } from '../base/bounds.ts';
import { declaredIn } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { count, metres, place } from '../base/format.ts';
import type { Scene } from '../base/scene.ts';
import { withFile } from '../io/files.ts';
import type { CloudReport } from '../mapping/survey/cloud-survey.ts';
import { VAST_OPTION, type VastChoice } from '../pipeline/vast-scene.ts';
import { parseBounds } from './arguments.ts';
import { lackOfFloor, whyEmpty } from './empty-mesh.ts';
import { addFlags } from './flags.ts';
import { addMeshOptions, addOutputOption, checkOutputs, type MeshFlags, outputFor, pruned } from './mesh-options.ts';
import { backendRow, meshRows, note, progressBar, report, type Row, table } from './output.ts';
import { recipeFrom } from './recipe.ts';
import { addSceneOptions, loadSite, type SceneFlags } from './scene-options.ts';
import { addSiteOptions, checkLinkEnds, siteFiles, type SiteFlags, siteListsFrom } from './site-options.ts';

interface Flags extends MeshFlags, SiteFlags, SceneFlags {
  bounds?: Bounds;
  vast: VastChoice;
  saveMap?: string;
  allowEmpty?: boolean;
}

export function addBuild(program: Command): void {
  const command = program
    .command('build')
    .description('turn a scene into a navmesh file')
    .argument(
      '<scene...>',
      'meshes, point clouds, Nav2 maps or Gazebo worlds that together make the scene, or a saved map',
    );
  addSceneOptions(addSiteOptions(addMeshOptions(addOutputOption(command), ENGINE_OPTIONS)));
  addFlags(command, VAST_OPTION, { vast: 'refuse' })
    .option('--bounds <x,y,z,x,y,z>', 'build only between these corners, in metres with Z up', parseBounds)
    .addOption(new Option('--save-map <file>', 'also save a map, for a robot to go on with live').conflicts('bounds'))
    .option('--allow-empty', 'save a mesh even if the robot fits nowhere, as in a part to merge')
    .action(build);
}

async function build(files: string[], flags: Flags, command: Command): Promise<void> {
  const output = outputFor(files[0], flags);
  await checkOutputs([output, flags.saveMap], [...files, flags.robot, flags.trajectory, ...siteFiles(flags)]);
  const recipe = await recipeFrom(files, flags, command);
  const { robot, settings } = recipe;
  const lists = await siteListsFrom(flags, robot);
  const firstMap = flags.saveMap === undefined ? undefined : await import('./first-map.ts');
  await firstMap?.checkFirstMap(flags.saveMap!, files, lists);

  const start = performance.now();
  const { scene, plain } = await loadSite(files, flags, lists);
  const { zones } = scene;
  const timings: Record<string, number> = { read: performance.now() - start };
  const engine = await createEngine({ ...declaredIn(ENGINE_OPTIONS, flags), onFallback: note });
  const onProgress = progressBar('Building');
  let cloud: CloudReport | undefined;
  const whole = await withFile(files.join(', '), async () => {
    const built = await engine.build(scene, {
      robot,
      ...settings,
      zones,
      bounds: flags.bounds,
      vast: flags.vast,
      timings,
      onProgress,
      onWarning: note,
      onCloud: (found) => (cloud = found),
    });
    if (built.summary.polygons || flags.allowEmpty) return built;
    const isAnyForbidden = zones.some(({ speed }) => !speed) || Object.values(robot.terrain ?? {}).includes(0);
    const forbidden = isAnyForbidden ? 'keep-out zones or forbidden labels may cover all ground; if not, ' : '';
    const why = whyEmpty(scene, robot, flags.bounds, cloud);
    throw new NavMeshError('bad-scene', `the robot fits nowhere; ${forbidden}${why}`);
  }).finally(() => {
    onProgress(1);
    return engine.close();
  });
  const lack = cloud && lackOfFloor(cloud, whole.summary.area.total);
  if (lack) note(`In ${files.join(', ')}, ${lack}.`);
  // A part's links may end in other parts, and are checked when those are merged.
  if (!flags.bounds) await checkLinkEnds(whole, lists);
  const mesh = pruned(whole, flags);
  await saveMesh(output, mesh);
  await firstMap?.saveFirstMap(flags.saveMap!, plain!, recipe, lists);

  const { backend, adapter, reason } = engine;
  const stages = Object.entries(timings).map(([stage, ms]) => `${stage} ${ms.toFixed(0)}`);
  const total = performance.now() - start;
  const size = sizeOf(scene);
  const walk = scene.cloud?.trajectory && walkOn(mesh, scene.cloud);
  report(
    flags,
    { file: output, backend, adapter, reason, up: scene.up, size, ...mesh.summary, cloud, walk, timings },
    () =>
      table([
        [
          'Scene',
          `${contentsOf(scene)}, ${size.map((side) => metres(side)).join(' × ')} m, ${scene.up.toUpperCase()} up`,
        ],
        backendRow(engine),
        ...meshRows(mesh),
        ...(cloud ? leftOutRows(cloud) : []),
        ...(walk ? walkRows(walk) : []),
        ['Time', `${total.toFixed(0)} ms: ${stages.join(', ')}`],
        ['Saved', [output, flags.saveMap].filter(Boolean).join(', ')],
      ]),
  );
}

function contentsOf({ indices, cloud }: Scene): string {
  const triangles = `${count(indices.length / 3)} triangles`;
  if (!cloud) return triangles;
  return `${count(cloud.points.length / 3)} points${indices.length ? ` and ${triangles}` : ''}`;
}

/** Along x, y and z, in metres. A wrong unit shows here. */
function sizeOf({ positions, cloud }: Scene): number[] {
  const { min, max } = [positions, cloud?.points ?? []]
    .filter(({ length }) => length)
    .map(boundsOf)
    .reduce(unite);
  return max.map((high, axis) => high - min[axis]);
}

function leftOutRows({ ceilingArea, ghostArea, strayPoints }: CloudReport): Row[] {
  const parts = [
    ceilingArea && `${ceilingArea.toFixed(1)} m² of ceilings`,
    ghostArea && `${ghostArea.toFixed(1)} m² of mirror images under the floor`,
    strayPoints && `${count(strayPoints)} stray points`,
  ].filter(Boolean);
  return parts.length ? [['Left out', parts.join(', ')]] : [];
}

function walkRows({ length, onMesh, confirmed, breaksAt }: Walk): Row[] {
  const percent = (share: number) => `${Math.floor(100 * share + 1e-6)}%`;
  const shares = `${percent(onMesh)} of ${length.toFixed(1)} m is on the mesh, and ${percent(confirmed)} is confirmed`;
  return [['Walk', `${shares}; ${breaksAt ? `it first breaks at ${place(breaksAt)}` : 'it is unbroken'}`]];
}
