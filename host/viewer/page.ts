import type { Address } from './address.ts';
import type { Builds } from './builds.ts';
import type { LoadedMesh } from './loaded-mesh.ts';
import type { Observable } from './observable.ts';
import type { Toolbox } from './tools/toolbox.ts';
import type { Viewport } from './view/viewport.ts';
import type { MeshThread } from './worker/mesh-thread.ts';

/** What the panels and the tools share. */
export interface Page {
  address: Address;
  viewport: Viewport;
  toolbox: Toolbox;
  builds: Builds;
  /** Answers questions about the mesh that is shown. */
  thread: MeshThread;
  shown: Observable<LoadedMesh | undefined>;
}
