// What the lists of zones and of links share.
import { count } from '../../base/format.ts';
import { byId, element, MAX_ROWS, refill } from '../dom.ts';

/** The name that was typed into a field, which is then emptied, or else the first such as "zone 2" that is free. */
export function takeName(field: string, kind: string, taken: readonly { id?: string }[]): string {
  const typed = byId(field).value.trim();
  byId(field).value = '';
  const names = new Set(taken.map(({ id }) => id));
  let number = 1;
  while (names.has(`${kind} ${number}`)) number++;
  return typed || `${kind} ${number}`;
}

export function numberField(
  ariaLabel: string,
  value: number,
  step: number,
  change: (value: number) => void,
): HTMLElement {
  const field = element('input', { type: 'number', min: '0', step: `${step}`, value: `${value}`, ariaLabel });
  field.onchange = () => (field.value ? change(field.valueAsNumber) : (field.value = `${value}`));
  return field;
}

/** A mask makes thousands of zones, so only the last are listed. */
export function showList<T>(
  id: string,
  items: readonly T[],
  cellsOf: (item: T, index: number) => (Node | string)[],
): void {
  const first = Math.max(items.length - MAX_ROWS, 0);
  const rows = items.slice(first).map((item, i) => element('li', {}, ...cellsOf(item, first + i)));
  refill(
    byId(id),
    first ? [element('li', { className: 'quiet' }, `${count(first)} more come before these.`), ...rows] : rows,
  );
}
