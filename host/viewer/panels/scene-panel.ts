// Fetches the parts of the scene that are to be seen, and colours them. A scene that meshes share is fetched once.
import { Box3 } from 'three';
import { decodePreview } from '../../api/preview-format.ts';
import { SCENE_PARTS, type ScenePart } from '../../api/protocol.ts';
import { listOf } from '../../base/label-ids.ts';
import { getBytes } from '../client.ts';
import { byId, coalesce, element, MAX_ROWS, setText, swatch } from '../dom.ts';
import { isNewSite, type LoadedMesh } from '../loaded-mesh.ts';
import { throttled } from '../throttle.ts';
import { during, showError } from '../notice.ts';
import { Observable } from '../observable.ts';
import type { Page } from '../page.ts';
import { labelColoursOf, type SceneColouring, vertexPainter } from '../view/scene-colours.ts';
import { SceneView } from '../view/scene-view.ts';

/** So many parts of scenes are kept, for when their meshes are chosen again. */
const MAX_KEPT = 6;
const CHECKBOXES = { triangles: 'show-scene', points: 'show-points', surface: 'show-surface' };

export class ScenePanel {
  /** The box around what is drawn, and every label in it. */
  readonly drawn = new Observable({ bounds: new Box3(), labels: [] as string[] });
  readonly #page: Page;
  /** By address, the one used last at the end. A part of a live map also has the revision that it was fetched for. */
  readonly #kept = new Map<string, { view: SceneView; revision?: number }>();
  /** How each part was last coloured. */
  readonly #styles = new WeakMap<SceneView, string>();
  #views = new Map<ScenePart, SceneView>();
  #isFromTop = false;

  constructor(page: Page) {
    this.#page = page;
    for (const id of ['scene-colours', ...Object.values(CHECKBOXES)]) byId(id).onchange = this.#update;
    const followMap = throttled(this.#update);
    page.shown.subscribe((loaded, before) => {
      const parts = loaded?.source?.parts ?? [];
      for (const part of ['points', 'surface'] as const)
        byId(CHECKBOXES[part]).parentElement!.hidden = !parts.includes(part);
      byId('show-scene').disabled = !parts.length;
      byId('scene-fold').hidden = !parts.length;
      const isNew = isNewSite(loaded, before);
      if (isNew) this.#draw(new Map());
      if (loaded?.live && !isNew) followMap();
      else this.#update();
    });
    page.viewport.beforeDrawing.push(() => {
      const { camera, cut } = page.viewport;
      if (camera.isFromTop !== this.#isFromTop) this.#draw(this.#views);
      for (const view of this.#views.values()) view.showSection(camera.isFromTop ? cut.constant : undefined);
    });
  }

  readonly #update = coalesce(async () => {
    const { shown } = this.#page;
    const loaded = shown.value;
    const wanted = loaded?.source?.parts.filter((part) => byId('show-scene').checked && byId(CHECKBOXES[part]).checked);
    const views = new Map<ScenePart, SceneView>();
    try {
      for (const part of wanted ?? []) views.set(part, await this.#viewOf(loaded!, part));
    } catch (error) {
      if (shown.value === loaded) showError('The scene cannot be shown', error);
    }
    if (shown.value?.source?.id === loaded?.source?.id) this.#draw(views);
  });

  async #viewOf({ source, live, revision }: LoadedMesh, part: ScenePart): Promise<SceneView> {
    const url = `v1/scenes/${source!.id}/${part}`;
    let kept = this.#kept.get(url);
    if (!kept || (live && kept.revision !== revision)) {
      const bytes = await (kept ? getBytes(url) : during('Loading the scene…', getBytes(url)));
      kept = { view: new SceneView(decodePreview(bytes), this.#page.viewport.cut), revision };
    }
    this.#kept.delete(url);
    this.#kept.set(url, kept);
    for (const oldest of [...this.#kept.keys()].slice(0, -MAX_KEPT)) this.#kept.delete(oldest);
    return kept.view;
  }

  #draw(views: Map<ScenePart, SceneView>): void {
    const { viewport, shown } = this.#page;
    const { isFromTop } = viewport.camera;
    this.#views = views;
    this.#isFromTop = isFromTop;
    const previews = [...views.values()].map(({ preview }) => preview);
    const colouring = byId('scene-colours').value as SceneColouring;
    const labelColours = labelColoursOf(previews);
    const bounds = new Box3();
    for (const view of views.values()) {
      const { robot, storeys } = shown.value!;
      const floors = storeys.length ? storeys.map(({ level }) => level) : [view.bounds.min.z];
      const style = JSON.stringify([colouring, robot.terrain, floors.map(Math.round), isFromTop]);
      if (this.#styles.get(view) !== style)
        view.paint(vertexPainter(view.preview, { colouring, labelColours, robot, floors, isFromTop }));
      this.#styles.set(view, style);
      bounds.union(view.bounds);
    }
    for (const part of SCENE_PARTS) viewport.show(part, views.get(part));
    viewport.redraw();

    const legend = colouring === 'labels' ? [...labelColours].slice(0, MAX_ROWS) : [];
    byId('labels').replaceChildren(
      ...legend.map(([text, colour]) =>
        element('li', {}, swatch(colour), element('span', { className: 'name' }, text)),
      ),
    );
    const hasColours = previews.some(({ chunks }) => chunks[0]?.colours.length);
    const notes = [
      colouring === 'own' && !hasColours && 'It has no colours of its own.',
      colouring === 'labels' && !labelColours.size && 'It has no labels.',
      previews.some(({ isReduced }) => isReduced) && 'It is drawn with less detail than the mesh was built from.',
    ];
    setText('scene-note', previews.length ? notes.filter(Boolean).join(' ') : '');
    const labels = new Set(previews.flatMap(({ labelNames }) => labelNames.flatMap(listOf)).filter(Boolean));
    this.drawn.set({ bounds, labels: [...labels] });
  }
}
