// Small helpers for the page. None of them parses text as HTML.
import { cssOf } from '../navmesh/colours.ts';

export function byId<T extends Element = HTMLInputElement>(id: string): T {
  return document.querySelector<T>(`#${id}`)!;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function swatch(colour: number): HTMLElement {
  const square = element('span', { className: 'swatch' });
  square.style.background = cssOf(colour);
  return square;
}

export function tableRow(head: (Node | string)[], ...cells: string[]): HTMLElement {
  return element('tr', {}, element('td', {}, ...head), ...cells.map((text) => element('td', {}, text)));
}

export function setText(id: string, text: string, isBad = false): void {
  byId(id).textContent = text;
  byId(id).classList.toggle('bad', isBad);
}

export function squareMetres(area: number): string {
  return `${area.toLocaleString('en-US', { maximumFractionDigits: area < 1000 ? 1 : 0 })} m²`;
}

/** Calls `move` as the pointer that began `event` moves, until it is let go. */
export function drag(event: PointerEvent, move: (event: PointerEvent) => void): void {
  const target = event.currentTarget as HTMLElement;
  const end = new AbortController();
  target.setPointerCapture(event.pointerId);
  target.addEventListener('pointermove', move, { signal: end.signal });
  for (const type of ['pointerup', 'pointercancel'])
    target.addEventListener(type, () => end.abort(), { signal: end.signal });
}

/** Runs `work` on request, one run at a time. Requests that come during a run make one more run. */
export function coalesce(work: () => Promise<void>): () => void {
  let isRunning = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isRunning = false;
    }
  };
}
