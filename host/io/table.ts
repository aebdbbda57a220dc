// Rows of numbers as people, spreadsheets and tools save them: parted by commas, semicolons, tabs or spaces, with
// decimal points or commas, under any titles, comments and header.

/** How a file writes its rows. */
export interface Dialect {
  /** A space stands for any run of blanks. */
  separator: (typeof SEPARATORS)[number];
  hasDecimalComma: boolean;
}

export interface Row {
  /** From 1. */
  line: number;
  cells: string[];
}

/** What the first lines of a file tell of the rest. */
export interface TableLayout extends Dialect {
  /** The names of the columns, if a line above the rows gives them: in lower case, without a comment's mark. */
  header?: string[];
  /** The line of the first row, from 1; past the lines given if there is none. */
  firstLine: number;
}

export interface Table extends TableLayout {
  rows: Row[];
}

/** Of those that suit a file equally well, the first is taken. */
const SEPARATORS = [';', '\t', ',', '|', ' '] as const;
const SAMPLE_LINES = 200;
/** A spreadsheet's error, such as #N/A, begins like a comment, and must not hide its row. */
const COMMENT_MARK = /^\s*(?!#(?:N\/A|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!))(#+|\/\/|%)/;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const NOT_FINITE = /^[-+]?(nan|inf|infinity)$/i;
/** A number in any dialect, perhaps as an angle with its unit. */
const NUMBER_LIKE = /^[-+−]?(\d+[.,]?\d*|[.,]\d+|nan|inf)(e[-+]?\d+)?\s*(deg|°|rad)?$/i;

/** For a file that is small enough to hold whole. Comments and empty rows are left out. */
export function parseTable(text: string): Table {
  const lines = text.split(/\r\n|\r|\n/);
  const layout = layoutOf(lines);
  const rows = lines
    .map((line, i) => ({ line: i + 1, cells: cellsOf(line, layout) }))
    .filter(({ line, cells }) => line >= layout.firstLine && cells.length);
  return { ...layout, rows };
}

export function layoutOf(lines: readonly string[]): TableLayout {
  const sample = lines.filter((line) => /\d/.test(line) && !COMMENT_MARK.test(line)).slice(0, SAMPLE_LINES);
  const cellsBy = (separator: Dialect['separator']) => sample.flatMap((line) => cellsOf(line, { separator }));
  const scores = SEPARATORS.map((separator) => numbersOverWords(cellsBy(separator)));
  const separator = SEPARATORS[scores.indexOf(Math.max(...scores))];

  // Beside decimal points, a comma could only part thousands, and is better refused than guessed at.
  const numbers = cellsBy(separator).filter((cell) => NUMBER_LIKE.test(cell));
  const hasDecimalComma = numbers.some((cell) => cell.includes(',')) && !numbers.some((cell) => cell.includes('.'));

  const found = lines.findIndex((line) => isRow(cellsOf(line, { separator })));
  const first = found < 0 ? lines.length : found;
  const header = found < 0 ? undefined : headerOver(lines.slice(0, first), lines[first], separator);
  return { separator, hasDecimalComma, header, firstLine: first + 1 };
}

/** The cells of a line, without quotes, padding, or empty ones at its end. A comment has none. */
export function cellsOf(line: string, { separator }: Pick<Dialect, 'separator'>): string[] {
  if (COMMENT_MARK.test(line)) return [];
  const cells = line.includes('"') ? splitQuoted(line, separator) : splitPlain(line, separator);
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

/** Undefined for a cell that is no number. `nan` and `inf`, which stand for a missing reading, give NaN. */
export function numberIn(cell: string | undefined, { hasDecimalComma }: Dialect): number | undefined {
  const signed = (cell ?? '').replace('−', '-');
  const text = hasDecimalComma ? signed.replace(',', '.') : signed;
  if (NUMBER.test(text)) return Number(text);
  return NOT_FINITE.test(text) ? NaN : undefined;
}

function splitPlain(line: string, separator: string): string[] {
  const content = line.replace(/\s#\s.*/, '');
  return separator === ' ' ? content.trim().split(/\s+/) : content.split(separator).map((cell) => cell.trim());
}

function splitQuoted(line: string, separator: string): string[] {
  // Every other part lies between quotes, and its separators are hidden while the line is split.
  const hidden = line.split('"').map((part, i) => (i % 2 ? part.replaceAll(separator, '\0') : part));
  return splitPlain(hidden.join(''), separator).map((cell) => cell.replaceAll('\0', separator).trim());
}

function countNumbers(cells: string[]): number {
  return cells.filter((cell) => NUMBER_LIKE.test(cell)).length;
}

function numbersOverWords(cells: string[]): number {
  // A line that a wrong separator leaves whole, or cuts inside its numbers, gives cells with several numbers in them.
  const jumbled = cells.filter((cell) => !NUMBER_LIKE.test(cell) && /\d[\s;|,]+[-+]?\d/.test(cell));
  return countNumbers(cells) - jumbled.length;
}

/** A row may have labels, but a title with a date in it is no row. */
function isRow(cells: string[]): boolean {
  const numbers = countNumbers(cells);
  return numbers >= 2 && 3 * numbers >= cells.filter(Boolean).length && hasAdjacentNumbers(cells);
}

function hasAdjacentNumbers(cells: string[]): boolean {
  return cells.some((cell, i) => i > 0 && NUMBER_LIKE.test(cell) && NUMBER_LIKE.test(cells[i - 1]));
}

/** The last line above the rows that has a name for each of their cells. */
function headerOver(above: string[], firstRow: string, separator: Dialect['separator']): string[] | undefined {
  const width = cellsOf(firstRow, { separator }).length;
  const candidates = above.map((line) => cellsOf(line.replace(COMMENT_MARK, '').toLowerCase(), { separator }));
  return candidates.findLast((names) => names.length >= width && names.some((name) => /\p{L}/u.test(name)));
}
