// A tour on a robot: its order is found once, and then each stop becomes the navigator's goal in turn.
import type { Resolved } from '../base/declarations.ts';
import type { PathPose } from '../base/pose.ts';
import type { PoseArray } from './messages.ts';
import type { Navigator } from './navigator.ts';
import type { TOURING_OPTIONS } from './options.ts';
import { failureOf, type Planning, type Target } from './planning.ts';
import type { Report } from './reporter.ts';

export type TouringOptions = Resolved<typeof TOURING_OPTIONS>;

/** What a tour needs of the node. */
export interface TouringNode {
  planning: Planning;
  navigator: Navigator;
  report: Report;
  /** Publishes the path of the whole tour. */
  show(poses: PathPose[]): void;
}

/** A tour whose order is yet to be found. */
interface Request {
  stops: PoseArray;
  inOrder: boolean;
  /** Ends the search, when the tour is no longer wanted. */
  ordering: AbortController;
  /** Whether it has had to wait for a silent sensor. */
  hasWaited?: boolean;
}

interface Round {
  /** The goals that are left, the current one first. The way back has no `stop`. */
  goals: { target: Target; stop?: number }[];
  /** The path of the whole tour. It is shown as far as it is confirmed, and not while a sensor is silent. */
  poses: PathPose[];
  isShown?: boolean;
  count: number;
  skipped: number[];
  /** By `performance.now()`: when the robot was last on its way to the current goal. */
  lastUnderWay: number;
}

export class Touring {
  readonly #node: TouringNode;
  readonly #options: TouringOptions;
  #round?: Round;
  #request?: Request;

  constructor(node: TouringNode, options: TouringOptions) {
    this.#node = node;
    this.#options = options;
  }

  start(stops: PoseArray, inOrder: boolean): void {
    this.#request = { stops, inOrder, ordering: new AbortController() };
    this.#node.report(`ordering: a tour of ${stops.poses.length} stops`, []);
  }

  stop(): void {
    this.#request?.ordering.abort();
    if (this.#round) this.#node.show([]);
    this.#round = this.#request = undefined;
  }

  /** To be called several times a second, each time once the last call has ended. */
  async check(): Promise<void> {
    const { planning, report, show } = this.#node;
    const { silence } = planning;
    const [request, round] = [this.#request, this.#round];
    if (request && !silence) return this.#begin(request);
    if (request && silence && !request.hasWaited) report(silence.summary);
    if (request) request.hasWaited = true;
    if (!round) return;
    if (round.isShown !== !silence) show(silence ? [] : planning.validBeginning(round.poses));
    round.isShown = !silence;
    const { state } = this.#node.navigator;
    if (state === 'under-way') round.lastUnderWay = performance.now();
    const seconds = (performance.now() - round.lastUnderWay) / 1000;
    if (state === 'under-way' || seconds < this.#options[state === 'idle' ? 'stopTime' : 'skipAfter']) return;
    const { stop } = round.goals[0];
    // There is nothing to skip to from the way back.
    if (state === 'blocked' && stop === undefined) return;
    if (state === 'blocked') round.skipped.push(stop!);
    round.goals.shift();
    this.#goOn(round);
  }

  async #begin({ stops: { header, poses }, inOrder, ordering }: Request): Promise<void> {
    const { planning, report } = this.#node;
    try {
      const targets = poses.map((pose) => planning.targetOf({ header, pose }));
      const found = await planning.tourOf(targets, { inOrder, return: this.#options.return }, ordering.signal);
      if (!found) return;
      const { tour, stops, start } = found;
      this.#request = undefined;
      if (!tour.order.length) return report(`${tour.status}: the robot can get to none of the stops`);
      const goals: Round['goals'] = tour.order.map((stop) => ({ target: { ...stops[stop], hasHeight: true }, stop }));
      if (this.#options.return) goals.push({ target: { ...start, hasHeight: true } });
      this.#round = { goals, poses: tour.poses, count: stops.length, skipped: tour.skipped, lastUnderWay: 0 };
      this.#goOn(this.#round);
    } catch (error) {
      this.#request = undefined;
      report(failureOf(error).summary);
    }
  }

  #goOn(round: Round): void {
    const { navigator, report } = this.#node;
    const { goals, count, skipped } = round;
    round.lastUnderWay = performance.now();
    if (goals.length)
      return navigator.goTo(goals[0].target, goals[0].stop === undefined ? 'the start' : `stop ${goals[0].stop}`);
    this.stop();
    navigator.drop();
    const missed = skipped.length ? `; skipped ${skipped.toSorted((a, b) => a - b).join(', ')}` : '';
    report(`done: visited ${count - skipped.length} of ${count} stops${missed}`, []);
  }
}
