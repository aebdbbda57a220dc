// Draws slow and keep-out zones with the pointer, and lists those that the mesh has.
import { Group } from 'three';
import type { Point } from '../../base/pose.ts';
import { isSame } from '../../base/same.ts';
import { checkZone, type Zone } from '../../navmesh/zones.ts';
import { byId, element, removeButton, swatch } from '../dom.ts';
import { isNewSite, type LoadedMesh } from '../loaded-mesh.ts';
import { reportTo } from '../notice.ts';
import type { Page } from '../page.ts';
import { rounded, toCentimetres } from '../tools/rounding.ts';
import { dotsAt, lineThrough } from '../view/overlays.ts';
import { INK } from '../view/palette.ts';
import type { Pixel } from '../view/viewport.ts';
import { colourOfZone, zoneFigure } from '../view/zone-figure.ts';
import { numberField, showList, takeName } from './site-list.ts';

/** A press within this many pixels of the first or the last corner closes the outline. */
const CLOSING_REACH = 12;
/** A zone holds the ground up to this many metres above and below its corners. */
const HEIGHT_MARGIN = 0.8;

export class ZonesPanel {
  readonly #page: Page;
  #corners: Point[] = [];

  constructor(page: Page) {
    this.#page = page;
    page.toolbox.add({
      button: 'draw-zone',
      key: 'z',
      hint: () =>
        this.#corners.length < 3
          ? 'Press at each corner of the zone. Esc cancels.'
          : 'Press at the next corner, or at the first to finish. Esc cancels.',
      press: (pixel) => this.#press(pixel),
      hover: (pixel) => this.#sketch(page.viewport.groundAt(pixel, this.#corners.at(-1)?.z)),
      end: (isDone) => {
        const corners = this.#corners.splice(0);
        this.#sketch();
        if (isDone && corners.length) reportTo('zone-note', this.#add(corners));
      },
    });
    page.shown.subscribe((loaded, before) => {
      byId('draw-zone').disabled = !loaded?.source;
      byId('draw-zone').title = loaded?.source ? 'Key Z' : 'To draw a zone, open the scene too.';
      if (isNewSite(loaded, before) || !isSame(loaded?.zones, before?.zones)) this.#show(loaded);
    });
  }

  #press(pixel: Pixel): void {
    const { viewport, toolbox } = this.#page;
    const isPressed = (corner?: Point) => {
      const at = corner && viewport.project(corner);
      return at && Math.hypot(at.x - pixel.x, at.y - pixel.y) < CLOSING_REACH;
    };
    const isAtAnEnd = isPressed(this.#corners[0]) || isPressed(this.#corners.at(-1));
    if (isAtAnEnd && this.#corners.length > 2) return toolbox.arm(undefined, true);
    const point = viewport.groundAt(pixel, this.#corners.at(-1)?.z);
    if (point && !isAtAnEnd) this.#corners.push(rounded(point));
    this.#sketch();
  }

  #sketch(next?: Point): void {
    const { viewport } = this.#page;
    const corners = this.#corners;
    if (!corners.length) return viewport.show('sketch');
    const outline = lineThrough([...corners, ...(next ? [next] : []), corners[0]], INK, 2, viewport.cut);
    viewport.show('sketch', new Group().add(outline, dotsAt(corners, INK, 9)));
  }

  async #add(corners: Point[]): Promise<void> {
    const heights = corners.map(({ z }) => z);
    const range = {
      bottom: toCentimetres(Math.min(...heights) - HEIGHT_MARGIN),
      top: toCentimetres(Math.max(...heights) + HEIGHT_MARGIN),
    };
    const zone = checkZone({
      outline: corners.map(({ x, y }) => [x, y]),
      ...(!byId('every-storey').checked && range),
      speed: byId('zone-speed').valueAsNumber || 0,
    });
    await this.#page.builds.editList('zones', (zones) => [
      ...zones,
      { id: takeName('zone-name', 'zone', zones), ...zone },
    ]);
  }

  #show(loaded?: LoadedMesh): void {
    const { viewport, builds } = this.#page;
    const { zones = [], storeys = [] } = loaded ?? {};
    viewport.show('zones', zones.length ? zoneFigure(zones, storeys, viewport.cut) : undefined);
    const replace = (old: Zone, ...others: Zone[]) =>
      reportTo(
        'zone-note',
        builds.editList('zones', (all) => all.flatMap((zone) => (isSame(zone, old) ? others : zone))),
      );
    showList('zones', zones, (zone, i) => {
      const name = zone.id ?? `Number ${i + 1}`;
      return [
        swatch(colourOfZone(zone)),
        element('span', { className: 'name' }, name),
        numberField(`Speed in ${name}`, zone.speed, 0.1, (speed) => replace(zone, { ...zone, speed })),
        '×',
        removeButton(name, () => replace(zone)),
      ];
    });
  }
}
