// Where the camera looks from, and at what height the scene is cut.
import { Box3, Vector3 } from 'three';
import { byId, element, onShortcut, refill, setText } from '../dom.ts';
import { isNewSite } from '../loaded-mesh.ts';
import type { Page } from '../page.ts';
import { boundsOfQuads } from '../view/navmesh-view.ts';
import { type CutStorey, HEAD_HEIGHT } from '../worker/outline.ts';
import type { ScenePanel } from './scene-panel.ts';

/** The scene is framed up to this many metres around the navmesh. Farther out, a cloud has stray points. */
const MARGIN = 3;

export class ViewControls {
  readonly #page: Page;
  readonly #scene: ScenePanel;
  /** Until the user moves the camera or the cut, they follow what is shown. */
  #isSteered = false;
  #isCutByHand = false;

  constructor(page: Page, scene: ScenePanel) {
    this.#page = page;
    this.#scene = scene;
    const { address, viewport, shown } = page;
    const { camera } = viewport;
    this.#lookFrom(address.get('view') === 'top');
    camera.onSteer = () => {
      this.#isSteered = true;
      address.setNumbers('camera', camera.placement);
    };
    byId('look-down').onclick = () => this.#lookFrom(true, true);
    byId('look-across').onclick = () => this.#lookFrom(false, true);
    onShortcut('t', byId('look-down'));
    onShortcut('3', byId('look-across'));
    byId('cut').oninput = () => this.#cutByHand(byId('cut').valueAsNumber);
    new ResizeObserver(() => this.#frame()).observe(viewport.canvas);

    shown.subscribe((loaded, before) => {
      if (isNewSite(loaded, before)) this.#restore();
      this.#follow();
    });
    scene.drawn.subscribe(() => this.#follow());
  }

  get #storeys(): CutStorey[] {
    return this.#page.shown.value?.storeys ?? [];
  }

  #restore(): void {
    const { address, viewport } = this.#page;
    const placement = address.numbers('camera', 6);
    const [cut] = address.numbers('cut', 1) ?? [];
    this.#isSteered = Boolean(placement);
    this.#isCutByHand = cut !== undefined;
    if (placement) viewport.camera.placement = placement;
    if (cut !== undefined) viewport.cut.constant = cut;
  }

  #follow(): void {
    const { address, viewport } = this.#page;
    const all = boundsOfQuads(this.#page.shown.value?.quads).union(this.#scene.drawn.value.bounds);
    if (all.isEmpty()) return;
    viewport.camera.reachOver(all);
    const { min, max } = all;
    Object.assign(byId('cut'), { min: min.z.toFixed(2), max: (max.z + HEAD_HEIGHT).toFixed(2) });

    const storeys = this.#storeys;
    const buttons = storeys.map(({ level, cut }, i) => {
      const onclick = () => this.#cutByHand(cut);
      return element('button', { title: `The floor at z = ${level.toFixed(2)} m`, onclick }, `Storey ${i}`);
    });
    refill(byId('storeys'), storeys.length > 1 ? buttons : []);
    // An address with a start opens on the start's storey.
    const [start] = address.poses('from');
    const first = storeys.find(({ bottom, top, isMain }) => (start ? start.z >= bottom && start.z < top : isMain));
    this.#cutAt(this.#isCutByHand ? viewport.cut.constant : (first?.cut ?? max.z + HEAD_HEIGHT));
    this.#frame();
  }

  #cutByHand(z: number): void {
    this.#isCutByHand = true;
    this.#page.address.setNumbers('cut', [z]);
    this.#cutAt(z);
  }

  #cutAt(z: number): void {
    const { viewport } = this.#page;
    const storeys = this.#storeys;
    const seen = Math.max(
      storeys.findLastIndex(({ level }) => level < z),
      0,
    );
    viewport.cut.constant = z;
    viewport.floor = storeys[seen]?.level ?? 0;
    [...byId('storeys').children].forEach((button, i) => (button.ariaPressed = `${i === seen}`));
    byId('cut').value = `${z}`;
    setText('cut-height', `${z.toFixed(2)} m`);
    viewport.redraw();
  }

  #lookFrom(isFromTop: boolean, isAsked = false): void {
    const { address, viewport, toolbox } = this.#page;
    viewport.camera.isFromTop = isFromTop;
    byId('look-down').ariaPressed = `${isFromTop}`;
    byId('look-across').ariaPressed = `${!isFromTop}`;
    if (!isAsked) return;
    this.#isSteered = false;
    address.set('view', isFromTop ? 'top' : undefined);
    address.set('camera');
    this.#frame();
    toolbox.showHint();
  }

  #frame(): void {
    if (this.#isSteered) return;
    const { camera, cut } = this.#page.viewport;
    const box = this.#focus();
    if (box.isEmpty()) return;
    box.max.z = Math.max(Math.min(box.max.z, cut.constant), box.min.z);
    camera.frame(box);
  }

  /** The navmesh without its specks, and the scene around that. */
  #focus(): Box3 {
    const { focus } = this.#page.shown.value ?? {};
    const scene = this.#scene.drawn.value.bounds.clone();
    if (!focus) return scene;
    const ground = new Box3(new Vector3(...focus.min), new Vector3(...focus.max));
    return scene.intersect(ground.clone().expandByScalar(MARGIN)).union(ground);
  }
}
