// Asks for the path to the goal or through the stops, and shows it beside its stages, or beside other drives' paths.
import { Group } from 'three';
import { PATH } from '../../navmesh/colours.ts';
import type { Path } from '../../plan/path.ts';
import type { Plan } from '../../plan/plan.ts';
import type { Tour } from '../../plan/tour.ts';
import { meshUrl, post } from '../client.ts';
import { byId, coalesce, element, refill, setText, swatch, tableRow } from '../dom.ts';
import { canRebuild, type LoadedMesh, type NamedMesh } from '../loaded-mesh.ts';
import { sentence } from '../messages.ts';
import type { Page } from '../page.ts';
import type { Query } from '../saved-work.ts';
import { lineThrough } from '../view/overlays.ts';
import { INK, REFUSED } from '../view/palette.ts';
import { pathFigure } from '../view/path-figure.ts';
import type { ClassicalMesh } from './classical-mesh.ts';
import { drivesFor } from './drives.ts';
import type { Endpoints } from './endpoints.ts';
import type { LinksPanel } from './links-panel.ts';
import { outcomeOf } from './outcome.ts';
import { Player } from './player.ts';
import type { Stops } from './stops.ts';

/** A query, the mesh that it was put to, and what came back. */
export interface Answer {
  mesh: NamedMesh;
  query: Query;
  plan: Plan | Tour;
}

/** A line of the table. */
interface Row {
  /** What the address calls it. */
  id: string;
  label: string;
  colour: number;
  path: Path;
  answer: Answer;
}

interface Inputs {
  endpoints: Endpoints;
  stops: Stops;
  links: LinksPanel;
}

const STAGES = [
  { id: 'search', label: '1. Search', colour: 0x1f2733 },
  { id: 'pulled', label: '2. Pull the string', colour: 0xa34a12 },
  { id: 'refined', label: '3. Search the yaws', colour: 0x8a4fd8 },
] as const;
const FINAL = { id: 'smoothed', label: 'Smoothed', colour: PATH };
const CLASSICAL = { id: 'classical', label: 'Classical navmesh', colour: 0x17624a };

export class PathPanel {
  readonly #page: Page;
  readonly #inputs: Inputs;
  readonly #classical: ClassicalMesh;
  readonly #player: Player;
  #rows: Row[] = [];

  constructor(page: Page, inputs: Inputs, classical: ClassicalMesh) {
    this.#page = page;
    this.#inputs = inputs;
    this.#classical = classical;
    this.#player = new Player(page.viewport);
    for (const id of ['reverse', 'sideways', 'assume', 'plan-options', 'drives', 'car-radius', 'return', 'in-order'])
      byId(id).onchange = this.#plan;
    // A goal and stops put each other away.
    const { endpoints, stops, links } = inputs;
    endpoints.onChange = () => {
      if (endpoints.goal && stops.poses.length) stops.set([]);
      this.#plan();
    };
    stops.onChange = () => {
      if (stops.poses.length) endpoints.clearGoal();
      this.#plan();
    };
    links.onChange = this.#plan;
    classical.mesh.subscribe(this.#plan);
    page.shown.subscribe(this.#plan);
  }

  /** The answer whose path is played. */
  get chosen(): Answer | undefined {
    return this.#chosenRow?.answer;
  }

  get #chosenRow(): Row | undefined {
    const found = this.#rows.filter(({ path }) => path.poses.length);
    const named = (wanted?: string) => found.find(({ id }) => id === wanted);
    return named(this.#page.address.get('path')) ?? named(FINAL.id) ?? found[0];
  }

  readonly #plan = coalesce(async () => {
    const { shown, viewport } = this.#page;
    const loaded = shown.value;
    const query = this.#query();
    viewport.show('gap');
    if (!loaded || !query)
      return this.#show([], this.#inputs.stops.poses.length ? 'Set a start.' : 'Set a start and a goal.');
    try {
      const isComparing = byId('drives').checked;
      const classicalMesh = this.#classical.mesh.value;
      const [own, classical] = await Promise.all([
        ask(loaded, query, !isComparing),
        classicalMesh && ask(classicalMesh, query),
      ]);
      const rows = isComparing ? await this.#driveRows(loaded, query) : stageRows(own);
      if (loaded.name !== shown.value?.name) return;
      if (classical && rows.length) rows.push({ ...CLASSICAL, path: classical.plan, answer: classical });
      setText('rows-title', isComparing ? 'Drive' : 'Stage');
      const { plan } = own;
      this.#show(rows, outcomeOf(plan), plan.status !== 'ok');
      if ('order' in plan) this.#inputs.stops.showArrivals(plan);
      if (plan.closest) viewport.show('gap', lineThrough(plan.closest, REFUSED, 6, viewport.cut));
    } catch (error) {
      this.#show([], sentence(error), true);
    }
  });

  #query(): Query | undefined {
    const { endpoints, links } = this.#inputs;
    const { start, goal } = endpoints;
    const stops = this.#inputs.stops.poses;
    if (!start || !(goal || stops.length)) return undefined;
    const query: Query = goal ? { start, goal } : { start, stops };
    if (!goal && byId('return').checked) query.return = true;
    if (!goal && byId('in-order').checked) query.inOrder = true;
    for (const { name, valueAsNumber, defaultValue } of byId('plan-options').querySelectorAll('input'))
      if (!Number.isNaN(valueAsNumber) && valueAsNumber !== Number(defaultValue))
        query[name] = name === 'yawTolerance' ? (valueAsNumber * Math.PI) / 180 : valueAsNumber;
    if (!goal) delete query.approach;
    if (!byId('reverse').checked) Object.assign(query, { reverse: false, reverseCost: undefined });
    if (!byId('sideways').checked) query.sideways = false;
    if (byId('assume').checked) query.assume = true;
    if (links.closed.length) query.closed = links.closed;
    return query;
  }

  /** Without the scene, only the drives that need no other mesh. */
  async #driveRows(loaded: LoadedMesh, query: Query): Promise<Row[]> {
    const drives = drivesFor(loaded.robot, byId('car-radius').valueAsNumber || Number(byId('car-radius').defaultValue));
    const rows: Row[] = [];
    for (const { id, label, colour, variant, options } of drives.filter(
      ({ variant }) => !variant || canRebuild(loaded),
    )) {
      const mesh = variant ? await this.#page.builds.variant(loaded, variant.name, variant.changes) : loaded;
      const answer = await ask(mesh, { ...query, ...options });
      rows.push({ id, label, colour, path: answer.plan, answer });
    }
    return rows;
  }

  #show(rows: Row[], outcome: string, isBad = false): void {
    this.#rows = rows;
    setText('outcome', outcome, isBad);
    refill(
      byId<HTMLTableElement>('stages').tBodies[0],
      rows.map((row) => this.#lineOf(row)),
    );
    byId('stages').hidden = !rows.length;
    this.#draw();
  }

  #lineOf(row: Row): HTMLElement {
    const { cost, length, poses } = row.path;
    const onchange = () => {
      this.#page.address.set('path', row.id === FINAL.id ? undefined : row.id);
      this.#draw();
    };
    const choice = element('input', {
      type: 'radio',
      name: 'stage',
      checked: row === this.#chosenRow,
      disabled: !poses.length,
      onchange,
    });
    const label = element('label', {}, choice, element('span', {}, swatch(row.colour), row.label));
    return poses.length
      ? tableRow([label], `${cost.toFixed(1)} s`, `${length.toFixed(1)} m`)
      : tableRow([label], 'no path', '');
  }

  /** The other finished paths are thin lines beside the chosen one. */
  #draw(): void {
    const { viewport } = this.#page;
    const chosen = this.#chosenRow;
    const robot = chosen?.answer.mesh.robot;
    this.#player.show(robot, chosen?.path.poses);
    const { ahead } = (chosen ?? this.#rows[0])?.answer.plan ?? {};
    viewport.show('ahead', ahead && lineThrough(ahead, INK, 3, viewport.cut, true));
    if (!chosen || !robot) return viewport.show('path');
    const figure = new Group().add(pathFigure(chosen.path, robot, chosen.colour, viewport.cut));
    for (const row of this.#rows.filter(({ path, answer }) => path === answer.plan && path.poses.length))
      if (row !== chosen) figure.add(lineThrough(row.path.poses, row.colour, 2, viewport.cut));
    viewport.show('path', figure);
  }
}

async function ask(mesh: NamedMesh, query: Query, stages = false): Promise<Answer> {
  const [route, body] = query.stops ? ['/tour', query] : ['/plan', { ...query, stages }];
  return { mesh, query, plan: await post(meshUrl(mesh.name, route), body) };
}

function stageRows(answer: Answer): Row[] {
  const { stages, poses, ahead } = answer.plan;
  if (!poses.length && !ahead) return [];
  const early = stages && !ahead ? STAGES.map((stage) => ({ ...stage, path: stages[stage.id], answer })) : [];
  return [...early, { ...FINAL, path: answer.plan, answer }];
}
