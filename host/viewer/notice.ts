// The card in the middle of the view, for when there is nothing else to see, and the line that says what is awaited.
import { ApiError } from './client.ts';
import { byId, element, setText } from './dom.ts';
import { sentence } from './messages.ts';

type Kind = 'loading' | 'empty' | 'error' | 'token';

export function showNotice(kind: Kind, title: string, text = '', canClose = false): void {
  byId('notice').hidden = false;
  byId('notice').dataset.kind = kind;
  setText('notice-title', title);
  setText('notice-text', text);
  byId('sign-in').hidden = kind !== 'token';
  byId('dismiss').hidden = !canClose;
}

/** One that has a button to close it stays until that is pressed, unless `isForced`. */
export function hideNotice(isForced = false): void {
  if (isForced || byId('dismiss').hidden) byId('notice').hidden = true;
}

export function showError(title: string, error: unknown): void {
  const status = error instanceof ApiError ? error.status : undefined;
  if (status === 401) {
    const text = sessionStorage.getItem('token') ? 'That is not the one it was started with.' : '';
    showNotice('token', 'This server needs its token', text);
  } else if (status === 0) showNotice('error', 'The server does not answer', 'The page goes on when it is back.');
  else showNotice('error', title, sentence(error), true);
}

/** Empties a line of text, and writes there what went wrong if `work` fails. */
export async function reportTo(id: string, work: Promise<unknown>): Promise<void> {
  setText(id, '');
  await work.catch((error) => setText(id, sentence(error), true));
}

/** Says in the status bar what the page is waiting for, until `work` settles. */
export async function during<T>(activity: string, work: Promise<T>): Promise<T> {
  const line = byId('activity').appendChild(element('span', {}, activity));
  return work.finally(() => line.remove());
}
