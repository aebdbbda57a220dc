// Rebuilding for a robot of another size, and for the cylinder of a classical navmesh.
import type { MeshDescription } from '../api/protocol.ts';
import { RESTRICTED, SAFE } from '../navmesh/colours.ts';
import { sizeOf } from '../robot/footprint.ts';
import { meshUrl, post } from './client.ts';
import { byId, coalesce, setText, squareMetres, swatch, tableRow } from './dom.ts';
import { download, type LoadedMesh } from './loaded-mesh.ts';
import { LIFT, NavMeshView } from './navmesh-view.ts';
import { sentence } from './notice.ts';
import type { Viewport } from './viewport.ts';

const CLASSICAL = 0x8fd3b6;
const FIELDS = ['length', 'width', 'height', 'step'];

/**
 * A mesh's name without the suffix that rebuilding adds. Rebuilt meshes get names of their own, so that the viewer
 * never replaces a mesh which robots plan on.
 */
export function baseNameOf(name: string): string {
  return name.replace(/ \((resized|classical)\)$/, '');
}

function canRebuild(loaded?: LoadedMesh): boolean {
  return Boolean(loaded?.hasScene && !loaded.live);
}

export class RobotPanel {
  onRebuilt: (name: string) => void = () => {};
  onClassical: (classicalMesh?: LoadedMesh) => void = () => {};
  readonly #viewport: Viewport;
  #loaded?: LoadedMesh;
  #shown: number[] = [];

  constructor(viewport: Viewport) {
    this.#viewport = viewport;
    byId('compare').onchange = this.#compare;
    byId<HTMLFormElement>('robot').noValidate = true;
    byId('robot').onsubmit = (event) => {
      event.preventDefault();
      this.#rebuild();
    };
  }

  show(loaded?: LoadedMesh): void {
    const isSameMap = loaded?.live && loaded.name === this.#loaded?.name;
    this.#loaded = loaded;
    if (isSameMap) return;
    for (const id of [...FIELDS, 'rebuild', 'compare']) byId(id).disabled = !canRebuild(loaded);
    const reason = loaded?.live ? 'A map is made for one robot.' : 'To rebuild or compare, open the scene too.';
    setText('robot-note', canRebuild(loaded) ? '' : reason);
    setText('warnings', loaded?.warnings.join(' ') ?? '', true);
    if (loaded) {
      const { footprint, height, maxStep } = loaded.mesh.robot;
      this.#shown = [...sizeOf(footprint), height, maxStep].map((value) => +value.toFixed(3));
      for (const [i, id] of FIELDS.entries()) byId(id).value = `${this.#shown[i]}`;
    }
    this.#compare();
  }

  async #rebuild(): Promise<void> {
    const values = FIELDS.map((id) => byId(id).valueAsNumber);
    const blank = values.findIndex(Number.isNaN);
    if (blank >= 0) return setText('robot-note', `Give the ${FIELDS[blank]} in metres.`, true);
    const [length, width, height, maxStep] = values;
    // A footprint that is no rectangle stays as it is, unless its size was changed.
    const shape = length === this.#shown[0] && width === this.#shown[1] ? {} : { length, width };
    byId('rebuild').disabled = true;
    const built = await this.#build('resized', { ...shape, height, maxStep });
    byId('rebuild').disabled = false;
    if (built) this.onRebuilt(built.name);
  }

  readonly #compare = coalesce(async () => {
    const loaded = this.#loaded;
    const isWanted = () => byId('compare').checked && canRebuild(loaded) && loaded!.name === this.#loaded?.name;
    this.#showClassical();
    const built = isWanted() && (await this.#build('classical', { cylinder: true }));
    const classicalMesh =
      built && (await download(built).catch((error) => setText('robot-note', sentence(error), true)));
    if (classicalMesh && isWanted()) this.#showClassical(classicalMesh, loaded);
  });

  async #build(kind: string, changes: object): Promise<MeshDescription | undefined> {
    const { name } = this.#loaded!;
    setText('robot-note', 'Building…');
    try {
      const built = await post<MeshDescription>(meshUrl(name, '/build'), {
        ...changes,
        as: `${baseNameOf(name)} (${kind})`,
      });
      setText('robot-note', '');
      return built;
    } catch (error) {
      setText('robot-note', sentence(error), true);
    }
  }

  #showClassical(classicalMesh?: LoadedMesh, loaded?: LoadedMesh): void {
    const view = classicalMesh && new NavMeshView(classicalMesh.mesh.graph, this.#viewport.cut);
    view?.translateZ(LIFT / 2).paint(() => CLASSICAL);
    this.#viewport.show('classical', view);
    this.onClassical(classicalMesh);
    byId('areas').hidden = !classicalMesh;
    if (!classicalMesh || !loaded) return;
    const row = (head: (Node | string)[], { mesh: { summary } }: LoadedMesh) =>
      tableRow(head, squareMetres(summary.area.total), squareMetres(summary.area.largestComponent));
    byId<HTMLTableElement>('areas').tBodies[0].replaceChildren(
      row([swatch(SAFE), swatch(RESTRICTED), 'SE(2)'], loaded),
      row([swatch(CLASSICAL), 'Classical'], classicalMesh),
    );
  }
}
