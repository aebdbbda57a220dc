// From a mesh and an output's name to the files that make the export.
import { basename, extname } from 'node:path';
import { NavMeshError } from '../../base/errors.ts';
import { VERTICAL_REACH } from '../../base/pose.ts';
import type { Graph } from '../../navmesh/graph.ts';
import { polygonsIn, type Storey, storeysOf } from '../../navmesh/storeys.ts';
import type { UpAxis } from '../scenes/up-axis.ts';
import { draw, type DrawingOptions } from './drawing.ts';
import { floorOf } from './floor.ts';
import { encodeGlb } from './glb.ts';
import { encodeMapYaml, encodePgm } from './nav2.ts';
import { encodePng, encodeSvg } from './picture.ts';
import { encodeJson, encodeObj, trianglesOf } from './polygons.ts';

export interface ExportOptions extends DrawingOptions {
  /** What pictures call the mesh. */
  title: string;
  /** A storey's number, from 0 at the bottom, or the heights between which the ground is wanted. */
  storey?: number;
  heights?: [bottom: number, top: number];
  up?: UpAxis;
}

export interface Exported {
  file: string;
  contents: Uint8Array | string;
  /** The height of the floor that it shows, if it shows one. */
  level?: number;
}

const NAV2_RESOLUTION = 0.05;

export async function exportFiles(graph: Graph, output: string, options: ExportOptions): Promise<Exported[]> {
  const { colouring, up } = options;
  if (!graph.polygons.readAll()) throw new NavMeshError('bad-mesh', 'the mesh is empty; there is nothing to export');
  const storeys = storeysOf(graph);
  const chosen = chosenStorey(storeys, options);
  const polygons = polygonsIn(graph, chosen);
  if (!polygons.length)
    throw new NavMeshError('bad-setting', `no ground lies at these heights; ${describeStoreys(storeys)}`);

  const extension = extname(output);
  const stem = output.slice(0, output.length - extension.length);
  const pictures = (encode: (storey: Storey) => Uint8Array | string) =>
    (chosen ? [chosen] : storeys).map((storey, i, all) => ({
      file: all.length > 1 ? `${stem}-${i}${extension}` : output,
      contents: encode(storey),
      level: storey.level,
    }));

  switch (extension.toLowerCase()) {
    case '.glb':
      return [
        { file: output, contents: await encodeGlb('navmesh', trianglesOf(graph, polygons, colouring), up ?? 'y') },
      ];
    case '.obj':
      return [{ file: output, contents: encodeObj(graph, polygons, colouring, up ?? 'z') }];
    case '.json':
      return [{ file: output, contents: encodeJson(graph, polygons) }];
    case '.png':
      return pictures((storey) => encodePng(draw(graph, storey, options)));
    case '.svg':
      return pictures((storey) =>
        encodeSvg(draw(graph, storey, options), `${options.title}, ${describeLevel(storey)}`),
      );
    case '.yaml':
    case '.pgm':
      if (!chosen && storeys.length > 1)
        throw new NavMeshError(
          'bad-setting',
          `a Nav2 map shows one storey, so give --storey; ${describeStoreys(storeys)}`,
        );
      return nav2Files(graph, chosen ?? storeys[0], polygons, { stem, resolution: options.resolution });
    default:
      throw new NavMeshError('file', `${output}: end its name in .glb, .obj, .json, .png, .svg or .yaml`);
  }
}

/** The image and the YAML that describes it, named `stem` with their extensions. */
function nav2Files(
  graph: Graph,
  { level }: Storey,
  polygons: number[],
  { stem, resolution }: { stem: string; resolution?: number },
): Exported[] {
  const floor = floorOf(graph, polygons, level, resolution ?? NAV2_RESOLUTION);
  const yaml = encodeMapYaml(floor, graph.polygons.origin, `${basename(stem)}.pgm`);
  return [
    { file: `${stem}.pgm`, contents: encodePgm(floor), level },
    { file: `${stem}.yaml`, contents: yaml, level },
  ];
}

function chosenStorey(storeys: Storey[], { storey, heights }: ExportOptions): Storey | undefined {
  if (heights) {
    // A floor that is meant to be at the lower height may lie a little under it.
    const [bottom, top] = [heights[0] - VERTICAL_REACH, heights[1]];
    return { level: storeys.find(({ level }) => level >= bottom && level < top)?.level ?? heights[0], bottom, top };
  }
  if (storey !== undefined && !storeys[storey])
    throw new NavMeshError('bad-setting', `there is no storey ${storey}; ${describeStoreys(storeys)}`);
  return storey === undefined ? undefined : storeys[storey];
}

function describeStoreys(storeys: Storey[]): string {
  return `the storeys are ${storeys.map((storey, i) => `${i} (${describeLevel(storey)})`).join(', ')}`;
}

function describeLevel({ level }: Storey): string {
  return `z = ${+level.toFixed(2)} m`;
}
