// Keeps the page in step with the server: which meshes there are, and the newest revision of the chosen one.
import type { Mesh } from 'three';
import type { MeshChange, MeshDescription } from '../api/protocol.ts';
import type { Bounds } from '../base/bounds.ts';
import { meshUrl, request } from './client.ts';
import { byId, coalesce, element, setText, squareMetres } from './dom.ts';
import { Endpoints } from './endpoints.ts';
import { Layers } from './layers.ts';
import { download, type LoadedMesh } from './loaded-mesh.ts';
import { hideNotice, showError, showNotice } from './notice.ts';
import { slabsOf } from './overlays.ts';
import { PathPanel } from './path-panel.ts';
import { baseNameOf, RobotPanel } from './robot-panel.ts';
import { sceneViewOf } from './scene-view.ts';
import { Tooltip } from './tooltip.ts';
import { exampleEndpoints, readUrlState, writeUrlState } from './url-state.ts';
import { ViewControls } from './view-controls.ts';
import type { Viewport } from './viewport.ts';

/** Milliseconds for which updated slabs glow. */
const GLOW_MS = 2500;
/** Fetching a map's surface holds up its updates, so the page then waits this many times as long as the fetch took. */
const SURFACE_PAUSE_FACTOR = 5;

export class Session {
  names: string[] = [];
  readonly #viewport: Viewport;
  readonly #layers: Layers;
  readonly #viewControls: ViewControls;
  readonly #tooltip: Tooltip;
  readonly #endpoints: Endpoints;
  readonly #pathPanel: PathPanel;
  readonly #robotPanel: RobotPanel;
  #chosen = readUrlState().mesh;
  #loaded?: LoadedMesh;
  #sceneView?: Mesh;
  /** A server that has started again counts its revisions anew. */
  #isStale = true;
  /** The slabs that have changed since the mesh was last shown, and those that glow. */
  readonly #changed = new Map<string, Bounds>();
  #glow?: { slabs: ReturnType<typeof slabsOf>; since: number };

  constructor(viewport: Viewport) {
    this.#viewport = viewport;
    this.#layers = new Layers(viewport);
    this.#viewControls = new ViewControls(viewport);
    this.#tooltip = new Tooltip(viewport, this.#layers);
    this.#endpoints = new Endpoints(viewport);
    this.#pathPanel = new PathPanel(viewport, this.#endpoints);
    this.#robotPanel = new RobotPanel(viewport);
    this.#endpoints.onChange = this.#pathPanel.plan;
    this.#robotPanel.onRebuilt = (name) => this.choose(name);
    this.#robotPanel.onClassical = (classicalMesh) => {
      this.#pathPanel.classicalMesh = classicalMesh;
      this.#pathPanel.plan();
    };
    byId('meshes').onchange = () => this.choose(byId('meshes').value);
    byId('show-scene').onchange = () => this.#showScene();
    addEventListener(
      'pointerup',
      () => this.#loaded && writeUrlState({ mesh: this.#chosen, ...this.#endpoints.poses }),
    );
    viewport.beforeDrawing.push((now) => {
      const left = this.#glow ? Math.max(1 - (now - this.#glow.since) / GLOW_MS, 0) : 0;
      if (this.#glow) Object.assign(this.#glow.slabs.material, { opacity: 0.3 * left, visible: left > 0 });
      return left > 0;
    });
  }

  connect(): void {
    this.#isStale = true;
    this.#refresh();
  }

  choose(name: string): void {
    this.#chosen = name;
    hideNotice(true);
    this.#refresh();
  }

  handleChange({ name, changed = [] }: MeshChange): void {
    if (name === this.#chosen) for (const box of changed) this.#changed.set(`${box.min}`, box);
    this.#refresh();
  }

  readonly #refresh = coalesce(async () => {
    try {
      const all: MeshDescription[] = await (await request('v1/meshes')).json();
      const wanted = all.find(({ name }) => name === this.#chosen) ?? all[0];
      const names = all.map(({ name }) => name);
      if (`${names}` !== `${this.names}`)
        byId('meshes').replaceChildren(...names.map((value) => element('option', { value }, value)));
      this.names = names;
      if (!wanted) return this.#showNothing();
      byId('meshes').value = wanted.name;
      if (wanted.revision === this.#loaded?.revision && !this.#isStale) return;
      if (wanted.name !== this.#loaded?.name) showNotice('loading', `Loading ${wanted.name}…`);
      const asked = this.#chosen ?? wanted.name;
      await this.#show(await download(wanted));
      if (asked !== wanted.name) showNotice('error', `There is no mesh ${asked}`, `This is ${wanted.name}.`, true);
      this.#isStale = false;
    } catch (error) {
      showError('The mesh cannot be shown', error);
    }
  });

  async #show(loaded: LoadedMesh): Promise<void> {
    const { name, mesh, live } = loaded;
    const before = this.#loaded;
    const isNewSite = !before || baseNameOf(before.name) !== baseNameOf(name);
    if (isNewSite || !live) await this.#loadScene(loaded);
    this.#setMesh(loaded);
    this.#chosen = name;
    const link = readUrlState();
    const isLinked = !before && link.mesh === name && (link.start || link.goal);
    if (isLinked) this.#endpoints.show(loaded, link);
    else if (isNewSite) this.#endpoints.show(loaded, live ? {} : exampleEndpoints(mesh));
    else this.#endpoints.show(loaded);
    if (isNewSite) this.#viewControls.reset();
    this.#viewControls.show(loaded);
    this.#pathPanel.plan();
    if (before?.name !== name) writeUrlState({ mesh: name, ...this.#endpoints.poses });
    if (live) this.#showGrowth(isNewSite);

    this.#showSummary(loaded);
  }

  #showSummary({ name, mesh, live }: LoadedMesh): void {
    const { polygons, components, area } = mesh.summary;
    setText(
      'summary',
      `${squareMetres(area.total)}, ${polygons.toLocaleString('en-US')} polygons, ${components} component${components === 1 ? '' : 's'}`,
    );
    document.title = `${name} · se2-navmesh`;
    if (polygons) hideNotice();
    else if (live) showNotice('empty', 'The robot fits nowhere yet', 'The map grows here as frames arrive.');
    else
      showNotice(
        'empty',
        'The robot fits nowhere',
        "Try a smaller robot, or check the scene's units and which way is up.",
        true,
      );
  }

  #showNothing(): void {
    this.#chosen = undefined;
    this.#setMesh(undefined);
    this.#endpoints.show(undefined);
    this.#pathPanel.plan();
    this.#viewport.show('scene');
    byId('tools').hidden = true;
    showNotice('empty', 'There is no mesh yet', 'Drop a scene or a .se2nav file here, or press Open.');
  }

  #setMesh(loaded?: LoadedMesh): void {
    this.#loaded = loaded;
    this.#tooltip.loaded = loaded;
    this.#pathPanel.loaded = loaded;
    this.#layers.show(loaded);
    this.#robotPanel.show(loaded);
    byId('panels').hidden = !loaded;
    byId('live').hidden = !loaded?.live;
    byId('show-scene').disabled = !loaded?.hasScene;
  }

  #showGrowth(isSceneLoaded: boolean): void {
    const boxes = [...this.#changed.values()];
    this.#changed.clear();
    setText('live', `Live: ${boxes.length} slab${boxes.length === 1 ? '' : 's'} updated`);
    if (boxes.length) {
      this.#glow = { slabs: slabsOf(boxes, this.#viewport.cut), since: performance.now() };
      this.#viewport.show('slabs', this.#glow.slabs);
    }
    if (!isSceneLoaded) this.#followSurface();
  }

  readonly #followSurface = coalesce(async () => {
    const loaded = this.#loaded;
    const began = performance.now();
    if (!loaded?.live) return;
    await this.#loadScene(loaded, () => loaded.name === this.#loaded?.name).catch((error) =>
      showError('The surface cannot be shown', error),
    );
    if (this.#loaded) this.#viewControls.show(this.#loaded);
    await new Promise((resolve) => setTimeout(resolve, SURFACE_PAUSE_FACTOR * (performance.now() - began)));
  });

  async #loadScene({ name, hasScene }: LoadedMesh, isWanted = () => true): Promise<void> {
    const glb = hasScene && (await (await request(meshUrl(name, '/scene'))).arrayBuffer());
    const sceneView = glb ? await sceneViewOf(glb, this.#viewport.cut) : undefined;
    if (!isWanted()) return;
    this.#sceneView = sceneView;
    this.#viewport.show('scene', sceneView);
    this.#showScene();
  }

  #showScene(): void {
    if (this.#sceneView) this.#sceneView.visible = byId('show-scene').checked;
    this.#viewport.redraw();
  }
}
