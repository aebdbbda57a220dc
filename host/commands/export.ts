import { parse } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { metres } from '../base/format.ts';
import { writeAtomically } from '../io/atomic-write.ts';
import type { ExportOptions } from '../io/exports/files.ts';
import { readPath } from '../io/pose-file.ts';
import { COLOURINGS } from '../navmesh/colours.ts';
import { parseNumber, parseNumbers, parsePositive } from './arguments.ts';
import { addMeshArgument, type MeshArgumentFlags, openMesh } from './mesh-argument.ts';
import { checkOutputs } from './mesh-options.ts';
import { note, type OutputFlags, report } from './output.ts';
import { MeshPoses } from './poses.ts';

interface Flags
  extends MeshArgumentFlags, OutputFlags, Pick<ExportOptions, 'storey' | 'heights' | 'up' | 'resolution'> {
  output: string;
  colour: ExportOptions['colouring'];
  path?: string;
}

export function addExport(program: Command): void {
  addMeshArgument(program.command('export'))
    .description('write a navmesh as a model, as JSON, as pictures or as a Nav2 map')
    .requiredOption('-o, --output <file>', 'ending in .glb, .obj, .json, .png, .svg, or .yaml for Nav2')
    .option('--storey <number>', 'only this storey, from 0 at the bottom', parseNumber)
    .addOption(
      new Option('--heights <low,high>', 'only the ground between these heights')
        .argParser(parseHeights)
        .conflicts('storey'),
    )
    .addOption(new Option('--colour <by>', 'for models and pictures').choices(COLOURINGS).default('safety'))
    .addOption(new Option('--up <axis>', 'for models (default: y for GLB, z for OBJ)').choices(['y', 'z']))
    .option('--path <file>', 'for pictures: a path that plan saved, poses in JSON or CSV, or a trajectory')
    .option('--resolution <metres>', 'the side of a pixel (default: 0.05 for Nav2; pictures fit 1,400)', parsePositive)
    .action(run);
}

async function run(file: string, flags: Flags, command: Command): Promise<void> {
  if (flags.path && !/\.(png|svg)$/i.test(flags.output))
    command.error('error: --path is drawn on pictures only; end the output in .png or .svg');
  await checkOutputs([flags.output], [file, flags.path]);
  const mesh = await openMesh(file, flags);
  const path =
    flags.path === undefined ? undefined : await readPath(flags.path, new MeshPoses(mesh).pathPose, note, mesh.graph);
  const { exportFiles } = await import('../io/exports/files.ts');
  const files = await exportFiles(mesh.graph, flags.output, {
    ...flags,
    title: parse(file).name,
    colouring: flags.colour,
    path,
  });
  await checkOutputs(
    files.map((each) => each.file),
    [file, flags.path],
  );
  for (const each of files) await writeAtomically(each.file, each.contents);
  if (/\.(yaml|pgm)$/i.test(flags.output) && mesh.summary.area.assumed)
    note(
      'Assumed floor is unknown in this map; set track_unknown_space: true and allow_unknown: false to keep Nav2 off it.',
    );
  report(flags, { files: files.map(({ file, level }) => ({ file, level })) }, () =>
    files.map(({ file, level }) => `Saved ${file}${level === undefined ? '' : `, the floor at z = ${metres(level)}`}`),
  );
}

function parseHeights(text: string): number[] {
  const form = 'Give low,high, such as -1,2.';
  const heights = parseNumbers(text, 2, form);
  if (heights[0] >= heights[1]) throw new InvalidArgumentError(form);
  return heights;
}
