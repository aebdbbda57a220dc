// The body as the kernels test it: a list of parts, each with its band of heights in units. A robot that crouches has two.
import type { Band } from '../../engine/contract.ts';
import { CELL } from '../../engine/layout.ts';
import type { Footprint } from '../robot/footprint.ts';
import { outermost } from '../robot/parts.ts';
import { baseParts, bodyParts, crouched, type Robot } from '../robot/robot.ts';

/** The first is the base: all that the ground carries, up to the lowest top among that. */
export type Posture = { footprints: Footprint[]; band: Band }[];

/** The robot as low as it goes, and then upright if it crouches. It may go down anywhere, so upright it needs the room of both. */
export function bodiesOf(robot: Robot): Robot[] {
  if (!robot.crouch) return [robot];
  const low = crouched(robot);
  const grounded = (body: Robot) =>
    bodyParts(body).map((part) => (part.bottom && baseParts(body).includes(part) ? { ...part, bottom: 0 } : part));
  return [low, { ...robot, wheels: low.wheels, parts: outermost([robot, low].flatMap(grounded)) }];
}

/** `climb` is the most that the knee lies above the ground. */
export function postureOf(body: Robot, cellSize: number, climb: number): Posture {
  const inUnits = (metres: number) => Math.round((metres / cellSize) * CELL);
  // Heights are rounded to a unit, so each end has some to spare: what meets it exactly must pass.
  const [bottomOf, topOf] = [(metres: number) => inUnits(metres) + 2, (metres: number) => inUnits(metres) - 2];
  // Heights count from any ground that is connected, so a part that is low enough to meet that must keep off its steps too.
  const carried = baseParts({ ...body, maxStep: Math.max(body.maxStep, ((climb - 1) / CELL) * cellSize) });
  const baseTop = Math.max(Math.min(...carried.map(({ top }) => topOf(top))), climb + 1);
  const base = {
    footprints: carried.map(({ footprint }) => footprint),
    band: { bottom: bottomOf(body.groundClearance ?? 0), top: baseTop, isBase: 1 },
  };
  const others = outermost(bodyParts(body)).flatMap((part) => {
    const isCarried = carried.some(({ footprint }) => footprint === part.footprint);
    const bottom = isCarried ? baseTop : bottomOf(part.bottom);
    if (isCarried && topOf(part.top) <= baseTop) return [];
    return { footprints: [part.footprint], band: { bottom, top: Math.max(topOf(part.top), bottom), isBase: 0 } };
  });
  return [base, ...others];
}
