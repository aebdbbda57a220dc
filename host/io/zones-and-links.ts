// Files that list zones, links or edits, in JSON or YAML.
import { NavMeshError } from '../base/errors.ts';
import type { Pose } from '../base/pose.ts';
import { poseFrom } from '../base/typed-pose.ts';
import { checkEach, show } from '../base/validate.ts';
import { checkEdit, type Edit } from '../mapping/edits.ts';
import { checkLink, type Link } from '../navmesh/links.ts';
import { checkZone, type Zone } from '../navmesh/zones.ts';
import { readText, withFile } from './files.ts';
import { parseJson } from './json.ts';
import { parseYaml } from './yaml.ts';

type Fields = Record<string, unknown>;

const EXAMPLES = {
  zones: '{"outline": [[0, 0], [2, 0], [2, 1]], "speed": 0}',
  edits: '{"kind": "clear", "outline": [[0, 0], [2, 0], [2, 1]], "bottom": 0.1, "top": 2}',
  links: '{"id": "lift", "from": [0, 0, 0, 0], "to": [0, 0, 4, 0], "time": 30}',
};

export function readZones(file: string): Promise<Zone[]> {
  return readList(file, 'zones', (fields) => checkZone(withCorners(fields) as Zone));
}

export function readEdits(file: string): Promise<Edit[]> {
  return readList(file, 'edits', (fields) => checkEdit(withCorners(fields) as Edit));
}

/** Their ends may be in any form that poses take in other files. */
export function readLinks(file: string): Promise<Link[]> {
  return readList(file, 'links', (fields) =>
    checkLink({ ...fields, from: endFrom('from', fields.from), to: endFrom('to', fields.to) } as Link),
  );
}

/** An array, alone or under `key`. */
function readList<Item>(file: string, key: keyof typeof EXAMPLES, read: (fields: Fields) => Item): Promise<Item[]> {
  return withFile(file, async () => {
    const text = await readText(file);
    const contents = /\.ya?ml$/i.test(file) ? await parseYaml(text, 'bad-setting') : parseJson(text, 'bad-setting');
    if (isObject(contents) && 'image' in contents)
      throw badList('this describes an image; if it is a mask of Nav2, give it to --keep-out-mask or --speed-mask');
    const list = isObject(contents) && Object.keys(contents).join() === key ? contents[key] : contents;
    if (!Array.isArray(list)) throw badList(`it holds ${show(list)}; give an array such as [${EXAMPLES[key]}]`);
    return checkEach(key, list, (item) => {
      if (!isObject(item)) throw badList(`it is ${show(item)}; give an object such as ${EXAMPLES[key]}`);
      return read(tidied(item));
    });
  });
}

/** Programs write null for what is not set, and number the things that they list. */
function tidied(item: Fields): Fields {
  const fields = Object.fromEntries(Object.entries(item).filter(([, value]) => value !== null));
  return typeof fields.id === 'number' ? { ...fields, id: String(fields.id) } : fields;
}

function withCorners({ outline, ...fields }: Fields): object {
  const cornerFrom = (corner: unknown) => (isObject(corner) ? [corner.x, corner.y] : corner);
  return { ...fields, outline: Array.isArray(outline) ? outline.map(cornerFrom) : outline };
}

function endFrom(name: string, value: unknown): Pose {
  const { x, y, z, yaw } = poseFrom(name, value);
  if (z !== undefined && yaw !== undefined) return { x, y, z, yaw };
  throw badList(`${name} has no ${z === undefined ? 'z' : 'yaw'}; give x, y, z and yaw, as in [1.5, -2, 0, "90deg"]`);
}

function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function badList(message: string): NavMeshError {
  return new NavMeshError('bad-setting', message);
}
