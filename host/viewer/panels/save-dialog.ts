// Offers the files that keep the work, and the commands that give the same result.
import type { SceneSource } from '../../api/protocol.ts';
import { robotFileOf } from '../../robot/describe.ts';
import { getBytes, getJson, meshUrl } from '../client.ts';
import { byId, element, setText } from '../dom.ts';
import { reportTo } from '../notice.ts';
import type { Page } from '../page.ts';
import { commandsFor, fileNamesOf } from '../saved-work.ts';
import type { PathPanel } from './path-panel.ts';

/** Milliseconds for the browser to begin a download, after which its contents are let go. */
const DOWNLOAD_TIME = 60_000;

export function addSaveDialog(page: Page, paths: PathPanel): void {
  byId('save').onclick = () => {
    byId('downloads').replaceChildren();
    setText('commands', '');
    byId<HTMLDialogElement>('save-dialog').showModal();
    reportTo('save-note', fill(page, paths));
  };
  byId('copy').onclick = async () => {
    const commands = byId('commands');
    getSelection()!.selectAllChildren(commands);
    // A page from another machine, over plain HTTP, has no clipboard.
    const isCopied = await navigator.clipboard?.writeText(commands.textContent).then(
      () => true,
      () => false,
    );
    setText('save-note', isCopied ? 'Copied.' : 'They are selected. Copy them with the keyboard or the menu.');
  };
}

/** What is saved is the path that is played, and the mesh that it was planned on. */
async function fill({ shown }: Page, { chosen }: PathPanel): Promise<void> {
  const loaded = shown.value!;
  const { name, robot } = chosen?.mesh ?? loaded;
  const { settings, zones, links } = loaded;
  const files = fileNamesOf(name);
  const json = (value: unknown) => () => `${JSON.stringify(value)}\n`;
  const stops = chosen?.query.stops;
  byId('downloads').replaceChildren(
    offer('Mesh', files.mesh, () => getBytes(meshUrl(name, '/file'))),
    ...(chosen ? [offer('Path', files.path, json({ ...chosen.plan, stages: undefined }))] : []),
    offer('Robot', files.robot, () => robotFileOf(robot)),
    ...(zones.length ? [offer('Zones', files.zones, json(zones))] : []),
    ...(links.length ? [offer('Links', files.links, json(links))] : []),
    ...(stops ? [offer('Stops', files.stops, json(stops))] : []),
  );
  byId('downloads').querySelector('button')!.focus();
  const source = loaded.source && (await getJson<SceneSource>(meshUrl(name, '/source')));
  const commands = commandsFor({
    name,
    robot,
    settings,
    zones,
    links,
    sceneArguments: source?.arguments,
    query: chosen?.query,
  });
  setText('commands', commands.join('\n') || 'Set a start and a goal, to see the command that plans between them.');
}

function offer(kind: string, name: string, contents: () => BlobPart | Promise<BlobPart>): HTMLElement {
  const download = async () => {
    const href = URL.createObjectURL(new Blob([await contents()], { type: 'application/octet-stream' }));
    element('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_TIME);
  };
  const button = element('button', { type: 'button', onclick: () => reportTo('save-note', download()) }, kind);
  return element('li', {}, button, element('span', { className: 'name' }, name));
}
