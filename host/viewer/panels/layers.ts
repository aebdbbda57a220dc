// How the navmesh is coloured, and the dial that shows one heading's layer.
import { FULL_TURN } from '../../base/angles.ts';
import { channelOf } from '../../navmesh/channels.ts';
import { ASSUMED, type Colouring, CROUCHED, RESTRICTED, SAFE, SLOW } from '../../navmesh/colours.ts';
import { byId, coalesce, drag, setText, squareMetres, swatch } from '../dom.ts';
import type { LoadedMesh } from '../loaded-mesh.ts';
import type { Page } from '../page.ts';
import { ARROWS } from '../view/camera.ts';
import { drawRose } from '../view/heading-rose.ts';
import { NavMeshView } from '../view/navmesh-view.ts';
import { FORBIDDEN } from '../view/palette.ts';

const KINDS = [
  [SAFE, 'Safe'],
  [RESTRICTED, 'Restricted'],
  [CROUCHED, 'Crouched'],
  [SLOW, 'Slow'],
  [ASSUMED, 'Assumed'],
] as const;

export class Layers {
  readonly #page: Page;
  #drawn?: { loaded: LoadedMesh; view: NavMeshView };
  #dialled: number;

  constructor(page: Page) {
    this.#page = page;
    const { address, viewport, shown } = page;
    const [degrees] = address.numbers('heading', 1) ?? [];
    this.#dialled = ((degrees ?? 0) * FULL_TURN) / 360;
    byId('one-layer').checked = degrees !== undefined;
    for (const id of ['colouring', 'show-outlines', 'one-layer']) byId(id).onchange = this.#paint;
    shown.subscribe(this.#paint);

    const dial = byId('dial');
    const turnTo = ({ clientX, clientY }: PointerEvent) => {
      const { x, y, width, height } = dial.getBoundingClientRect();
      this.#dial(Math.atan2(y + height / 2 - clientY, clientX - x - width / 2) - viewport.camera.bearing);
    };
    dial.onpointerdown = (event) => {
      turnTo(event);
      drag(event, turnTo);
    };
    dial.onkeydown = (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow) return;
      event.preventDefault();
      this.#dial(this.#dialled + ((arrow[0] - arrow[1]) * FULL_TURN) / this.#channels);
    };
    viewport.beforeDrawing.push(() => {
      const chosen = channelOf(this.#dialled, this.#channels);
      const edge = (side: number) => ((chosen + side / 2) * FULL_TURN) / this.#channels;
      const colour = this.yaw === undefined ? 0x8793a1 : SAFE;
      drawRose(dial, this.#channels, viewport.camera.bearing, [{ ranges: [[edge(-1), edge(1)]], colour }]);
      return this.#drawn?.view.update(viewport.camera);
    });
  }

  /** The heading whose layer is shown, if only one is. */
  get yaw(): number | undefined {
    return byId('one-layer').checked
      ? (channelOf(this.#dialled, this.#channels) * FULL_TURN) / this.#channels
      : undefined;
  }

  get #channels(): number {
    return this.#page.shown.value?.settings.channels ?? 1;
  }

  #dial(yaw: number): void {
    this.#dialled = yaw;
    byId('one-layer').checked = true;
    this.#paint();
  }

  readonly #paint = coalesce(async () => {
    const { address, viewport, thread, shown } = this.#page;
    const loaded = shown.value;
    if (!loaded) return viewport.show('ground');
    const { yaw } = this;
    const colouring = byId('colouring').value as Colouring;
    const { colours, areas } = await thread.ask('paint', colouring, yaw);
    if (shown.value !== loaded) return;
    if (this.#drawn?.loaded !== loaded)
      this.#drawn = { loaded, view: new NavMeshView(loaded.quads, colours, viewport.cut) };
    Object.assign(this.#drawn.view, { colours, hasEdges: byId('show-outlines').checked });
    viewport.show('ground', this.#drawn.view);
    viewport.redraw();

    const degrees = +((360 * (yaw ?? 0)) / FULL_TURN).toFixed(1);
    const area = [...areas.values()].reduce((sum, part) => sum + part, 0);
    address.set('heading', yaw === undefined ? undefined : `${degrees}`);
    byId('dial').ariaValueNow = `${degrees}`;
    setText('layer', yaw === undefined ? 'All headings' : `${degrees}°: ${squareMetres(area)}`);
    byId('legend').replaceChildren(...(colouring === 'safety' ? kindsLegend(loaded, areas) : componentsLegend(loaded)));
  });
}

function kindsLegend({ zones, robot }: LoadedMesh, areas: Map<number, number>): (Node | string)[] {
  const kinds = KINDS.filter(([colour]) => areas.has(colour) || colour === SAFE || colour === RESTRICTED);
  const isAnyForbidden = zones.some(({ speed }) => !speed) || Object.values(robot.terrain ?? {}).includes(0);
  return [
    ...kinds.flatMap(([colour, name]) => [swatch(colour), `${name}, ${squareMetres(areas.get(colour) ?? 0)}\n`]),
    ...(isAnyForbidden ? [swatch(FORBIDDEN), 'Forbidden'] : []),
  ];
}

function componentsLegend({ summary: { area, components } }: LoadedMesh): (Node | string)[] {
  return [
    swatch(SAFE),
    `Largest, ${squareMetres(area.largestComponent)}\nand ${Math.max(components - 1, 0)} more\n`,
    ...(area.assumed ? [swatch(ASSUMED), 'Assumed'] : []),
  ];
}
