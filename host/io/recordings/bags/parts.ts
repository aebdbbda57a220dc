// The files that make up a recording in a folder.
import { basename, join } from 'node:path';
import type { Warn } from '../../../base/errors.ts';
import { readText } from '../../files.ts';
import { parseYaml } from '../../yaml.ts';
import { badFrame } from '../source.ts';

export const METADATA = 'metadata.yaml';
export const BAG_FILE = /\.(mcap|db3|bag)(\.zstd?|\.active)?$/i;

/** `names` are those of the folder's files, in order. */
export async function bagFilesIn(folder: string, names: string[], warn: Warn): Promise<string[]> {
  const listed = names.includes(METADATA) ? await listedParts(join(folder, METADATA)) : [];
  const parts = listed.length ? presentParts(listed, names, warn) : unlistedParts(names, warn);
  if (!parts.length) throw badFrame(`it holds no ${listed.join(', ') || 'bag files'}; copy the whole folder`);
  return parts.map((name) => join(folder, name));
}

/** None if the metadata is damaged, since the files themselves say all that is needed. */
async function listedParts(file: string): Promise<string[]> {
  const metadata = await parseYaml(await readText(file), 'bad-frame').catch(() => undefined);
  const { rosbag2_bagfile_information: bag } = (metadata ?? {}) as Record<string, Record<string, unknown> | undefined>;
  const paths = bag?.relative_file_paths;
  // Early versions of rosbag2 put the folder's own name before each path.
  return Array.isArray(paths) ? paths.map((path) => basename(String(path))) : [];
}

function presentParts(listed: string[], names: string[], warn: Warn): string[] {
  const found = listed.map((name) =>
    [name, `${name}.zstd`, uncompressedName(name)].find((each) => names.includes(each)),
  );
  const missing = listed.filter((_, i) => !found[i]);
  if (missing.length === listed.length) return unlistedParts(names, warn);
  if (missing.length) warn(`${missing.join(', ')}, listed in ${METADATA}, cannot be found; using the rest`);
  const used = found.map((name) => uncompressedName(name ?? ''));
  const extra = names.filter((name) => BAG_FILE.test(name) && !used.includes(uncompressedName(name)));
  if (extra.length) warn(`${METADATA} does not list ${extra.join(', ')}; delete it to read every file`);
  return [...new Set(found.filter((name) => name !== undefined))];
}

function unlistedParts(names: string[], warn: Warn): string[] {
  // A recorder that is killed while it compresses a file leaves the whole original beside a part of the copy.
  const isCopy = (name: string) => name !== uncompressedName(name) && names.includes(uncompressedName(name));
  const parts = names.filter((name) => BAG_FILE.test(name) && !isCopy(name));
  if (parts.length) warn(`no ${METADATA} lists its files; reading ${parts.join(', ')} as one recording`);
  return parts;
}

function uncompressedName(name: string): string {
  return name.replace(/\.zstd?$/i, '');
}
