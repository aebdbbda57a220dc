// The ways of driving that a query can be compared across, and the mesh and options that each needs.
import { PATH } from '../../navmesh/colours.ts';
import { ANYMAL } from '../../robot/presets.ts';
import type { Robot } from '../../robot/robot.ts';
import type { Variant } from '../loaded-mesh.ts';
import { INK } from '../view/palette.ts';

export interface Drive {
  id: string;
  label: string;
  colour: number;
  /** A mesh records how its robot steers. Where the shown one will not do, this is the mesh to build. */
  variant?: { name: Variant; changes: object };
  /** In place of the query's own. */
  options: { sideways?: false };
}

/** `radius` is the car's, in metres, unless the robot is one. */
export function drivesFor({ sidewaysSpeed, minTurningRadius }: Robot, radius: number): Drive[] {
  const isCar = minTurningRadius > 0;
  const free = {
    name: 'free' as const,
    changes: { minTurningRadius: 0, sidewaysSpeed: sidewaysSpeed || ANYMAL.sidewaysSpeed },
  };
  const car = { name: 'car' as const, changes: { minTurningRadius: radius } };
  return [
    {
      id: 'omnidirectional',
      label: 'Omnidirectional',
      colour: PATH,
      variant: isCar || !sidewaysSpeed ? free : undefined,
      options: { sideways: undefined },
    },
    {
      id: 'differential',
      label: 'Differential',
      colour: INK,
      variant: isCar ? free : undefined,
      options: { sideways: false },
    },
    {
      id: 'car',
      label: `Car, radius ${minTurningRadius || radius} m`,
      colour: 0x9c4a00,
      variant: isCar ? undefined : car,
      options: {},
    },
  ];
}
