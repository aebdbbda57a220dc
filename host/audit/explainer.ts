import { type Recipe, recipeFor } from '../pipeline/recipe.ts';
import { Scratch } from '../pipeline/scratch.ts';
import type { Goal } from '../pose.ts';
import type { Robot } from '../robot/robot.ts';
import type { Scene } from '../scene.ts';
import type { Settings } from '../settings.ts';
import { findBlocker } from './blocker.ts';
import { causeAt } from './cause.ts';
import type { Refusal } from './refusal.ts';
import { Solid } from './solid.ts';

/** Slow to make, and then quick to ask. */
export class Explainer {
  readonly #solid: Solid;
  readonly #recipe: Recipe;
  readonly #scratch = new Scratch();

  constructor(scene: Scene, robot: Robot, settings: Settings) {
    this.#solid = new Solid(scene);
    this.#recipe = recipeFor(robot, settings);
  }

  /** For a spot that the mesh refuses. */
  refusalAt({ x, y, z, yaw }: Goal): Refusal {
    const blocker = findBlocker(this.#solid, this.#scratch, this.#recipe, { x, y, z, yaw });
    if (!blocker) return { cause: 'not-in-mesh', at: { x, y, z } };
    const found = causeAt(this.#solid, this.#recipe.robot, blocker, this.#recipe.settings.cellSize);
    return { cause: found.cause, at: { x: blocker.x, y: blocker.y, z: found.z } };
  }
}
