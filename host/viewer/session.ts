// Keeps the page in step with the server: which meshes there are, and the newest revision of the chosen one.
import type { MeshChange, MeshDescription } from '../api/protocol.ts';
import { isSame } from '../base/same.ts';
import { resolveSettings } from '../navmesh/settings.ts';
import { buildRequestOf } from './build-request.ts';
import { build } from './builds.ts';
import { getJson } from './client.ts';
import { byId, coalesce, counted, element, setText, squareMetres } from './dom.ts';
import { isNewSite, load, type LoadedMesh, siteOf, variantName } from './loaded-mesh.ts';
import { sentence } from './messages.ts';
import { hideNotice, showError, showNotice } from './notice.ts';
import type { Page } from './page.ts';

export class Session {
  names: string[] = [];
  readonly #page: Page;
  /** A server that has started again counts its revisions anew, and has lost what the page built. */
  #isStale = true;
  #chosen?: string;

  constructor(page: Page) {
    this.#page = page;
    this.#chosen = page.address.get('mesh');
    page.builds.show = (name) => this.choose(name);
    byId('meshes').onchange = () => this.choose(byId('meshes').value);
  }

  connect(): void {
    this.#isStale = true;
    this.#page.builds.forget();
    this.#refresh();
  }

  choose(name: string): Promise<void> {
    this.#chosen = name;
    hideNotice(true);
    return this.#refresh();
  }

  /** For a scene that may have been read in another way under the same name, so that no pose or camera holds. */
  chooseAnew(name: string): void {
    this.#page.address.forgetSite();
    this.#set(undefined);
    this.choose(name);
  }

  handleChange({ name, deleted }: MeshChange): void {
    if (deleted) this.#page.builds.forget();
    if (deleted || name === this.#chosen || !this.names.includes(name)) this.#refresh();
  }

  readonly #refresh = coalesce(async () => {
    try {
      const all = await getJson<MeshDescription[]>('v1/meshes');
      const asked = this.#chosen;
      const named = (wanted?: string) => all.find(({ name }) => name === wanted);
      const wanted = named(asked) ?? named(asked && siteOf(asked)) ?? all[0];
      this.#list(all.map(({ name }) => name));
      if (!wanted) return this.#showNothing();
      byId('meshes').value = wanted.name;
      const before = this.#page.shown.value;
      if (wanted.revision === before?.revision && !this.#isStale) return;
      if (isNewSite(wanted, before)) showNotice('loading', `Loading ${wanted.name}…`);

      const loaded = await this.#load(wanted, asked);
      this.#isStale = false;
      this.#show(loaded);
      if (this.#chosen === asked) this.#chosen = loaded.name;
      if (asked && asked !== loaded.name)
        showNotice('error', `There is no mesh ${asked}`, `This is ${loaded.name}.`, true);
    } catch (error) {
      showError('The mesh cannot be shown', error);
    }
  });

  /** An address may ask for an edited mesh that the server has lost, or that someone has edited since. */
  async #load(wanted: MeshDescription, asked?: string): Promise<LoadedMesh> {
    const { address, thread } = this.#page;
    const loaded = await load(wanted, thread);
    const request = this.#isStale && asked === variantName(wanted.name, 'edited') && address.get('build');
    if (!request || request === requestText(loaded)) return loaded;
    try {
      const { links = [], ...rest } = JSON.parse(request);
      // Links alone need no scene.
      const isOnlyLinks = isSame(rest, buildRequestOf({ ...loaded, links: [] }));
      const changes = isOnlyLinks ? { links } : { ...resolveSettings({}), zones: [], ...rest, links };
      return await load(await build(wanted.name, 'edited', changes), thread);
    } catch (error) {
      return { ...loaded, warnings: [`The edits in the address cannot be made. ${sentence(error)}`] };
    }
  }

  #list(names: string[]): void {
    if (JSON.stringify(names) === JSON.stringify(this.names)) return;
    this.names = names;
    byId('meshes').replaceChildren(...names.map((value) => element('option', { value }, value)));
  }

  #show(loaded: LoadedMesh): void {
    const { address } = this.#page;
    const { name, live, summary } = loaded;
    if (isNewSite(loaded, { name: address.get('mesh') ?? name })) address.forgetSite();
    if (address.get('mesh') !== name) address.set('mesh', name);
    address.set('build', requestText(loaded));
    byId('meshes').value = name;
    document.title = `${name} · se2-navmesh`;
    this.#set(loaded);

    const { polygons, components, area } = summary;
    setText(
      'summary',
      `${squareMetres(area.total)}, ${counted(polygons, 'polygon')}, ${counted(components, 'component')}`,
    );
    setText('warnings', loaded.warnings.map(sentence).join('\n'));
    if (polygons) hideNotice();
    else if (live) showNotice('empty', 'The robot fits nowhere yet', 'The map grows here as frames arrive.');
    else
      showNotice(
        'empty',
        'The robot fits nowhere',
        "Try a smaller robot, or check the scene's unit and up axis.",
        true,
      );
  }

  #showNothing(): void {
    this.#chosen = undefined;
    this.#set(undefined);
    showNotice('empty', 'There is no mesh yet', 'Drop a scene or a .se2nav file here, or press Open.');
  }

  #set(loaded?: LoadedMesh): void {
    for (const id of ['panels', 'save', 'tools']) byId(id).hidden = !loaded;
    this.#page.shown.set(loaded);
  }
}

/** What the address keeps of an edited mesh. */
function requestText(loaded: LoadedMesh): string | undefined {
  return loaded.name === variantName(loaded.name, 'edited') ? JSON.stringify(buildRequestOf(loaded)) : undefined;
}
