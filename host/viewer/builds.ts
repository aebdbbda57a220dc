// Asks the server for variants of the mesh that is shown.
import type { MeshDescription } from '../api/protocol.ts';
import { isSame } from '../base/same.ts';
import { mapUrl, meshUrl, post, request } from './client.ts';
import { type LoadedMesh, type Variant, variantName } from './loaded-mesh.ts';
import { during } from './notice.ts';
import type { Observable } from './observable.ts';

export class Builds {
  /** Settles once that mesh is shown. */
  show: (name: string) => Promise<void> = async () => {};
  readonly #shown: Observable<LoadedMesh | undefined>;
  readonly #variants = new Map<Variant, { key: string; built: Promise<MeshDescription> }>();
  #lastEdit: Promise<unknown> = Promise.resolve();

  constructor(shown: Observable<LoadedMesh | undefined>) {
    this.#shown = shown;
  }

  /** Builds with some changes, and shows the result. Edits take turns, so each starts from what the last one made. */
  edit(changesTo: (loaded: LoadedMesh) => object): Promise<void> {
    const edit = this.#lastEdit.then(async () => {
      const loaded = this.#shown.value!;
      const { name } = await build(loaded.name, 'edited', changesTo(loaded));
      if (this.#shown.value?.name === loaded.name || this.#shown.value?.name === name) await this.show(name);
    });
    this.#lastEdit = edit.catch(() => {});
    return during('Building…', edit);
  }

  /** Changes the zones or the links. Those of a live map are changed in the map itself, which a copy could not follow. */
  editList<Kind extends 'zones' | 'links'>(
    kind: Kind,
    change: (list: LoadedMesh[Kind]) => LoadedMesh[Kind],
  ): Promise<void> {
    const loaded = this.#shown.value!;
    if (!loaded.live) return this.edit((latest) => ({ [kind]: change(latest[kind]) }));
    return during('Changing the map…', changeMap(mapUrl(loaded.name, `/${kind}/`), loaded[kind], change(loaded[kind])));
  }

  /** A mesh to compare with. It is built again only for another mesh or other changes, and not as a live map grows. */
  variant(loaded: LoadedMesh, variant: Variant, changes: object): Promise<MeshDescription> {
    const key = JSON.stringify([loaded.name, loaded.live || loaded.revision, changes]);
    if (this.#variants.get(variant)?.key !== key) {
      const built = during('Building…', build(loaded.name, variant, changes));
      built.catch(() => this.#variants.delete(variant));
      this.#variants.set(variant, { key, built });
    }
    return this.#variants.get(variant)!.built;
  }

  /** For when the server may have lost them. */
  forget(): void {
    this.#variants.clear();
  }
}

export function build(name: string, variant: Variant, changes: object): Promise<MeshDescription> {
  return post(meshUrl(name, '/build'), { ...changes, as: variantName(name, variant) });
}

async function changeMap(url: string, before: { id?: string }[], after: { id?: string }[]): Promise<void> {
  for (const { id } of before.filter(({ id }) => !after.some((item) => item.id === id)))
    await request(url + encodeURIComponent(id!), { method: 'DELETE' });
  for (const { id, ...item } of after.filter((item) => !before.some((old) => isSame(old, item))))
    await request(url + encodeURIComponent(id!), { method: 'PUT', body: JSON.stringify(item) });
}
