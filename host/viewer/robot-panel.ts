// Rebuilding for a robot of another size, and for the cylinder of a classical navmesh.
import { RESTRICTED, SAFE } from '../navmesh/colours.ts';
import { sizeOf } from '../robot/footprint.ts';
import type { Description } from '../server/answers.ts';
import { meshUrl, post } from './api.ts';
import { byId, coalesce, say, squareMetres, swatch, tableRow } from './dom.ts';
import { Ground, LIFT } from './ground.ts';
import { sentence } from './notice.ts';
import type { Stage } from './stage.ts';
import { download, type Subject } from './subject.ts';

const CLASSICAL = 0x8fd3b6;
const FIELDS = ['length', 'width', 'height', 'step'];

/** Results go under names of their own, so that a mesh which robots plan on is never replaced from here. */
export function placeOf(name: string): string {
  return name.replace(/ \((resized|classical)\)$/, '');
}

function canRebuild(subject?: Subject): boolean {
  return Boolean(subject?.hasScene && !subject.live);
}

export class RobotPanel {
  onRebuilt: (name: string) => void = () => {};
  onRival: (rival?: Subject) => void = () => {};
  readonly #stage: Stage;
  #subject?: Subject;
  #shown: number[] = [];

  constructor(stage: Stage) {
    this.#stage = stage;
    byId('compare').onchange = this.#compare;
    byId<HTMLFormElement>('robot').noValidate = true;
    byId('robot').onsubmit = (event) => (event.preventDefault(), this.#rebuild());
  }

  show(subject?: Subject): void {
    const isSameMap = subject?.live && subject.name === this.#subject?.name;
    this.#subject = subject;
    if (isSameMap) return;
    for (const id of [...FIELDS, 'rebuild', 'compare']) byId(id).disabled = !canRebuild(subject);
    const obstacle = subject?.live ? 'A map is made for one robot.' : 'To rebuild or compare, open the scene too.';
    say('robot-note', canRebuild(subject) ? '' : obstacle);
    say('warnings', subject?.warnings.join(' ') ?? '', true);
    if (subject) {
      const { footprint, height, maxStep } = subject.mesh.robot;
      this.#shown = [...sizeOf(footprint), height, maxStep].map((value) => +value.toFixed(3));
      FIELDS.forEach((id, i) => (byId(id).value = `${this.#shown[i]}`));
    }
    this.#compare();
  }

  async #rebuild(): Promise<void> {
    const values = FIELDS.map((id) => byId(id).valueAsNumber);
    const blank = values.findIndex(Number.isNaN);
    if (blank >= 0) return say('robot-note', `Give the ${FIELDS[blank]} in metres.`, true);
    const [length, width, height, maxStep] = values;
    // A footprint that is no rectangle stays as it is, unless its size was changed.
    const shape = length === this.#shown[0] && width === this.#shown[1] ? {} : { length, width };
    byId('rebuild').disabled = true;
    const built = await this.#build('resized', { ...shape, height, maxStep });
    byId('rebuild').disabled = false;
    if (built) this.onRebuilt(built.name);
  }

  readonly #compare = coalesce(async () => {
    const subject = this.#subject;
    const isWanted = () => byId('compare').checked && canRebuild(subject) && subject!.name === this.#subject?.name;
    this.#showRival();
    const built = isWanted() && (await this.#build('classical', { cylinder: true }));
    const rival = built && (await download(built).catch((error) => say('robot-note', sentence(error), true)));
    if (rival && isWanted()) this.#showRival(rival, subject);
  });

  async #build(kind: string, changes: object): Promise<Description | undefined> {
    const { name } = this.#subject!;
    say('robot-note', 'Building…');
    try {
      const built = await post<Description>(meshUrl(name, '/build'), { ...changes, as: `${placeOf(name)} (${kind})` });
      say('robot-note', '');
      return built;
    } catch (error) {
      say('robot-note', sentence(error), true);
    }
  }

  #showRival(rival?: Subject, subject?: Subject): void {
    const ground = rival && new Ground(rival.mesh.graph, this.#stage.cut);
    ground?.translateZ(LIFT / 2).paint(() => CLASSICAL);
    this.#stage.show('classical', ground);
    this.onRival(rival);
    byId('areas').hidden = !rival;
    if (!rival || !subject) return;
    const row = (head: (Node | string)[], { mesh: { summary } }: Subject) =>
      tableRow(head, squareMetres(summary.area.total), squareMetres(summary.area.largestComponent));
    byId<HTMLTableElement>('areas').tBodies[0].replaceChildren(
      row([swatch(SAFE), swatch(RESTRICTED), 'SE(2)'], subject),
      row([swatch(CLASSICAL), 'Classical'], rival),
    );
  }
}
