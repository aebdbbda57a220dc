// Rows of numbers as people, spreadsheets and tools save them: parted by commas, semicolons, tabs or spaces, with
// decimal points or commas, under any titles, comments and header. Whatever looks like a row is read or reported.
import { CsvError, parse } from 'csv-parse/sync';
import { type ErrorCode, NavMeshError } from '../base/errors.ts';

/** How a file writes its rows. */
export interface Dialect {
  /** A space stands for any run of blanks. */
  separator: (typeof SEPARATORS)[number];
  hasDecimalComma: boolean;
}

export interface Row {
  /** Where it begins, from 1. */
  line: number;
  /** Without quotes, padding, or empty ones at the end. */
  cells: string[];
  /** If the line begins with a comment's mark: whether a blank follows that, as in `# valve` but not in `#2 pump`. */
  mark?: 'spaced' | 'tight';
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
/** A spreadsheet's error, such as #N/A, begins like a comment, and must not hide its row. */
const COMMENT_MARK = /^\s*(?!#(?:N\/A|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!))(#+|\/\/|%)/;
const LINE_END = /\r\n|\r|\n/;
const LINES_SHOWN = 5;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const NOT_FINITE = /^[-+]?(nan|inf|infinity)$/i;
/** A number in any dialect, perhaps as an angle with its unit. */
const NUMBER_LIKE = /^[-+−]?(\d+[.,]?\d*|[.,]\d+|nan|inf)(e[-+]?\d+)?\s*(deg|°|rad)?$/i;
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

/** The lines that are not empty. A sample may break off anywhere, and is read with each separator, so it has no faults. */
function recordsIn(
  text: string,
  separator: Dialect['separator'],
  { code = 'file', line = 1, isSample = false }: { code?: ErrorCode; line?: number; isSample?: boolean },
): Row[] {
  const records: Row[] = [];
  const lines = text.split(LINE_END);
  let at = 0;
  const unclosed = () =>
    new NavMeshError(code, `line ${line + at}: a quote begins a cell and is not closed; close it, or remove it`);
  const add = (raw: string[]) => {
    const mark = markOf(lines[at]);
    const cells = tidied(raw, separator);
    if (cells.length) records.push({ line: line + at, cells, mark });
    at++;
  };
  const addQuoted = (raw: string[]) => {
    const inner = raw.filter((cell) => LINE_END.test(cell)).map((cell) => cell.split(LINE_END));
    const isSwallowed = (part: string[]) => part.length >= Math.min(raw.length, 3) && isRow(tidied(part, separator));
    if (!isSample && inner.flat().some((part) => isSwallowed(part.split(separator)))) throw unclosed();
    // The parser keeps the quotes of a cell that has blanks after them.
    add(raw.map((cell) => cell.replace(/^"(.*)"\s+$/s, '$1')));
    at += inner.flat().length - inner.length;
    return null;
  };

  // Clouds have millions of rows, no quotes, and columns that are lined up with blanks, on which the parser is slow.
  if (!text.includes('"')) for (const each of lines) add(each.split(separator === ' ' ? /\s+/ : separator));
  else
    try {
      parse(lines.map((each) => (markOf(each) === 'spaced' ? each.replaceAll('"', '') : each)).join('\n'), {
        delimiter: separator === ' ' ? [' ', '\t'] : separator,
        record_delimiter: '\n',
        ltrim: separator !== ' ' && separator !== '\t',
        relax_quotes: true,
        relax_column_count: true,
        skip_records_with_error: isSample,
        on_record: addQuoted,
      });
    } catch (error) {
      throw error instanceof CsvError ? unclosed() : error;
    }
  return records;
}

function markOf(line: string): Row['mark'] {
  const mark = COMMENT_MARK.exec(line);
  if (!mark) return undefined;
  return /^\S/.test(line.slice(mark[0].length)) ? 'tight' : 'spaced';
}

/** A comment may end a line, as in `1, 2, 3 # the last`. In `pump # 2, 1, 2` there is none, since the numbers come after it. */
function tidied(raw: string[], separator: Dialect['separator']): string[] {
  let cells = raw.map((cell) => cell.trim());
  if (separator === ' ') cells = cells.filter(Boolean);
  const at = cells.findIndex((cell, i) => cell.includes('#') && (i ? /(^|\s)#(\s|$)/ : /\s#\s/).test(cell));
  if (at >= 0) {
    const before = [...cells.slice(0, at), cells[at].replace(/(^|\s+)#(\s.*|$)/s, '')];
    if (hasAdjacentNumbers(before) || !countNumbers(cells.slice(at + 1))) cells = before;
  }
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function withoutMark({ cells, mark }: Row, separator: Dialect['separator']): string[] {
  return mark ? tidied(cells.with(0, cells[0].replace(COMMENT_MARK, '')), separator) : cells;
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

function countNumbers(cells: string[]): number {
  return cells.filter((cell) => NUMBER_LIKE.test(cell)).length;
}

/** How well a separator suits a line. A wrong one leaves it whole, or cuts inside its numbers. */
function scoreOf(cells: string[]): number {
  if (countNumbers(cells) < 2) return 0;
  return cells.some((cell) => isJumbled(cell) || cell.endsWith(',')) ? 0.5 : 1;
}

function isJumbled(cell: string): boolean {
  return !NUMBER_LIKE.test(cell) && JUMBLED.test(cell);
}

/** A row may have labels, or a cell that is spoilt, but a title with a date in it is no row. */
function isRow(cells: string[]): boolean {
  const [numbers, filled] = [countNumbers(cells), cells.filter(Boolean).length];
  return numbers >= 2 && (hasAdjacentNumbers(cells) ? 3 * numbers >= filled : 2 * numbers > filled);
}

function hasAdjacentNumbers(cells: string[]): boolean {
  return cells.some((cell, i) => i > 0 && NUMBER_LIKE.test(cell) && NUMBER_LIKE.test(cells[i - 1]));
}
