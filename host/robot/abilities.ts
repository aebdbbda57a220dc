// Checks how a robot crouches, and what it makes of labelled ground.
import { NavMeshError } from '../base/errors.ts';
import { checkKeys, checkNumber, show } from '../base/validate.ts';
import type { RobotAbilities, RobotLimits } from './robot.ts';

export const ABILITY_KEYS = ['crouch', 'terrain'] as const;

const SHARE = { min: 0, max: 1, unit: "a share of the robot's speeds" };

/** A robot without an ability has no key for it. */
export function abilitiesFrom({ crouch, terrain }: RobotAbilities, limits: RobotLimits): RobotAbilities {
  const abilities: RobotAbilities = {};
  if (crouch !== undefined && crouch !== null) abilities.crouch = checkCrouch(crouch, limits);
  const shares = terrain === undefined || terrain === null ? [] : checkTerrain(terrain);
  if (shares.length) abilities.terrain = Object.fromEntries(shares);
  return abilities;
}

function checkCrouch(crouch: NonNullable<RobotAbilities['crouch']>, { height, maxStep }: RobotLimits) {
  checkKeys('bad-robot', 'crouch', crouch, ['height', 'speed']);
  const heights = { min: 0.05, max: height, unit: "metres, up to the robot's height" };
  const checked = {
    height: checkNumber('bad-robot', 'crouch.height', crouch.height, heights),
    speed: checkNumber('bad-robot', 'crouch.speed', crouch.speed, { ...SHARE, min: 0.001 }),
  };
  if (maxStep > checked.height / 2) {
    const remedy = `lower maxStep to ${checked.height / 2}, or raise crouch.height to ${2 * maxStep}`;
    throw new NavMeshError('bad-robot', `maxStep is ${maxStep}, which is over half of crouch.height; ${remedy}`);
  }
  return checked;
}

/** In the order of the labels, so that the same robot always makes the same file. */
function checkTerrain(terrain: Record<string, number>): [string, number][] {
  if (typeof terrain !== 'object' || Array.isArray(terrain))
    throw new NavMeshError('bad-robot', `terrain is ${show(terrain)}; give shares by label, such as {"grass": 0.5}`);
  return Object.keys(terrain)
    .sort()
    .map((label) => [label, checkNumber('bad-robot', `terrain[${show(label)}]`, terrain[label], SHARE)]);
}
