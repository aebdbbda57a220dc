// Rows of numbers as people, spreadsheets and tools save them: parted by commas, semicolons, tabs or spaces, with
// decimal points or commas, under any titles, comments and header. Whatever looks like a row is read or reported.
import type { ErrorCode } from '../base/errors.ts';
import {
  countNumbers,
  hasAdjacentNumbers,
  isRow,
  LINE_END,
  NUMBER_LIKE,
  recordsIn,
  type Row,
  withoutMark,
} from './table-cells.ts';

/** How a file writes its rows. */
export interface Dialect {
  /** A space stands for any run of blanks. */
  separator: (typeof SEPARATORS)[number];
  hasDecimalComma: boolean;
}

/** What the first lines of a file tell of the rest. */
export interface TableLayout extends Dialect {
  /** The names of the columns, if a line above the rows gives them: in lower case, without a comment's mark. */
  header?: string[];
  headerRow?: Row;
  /** The line of the first row, or infinity if there is none. */
  firstLine: number;
}

export interface Rows {
  rows: Row[];
  /** Lines that could be rows, and begin with a comment's mark. */
  comments: Row[];
  /** Lines above the rows that have a number among their cells, or lie under the header. A lone number is a count. */
  titles: Row[];
}

export type Table = TableLayout & Rows;

/** Of those that suit a file equally well, the first is taken. */
const SEPARATORS = [';', '\t', ',', '|', ' '] as const;
const SAMPLE_LINES = 1000;
const LINES_SHOWN = 5;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const NOT_FINITE = /^[-+]?(nan|inf|infinity)$/i;
/** Several numbers, and nothing else. */
const JUMBLED = /^[-+−]?[\d.]+(e[-+]?\d+)?([\s;|,]+[-+−]?[\d.]+(e[-+]?\d+)?)+$/i;

/** For a file that is small enough to hold whole. */
export function parseTable(text: string, code: ErrorCode): Table {
  const layout = layoutOf(text);
  return { ...layout, ...rowsIn(text, layout, code) };
}

/** `text` may be only the start of a file. */
export function layoutOf(text: string): TableLayout {
  const sample = text.split(LINE_END, SAMPLE_LINES).join('\n');
  const readings = SEPARATORS.map((separator) => {
    const records = recordsIn(sample, separator, { isSample: true });
    const lines = records.filter(({ mark }) => mark !== 'spaced').map(({ cells }) => cells);
    return { separator, records, cells: lines.flat(), score: lines.reduce((sum, cells) => sum + scoreOf(cells), 0) };
  });
  const { separator, records, cells } = readings.reduce((best, other) => (other.score > best.score ? other : best));

  // Beside decimal points, a comma could only part thousands, and is better refused than guessed at.
  const numbers = cells.filter((cell) => NUMBER_LIKE.test(cell));
  const hasDecimalComma = numbers.some((cell) => cell.includes(',')) && !numbers.some((cell) => cell.includes('.'));
  return { separator, hasDecimalComma, ...headerAndFirstLine(records, separator) };
}

/** `text` is whole lines of a file, from `line` on. */
export function rowsIn(
  text: string,
  { separator, headerRow, firstLine }: TableLayout,
  code: ErrorCode,
  line = 1,
): Rows {
  const found: Rows = { rows: [], comments: [], titles: [] };
  for (const record of recordsIn(text, separator, { code, line })) {
    const { cells, mark } = record;
    const isUnderHeader = record.line > (headerRow?.line ?? Infinity);
    if (mark) {
      const hasNumbers =
        separator === ' ' ? hasAdjacentNumbers(withoutMark(record, separator)) : countNumbers(cells) > 0;
      if (hasNumbers || (mark === 'tight' && isUnderHeader)) found.comments.push(record);
    } else if (record.line >= firstLine) found.rows.push(record);
    else if (countNumbers(cells) ? cells.length > 1 : isUnderHeader || cells.some(isJumbled)) found.titles.push(record);
  }
  return found;
}

/** What the user is told of the lines that were left out, although they could have been rows. */
export function notesOnLeftOut({ comments, titles }: Omit<Rows, 'rows'>): string[] {
  return [...noteOnLines(titles, 'left out as a title'), ...noteOnLines(comments, 'left out as a comment')];
}

export function noteOnLines(rows: Row[], what: string): string[] {
  const lines = rows.slice(0, LINES_SHOWN).map(({ line }) => line);
  const more = rows.length > LINES_SHOWN ? ` and ${rows.length - LINES_SHOWN} more` : '';
  return rows.length
    ? [`${rows.length > 1 ? `lines ${lines.join(', ')}${more} are each` : `line ${lines} is`} ${what}`]
    : [];
}

/** Undefined for a cell that is no number. `nan` and `inf`, which stand for a missing reading, give NaN. */
export function numberIn(cell: string | undefined, { hasDecimalComma }: Dialect): number | undefined {
  const signed = (cell ?? '').replace('−', '-');
  const text = hasDecimalComma ? signed.replace(',', '.') : signed;
  if (NUMBER.test(text)) return Number(text);
  return NOT_FINITE.test(text) ? NaN : undefined;
}

/** The header is the last line above the rows that has a name for each of their cells. */
function headerAndFirstLine(records: Row[], separator: Dialect['separator']): Omit<TableLayout, keyof Dialect> {
  // Under a header, a row may have any number of words.
  const isUnderHeader = (cells: string[], above: string[] = []) =>
    above.length === cells.length && !countNumbers(above);
  const beginsRows = ({ cells }: Row, i: number) =>
    isRow(cells) || (countNumbers(cells) >= 2 && separator !== ' ' && isUnderHeader(cells, records[i - 1]?.cells));
  const first =
    records.find((record, i) => !record.mark && beginsRows(record, i)) ??
    records.find((record, i) => record.mark === 'tight' && beginsRows(record, i));
  if (!first) return { firstLine: Infinity };

  const header = records
    .filter(({ line }) => line < first.line)
    .map((record) => ({ record, names: withoutMark(record, separator) }))
    .findLast(({ names }) => names.length >= first.cells.length && !isRow(names) && /\p{L}/u.test(names.join()));
  return { header: header?.names.map((name) => name.toLowerCase()), headerRow: header?.record, firstLine: first.line };
}

/** How well a separator suits a line. A wrong one leaves it whole, or cuts inside its numbers. */
function scoreOf(cells: string[]): number {
  if (countNumbers(cells) < 2) return 0;
  return cells.some((cell) => isJumbled(cell) || cell.endsWith(',')) ? 0.5 : 1;
}

function isJumbled(cell: string): boolean {
  return !NUMBER_LIKE.test(cell) && JUMBLED.test(cell);
}
