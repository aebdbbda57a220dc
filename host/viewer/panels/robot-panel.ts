// The robot and the mesh's settings, and rebuilding with others.
import { isSame } from '../../base/same.ts';
import { PRESETS } from '../../robot/presets.ts';
import type { Robot } from '../../robot/robot.ts';
import { byId, element, MAX_ROWS, refill, setText } from '../dom.ts';
import { canRebuild, type LoadedMesh } from '../loaded-mesh.ts';
import { labelOf } from '../messages.ts';
import { reportTo } from '../notice.ts';
import type { Page } from '../page.ts';
import { changesBetween, type Texts, textsOf } from './robot-form.ts';
import type { ScenePanel } from './scene-panel.ts';

export class RobotPanel {
  readonly #page: Page;
  readonly #form = byId<HTMLFormElement>('robot');
  /** The fields as they were filled in, from the mesh or from a preset that was chosen since. */
  #filled: Texts = {};
  #preset?: string;
  /** The fields for the shares of the speed, by label. */
  #shares = new Map<string, HTMLInputElement>();
  #sceneLabels: string[] = [];

  constructor(page: Page, scene: ScenePanel) {
    this.#page = page;
    const presets = Object.keys(PRESETS).map((name) => element('option', {}, name));
    byId('preset').replaceChildren(element('option', { value: '', hidden: true }, 'None'), ...presets);
    byId('preset').onchange = () => {
      this.#preset = byId('preset').value;
      this.#fill(PRESETS[this.#preset]);
    };
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      reportTo('robot-note', this.#rebuild());
    };
    page.shown.subscribe((loaded, before) => this.#show(loaded, before));
    scene.drawn.subscribe(({ labels }) => {
      if (isSame(labels, this.#sceneLabels)) return;
      this.#sceneLabels = labels;
      this.#listTerrain(this.#terrain());
    });
  }

  #show(loaded?: LoadedMesh, before?: LoadedMesh): void {
    for (const field of this.#form.querySelectorAll('input, select, button'))
      (field as HTMLInputElement).disabled = !canRebuild(loaded);
    // What has been typed outlives an update of a live map, or a new zone.
    if (
      !loaded ||
      (loaded.source?.id === before?.source?.id &&
        isSame([loaded.robot, loaded.settings], [before?.robot, before?.settings]))
    )
      return;
    setText('robot-note', canRebuild(loaded) ? '' : 'To rebuild or compare, open the scene too.');
    this.#preset = undefined;
    byId('preset').value =
      Object.keys(PRESETS).find((name) => isSame(textsOf(PRESETS[name]), textsOf(loaded.robot))) ?? '';
    this.#fill(loaded.robot, loaded);
  }

  #fill(robot: Robot, loaded?: LoadedMesh): void {
    const texts = textsOf(robot, loaded?.settings);
    Object.assign(this.#filled, texts);
    for (const [name, text] of Object.entries(texts)) this.#field(name).value = text;
    this.#listTerrain(robot.terrain ?? {});
  }

  #listTerrain(terrain: Record<string, number>): void {
    const shares = new Map(Object.entries(terrain));
    const labels = new Set([...this.#sceneLabels.slice(0, MAX_ROWS), ...shares.keys()]);
    const disabled = !canRebuild(this.#page.shown.value);
    const fieldOf = (label: string) =>
      element('input', {
        type: 'number',
        min: '0',
        max: '1',
        step: '0.1',
        placeholder: '1',
        ariaLabel: `Speed on ${label}`,
        value: `${shares.get(label) ?? ''}`,
        disabled,
      });
    this.#shares = new Map([...labels].map((label) => [label, fieldOf(label)]));
    refill(
      byId('terrain'),
      [...this.#shares].map(([label, field]) =>
        element('li', {}, element('span', { className: 'name' }, label), field),
      ),
    );
    byId('terrain-title').hidden = !labels.size;
  }

  #terrain(): Record<string, number> {
    return Object.fromEntries(
      [...this.#shares].flatMap(([label, { value }]) => (value ? [[label, Number(value)]] : [])),
    );
  }

  async #rebuild(): Promise<void> {
    for (const field of this.#form.querySelectorAll('input')) {
      const { badInput, rangeOverflow, rangeUnderflow } = field.validity;
      if (badInput || rangeOverflow || rangeUnderflow)
        throw new Error(`“${labelOf(field)}”: ${field.validationMessage}`);
    }
    const typed = Object.fromEntries(Object.keys(this.#filled).map((name) => [name, this.#field(name).value.trim()]));
    const changes = { robot: this.#preset, ...changesBetween(this.#filled, typed), terrain: this.#terrain() };
    await this.#page.builds.edit(() => changes);
  }

  #field(name: string): HTMLInputElement {
    return this.#form.querySelector(`[name="${name}"]`)!;
  }
}
