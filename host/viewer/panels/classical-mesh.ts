// The navmesh for the cylinder around the robot, drawn over the one that is shown.
import { RESTRICTED, SAFE } from '../../navmesh/colours.ts';
import type { Summary } from '../../navmesh/summary.ts';
import { getBytes, meshUrl } from '../client.ts';
import { byId, coalesce, squareMetres, swatch, tableRow } from '../dom.ts';
import { canRebuild, type NamedMesh } from '../loaded-mesh.ts';
import { reportTo } from '../notice.ts';
import { Observable } from '../observable.ts';
import type { Page } from '../page.ts';
import { LIFT, NavMeshView } from '../view/navmesh-view.ts';
import { CLASSICAL } from '../view/palette.ts';

export class ClassicalMesh {
  /** While it is compared with. */
  readonly mesh = new Observable<NamedMesh | undefined>(undefined);
  readonly #page: Page;
  #view?: NavMeshView;

  constructor(page: Page) {
    this.#page = page;
    const compare = () => {
      this.#show();
      if (byId('compare').checked) reportTo('robot-note', this.#build());
    };
    byId('compare').onchange = compare;
    page.shown.subscribe((loaded, before) => {
      byId('compare').disabled = !canRebuild(loaded);
      // A live map is compared as it was when that was asked for.
      if (!loaded?.live || loaded.name !== before?.name) compare();
    });
    page.viewport.beforeDrawing.push(() => this.#view?.update(page.viewport.camera));
  }

  readonly #build = coalesce(async () => {
    const { shown, builds, thread, viewport } = this.#page;
    const loaded = shown.value;
    if (!loaded || !canRebuild(loaded)) return;
    const built = await builds.variant(loaded, 'classical', { cylinder: true });
    const quads = await thread.ask('quadsOf', await getBytes(meshUrl(built.name, '/file')));
    if (!byId('compare').checked || shown.value?.name !== loaded.name) return;
    const view = new NavMeshView(quads, new Int32Array(built.polygons).fill(CLASSICAL), viewport.cut);
    this.#show(built, view.translateZ(LIFT / 2));

    const row = (head: (Node | string)[], { area }: Summary) =>
      tableRow(head, squareMetres(area.total), squareMetres(area.largestComponent));
    byId<HTMLTableElement>('areas').tBodies[0].replaceChildren(
      row([swatch(SAFE), swatch(RESTRICTED), 'SE(2)'], loaded.summary),
      row([swatch(CLASSICAL), 'Classical'], built),
    );
  });

  #show(mesh?: NamedMesh, view?: NavMeshView): void {
    this.#view = view;
    this.#page.viewport.show('classical', view);
    byId('areas').hidden = !mesh;
    if (mesh !== this.mesh.value) this.mesh.set(mesh);
  }
}
