// What only some robots have: a crouch, and speeds on labelled ground.
import { type Declarations, type Given, resolve } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';
import { checkKeys, checkNumber, show } from '../base/validate.ts';
import { crouchFromText, terrainFromText } from './ability-text.ts';
import { LIMITS, type RobotLimits } from './limits.ts';
import { partsFrom, type PartSpec, prismAround } from './parts.ts';

/** The body as low as it goes, and the share of the robot's speeds that it then has. */
interface CrouchSpec {
  /** With parts, it is their top. */
  height?: number;
  speed: number;
  /** If the body changes in more than its height. */
  parts?: readonly PartSpec[];
}

export type Crouch = CrouchSpec & { height: number };

export const ABILITIES = {
  crouch: {
    about:
      'The `height` to which it can lower itself, or the `parts` that it then has, and the share of its speeds that is left.',
    written: 'height,speed',
    fromText: crouchFromText,
    check: checkCrouch,
  },
  terrain: {
    about: 'The share of its speeds on ground with each label. At 0, no part of the footprint may be over that ground.',
    written: 'label=share',
    fromText: (text: string, earlier?: Record<string, number>) => ({ ...earlier, ...terrainFromText(text) }),
    check: checkTerrain,
  },
} as const satisfies Declarations;

export type AbilitiesSpec = Given<typeof ABILITIES>;
export type RobotAbilities = AbilitiesSpec & { crouch?: Crouch };

const SHARE = { min: 0, max: 1, unit: "a share of the robot's speeds" };
const CROUCH_HEIGHT = { min: LIMITS.height.range[0], max: LIMITS.height.range[1], unit: 'metres' };

/** A robot without an ability has no key for it. */
export function abilitiesFrom(given: AbilitiesSpec, { height, maxStep }: RobotLimits): RobotAbilities {
  const abilities = resolve('bad-robot', ABILITIES, given) as RobotAbilities;
  const { crouch, terrain = {} } = abilities;
  if (!Object.keys(terrain).length) delete abilities.terrain;
  if (!crouch) return abilities;
  const heights = { ...CROUCH_HEIGHT, max: height, unit: "metres, up to the robot's height" };
  checkNumber('bad-robot', 'crouch.height', crouch.height, heights);
  if (maxStep > crouch.height / 2) {
    const remedy = `lower maxStep to ${crouch.height / 2}, or raise crouch.height to ${2 * maxStep}`;
    throw new NavMeshError('bad-robot', `maxStep is ${maxStep}, which is over half of crouch.height; ${remedy}`);
  }
  return abilities;
}

function checkCrouch(crouch: CrouchSpec): CrouchSpec {
  checkKeys('bad-robot', 'crouch', crouch, ['height', 'speed', 'parts']);
  const parts = crouch.parts && partsFrom('crouch.parts', crouch.parts);
  const top = parts && prismAround(parts).height;
  const heights = top ? { min: top, max: top, unit: 'metres: the top of crouch.parts' } : CROUCH_HEIGHT;
  return {
    height: checkNumber('bad-robot', 'crouch.height', crouch.height ?? top, heights),
    speed: checkNumber('bad-robot', 'crouch.speed', crouch.speed, { ...SHARE, min: 0.001 }),
    ...(parts && { parts }),
  };
}

/** In the order of the labels, so that the same robot always makes the same file. */
function checkTerrain(terrain: Record<string, number>): Record<string, number> {
  if (typeof terrain !== 'object' || Array.isArray(terrain))
    throw new NavMeshError('bad-robot', `terrain is ${show(terrain)}; give shares by label, such as {"grass": 0.5}`);
  const shareOn = (label: string) => checkNumber('bad-robot', `terrain[${show(label)}]`, terrain[label], SHARE);
  const labels = Object.keys(terrain).sort();
  return Object.fromEntries(labels.map((label) => [label, shareOn(label)]));
}
