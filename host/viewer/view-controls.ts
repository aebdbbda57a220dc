// Where the camera looks from, and at what height the scene is cut.
import type { Box3, Vector3 } from 'three';
import { componentRanks } from '../navmesh/colours.ts';
import { storeysOf } from '../navmesh/storeys.ts';
import { byId, element, setText } from './dom.ts';
import type { LoadedMesh } from './loaded-mesh.ts';
import { FROM_ABOVE, FROM_ASIDE, type Viewport } from './viewport.ts';

/** A storey is cut this many metres above its floor: over most furniture, and under its ceiling. */
const HEAD_HEIGHT = 1.5;

export class ViewControls {
  readonly #viewport: Viewport;
  /** Until the user moves the camera or the cut, they follow what is shown. */
  #isSteered = false;
  #isCutByHand = false;

  constructor(viewport: Viewport) {
    this.#viewport = viewport;
    for (const type of ['pointerdown', 'wheel'])
      viewport.canvas.addEventListener(type, () => {
        this.#isSteered = true;
      });
    byId('look-down').onclick = () => this.#look(FROM_ABOVE);
    byId('look-across').onclick = () => this.#look(FROM_ASIDE);
    byId('cut').oninput = () => this.#cutAt(byId('cut').valueAsNumber, true);
  }

  /** Lets the camera and the cut follow the mesh again, as when another site is opened. */
  reset(): void {
    this.#isSteered = false;
    this.#isCutByHand = false;
  }

  show({ mesh }: LoadedMesh): void {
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
    const top = Math.max((levels.at(-1) ?? max.z) + HEAD_HEIGHT, this.#topOfLargestComponent(mesh) + 0.3);
    if (!this.#isCutByHand) this.#cutAt(top, false);
    if (!this.#isSteered) this.#viewport.frame(this.#shown(), FROM_ASIDE);
  }

  /** A hillside is one storey, and must not lose its top. */
  #topOfLargestComponent({ graph }: LoadedMesh['mesh']): number {
    const [largest] = componentRanks(graph).keys();
    const heightOf = (polygon: number) => graph.polygons.planes[3 * polygon];
    return graph.polygonOf.reduce(
      (top, polygon, sector) => (graph.componentOf(sector) === largest ? Math.max(top, heightOf(polygon)) : top),
      -Infinity,
    );
  }

  #cutAt(z: number, isByHand: boolean): void {
    this.#isCutByHand = isByHand;
    this.#viewport.cut.constant = z;
    byId('cut').value = `${z}`;
    setText('cut-height', `${z.toFixed(2)} m`);
    this.#viewport.redraw();
  }

  #look(direction: Vector3): void {
    this.#isSteered = true;
    this.#viewport.frame(this.#shown(), direction);
  }

  #bounds(): Box3 {
    return this.#viewport.boundsOf('scene', 'ground');
  }

  #shown(): Box3 {
    const box = this.#bounds();
    box.max.z = Math.max(Math.min(box.max.z, this.#viewport.cut.constant), box.min.z);
    return box;
  }
}
