// What only a live map has: the slabs that have just changed, and the frontiers where its ground ends at the unknown.
import { Group } from 'three';
import type { MeshChange } from '../../api/protocol.ts';
import type { Bounds } from '../../base/bounds.ts';
import { count } from '../../base/format.ts';
import type { Point } from '../../base/pose.ts';
import { getJson, mapUrl } from '../client.ts';
import { byId, counted, setText } from '../dom.ts';
import { throttled } from '../throttle.ts';
import type { LoadedMesh } from '../loaded-mesh.ts';
import { showError } from '../notice.ts';
import type { Page } from '../page.ts';
import { dotsAt, slabBoxesOf } from '../view/overlays.ts';
import { FRONTIER, INK } from '../view/palette.ts';

/** Milliseconds for which updated slabs glow. */
const GLOW_MS = 2500;

export class LiveStatus {
  readonly #page: Page;
  /** The slabs that have changed since the mesh was last shown, and those that glow. */
  readonly #changed = new Map<string, Bounds>();
  #glow?: { slabs: ReturnType<typeof slabBoxesOf>; since: number };

  constructor(page: Page) {
    this.#page = page;
    byId('show-frontiers').onchange = this.#showFrontiers;
    page.shown.subscribe((loaded) => this.#show(loaded));
    page.viewport.beforeDrawing.push((now) => {
      const left = this.#glow ? Math.max(1 - (now - this.#glow.since) / GLOW_MS, 0) : 0;
      if (this.#glow) Object.assign(this.#glow.slabs.material, { opacity: 0.3 * left, visible: left > 0 });
      return left > 0;
    });
  }

  handleChange({ name, changed = [] }: MeshChange): void {
    if (name === this.#page.shown.value?.name) for (const box of changed) this.#changed.set(`${box.min}`, box);
  }

  #show(loaded?: LoadedMesh): void {
    const { viewport } = this.#page;
    const boxes = loaded?.live ? [...this.#changed.values()] : [];
    this.#changed.clear();
    for (const id of ['live', 'frontiers']) byId(id).hidden = !loaded?.live;
    setText('live', `Live: ${counted(boxes.length, 'slab')} updated`);
    if (boxes.length) {
      this.#glow = { slabs: slabBoxesOf(boxes, viewport.cut), since: performance.now() };
      viewport.show('slabs', this.#glow.slabs);
    }
    if (!loaded?.live) viewport.show('frontiers');
    this.#showFrontiers();
  }

  readonly #showFrontiers = throttled(async () => {
    const { viewport, shown } = this.#page;
    const loaded = shown.value;
    const isWanted = () => byId('show-frontiers').checked && shown.value?.live && shown.value.name === loaded?.name;
    const fetched =
      isWanted() &&
      (await getJson<Point[]>(mapUrl(loaded!.name, '/frontiers')).catch((error) =>
        showError('The frontiers cannot be shown', error),
      ));
    const points = (isWanted() && fetched) || undefined;
    const dots = (colour: number, size: number) => dotsAt(points!, colour, size, viewport.cut);
    viewport.show('frontiers', points?.length ? new Group().add(dots(INK, 8), dots(FRONTIER, 6)) : undefined);
    byId('frontiers').lastChild!.textContent = points ? `Frontiers, ${count(points.length)}` : 'Frontiers';
  });
}
