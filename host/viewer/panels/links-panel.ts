// Places links, such as lifts, with the pointer. Lists those that the mesh has, and closes them for a query.
import { Group } from 'three';
import { place } from '../../base/format.ts';
import type { Goal, Pose } from '../../base/pose.ts';
import { isSame } from '../../base/same.ts';
import type { Link } from '../../navmesh/links.ts';
import { byId, element, removeButton } from '../dom.ts';
import { isNewSite } from '../loaded-mesh.ts';
import { reportTo } from '../notice.ts';
import type { Page } from '../page.ts';
import { facing } from '../tools/pose-marker.ts';
import { rounded } from '../tools/rounding.ts';
import { bodyOf, dotsAt, lineThrough, placeAt } from '../view/overlays.ts';
import { CLOSED_LINK, LINK } from '../view/palette.ts';
import type { Pixel } from '../view/viewport.ts';
import { numberField, showList, takeName } from './site-list.ts';

export class LinksPanel {
  /** Called when a link is closed or opened. */
  onChange = () => {};
  readonly #page: Page;
  /** Of the link that is being placed. */
  #ends: Goal[] = [];

  constructor(page: Page) {
    this.#page = page;
    page.toolbox.add({
      button: 'place-link',
      key: 'l',
      hint: () =>
        this.#ends.length
          ? 'Press where the link ends, on this storey or another. Esc cancels.'
          : 'Press where the link begins, and drag if the robot must face some way. Esc cancels.',
      press: (pixel) => this.#press(pixel),
      end: (isDone) => {
        const ends = this.#ends.splice(0);
        this.#sketch();
        if (isDone && ends.length === 2) reportTo('link-note', this.#add(ends[0], ends[1]));
      },
    });
    page.shown.subscribe((loaded, before) => {
      if (isNewSite(loaded, before) || !isSame([loaded?.links, loaded?.robot], [before?.links, before?.robot]))
        this.#show();
    });
  }

  /** The ids of the mesh's links that are not to be taken. */
  get closed(): string[] {
    const { address, shown } = this.#page;
    return address.getAll('closed').filter((name) => shown.value?.links.some(({ id }) => id === name));
  }

  #press(pixel: Pixel) {
    const { viewport, toolbox } = this.#page;
    const point = viewport.groundAt(pixel);
    if (!point) return;
    const end = this.#ends.push(rounded(point)) - 1;
    this.#sketch();
    const move = (moved: Pixel) => {
      this.#ends[end] &&= facing(viewport, this.#ends[end], moved);
      this.#sketch();
    };
    return { move, release: () => end && toolbox.arm(undefined, true) };
  }

  #sketch(): void {
    const { viewport, shown } = this.#page;
    if (!this.#ends.length) return viewport.show('sketch');
    const turned = this.#ends.filter((end): end is Pose => end.yaw !== undefined);
    const bodies = turned.map((end) => placeAt(bodyOf(shown.value!.robot, 0.02, LINK, 0.4), end));
    viewport.show('sketch', new Group().add(dotsAt(this.#ends, LINK, 12), ...bodies));
  }

  /** An end that was not turned faces the way that the link leads, or else any way that fits. */
  async #add(first: Goal, second: Goal): Promise<void> {
    const { thread, builds } = this.#page;
    const onward = rounded({ ...first, yaw: Math.atan2(second.y - first.y, second.x - first.x) }).yaw;
    const fitted = async (end: Goal) => {
      const pose = (await thread.ask('fit', { yaw: onward, ...end })) ?? (await thread.ask('fit', end));
      if (!pose) throw new Error(`the robot does not fit at ${place(end)}; place the link's ends on the navmesh`);
      return pose;
    };
    const link = {
      from: await fitted(first),
      to: await fitted(second),
      time: byId('link-time').valueAsNumber || 0,
      oneWay: byId('one-way').checked,
    };
    await builds.editList('links', (links) => [...links, { id: takeName('link-name', 'link', links), ...link }]);
  }

  #show(): void {
    const { viewport, shown } = this.#page;
    const { closed } = this;
    const links = shown.value?.links ?? [];
    const figure = new Group();
    for (const { id, from, to } of links) {
      const colour = closed.includes(id) ? CLOSED_LINK : LINK;
      const body = bodyOf(shown.value!.robot, 0.02, colour, 0.55, viewport.cut);
      figure.add(
        lineThrough([from, to], colour, 3, viewport.cut, true),
        placeAt(body, from),
        placeAt(body.clone(), to),
      );
    }
    viewport.show('links', figure);
    showList('links', links, (link) => this.#cellsOf(link, closed));
  }

  #cellsOf(link: Link, closed: string[]): (Node | string)[] {
    const { address, builds } = this.#page;
    const { id, time, oneWay } = link;
    const replace = (...others: Link[]) =>
      reportTo(
        'link-note',
        builds.editList('links', (all) => all.flatMap((each) => (isSame(each, link) ? others : each))),
      );
    const onchange = () => {
      address.set('closed', closed.includes(id) ? closed.filter((other) => other !== id) : [...closed, id]);
      this.#show();
      this.onChange();
    };
    return [
      element('span', { className: 'name' }, `${oneWay ? '→' : '↔'} ${id}`),
      numberField(`Seconds for ${id}`, time, 1, (seconds) => replace({ ...link, time: seconds })),
      's',
      element('label', {}, element('input', { type: 'checkbox', checked: closed.includes(id), onchange }), 'Closed'),
      removeButton(id, () => replace()),
    ];
  }
}
