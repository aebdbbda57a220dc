// The stops of a tour. While there are any, they take the goal's place.
import { poseText } from '../../base/command-words.ts';
import type { Goal } from '../../base/pose.ts';
import type { Tour } from '../../plan/tour.ts';
import { byId, element, refill, removeButton } from '../dom.ts';
import { isNewSite } from '../loaded-mesh.ts';
import { reportTo } from '../notice.ts';
import type { Page } from '../page.ts';
import { PoseMarker } from '../tools/pose-marker.ts';
import { rounded } from '../tools/rounding.ts';
import { fieldText, typedPose } from '../tools/typed-poses.ts';
import { GOAL } from '../view/palette.ts';
import type { Pixel } from '../view/viewport.ts';

export class Stops {
  onChange = () => {};
  readonly #page: Page;
  readonly #markers: PoseMarker[] = [];

  constructor(page: Page) {
    this.#page = page;
    page.toolbox.add({
      button: 'add-stops',
      key: 'a',
      hint: () => 'Press at each stop, and drag if it must face some way. Esc or the button ends.',
      press: (pixel) => this.#addAt(pixel),
    });
    byId('clear-stops').onclick = () => this.set([]);
    const field = byId('new-stop');
    const addTyped = async () => {
      this.set([...this.poses, await typedPose(page, 'the stop', field.value)]);
      field.value = '';
    };
    field.onchange = () => field.value.trim() && reportTo('stop-note', addTyped());
    page.shown.subscribe((loaded, before) => {
      if (isNewSite(loaded, before)) this.set(loaded ? page.address.poses('stop') : []);
      else for (const marker of this.#markers) marker.pose &&= { ...marker.pose };
    });
  }

  get poses(): Goal[] {
    return this.#markers.map(({ pose }) => pose!);
  }

  set(poses: Goal[]): void {
    while (this.#markers.length > poses.length) this.#markers.pop()!.remove();
    poses.forEach((pose, i) => {
      this.#markers[i] ??= new PoseMarker(this.#page, {
        id: `stop-${i + 1}`,
        letter: `${i + 1}`,
        name: `stop ${i + 1}`,
        colour: GOAL,
      });
      this.#markers[i].onChange = () => this.#changed();
      if (this.#markers[i].pose !== pose) this.#markers[i].pose = pose;
    });
    this.#changed();
  }

  /** Writes beside each stop when the robot gets there. */
  showArrivals({ order, arrivals }: Tour): void {
    byId('stops')
      .querySelectorAll('output')
      .forEach((output, stop) => {
        const seconds: number | undefined = arrivals[order.indexOf(stop)];
        output.textContent = seconds === undefined ? 'skipped' : `${seconds.toFixed(1)} s`;
        output.className = seconds === undefined ? 'bad' : 'quiet';
      });
  }

  #addAt(pixel: Pixel) {
    const point = this.#page.viewport.groundAt(pixel);
    if (!point) return;
    this.set([...this.poses, rounded(point)]);
    const marker = this.#markers.at(-1)!;
    return { move: (moved: Pixel) => marker.turnTo(moved) };
  }

  #changed(): void {
    const { poses } = this;
    refill(
      byId('stops'),
      poses.map((pose, i) => this.#rowOf(pose, i)),
    );
    byId('clear-stops').disabled = !poses.length;
    this.#page.address.set('stop', poses.map(poseText));
    this.onChange();
  }

  #rowOf(pose: Goal, i: number): HTMLElement {
    const name = `stop ${i + 1}`;
    const field = element('input', { type: 'text', value: fieldText(pose), ariaLabel: name });
    const read = async () => this.set(this.poses.with(i, await typedPose(this.#page, name, field.value)));
    field.onchange = () => reportTo('stop-note', read());
    const remove = removeButton(name, () => this.set(this.poses.toSpliced(i, 1)));
    return element('li', {}, `${i + 1}`, field, element('output', {}), remove);
  }
}
