// The page's entry point.
import { follow, meshUrl, request } from './client.ts';
import { byId } from './dom.ts';
import { hideNotice, showError, showNotice } from './notice.ts';
import { Session } from './session.ts';
import { Viewport } from './viewport.ts';

/** Milliseconds between attempts to reach the server. */
const RETRY_MS = 1000;

function openViewport(): Viewport | undefined {
  try {
    return new Viewport(byId<HTMLCanvasElement>('canvas'));
  } catch {
    showNotice(
      'error',
      'This browser cannot draw in 3D',
      'The viewer needs WebGL 2. "se2nav export" makes pictures without it.',
    );
  }
}

/** Uploads a file under a name that is not taken, so that nothing is replaced. */
async function upload(session: Session, file?: File): Promise<void> {
  if (!file) return;
  const [, stem, format = ''] = /^(.+?)(?:\.([^.]*))?$/s.exec(file.name)!;
  let name = stem;
  for (let copy = 2; session.names.includes(name); copy++) name = `${stem} ${copy}`;
  showNotice('loading', `Building ${file.name}…`);
  try {
    await request(meshUrl(name, `?format=${encodeURIComponent(format.toLowerCase())}`), { method: 'PUT', body: file });
    session.choose(name);
  } catch (error) {
    showError(`${file.name} cannot be built`, error);
  }
}

async function run(session: Session): Promise<void> {
  const picker = byId('file');
  byId('open').onclick = () => picker.click();
  picker.onchange = () =>
    upload(session, picker.files![0]).finally(() => {
      picker.value = '';
    });
  addEventListener('hashchange', () => location.reload());
  addEventListener('dragover', (event) => event.preventDefault());
  addEventListener('drop', (event) => {
    event.preventDefault();
    upload(session, event.dataTransfer?.files[0]);
  });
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
      (change) => session.handleChange(change),
    ).catch((error) => showError('Changes cannot be followed', error));
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

const viewport = openViewport();
if (viewport) run(new Session(viewport));
