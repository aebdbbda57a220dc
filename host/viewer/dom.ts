// Small helpers for the page. None of them parses text as HTML.
import { cssOf } from '../navmesh/colours.ts';
import { count } from '../base/format.ts';

/** The most rows in a list. */
export const MAX_ROWS = 200;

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

export function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

export function counted(number: number, thing: string): string {
  return `${count(number)} ${thing}${number === 1 ? '' : 's'}`;
}

/** Lets a key press a button, unless the key is being typed into something. */
export function onShortcut(key: string, button: HTMLElement): void {
  addEventListener('keydown', (event) => {
    const isTyped = (event.target as Element).matches(
      'select, dialog *, input:is([type=text], [type=number], [type=password])',
    );
    if (event.key.toLowerCase() !== key || isTyped || event.ctrlKey || event.metaKey || event.altKey || event.repeat)
      return;
    button.closest('details')?.toggleAttribute('open', true);
    button.click();
  });
}

/** A small button that removes what its row shows. */
export function removeButton(what: string, onclick: () => void): HTMLElement {
  return element('button', { type: 'button', className: 'remove', ariaLabel: `Remove ${what}`, onclick }, '×');
}

export function svgElement(tag: string, attributes: Record<string, string | number>, text = ''): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, `${value}`);
  made.textContent = text;
  return made;
}

/** Replaces an element's children. The keyboard's focus stays at its place among their controls. */
export function refill(parent: Element, children: Node[]): void {
  const controls = () => [...parent.querySelectorAll<HTMLElement>('input, button')];
  const place = controls().indexOf(document.activeElement as HTMLElement);
  parent.replaceChildren(...children);
  if (place >= 0) (controls()[place] ?? controls().at(-1))?.focus();
}

/** Calls `move` as the pointer that began `event` moves, and `release` when it is let go. */
export function drag(event: PointerEvent, move: (event: PointerEvent) => void, release = () => {}): void {
  const target = event.currentTarget as HTMLElement;
  const end = new AbortController();
  const on = (type: string, listener: (later: PointerEvent) => void) =>
    target.addEventListener(
      type,
      (later) => (later as PointerEvent).pointerId === event.pointerId && listener(later as PointerEvent),
      { signal: end.signal },
    );
  target.setPointerCapture(event.pointerId);
  on('pointermove', move);
  on('pointerup', release);
  for (const type of ['pointerup', 'pointercancel']) on(type, () => end.abort());
}

/**
 * Runs `work` on request, one run at a time. Requests that come during a run make one more run. The promise settles
 * when no more is wanted.
 */
export function coalesce(work: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  let isWanted = false;
  const run = async () => {
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      running = undefined;
    }
  };
  return () => {
    isWanted = true;
    running ??= Promise.resolve().then(run);
    return running;
  };
}
