// Writes the manual's tables of options from their declarations. A comment such as `<!-- LIMITS -->` on a page names the
// declarations for the table that follows it. A test keeps the pages current.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { degrees } from '../host/base/angles.ts';
import { count } from '../host/base/format.ts';
import { flagFor } from '../host/commands/flags.ts';
import { CLOUD_OPTIONS, SCENE_OPTIONS } from '../host/io/scenes/options.ts';
import { EVIDENCE_SETTINGS, RUN_OPTIONS } from '../host/mapping/options.ts';
import { SETTINGS } from '../host/navmesh/settings.ts';
import { PLAN_OPTIONS } from '../host/plan/options.ts';
import { ABILITIES } from '../host/robot/abilities.ts';
import { CHASSIS } from '../host/robot/chassis.ts';
import { LIMITS } from '../host/robot/limits.ts';
import { PARTS } from '../host/robot/parts.ts';
import { LEGGED } from '../host/robot/spec.ts';
import { ROBOT_STATE_OPTIONS, SAVE_OPTIONS, TOURING_OPTIONS } from '../host/ros/options.ts';
import { SERVER_LIMITS } from '../host/server/options.ts';

const TABLES = {
  LIMITS,
  CHASSIS,
  ROBOT_KEYS: { ...PARTS, ...LEGGED, ...ABILITIES },
  SETTINGS,
  PLAN_OPTIONS,
  SCENE_OPTIONS,
  CLOUD_OPTIONS,
  MAP_OPTIONS: { ...EVIDENCE_SETTINGS, ...RUN_OPTIONS },
  SERVER_LIMITS,
  NODE_OPTIONS: { ...ROBOT_STATE_OPTIONS, ...TOURING_OPTIONS, ...SAVE_OPTIONS },
};
/** Only commands take these, so they go by their flags. */
const FLAGS_ONLY = ['SERVER_LIMITS', 'NODE_OPTIONS'];
const MARKED_TABLE = /^<!-- ([A-Z_]+) -->\n\n(\|.*\n)*/gm;

/** Each page whose tables are out of date, with what it should hold. */
export async function outdatedPages() {
  const pages = [];
  for (const name of readdirSync('docs').filter((file) => file.endsWith('.md'))) {
    const filepath = `docs/${name}`;
    const before = readFileSync(filepath, 'utf8');
    const filled = before.replace(MARKED_TABLE, (_, table) => `<!-- ${table} -->\n\n${tableOf(table)}\n`);
    const after = filled === before ? before : await format(filled, { ...(await resolveConfig(filepath)), filepath });
    if (after !== before) pages.push([filepath, after]);
  }
  return pages;
}

function tableOf(name) {
  const rows = Object.entries(TABLES[name]).map(([key, declaration]) => [
    `\`${FLAGS_ONLY.includes(name) ? flagFor(key, declaration).long : key}\``,
    shown(declaration.default, declaration.unit),
    allowedBy(declaration),
    declaration.about,
  ]);
  const header = [FLAGS_ONLY.includes(name) ? 'flag' : 'key', 'default', 'values', 'meaning'];
  return [header, header.map(() => '-'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

function allowedBy({ range, unit, choices = [] }) {
  if (!range) return choices.map((choice) => shown(choice)).join(', ');
  const [min, max] = range.map((end) => shown(end, unit));
  const inUnit = unit === 'rad' ? '' : ` ${unit}`;
  return range[1] < Infinity ? `${min} to ${max}${inUnit}` : `${min}${inUnit} or more`;
}

function shown(value, unit) {
  if (value === undefined) return '';
  if (value === Infinity || value.length === 0) return 'none';
  if (typeof value !== 'number') return `\`${value}\``;
  return unit === 'rad' ? degrees(value) : `${value < 1000 ? value : count(value)}`;
}

if (process.argv.includes('--write')) for (const page of await outdatedPages()) writeFileSync(...page);
