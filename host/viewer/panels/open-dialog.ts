// Uploads a file. For a scene, it first asks how to read it.
import { robotRequestOf } from '../../robot/describe.ts';
import { PRESETS } from '../../robot/presets.ts';
import { meshUrl, request } from '../client.ts';
import { byId, element, setText } from '../dom.ts';
import { siteOf } from '../loaded-mesh.ts';
import { sentence } from '../messages.ts';
import { during, showError } from '../notice.ts';
import type { Page } from '../page.ts';
import type { Session } from '../session.ts';

export class OpenDialog {
  readonly #page: Page;
  readonly #session: Session;
  readonly #dialog = byId<HTMLDialogElement>('open-dialog');
  readonly #form = byId<HTMLFormElement>('open-form');
  /** The scene that was last chosen, and the name of its mesh once it has one. */
  #scene?: { file: File; name?: string };
  #building?: AbortController;

  constructor(page: Page, session: Session) {
    this.#page = page;
    this.#session = session;
    const picker = byId('file');
    byId('open').onclick = () => picker.click();
    picker.onchange = () => {
      this.#open(picker.files![0]);
      picker.value = '';
    };
    addEventListener('dragover', (event) => event.preventDefault());
    addEventListener('drop', (event) => {
      event.preventDefault();
      this.#open(event.dataTransfer?.files[0]);
    });
    byId('reopen').onclick = () => this.#ask();
    byId('open-cancel').onclick = () => this.#dialog.close();
    this.#dialog.onclose = () => this.#building?.abort();
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      this.#build();
    };
    page.shown.subscribe((loaded) => (byId('reopen').hidden = !loaded || siteOf(loaded.name) !== this.#scene?.name));
  }

  #open(file?: File): void {
    if (!file) return;
    if (formatOf(file) === 'se2nav') {
      const name = this.#freeName(file);
      during(`Opening ${file.name}…`, upload(file, name, {})).then(
        () => this.#session.choose(name),
        (error) => showError(`${file.name} cannot be opened`, error),
      );
      return;
    }
    this.#building?.abort();
    this.#scene = { file };
    byId('reopen').hidden = true;
    this.#form.reset();
    this.#ask();
  }

  #ask(): void {
    const asShown = this.#page.shown.value ? [element('option', { value: '' }, 'The one shown')] : [];
    byId('open-robot').replaceChildren(...asShown, ...Object.keys(PRESETS).map((name) => element('option', {}, name)));
    setText('open-title', `Open ${this.#scene!.file.name}`);
    setText('open-note', '');
    this.#dialog.showModal();
  }

  /** The dialog stays open until the build is done, so that a wrong choice can be put right. */
  async #build(): Promise<void> {
    const scene = this.#scene!;
    const name = scene.name ?? this.#freeName(scene.file);
    const preset = byId('open-robot').value;
    const fields = [...new FormData(this.#form)].filter(([, value]) => value);
    const options = {
      ...(preset ? { robot: preset } : robotRequestOf(this.#page.shown.value!.robot)),
      ...Object.fromEntries(fields),
    };
    const { signal } = (this.#building = new AbortController());
    setText('open-note', `Building ${scene.file.name}…`);
    byId('open-build').disabled = true;
    try {
      await upload(scene.file, name, options, signal);
      scene.name = name;
      this.#dialog.close();
      this.#session.chooseAnew(name);
    } catch (error) {
      if (signal.aborted) return;
      setText('open-note', `${scene.file.name} cannot be built. ${sentence(error)}`, true);
      byId<HTMLDetailsElement>('open-fold').open = true;
    } finally {
      byId('open-build').disabled = false;
    }
  }

  /** A name that is not taken, so that nothing is replaced. */
  #freeName(file: File): string {
    const stem = file.name.replace(/(?<=.)\.[^.]*$/s, '').slice(0, 180);
    let name = stem;
    for (let copy = 2; this.#session.names.includes(name); copy++) name = `${stem} ${copy}`;
    return name;
  }
}

function formatOf({ name }: File): string {
  return /.\.([^.]*)$/s.exec(name)?.[1].toLowerCase() ?? '';
}

function upload(file: File, name: string, options: object, signal?: AbortSignal): Promise<Response> {
  const texts = Object.entries(options).map(([key, value]) => [
    key,
    typeof value === 'string' ? value : JSON.stringify(value),
  ]);
  const query = new URLSearchParams([['format', formatOf(file)], ['label', file.name.slice(-200)], ...texts]);
  return request(meshUrl(name, `?${query}`), { method: 'PUT', body: file, signal });
}
