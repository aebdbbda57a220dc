// How the navmesh is coloured, and the dial that shows one heading's layer.
import { channelOf, FULL_TURN } from '../navmesh/channels.ts';
import { type Colouring, painter, RESTRICTED, SAFE } from '../navmesh/colours.ts';
import { NOWHERE, sectorFor } from '../navmesh/locate.ts';
import { byId, drag, say, squareMetres, swatch } from './dom.ts';
import { Ground } from './ground.ts';
import { drawRose } from './rose.ts';
import type { Stage } from './stage.ts';
import type { Subject } from './subject.ts';

const KEY_STEPS: Record<string, number> = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1 };

export class Layers {
  readonly #stage: Stage;
  #subject?: Subject;
  #ground?: Ground;
  #dialled = 0;

  constructor(stage: Stage) {
    this.#stage = stage;
    for (const id of ['colouring', 'show-outlines', 'one-layer']) byId(id).onchange = () => this.#paint();
    const dial = byId('dial');
    const turnTo = ({ clientX, clientY }: PointerEvent) => {
      const { x, y, width, height } = dial.getBoundingClientRect();
      this.#dial(Math.atan2(y + height / 2 - clientY, clientX - x - width / 2) - stage.bearing);
    };
    dial.onpointerdown = (event) => (turnTo(event), drag(event, turnTo));
    dial.onkeydown = (event) => {
      if (!KEY_STEPS[event.key]) return;
      event.preventDefault();
      this.#dial(this.#dialled + (KEY_STEPS[event.key] * FULL_TURN) / this.#channels);
    };
    stage.beforeDrawing.push(() => {
      const chosen = channelOf(this.#dialled, this.#channels);
      const colour = this.yaw === undefined ? 0x8793a1 : SAFE;
      drawRose(dial, this.#channels, stage.bearing, (channel) => (channel === chosen ? colour : undefined));
    });
  }

  /** The heading whose layer is shown, if only one is. */
  get yaw(): number | undefined {
    return byId('one-layer').checked
      ? (channelOf(this.#dialled, this.#channels) * FULL_TURN) / this.#channels
      : undefined;
  }

  get #channels(): number {
    return this.#subject?.mesh.settings.channels ?? 1;
  }

  show(subject?: Subject): void {
    this.#subject = subject;
    this.#ground = subject && new Ground(subject.mesh.graph, this.#stage.cut);
    this.#stage.show('ground', this.#ground);
    this.#paint();
  }

  #dial(yaw: number): void {
    this.#dialled = yaw;
    byId('one-layer').checked = true;
    this.#paint();
  }

  #paint(): void {
    if (!this.#subject || !this.#ground) return;
    const { graph, summary } = this.#subject.mesh;
    const { yaw } = this;
    const colouring = byId('colouring').value as Colouring;
    const paint = painter(graph, colouring);
    let area = 0;
    this.#ground.paint((polygon) => {
      const sector = yaw === undefined ? undefined : sectorFor(graph, polygon, yaw);
      if (sector === NOWHERE) return undefined;
      area += graph.polygons.area(polygon);
      return paint(polygon, sector);
    });
    this.#ground.outlines.visible = byId('show-outlines').checked;
    this.#stage.redraw();

    const degrees = +((360 * (yaw ?? 0)) / FULL_TURN).toFixed(1);
    byId('dial').ariaValueNow = `${degrees}`;
    say('layer', yaw === undefined ? 'All headings' : `${degrees}°: ${squareMetres(area)}`);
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
