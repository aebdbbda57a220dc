// Puts the page together, and connects it to the server.
import { Address } from './address.ts';
import { Builds } from './builds.ts';
import { follow } from './client.ts';
import { byId } from './dom.ts';
import { addFields } from './fields.ts';
import type { LoadedMesh } from './loaded-mesh.ts';
import { hideNotice, showError, showNotice } from './notice.ts';
import { Observable } from './observable.ts';
import type { Page } from './page.ts';
import { ClassicalMesh } from './panels/classical-mesh.ts';
import { Endpoints } from './panels/endpoints.ts';
import { Layers } from './panels/layers.ts';
import { LinksPanel } from './panels/links-panel.ts';
import { LiveStatus } from './panels/live-status.ts';
import { OpenDialog } from './panels/open-dialog.ts';
import { PathPanel } from './panels/path-panel.ts';
import { RobotPanel } from './panels/robot-panel.ts';
import { addSaveDialog } from './panels/save-dialog.ts';
import { ScenePanel } from './panels/scene-panel.ts';
import { Stops } from './panels/stops.ts';
import { ViewControls } from './panels/view-controls.ts';
import { ZonesPanel } from './panels/zones-panel.ts';
import { Session } from './session.ts';
import { Ruler } from './tools/ruler.ts';
import { Toolbox } from './tools/toolbox.ts';
import { Tooltip } from './tools/tooltip.ts';
import { addGrid } from './view/grid.ts';
import { Viewport } from './view/viewport.ts';
import { MeshThread } from './worker/mesh-thread.ts';

/** Milliseconds between attempts to reach the server. */
const RETRY_MS = 1000;

function openViewport(): Viewport | undefined {
  try {
    return new Viewport(byId<HTMLCanvasElement>('canvas'));
  } catch {
    const text = 'The viewer needs WebGL 2. "se2nav export" makes pictures without it.';
    showNotice('error', 'This browser cannot draw in 3D', text);
  }
}

async function run(viewport: Viewport): Promise<void> {
  addFields();
  const shown = new Observable<LoadedMesh | undefined>(undefined);
  const page: Page = {
    address: new Address(),
    viewport,
    toolbox: new Toolbox(viewport, shown),
    builds: new Builds(shown),
    thread: new MeshThread(),
    shown,
  };
  const session = new Session(page);

  // Each part hears of a new mesh in this order.
  const layers = new Layers(page);
  const scene = new ScenePanel(page);
  const live = new LiveStatus(page);
  new ViewControls(page, scene);
  new RobotPanel(page, scene);
  new ZonesPanel(page);
  const ends = { endpoints: new Endpoints(page), stops: new Stops(page), links: new LinksPanel(page) };
  addSaveDialog(page, new PathPanel(page, ends, new ClassicalMesh(page)));
  new OpenDialog(page, session);
  new Tooltip(page, layers);
  new Ruler(page);
  addGrid(viewport);

  addEventListener('hashchange', () => location.reload());
  byId('dismiss').onclick = () => {
    hideNotice(true);
    if (!session.names.length) session.connect();
  };
  byId('sign-in').onsubmit = (event) => {
    event.preventDefault();
    sessionStorage.setItem('token', byId('token').value);
  };

  for (;;) {
    await follow(
      () => session.connect(),
      (change) => {
        live.handleChange(change);
        session.handleChange(change);
      },
    ).catch((error) => showError('Changes cannot be followed', error));
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

const viewport = openViewport();
if (viewport) run(viewport);
