// How the navmesh is coloured, and the dial that shows one heading's layer.
import { FULL_TURN } from '../base/angles.ts';
import { channelOf } from '../navmesh/channels.ts';
import { type Colouring, painter, RESTRICTED, SAFE } from '../navmesh/colours.ts';
import { NOWHERE, sectorFor } from '../navmesh/locate.ts';
import { byId, drag, setText, squareMetres, swatch } from './dom.ts';
import { drawRose } from './heading-rose.ts';
import type { LoadedMesh } from './loaded-mesh.ts';
import { NavMeshView } from './navmesh-view.ts';
import type { Viewport } from './viewport.ts';

const KEY_STEPS: Record<string, number> = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 };

export class Layers {
  readonly #viewport: Viewport;
  #loaded?: LoadedMesh;
  #view?: NavMeshView;
  #dialled = 0;

  constructor(viewport: Viewport) {
    this.#viewport = viewport;
    for (const id of ['colouring', 'show-outlines', 'one-layer']) byId(id).onchange = () => this.#paint();
    const dial = byId('dial');
    const turnTo = ({ clientX, clientY }: PointerEvent) => {
      const { x, y, width, height } = dial.getBoundingClientRect();
      this.#dial(Math.atan2(y + height / 2 - clientY, clientX - x - width / 2) - viewport.bearing);
    };
    dial.onpointerdown = (event) => {
      turnTo(event);
      drag(event, turnTo);
    };
    dial.onkeydown = (event) => {
      if (!KEY_STEPS[event.key]) return;
      event.preventDefault();
      this.#dial(this.#dialled + (KEY_STEPS[event.key] * FULL_TURN) / this.#channels);
    };
    viewport.beforeDrawing.push(() => {
      const chosen = channelOf(this.#dialled, this.#channels);
      const colour = this.yaw === undefined ? 0x8793a1 : SAFE;
      drawRose(dial, this.#channels, viewport.bearing, (channel) => (channel === chosen ? colour : undefined));
    });
  }

  /** The heading whose layer is shown, if only one is. */
  get yaw(): number | undefined {
    return byId('one-layer').checked
      ? (channelOf(this.#dialled, this.#channels) * FULL_TURN) / this.#channels
      : undefined;
  }

  get #channels(): number {
    return this.#loaded?.mesh.settings.channels ?? 1;
  }

  show(loaded?: LoadedMesh): void {
    this.#loaded = loaded;
    this.#view = loaded && new NavMeshView(loaded.mesh.graph, this.#viewport.cut);
    this.#viewport.show('ground', this.#view);
    this.#paint();
  }

  #dial(yaw: number): void {
    this.#dialled = yaw;
    byId('one-layer').checked = true;
    this.#paint();
  }

  #paint(): void {
    if (!this.#loaded || !this.#view) return;
    const { graph, summary } = this.#loaded.mesh;
    const { yaw } = this;
    const colouring = byId('colouring').value as Colouring;
    const paint = painter(graph, colouring);
    let area = 0;
    this.#view.paint((polygon) => {
      const sector = yaw === undefined ? undefined : sectorFor(graph, polygon, yaw);
      if (sector === NOWHERE) return undefined;
      area += graph.polygons.area(polygon);
      return paint(polygon, sector);
    });
    this.#view.outlines.visible = byId('show-outlines').checked;
    this.#viewport.redraw();

    const degrees = +((360 * (yaw ?? 0)) / FULL_TURN).toFixed(1);
    byId('dial').ariaValueNow = `${degrees}`;
    setText('layer', yaw === undefined ? 'All headings' : `${degrees}°: ${squareMetres(area)}`);
    const { safe, restricted, largestComponent } = summary.area;
    byId('legend').replaceChildren(
      ...(colouring === 'safety'
        ? [swatch(SAFE), `Safe, ${squareMetres(safe)}\n`, swatch(RESTRICTED), `Restricted, ${squareMetres(restricted)}`]
        : [
            swatch(SAFE),
            `Largest, ${squareMetres(largestComponent)}\nand ${Math.max(summary.components - 1, 0)} more`,
          ]),
    );
  }
}
