// The page's entry point.
import { follow, meshUrl, request } from './api.ts';
import { byId } from './dom.ts';
import { hideNotice, showError, showNotice } from './notice.ts';
import { Session } from './session.ts';
import { Stage } from './stage.ts';

/** Milliseconds between attempts to reach the server. */
const RETRY = 1000;

function openStage(): Stage | undefined {
  try {
    return new Stage(byId<HTMLCanvasElement>('canvas'));
  } catch {
    showNotice(
      'error',
      'This browser cannot draw in 3D',
      'The viewer needs WebGL 2. "se2nav export" makes pictures without it.',
    );
  }
}

/** Under a name that is not taken, so that nothing is replaced. */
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
  picker.onchange = () => upload(session, picker.files![0]).finally(() => (picker.value = ''));
  addEventListener('hashchange', () => location.reload());
  addEventListener('dragover', (event) => event.preventDefault());
  addEventListener('drop', (event) => (event.preventDefault(), upload(session, event.dataTransfer?.files[0])));
  byId('dismiss').onclick = () => (hideNotice(true), session.names.length || session.connect());
  byId('sign-in').onsubmit = (event) => (event.preventDefault(), sessionStorage.setItem('token', byId('token').value));

  for (;;) {
    await follow(
      () => session.connect(),
      (change) => session.hear(change),
    ).catch((error) => showError('Changes cannot be followed', error));
    await new Promise((resolve) => setTimeout(resolve, RETRY));
  }
}

const stage = openStage();
if (stage) run(new Session(stage));
