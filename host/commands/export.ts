import { parse } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ExportOptions } from '../export/files.ts';
import { writeAtomically } from '../io/files.ts';
import { loadMesh } from '../io/mesh-file.ts';
import { COLOURINGS } from '../navmesh/colours.ts';
import { parseNumber, parsePositive, readPath } from './arguments.ts';
import { checkOutputs } from './mesh-options.ts';
import { metres, type OutputFlags, report } from './output.ts';

interface Flags extends OutputFlags, Pick<ExportOptions, 'storey' | 'heights' | 'up' | 'resolution'> {
  output: string;
  colour: ExportOptions['colouring'];
  path?: string;
}

export function addExport(program: Command): void {
  program
    .command('export')
    .description('write a navmesh as a model, as JSON, as pictures or as a Nav2 map')
    .argument('<mesh>', 'a navmesh file')
    .requiredOption('-o, --output <file>', 'ending in .glb, .obj, .json, .png, .svg, or .yaml for Nav2')
    .option('--storey <number>', 'only this storey, from 0 at the bottom', parseNumber)
    .addOption(
      new Option('--heights <low,high>', 'only the ground between these heights')
        .argParser(parseHeights)
        .conflicts('storey'),
    )
    .addOption(new Option('--colour <by>', 'for models and pictures').choices(COLOURINGS).default('safety'))
    .addOption(new Option('--up <axis>', 'for models (default: y for GLB, z for OBJ)').choices(['y', 'z']))
    .option('--path <file>', 'for pictures: the output of plan --json, or an array of poses')
    .option('--resolution <metres>', 'the side of a pixel (default: 0.05 for Nav2; pictures fit 1,400)', parsePositive)
    .action(run);
}

async function run(file: string, flags: Flags, command: Command): Promise<void> {
  if (flags.path && !/\.(png|svg)$/i.test(flags.output))
    command.error('error: --path is drawn on pictures only; end the output in .png or .svg');
  await checkOutputs([flags.output], [file, flags.path]);
  const mesh = await loadMesh(file);
  const path = flags.path === undefined ? undefined : await readPath(flags.path);
  const { exportFiles } = await import('../export/files.ts');
  const files = await exportFiles(mesh, flags.output, {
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
  report(flags, { files: files.map(({ file, level }) => ({ file, level })) }, () =>
    files.map(({ file, level }) => `Saved ${file}${level === undefined ? '' : `, the floor at z = ${metres(level)}`}`),
  );
}

function parseHeights(text: string): number[] {
  const heights = text.split(',').map(parseNumber);
  if (heights.length !== 2 || heights[0] >= heights[1]) throw new InvalidArgumentError('Give low,high, such as -1,2.');
  return heights;
}
