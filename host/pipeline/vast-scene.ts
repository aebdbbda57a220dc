// A few huge faces can ask for hours of work. That is nearly always a mistake: a wrong unit, or a simulator's ground plane.
import type { Declarations } from '../base/declarations.ts';
import { NavMeshError } from '../base/errors.ts';

export const VAST_OPTION = {
  vast: {
    about: 'What to do when a few huge faces cover over 100 million cells, as with a wrong unit.',
    choices: ['warn', 'refuse', 'allow'],
    default: 'warn',
  },
} as const satisfies Declarations;

export type VastChoice = (typeof VAST_OPTION.vast.choices)[number];

/** A scene is vast past this many cells, which is 1 km² by default, unless it has the triangles to account for them. */
const VAST_CELLS = 1e8;
const CELLS_A_TRIANGLE = 1e4;

/** Returns what to do once the area of a scene's large faces is known, in cells. */
export function vastSceneCheck(choice: VastChoice, triangles: number, cellSize: number): (cells: number) => void {
  return (cells) => {
    if (choice === 'allow' || cells <= Math.max(VAST_CELLS, CELLS_A_TRIANGLE * triangles)) return;
    const squareKilometres = Number(((cells * cellSize ** 2) / 1e6).toPrecision(2));
    const problem = `the scene's ${triangles} triangles cover ${squareKilometres} km², an area that is slow to build`;
    const remedy = 'If it is not in metres, give --scale; else pick a part with --bounds, or insist with --vast allow';
    if (choice === 'refuse') throw new NavMeshError('too-large', `${problem}. ${remedy}`);
    process.emitWarning(`${problem}; check its unit, or give the option "bounds"`, { code: 'SE2NAV_VAST_SCENE' });
  };
}
