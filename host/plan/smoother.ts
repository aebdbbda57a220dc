// The step after ASA's three stages: a local search that may leave the corridor. It tries small changes to the route,
// and keeps each one that lowers its price.
//
//   shortcut   a - b - c   becomes   a ----- c
//   nudge      a corner moves along its legs or across them, by a step that shrinks from round to round
//   shift      with `keepAway`, a leg moves aside or swivels, with both of its corners
//   chamfer    a corner is cut off
//   split      a leg that needs a side step or a turn becomes two, along the yaws before and after it
//   bend       a leg with a penalty gets a corner, to one side of its worst place
import { wrap } from '../base/angles.ts';
import { distance, MIN_SAVING, ROUNDING, type Route, sideStepOf } from './motion.ts';
import { Leg, PricedRoute } from './priced-route.ts';
import type { Setting } from './search-space.ts';

/** How far a corner is moved in each round, in cells. */
const STEP_CELLS = [8, 3, 1, 0.3];
const SAME_YAW = 1e-12;

/** The route ends with a turn to `goalYaw`, unless that is NaN. */
export function smooth(setting: Setting, route: Route, goalYaw: number): Route {
  return new Smoother(setting, new PricedRoute(setting, route, goalYaw)).run(STEP_CELLS);
}

/** The same with shortcuts alone, for a route whose corners are in place already. */
export function shorten(setting: Setting, route: Route, goalYaw: number): Route {
  return new Smoother(setting, new PricedRoute(setting, route, goalYaw)).run([]);
}

class Smoother {
  readonly #setting: Setting;
  readonly #route: PricedRoute;
  readonly #legs: Leg[];

  constructor(setting: Setting, route: PricedRoute) {
    this.#setting = setting;
    this.#route = route;
    this.#legs = route.legs;
  }

  run(stepCells: number[]): Route {
    const legs = this.#legs;
    // Until the corners have been given room, a long shortcut through a tight gap could seem to pay.
    const { graph, costs } = this.#setting;
    this.#shortcut(costs.keepAway && stepCells.length ? 2 * stepCells[0] * graph.settings.cellSize : Infinity);
    for (const cells of stepCells) {
      const step = cells * graph.settings.cellSize;
      let changes = 0;
      for (let i = legs.length - 2; i > 0; i--) changes += Number(this.#split(i) || this.#bend(i, step));
      for (let i = 1; i < legs.length - 2; i++) changes += this.#nudge(i, step) + this.#shift(i, step);
      for (let i = legs.length - 3; i > 0; i--) changes += Number(this.#chamfer(i, step));
      if (changes || (costs.keepAway && cells === stepCells[0])) this.#shortcut(Infinity);
    }
    return this.#route.route;
  }

  /** Replaces two or three legs by one, and three by two, where that is no dearer. One leg may get another yaw. */
  #shortcut(longest: number): void {
    const legs = this.#legs;
    for (let first = 1; first < legs.length - 1; first++) {
      for (let more = 0; more < 3 && first + more < legs.length - 1; more++) {
        const last = first + more;
        const from = legs[first - 1];
        const to = legs[last];
        if (more && distance(to.x - from.x, to.y - from.y) > longest) break;
        const bearing = Math.atan2(to.y - from.y, to.x - from.x);
        const budget = more ? this.#route.priceOf(first, last) + ROUNDING : this.#budget(first, last);
        const isTaken =
          this.#straighten(first, last, bearing, budget) ||
          this.#straighten(first, last, bearing + Math.PI, budget) ||
          this.#straighten(first, last, from.yaw, budget) ||
          this.#straighten(first, last, to.yaw, budget) ||
          this.#straighten(first, last, legs[last + 1].yaw, budget);
        if (isTaken || (more === 2 && this.#meet(first, last, legs[first].yaw, to.yaw, budget))) more = 0;
      }
    }
  }

  /** Replaces legs by one at a yaw, unless that is what there is. */
  #straighten(first: number, last: number, yaw: number, budget: number): boolean {
    const to = this.#legs[last];
    if (first === last && !(Math.abs(wrap(yaw - to.yaw)) > SAME_YAW)) return false;
    return this.#route.replace(first, last, [new Leg(to.x, to.y, yaw)], budget);
  }

  /** Moves the corner at a leg's end for as long as that pays. Returns how often. */
  #nudge(index: number, step: number): number {
    const legs = this.#legs;
    const before = legs[index].yaw;
    const after = legs[index + 1].yaw;
    const across = before + wrap(2 * (after - before)) / 4 + Math.PI / 2;
    return this.#slide(index, across, step) + this.#slide(index, before, step) + this.#slide(index, after, step);
  }

  /** The same along one line, either way. */
  #slide(index: number, direction: number, step: number): number {
    const legs = this.#legs;
    let nudges = 0;
    for (let metres = step; metres >= -step && !nudges; metres -= 2 * step) {
      const dx = metres * Math.cos(direction);
      const dy = metres * Math.sin(direction);
      while (this.#reroute(index, index + 1, [legs[index].x + dx, legs[index].y + dy])) nudges++;
    }
    return nudges;
  }

  /** Moves both ends of a leg across it, for more room. In a door, neither can move alone. */
  #shift(index: number, step: number): number {
    const legs = this.#legs;
    if (index === 1 || !this.#setting.costs.keepAway) return 0;
    const dx = -step * Math.sin(legs[index].yaw);
    const dy = step * Math.cos(legs[index].yaw);
    let shifts = 0;
    for (let swivel = 1; swivel >= -1; swivel -= 2) {
      const from = legs[index - 1];
      const to = legs[index];
      for (let side = 1; side >= -1; side -= 2) {
        const corners = [from.x + side * dx, from.y + side * dy, to.x + side * swivel * dx, to.y + side * swivel * dy];
        if (legs[index] === to && this.#reroute(index - 1, index + 1, corners)) shifts++;
      }
    }
    return shifts;
  }

  /** Cuts the corner at a leg's end, which is shorter and takes no more turning. */
  #chamfer(index: number, step: number): boolean {
    const before = this.#legs[index - 1];
    const corner = this.#legs[index];
    const after = this.#legs[index + 1];
    const back = step / distance(corner.x - before.x, corner.y - before.y);
    const on = step / distance(corner.x - after.x, corner.y - after.y);
    return (
      back < 1 &&
      on < 1 &&
      this.#reroute(index, index + 1, [
        corner.x + back * (before.x - corner.x),
        corner.y + back * (before.y - corner.y),
        corner.x + on * (after.x - corner.x),
        corner.y + on * (after.y - corner.y),
      ])
    );
  }

  /** Splits a leg in two, if the robot must step sideways on it, or turn to it and back again. */
  #split(index: number): boolean {
    const legs = this.#legs;
    const yaws = [legs[index - 1].yaw, legs[index + 1].yaw];
    if (Math.abs(sideStepOf(legs[index - 1], legs[index])) > 1e-6) yaws.push(legs[index].yaw);
    const budget = this.#budget(index, index);
    for (let i = 0; i < yaws.length; i++)
      for (let j = 0; j < yaws.length; j++)
        if (i !== j && this.#meet(index, index, yaws[i], yaws[j], budget)) return true;
    return false;
  }

  #bend(index: number, step: number): boolean {
    const from = this.#legs[index - 1];
    const to = this.#legs[index];
    const { seconds, worst } = to.penalty;
    if (seconds <= MIN_SAVING || distance(to.x - from.x, to.y - from.y) < 2 * step) return false;
    const x = from.x + worst * (to.x - from.x);
    const y = from.y + worst * (to.y - from.y);
    const dx = -step * Math.sin(to.yaw);
    const dy = step * Math.cos(to.yaw);
    return this.#reroute(index, index, [x + dx, y + dy]) || this.#reroute(index, index, [x - dx, y - dy]);
  }

  /** Replaces legs by two at given yaws. */
  #meet(first: number, last: number, firstYaw: number, secondYaw: number, budget: number): boolean {
    const from = this.#legs[first - 1];
    const to = this.#legs[last];
    const across = (to.x - from.x) * Math.sin(secondYaw) - (to.y - from.y) * Math.cos(secondYaw);
    const metres = across / Math.sin(secondYaw - firstYaw);
    if (!(Math.abs(metres) * this.#setting.costs.secondsPerMetre < budget)) return false;
    const corner = new Leg(from.x + metres * Math.cos(firstYaw), from.y + metres * Math.sin(firstYaw), firstYaw);
    return this.#route.replace(first, last, [corner, new Leg(to.x, to.y, secondYaw)], budget);
  }

  /** Replaces legs by others through some corners, given as x and y. Each faces along itself, as the old one did if it can. */
  #reroute(first: number, last: number, corners: number[]): boolean {
    const legs = this.#legs;
    const { graph, costs } = this.#setting;
    const budget = this.#budget(first, last);
    corners.push(legs[last].x, legs[last].y);
    const others: Leg[] = [];
    let least = costs.arc(0, wrap(legs[last + 1].yaw - legs[first - 1].yaw) || 0);
    for (let i = 0, from = legs[first - 1]; 2 * i < corners.length; from = others[i++]) {
      const dx = corners[2 * i] - from.x;
      const dy = corners[2 * i + 1] - from.y;
      const { yaw } = legs[Math.min(first + i, last)];
      others.push(
        new Leg(corners[2 * i], corners[2 * i + 1], dx || dy ? yaw + wrap(2 * (Math.atan2(dy, dx) - yaw)) / 2 : yaw),
      );
      least += distance(dx, dy) * costs.secondsPerMetre;
    }
    if (least >= budget) return false;
    if (this.#route.replace(first, last, others, budget)) return true;

    // Failing that, one leg keeps its yaw and steps sideways, or turns round to save a change of direction.
    for (let i = 0; i < others.length; i++) {
      const at = Math.min(first + i, last);
      const old = legs[at];
      const { yaw } = others[i];
      const isAtCusp = old.gear * legs[at - 1].gear < 0 || old.gear * legs[at + 1].gear < 0;
      const isTight = !graph.isOpen(old.sector) || !graph.isOpen(legs[at - 1].sector);
      const mayKeep =
        costs.stepsSideways &&
        Math.abs(yaw - old.yaw) > SAME_YAW &&
        (isTight || old.move < costs.secondsPerRadian || Math.abs(sideStepOf(legs[at - 1], old)) > 1e-6);
      if (isAtCusp) others[i].yaw = yaw + Math.PI;
      if (isAtCusp && this.#route.replace(first, last, others, budget)) return true;
      others[i].yaw = old.yaw;
      if (mayKeep && this.#route.replace(first, last, others, budget)) return true;
      others[i].yaw = yaw;
    }
    return false;
  }

  /** The most that may be spent in place of some legs. */
  #budget(first: number, last: number): number {
    return this.#route.priceOf(first, last) - MIN_SAVING;
  }
}
