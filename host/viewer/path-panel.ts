// Asks for the path from the start to the goal, and shows it with its stages.
import { Group } from 'three';
import { PATH } from '../navmesh/colours.ts';
import { spacedPoses } from '../plan/markers.ts';
import { type Path, resample } from '../plan/path.ts';
import type { Plan, PlanStatus } from '../plan/planner.ts';
import { circumradius } from '../robot/footprint.ts';
import { meshUrl, post } from './client.ts';
import { byId, coalesce, element, setText, swatch, tableRow } from './dom.ts';
import type { Endpoints } from './endpoints.ts';
import type { LoadedMesh } from './loaded-mesh.ts';
import { sentence } from './notice.ts';
import { bodyOf, lineThrough, placeAt } from './overlays.ts';
import { Player } from './player.ts';
import type { Viewport } from './viewport.ts';

const STAGES = {
  search: { label: '1. Search', colour: 0x1f2733 },
  pulled: { label: '2. Pull the string', colour: 0xa34a12 },
  refined: { label: '3. Search the yaws', colour: 0x8a4fd8 },
  smoothed: { label: 'Smoothed', colour: PATH },
  classical: { label: 'Classical navmesh', colour: 0x17624a },
};
type StageName = keyof typeof STAGES;

const FAILURES: Partial<Record<PlanStatus, string>> = {
  unreachable: 'Unreachable: the robot finds no way from start to goal.',
  'start-off-mesh': 'The robot does not fit at the start, at that heading.',
  'goal-off-mesh': 'The robot does not fit at the goal, at that heading.',
  'limit-reached': 'The search gave up. There may still be a way.',
};
/** At most this many footprints are drawn along a path. */
const MAX_FOOTPRINTS = 80;

export class PathPanel {
  loaded?: LoadedMesh;
  /** The classical mesh, while it is compared with. */
  classicalMesh?: LoadedMesh;
  readonly #viewport: Viewport;
  readonly #endpoints: Endpoints;
  readonly #player: Player;
  #paths: Partial<Record<StageName, Path>> = {};
  #chosen: StageName = 'smoothed';

  constructor(viewport: Viewport, endpoints: Endpoints) {
    this.#viewport = viewport;
    this.#endpoints = endpoints;
    this.#player = new Player(viewport);
    for (const id of ['reverse', 'sideways']) byId(id).onchange = this.plan;
  }

  readonly plan = coalesce(async () => {
    const { loaded, classicalMesh } = this;
    const { start, goal } = this.#endpoints.poses;
    if (!loaded || !start || !goal) return this.#show({}, 'Set a start and a goal.');
    const query = { start, goal, reverse: byId('reverse').checked, sideways: byId('sideways').checked };
    try {
      const [plan, classical] = await Promise.all([
        post<Plan>(meshUrl(loaded.name, '/plan'), { ...query, stages: true }),
        classicalMesh && post<Plan>(meshUrl(classicalMesh.name, '/plan'), query),
      ]);
      if (loaded.name !== this.loaded?.name) return;
      const failure = FAILURES[plan.status];
      this.#show(
        failure ? {} : { ...plan.stages, smoothed: plan, classical },
        failure ?? describe(plan),
        Boolean(failure),
      );
      if (plan.closest) this.#viewport.show('path', lineThrough(plan.closest, 0xb3261e, 6, this.#viewport.cut));
    } catch (error) {
      this.#show({}, sentence(error), true);
    }
  });

  #show(paths: Partial<Record<StageName, Path>>, outcome: string, isBad = false): void {
    this.#paths = paths;
    setText('outcome', outcome, isBad);
    const rows = (Object.keys(STAGES) as StageName[]).filter((name) => paths[name]).map((name) => this.#rowOf(name));
    byId<HTMLTableElement>('stages').tBodies[0].replaceChildren(...rows);
    byId('stages').hidden = !rows.length;
    this.#draw();
  }

  #rowOf(name: StageName): HTMLElement {
    const { cost, length, poses } = this.#paths[name]!;
    const onchange = () => {
      this.#chosen = name;
      this.#draw();
    };
    const choice = element('input', {
      type: 'radio',
      name: 'stage',
      checked: name === this.#shown,
      disabled: !poses.length,
      onchange,
    });
    const label = element('label', {}, choice, element('span', {}, swatch(STAGES[name].colour), STAGES[name].label));
    return poses.length
      ? tableRow([label], `${cost.toFixed(1)} s`, `${length.toFixed(1)} m`)
      : tableRow([label], 'no path', '');
  }

  get #shown(): StageName {
    return this.#paths[this.#chosen]?.poses.length ? this.#chosen : 'smoothed';
  }

  #draw(): void {
    const { cut } = this.#viewport;
    const name = this.#shown;
    const path = this.#paths[name];
    const robot = (name === 'classical' ? this.classicalMesh : this.loaded)?.mesh.robot;
    this.#player.show(robot, path?.poses);
    if (!path || !robot) return this.#viewport.show('path');

    const { colour } = STAGES[name];
    const figure = new Group().add(lineThrough(path.poses, colour, 4, cut));
    if (name !== 'smoothed') figure.add(lineThrough(this.#paths.smoothed!.poses, PATH, 1.5, cut));
    const footprint = bodyOf(robot, 0.01, colour, 0.18, cut);
    const gap = Math.max(2.4 * circumradius(robot.footprint), path.length / MAX_FOOTPRINTS);
    // The start has a marker of its own.
    const stops = spacedPoses(resample(path.poses, gap / 8), (metres) => metres >= gap).slice(1);
    for (const pose of stops) figure.add(placeAt(footprint.clone(), pose));
    this.#viewport.show('path', figure);
  }
}

function describe({ length, cost, ms, snapped }: Plan): string {
  const moved = Object.entries(snapped).filter(([, distance]) => distance >= 0.05);
  return [
    `${length.toFixed(1)} m in ${cost.toFixed(1)} s, planned in ${ms.toFixed(1)} ms.`,
    ...moved.map(([end, distance]) => `The ${end} moved ${distance.toFixed(2)} m to fit.`),
  ].join(' ');
}
