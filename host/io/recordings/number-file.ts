// Text files that hold only numbers: trajectories, single poses and camera matrices.
import type { Row } from '../table-cells.ts';
import { type Dialect, numberIn, parseTable, type Table } from '../table.ts';
import { badFrame } from './source.ts';

/** A table whose rows may end in a comment, and may set groups of numbers apart by commas, as in `1 2 3, 4 5 6`. */
export function parseNumberTable(text: string): Table {
  const tidy = (line: string) => {
    if (!/^\s*[-+.\d]/.test(line)) return line;
    const content = line.replace(/#.*/, '');
    return /\d +[-+.\d]/.test(content) ? content.replace(/,(\s|$)/g, ' ') : content;
  };
  const lines = text.split(/\r\n|\r|\n/).map(tidy);
  const table = parseTable(lines.join('\n'), 'bad-frame');
  if (table.separator !== '\t') return table;
  // Tabs and spaces are often mixed.
  const isMixed = table.rows.some(({ cells }) => cells.some((cell) => /^[-+.\de]* +[-+.\d]|^$/.test(cell)));
  return isMixed ? parseTable(lines.join('\n').replaceAll('\t', ' '), 'bad-frame') : table;
}

/** `nan` is a number here, since it spoils its own frame only. */
export function numberAt({ line, cells }: Row, column: number, dialect: Dialect): number {
  const cell: string | undefined = cells[column];
  if (cell === undefined) throw badFrame(`line ${line} ends after ${cells.length} numbers; complete or delete it`);
  const value = numberIn(cell, dialect);
  if (value === undefined)
    throw badFrame(`line ${line}: ${JSON.stringify(cell.slice(0, 40))} is not a number; begin a comment with #`);
  return value;
}

export function numbersOf(row: Row, dialect: Dialect): number[] {
  return row.cells.map((_, column) => numberAt(row, column, dialect));
}

/** Every number, however they are spread over lines, and the names above them if there are any. */
export function parseNumbers(text: string): { values: number[]; header?: string[] } {
  const table = parseNumberTable(text.replace(/[[\]]/g, ' '));
  if (table.rows.length) return { values: table.rows.flatMap((row) => numbersOf(row, table)), header: table.header };
  const lines = text.split(/\r\n|\r|\n/).map((line, i) => ({ line: i + 1, cells: [line.replace(/#.*/, '').trim()] }));
  return { values: lines.filter(({ cells }) => cells[0]).map((row) => numberAt(row, 0, table)) };
}
