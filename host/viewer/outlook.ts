// Where the camera looks from, and at what height the scene is cut.
import type { Box3, Vector3 } from 'three';
import { componentRanks } from '../navmesh/colours.ts';
import { storeysOf } from '../navmesh/storeys.ts';
import { byId, element, say } from './dom.ts';
import { FROM_ABOVE, FROM_ASIDE, type Stage } from './stage.ts';
import type { Subject } from './subject.ts';

/** A storey is cut this many metres above its floor: over most furniture, and under its ceiling. */
const HEAD_HEIGHT = 1.5;

export class Outlook {
  readonly #stage: Stage;
  /** Until the user moves the camera or the cut, they follow what is shown. */
  #isSteered = false;
  #isCutByHand = false;

  constructor(stage: Stage) {
    this.#stage = stage;
    for (const type of ['pointerdown', 'wheel']) stage.canvas.addEventListener(type, () => (this.#isSteered = true));
    byId('look-down').onclick = () => this.#look(FROM_ABOVE);
    byId('look-across').onclick = () => this.#look(FROM_ASIDE);
    byId('cut').oninput = () => this.#cutAt(byId('cut').valueAsNumber, true);
  }

  /** For another place altogether. */
  reset(): void {
    this.#isSteered = this.#isCutByHand = false;
  }

  show({ mesh }: Subject): void {
    const { min, max } = this.#bounds();
    byId('tools').hidden = min.z > max.z;
    if (min.z > max.z) return;
    Object.assign(byId('cut'), { min: min.z, max: max.z + HEAD_HEIGHT });
    const levels = storeysOf(mesh.graph).map(({ level }) => level);
    const buttons = levels.map((level, i) => {
      const onclick = () => this.#cutAt(level + HEAD_HEIGHT, true);
      return element('button', { title: `The floor at z = ${level.toFixed(2)} m`, onclick }, `Storey ${i}`);
    });
    byId('storeys').replaceChildren(...(levels.length > 1 ? buttons : []));
    const top = Math.max((levels.at(-1) ?? max.z) + HEAD_HEIGHT, this.#topOfLargestPart(mesh) + 0.3);
    if (!this.#isCutByHand) this.#cutAt(top, false);
    if (!this.#isSteered) this.#stage.frame(this.#shown(), FROM_ASIDE);
  }

  /** A hillside is one storey, and must not lose its top. */
  #topOfLargestPart({ graph }: Subject['mesh']): number {
    const [largest] = componentRanks(graph).keys();
    return graph.polygonOf.reduce(
      (top, polygon, sector) =>
        graph.componentOf(sector) === largest ? Math.max(top, graph.polygons.planes[3 * polygon]) : top,
      -Infinity,
    );
  }

  #cutAt(z: number, isByHand: boolean): void {
    this.#isCutByHand = isByHand;
    this.#stage.cut.constant = z;
    byId('cut').value = `${z}`;
    say('cut-height', `${z.toFixed(2)} m`);
    this.#stage.redraw();
  }

  #look(direction: Vector3): void {
    this.#isSteered = true;
    this.#stage.frame(this.#shown(), direction);
  }

  #bounds(): Box3 {
    return this.#stage.boundsOf('scene', 'ground');
  }

  #shown(): Box3 {
    const box = this.#bounds();
    box.max.z = Math.max(Math.min(box.max.z, this.#stage.cut.constant), box.min.z);
    return box;
  }
}
