// What the files of zones, links and edits that a command is given do to a map.
import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { show } from '../base/validate.ts';
import { changeEdits } from '../mapping/evidence/corrections.ts';
import type { MapData } from '../mapping/map-format.ts';
import { checkSameKind, editsOf, type MapObject, type Objects, objectsOf } from '../mapping/map-objects.ts';
import { note } from './output.ts';
import type { SiteList } from './site-options.ts';

/** What is undefined is to go. */
export type SiteChanges = Map<string, MapObject | undefined>;

/** The lists replace whatever a map has under their ids, and all that it has from the same files. */
export function changesTo(known: Objects, lists: SiteList[]): SiteChanges {
  const changes: SiteChanges = objectsOf(lists.map((list) => ({ ...list, file: resolve(list.file) })));
  // A file that is gone from its place has been moved, or copied to another machine.
  const isGiven = (file: string) =>
    lists.some((list) => resolve(list.file) === file || (basename(list.file) === basename(file) && !existsSync(file)));
  const kept: string[] = [];
  for (const [id, object] of known) {
    const isReplaced = object.file !== undefined && isGiven(object.file);
    if (isReplaced && !changes.has(id)) changes.set(id, undefined);
    if (!isReplaced && changes.has(id)) checkSameKind(id, object, changes.get(id)!);
    if (object.file !== undefined && !changes.has(id)) kept.push(id);
  }
  if (lists.length && kept.length) note(`The map keeps ${show(kept)}, from files that are not given now.`);
  return changes;
}

/** For a map that is not live. */
export function changeMap({ bins, objects }: MapData, lists: SiteList[]): void {
  const edits = editsOf(objects);
  for (const [id, object] of changesTo(objects, lists)) {
    if (object) objects.set(id, object);
    else objects.delete(id);
  }
  changeEdits(bins, edits, editsOf(objects));
}
