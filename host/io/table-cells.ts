// Splits the lines of a table into cells, and tells which could be rows. table.ts chooses the separator.
import { CsvError, parse } from 'csv-parse/sync';
import { type ErrorCode, NavMeshError } from '../base/errors.ts';

export interface Row {
  /** Where it begins, from 1. */
  line: number;
  /** Without quotes, padding, or empty ones at the end. */
  cells: string[];
  /** If the line begins with a comment's mark: whether a blank follows that, as in `# valve` but not in `#2 pump`. */
  mark?: 'spaced' | 'tight';
}

/** A spreadsheet's error, such as #N/A, begins like a comment, and must not hide its row. */
const COMMENT_MARK = /^\s*(?!#(?:N\/A|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!))(#+|\/\/|%)/;
export const LINE_END = /\r\n|\r|\n/;
/** A number in any dialect, perhaps as an angle with its unit. */
export const NUMBER_LIKE = /^[-+−]?(\d+[.,]?\d*|[.,]\d+|nan|inf)(e[-+]?\d+)?\s*(deg|°|rad)?$/i;

/** The lines that are not empty. A sample may break off anywhere, and is read with each separator, so it has no faults. */
export function recordsIn(
  text: string,
  separator: string,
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

export function withoutMark({ cells, mark }: Row, separator: string): string[] {
  return mark ? tidied(cells.with(0, cells[0].replace(COMMENT_MARK, '')), separator) : cells;
}

/** A row may have labels, or a cell that is spoilt, but a title with a date in it is no row. */
export function isRow(cells: string[]): boolean {
  const [numbers, filled] = [countNumbers(cells), cells.filter(Boolean).length];
  return numbers >= 2 && (hasAdjacentNumbers(cells) ? 3 * numbers >= filled : 2 * numbers > filled);
}

export function hasAdjacentNumbers(cells: string[]): boolean {
  return cells.some((cell, i) => i > 0 && NUMBER_LIKE.test(cell) && NUMBER_LIKE.test(cells[i - 1]));
}

export function countNumbers(cells: string[]): number {
  return cells.filter((cell) => NUMBER_LIKE.test(cell)).length;
}

function markOf(line: string): Row['mark'] {
  const mark = COMMENT_MARK.exec(line);
  if (!mark) return undefined;
  return /^\S/.test(line.slice(mark[0].length)) ? 'tight' : 'spaced';
}

/** A comment may end a line, as in `1, 2, 3 # the last`. In `pump # 2, 1, 2` there is none, since the numbers come after it. */
function tidied(raw: string[], separator: string): string[] {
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
