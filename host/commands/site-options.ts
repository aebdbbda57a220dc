// The flags that give a site's zones, links and corrections, for every command that builds or maps.
import { basename } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { NavMesh } from '../api/mesh.ts';
import { withFile } from '../io/files.ts';
import { type Mask, readKeepOutMask, readSpeedMask } from '../io/scenes/nav2/masks.ts';
import { readEdits, readLinks, readZones } from '../io/zones-and-links.ts';
import type { Edit } from '../mapping/edits.ts';
import type { Link } from '../navmesh/links.ts';
import type { Zone } from '../navmesh/zones.ts';
import type { Robot } from '../robot/robot.ts';
import { parseNumbers, repeated } from './arguments.ts';
import { note } from './output.ts';

export interface EditFlags {
  edits?: string[];
}

export interface SiteFlags extends EditFlags {
  zones?: string[];
  keepOutMask?: string[];
  speedMask?: string[];
  speedFilter: SpeedFilter;
  links?: string[];
}

/** The parameters of Nav2's `costmap_filter_info_server`. */
type SpeedFilter = [type: number, base: number, multiplier: number];

/** What one file lists. */
export interface SiteList {
  file: string;
  zones?: Zone[];
  links?: Link[];
  edits?: Edit[];
}

/** The flags that a finished mesh cannot take, since zones shape its polygons. */
export const ZONE_FLAGS = ['zones', 'keepOutMask', 'speedMask', 'speedFilter'];

/** The types of speed filter. */
const PERCENT = 1;
const METRES_A_SECOND = 2;
/** As in Nav2's own parameter file: the darker, the slower. */
const DEFAULT_FILTER: SpeedFilter = [PERCENT, 100, -1];

export function addSiteOptions(command: Command): Command {
  return command
    .optionsGroup('Zones and links; each file flag may be repeated:')
    .option('--zones <file>', 'keep-out and slow zones: [{id, outline, bottom, top, speed}]', repeated(String))
    .option('--keep-out-mask <yaml>', "a mask of Nav2's keep-out filter", repeated(String))
    .option('--speed-mask <yaml>', "a mask of Nav2's speed filter", repeated(String))
    .addOption(
      new Option('--speed-filter <type,base,multiplier>', 'what its values mean, as in Nav2')
        .argParser(parseSpeedFilter)
        .default(DEFAULT_FILTER, DEFAULT_FILTER.join()),
    )
    .option('--links <file>', 'lifts and automatic doors: [{id, from, to, time, oneWay}]', repeated(String))
    .optionsGroup('Options:');
}

function parseSpeedFilter(text: string): SpeedFilter {
  const form = `Give type,base,multiplier, such as ${DEFAULT_FILTER}. Type 1 is in percent, and 2 in metres a second.`;
  const [type, base, multiplier] = parseNumbers(text, 3, form);
  if (type !== PERCENT && type !== METRES_A_SECOND) throw new InvalidArgumentError(form);
  return [type, base, multiplier];
}

export function siteFiles({
  zones = [],
  keepOutMask = [],
  speedMask = [],
  links = [],
  edits = [],
}: SiteFlags): string[] {
  return [...zones, ...keepOutMask, ...speedMask, ...links, ...edits];
}

export async function siteListsFrom(flags: SiteFlags, robot: Robot): Promise<SiteList[]> {
  return [...(await zoneFilesFrom(flags, robot)), ...(await linkFilesFrom(flags)), ...(await editFilesFrom(flags))];
}

/** A zone without an id is named after its file. */
async function zoneFilesFrom(flags: SiteFlags, robot: Robot): Promise<SiteList[]> {
  const [type, base, multiplier] = flags.speedFilter;
  const scale = { base, multiplier, fullSpeed: type === PERCENT ? 100 : robot.forwardSpeed };
  const readers: [string[] | undefined, (file: string) => Promise<Mask>][] = [
    [flags.zones, async (file) => ({ zones: await readZones(file), notes: [] })],
    [flags.keepOutMask, readKeepOutMask],
    [flags.speedMask, (file) => readSpeedMask(file, scale)],
  ];
  const all = [];
  for (const [files = [], read] of readers) {
    for (const file of files) {
      const { zones, notes } = await read(file);
      for (const line of notes) note(`${file}: ${line}.`);
      all.push({ file, zones: zones.map((zone) => ({ id: basename(file), ...zone })) });
    }
  }
  return all;
}

export function addEditsOption(command: Command): Command {
  const about = 'corrections: [{id, kind: clear or floor, outline, bottom, top}]; may be repeated';
  return command.option('--edits <file>', about, repeated(String));
}

/** An edit without an id is named after its file. */
export async function editFilesFrom({ edits: files = [] }: EditFlags): Promise<SiteList[]> {
  const all = [];
  for (const file of files)
    all.push({ file, edits: (await readEdits(file)).map((edit) => ({ id: basename(file), ...edit })) });
  return all;
}

export async function linkFilesFrom({ links: files = [] }: SiteFlags): Promise<SiteList[]> {
  const read: SiteList[] = [];
  for (const file of files) read.push({ file, links: await readLinks(file) });
  return read;
}

/** Refuses a link with an end off the mesh, and names its file. */
export async function checkLinkEnds(mesh: NavMesh, files: SiteList[]): Promise<void> {
  for (const { file, links = [] } of files)
    await withFile(file, async () => links.forEach((link) => mesh.checkEndsOf(link)));
}

/** The mesh with the links of these files in place of its own, if any of them lists links. */
export async function linked(mesh: NavMesh, files: SiteList[]): Promise<NavMesh> {
  await checkLinkEnds(mesh, files);
  return files.some(({ links }) => links) ? mesh.withLinks(files.flatMap(({ links = [] }) => links)) : mesh;
}
