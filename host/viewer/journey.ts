// Asks for the path between the ends, and shows it with its stages.
import { Group } from 'three';
import { PATH } from '../navmesh/colours.ts';
import { type Path, resample } from '../plan/path.ts';
import type { Plan, PlanStatus } from '../plan/planner.ts';
import { circumradius } from '../robot/footprint.ts';
import { meshUrl, post } from './api.ts';
import { byId, coalesce, element, say, swatch, tableRow } from './dom.ts';
import type { Ends } from './ends.ts';
import { bodyOf, lineThrough, standAt } from './figures.ts';
import { sentence } from './notice.ts';
import { Player } from './player.ts';
import type { Stage } from './stage.ts';
import type { Subject } from './subject.ts';

const STAGES = {
  search: { label: '1. Search', colour: 0x1f2733 },
  pulled: { label: '2. Pull the string', colour: 0xa34a12 },
  refined: { label: '3. Search the yaws', colour: 0x8a4fd8 },
  smoothed: { label: 'Smoothed', colour: PATH },
  classical: { label: 'Classical navmesh', colour: 0x17624a },
};
type Name = keyof typeof STAGES;

const FAILURES: Partial<Record<PlanStatus, string>> = {
  unreachable: 'Unreachable: the robot finds no way from start to goal.',
  'start-off-mesh': 'The robot does not fit at the start, at that heading.',
  'goal-off-mesh': 'The robot does not fit at the goal, at that heading.',
  'limit-reached': 'The search took too long, and gave up.',
};
/** At most this many footprints are drawn along a path. */
const MAX_PRINTS = 80;

export class Journey {
  subject?: Subject;
  /** The classical mesh, while it is compared with. */
  rival?: Subject;
  readonly #stage: Stage;
  readonly #ends: Ends;
  readonly #player: Player;
  #paths: Partial<Record<Name, Path>> = {};
  #chosen: Name = 'smoothed';

  constructor(stage: Stage, ends: Ends) {
    this.#stage = stage;
    this.#ends = ends;
    this.#player = new Player(stage);
    for (const id of ['reverse', 'sideways']) byId(id).onchange = this.plan;
  }

  readonly plan = coalesce(async () => {
    const { subject, rival } = this;
    const { start, goal } = this.#ends.poses;
    if (!subject || !start || !goal) return this.#show({}, 'Set a start and a goal.');
    const query = { start, goal, reverse: byId('reverse').checked, sideways: byId('sideways').checked };
    try {
      const [plan, classical] = await Promise.all([
        post<Plan>(meshUrl(subject.name, '/plan'), { ...query, stages: true }),
        rival && post<Plan>(meshUrl(rival.name, '/plan'), query),
      ]);
      if (subject.name !== this.subject?.name) return;
      const failure = FAILURES[plan.status];
      this.#show(
        failure ? {} : { ...plan.stages, smoothed: plan, classical },
        failure ?? describe(plan),
        Boolean(failure),
      );
      if (plan.closest) this.#stage.show('path', lineThrough(plan.closest, 0xb3261e, 6, this.#stage.cut));
    } catch (error) {
      this.#show({}, sentence(error), true);
    }
  });

  #show(paths: Partial<Record<Name, Path>>, outcome: string, isBad = false): void {
    this.#paths = paths;
    say('outcome', outcome, isBad);
    const rows = (Object.keys(STAGES) as Name[]).filter((name) => paths[name]).map((name) => this.#rowOf(name));
    byId<HTMLTableElement>('stages').tBodies[0].replaceChildren(...rows);
    byId('stages').hidden = !rows.length;
    this.#draw();
  }

  #rowOf(name: Name): HTMLElement {
    const { cost, length, poses } = this.#paths[name]!;
    const onchange = () => ((this.#chosen = name), this.#draw());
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

  get #shown(): Name {
    return this.#paths[this.#chosen]?.poses.length ? this.#chosen : 'smoothed';
  }

  #draw(): void {
    const { cut } = this.#stage;
    const name = this.#shown;
    const path = this.#paths[name];
    const robot = (name === 'classical' ? this.rival : this.subject)?.mesh.robot;
    this.#player.show(robot, path?.poses);
    if (!path || !robot) return this.#stage.show('path');

    const { colour } = STAGES[name];
    const figure = new Group().add(lineThrough(path.poses, colour, 4, cut));
    if (name !== 'smoothed') figure.add(lineThrough(this.#paths.smoothed!.poses, PATH, 1.5, cut));
    const print = bodyOf(robot, 0.01, colour, 0.18, cut);
    const gap = Math.max(2.4 * circumradius(robot.footprint), path.length / MAX_PRINTS);
    let [last] = path.poses;
    for (const pose of resample(path.poses, gap / 8)) {
      if (Math.hypot(pose.x - last.x, pose.y - last.y) >= gap) figure.add(standAt(print.clone(), (last = pose)));
    }
    this.#stage.show('path', figure);
  }
}

function describe({ length, cost, ms, snapped }: Plan): string {
  const moved = Object.entries(snapped).filter(([, distance]) => distance >= 0.05);
  return [
    `${length.toFixed(1)} m in ${cost.toFixed(1)} s, planned in ${ms.toFixed(1)} ms.`,
    ...moved.map(([end, distance]) => `The ${end} moved ${distance.toFixed(2)} m to fit.`),
  ].join(' ');
}
