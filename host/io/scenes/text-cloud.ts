// Point clouds as rows of text: XYZ, CSV, Leica's PTS and the like.
import { stat } from 'node:fs/promises';
import { count } from '../../base/format.ts';
import { show } from '../../base/validate.ts';
import { badScene, cutShort } from '../binary.ts';
import { decoderFor, readStart } from '../files.ts';
import type { Row } from '../table-cells.ts';
import { layoutOf, notesOnLeftOut, numberIn, rowsIn, type TableLayout } from '../table.ts';
import { CloudBuilder, labelFieldAmong } from './cloud-builder.ts';
import type { FileModel, ReadOptions, Units } from './model.ts';
import { blocksOfLines } from './text-scanner.ts';
import { FOOT, unitNotes } from './units.ts';

interface Columns {
  /** The columns of x, y and z, from 0. */
  xyz: number[];
  label?: number;
  rgb?: number[];
  units?: Units;
  notes: string[];
}

/** The layout is judged from this much of the file's start. */
const SAMPLE_BYTES = 1 << 18;
const AXES = ['x', 'y', 'z'];
/** Names for the column of each axis, from the surest down, as `wordsOf` spells them. */
const AXIS_NAMES = [
  [
    /^x$/,
    /^(p|pos|position|point|points|coord|coordinate|field) ?x$|^x ?(coord|coordinate|pos)$|^points 0$/,
    /^e(ast|asting)?$/,
  ],
  [
    /^y$/,
    /^(p|pos|position|point|points|coord|coordinate|field) ?y$|^y ?(coord|coordinate|pos)$|^points 1$/,
    /^n(orth|orthing)?$/,
  ],
  [
    /^z$/,
    /^(p|pos|position|point|points|coord|coordinate|field) ?z$|^z ?(coord|coordinate|pos)$|^points 2$/,
    /^(elev|elevation|h|height|alt|altitude|up)$/,
  ],
];
const COLOUR_NAMES = [/^r(ed)?$/, /^g(reen)?$/, /^b(lue)?$/];
const UNITS = new Map(Object.entries({ m: 1, cm: 0.01, mm: 0.001, ft: FOOT, feet: FOOT }));
const UNIT_SUFFIX = / (m|cm|mm|ft|feet)$/;

export async function readTextCloud(file: string, { colours }: ReadOptions): Promise<FileModel> {
  const { size } = await stat(file);
  const start = await readStart(file, SAMPLE_BYTES);
  const decoded = decoderFor(start).decode(start);
  const sample = size > SAMPLE_BYTES ? decoded.replace(/(?<=[\r\n])[^\r\n]*$/, '') : decoded;
  const { layout, firstRows } = layoutOfCloud(file, sample);
  const { xyz, label, rgb, units, notes } = namedColumns(layout.header ?? []) ?? leadingColumns(firstRows, layout);
  const { horizontal, vertical } = units ?? { horizontal: 1, vertical: 1 };

  // Room that is never filled costs next to nothing, while growing costs a copy.
  const cloud = new CloudBuilder(Math.ceil((1.5 * firstRows.length * size) / start.length));
  const coordinate = ({ line, cells }: Row, axis: number) => {
    const cell = cells[xyz[axis]];
    const value = numberIn(cell, layout);
    if (value !== undefined) return value;
    const found = cell ? show(cell) : 'nothing';
    throw badScene(
      `line ${line}: expected ${AXES[axis]} in column ${xyz[axis] + 1} and found ${found}; mend or delete the line`,
    );
  };
  let notFinite = 0;
  const addRow = (row: Row) => {
    const { cells } = row;
    const x = horizontal * coordinate(row, 0);
    const y = horizontal * coordinate(row, 1);
    if (!cloud.add(x, y, vertical * coordinate(row, 2))) {
      notFinite++;
      return;
    }
    if (label !== undefined) {
      const number = numberIn(cells[label], layout);
      cloud.label(number === undefined ? cloud.labels.idOf([cells[label]]) : cloud.labels.idOfNumber(number));
    }
    if (!colours || !rgb) return;
    const [red, green, blue] = rgb.map((column) => numberIn(cells[column], layout) ?? NaN);
    cloud.colours.add(red, green, blue);
  };
  // In a PTS file, each scan begins with a line that counts its points.
  const countIn = ({ cells }: Row) =>
    cells.length === 1 && /\.pts$/i.test(file) && /^\d+$/.test(cells[0]) ? Number(cells[0]) : undefined;
  const above = rowsIn(sample, { ...layout, firstLine: 1 }, 'bad-scene').rows.filter(
    ({ line }) => line < layout.firstLine,
  );
  let counted = above.reduce((sum, row) => sum + (countIn(row) ?? 0), 0);
  let [points, line] = [0, 1];
  const leftOut = { comments: [] as Row[], titles: [] as Row[] };
  for await (const block of blocksOfLines(file)) {
    const text = block.toString();
    const { rows, comments, titles } = rowsIn(text, layout, 'bad-scene', line);
    for (const row of rows) {
      const stated = countIn(row);
      if (stated !== undefined) counted += stated;
      else if (!repeatsHeader(row.cells, layout)) {
        addRow(row);
        points++;
      }
    }
    for (const comment of comments) leftOut.comments.push({ line: comment.line, cells: [] });
    leftOut.titles.push(...titles);
    line += text.match(/\r\n|\r|\n/g)?.length ?? 0;
  }
  if (points < counted) throw cutShort(`point ${points + 1} of ${counted}`);
  if (notFinite) notes.push(`its rows with a coordinate that is NaN or infinite were left out: ${count(notFinite)}`);
  const model = cloud.finish();
  return { ...model, up: 'z', units, notes: [...notes, ...notesOnLeftOut(leftOut), ...(model.notes ?? [])] };
}

function layoutOfCloud(file: string, sample: string): { layout: TableLayout; firstRows: string[][] } {
  if (/^\s*ncols\s/i.test(sample))
    throw badScene(`an elevation grid is not read; convert it with GDAL: gdal_translate -of XYZ ${file} points.xyz`);
  const layout = layoutOf(sample);
  const { rows } = rowsIn(sample, layout, 'bad-scene');
  const firstRows = rows.map(({ cells }) => cells).filter((cells) => cells.length > 1);
  if (!firstRows.length) throw badScene('it has no rows of numbers; write a point on each line, as x, y and z');
  // Rows of whole numbers at the start say nothing about the decimals that follow.
  const hasDecimalPoint = firstRows.some((cells) => cells.some((cell) => /\d\.\d/.test(cell)));
  return { layout: { ...layout, hasDecimalComma: layout.hasDecimalComma || !hasDecimalPoint }, firstRows };
}

/** As in files that were joined end to end. */
function repeatsHeader(cells: string[], { header }: TableLayout): boolean {
  return header !== undefined && cells.every((cell, i) => cell.toLowerCase() === header[i]);
}

function namedColumns(header: string[]): Columns | undefined {
  // Between blanks, a unit in brackets is a cell of its own.
  const titles = header
    .join('\n')
    .replace(/\n(?=[([])/g, ' ')
    .split('\n')
    .map(wordsOf);
  const names = titles.map((title) => title.replace(UNIT_SUFFIX, ''));
  const xyz = AXIS_NAMES.map(
    (patterns) => patterns.map((pattern) => names.findIndex((name) => pattern.test(name))).find((at) => at >= 0) ?? -1,
  );
  const missing = AXES.filter((_, axis) => xyz[axis] < 0);
  if (missing.includes('x') && names.some((name) => /^lat(itude)?\b/.test(name)))
    throw badScene('its coordinates are latitude and longitude; project them to metres, as with cs2cs of PROJ');
  if (missing.length === 1)
    throw badScene(`its columns are ${show(header.join(', '))}, and none is ${missing[0]}; name them x, y and z`);
  if (missing.length) return undefined;

  const [x, y, z] = xyz.map((column) => UNITS.get(UNIT_SUFFIX.exec(titles[column])?.[1] ?? ''));
  if (x !== y) throw badScene('its x and y columns have different units; give them the same');
  const label = labelFieldAmong(names);
  const rgb = COLOUR_NAMES.map((pattern) => names.findIndex((name) => pattern.test(name)));
  const columns = { xyz, label: label < 0 ? undefined : label, rgb: rgb.includes(-1) ? undefined : rgb };
  if (!x && !z) return { ...columns, notes: [] };
  const units = { horizontal: x ?? z!, vertical: z ?? x! };
  return { ...columns, units, notes: unitNotes(units, 'its header says that it') };
}

/** "Position.X [mm]" gives "position x mm". */
function wordsOf(title: string): string {
  return title.replace(/[^a-z0-9]+/g, ' ').trim();
}

/** The first three columns of numbers, after any that numbers the rows. */
function leadingColumns(rows: string[][], layout: TableLayout): Columns {
  const numeric = [...rows[0].keys()].filter((column) => numberIn(rows[0][column], layout) !== undefined);
  if (numeric.length < 3)
    throw badScene(`line ${layout.firstLine}: it has ${numeric.length} numbers; a point needs x, y and z`);
  const firstValues = rows.map((cells) => Number(cells[numeric[0]]));
  const countsRows =
    rows.length > 2 && firstValues.every((value, i) => Number.isInteger(value) && value === firstValues[0] + i);
  const xyz = numeric.length > 3 && countsRows ? numeric.slice(1, 4) : numeric.slice(0, 3);
  if (rows[0].length === 3) return { xyz, notes: [] };
  const columns = xyz.map((column) => column + 1).join(', ');
  return { xyz, notes: [`columns ${columns} were taken as x, y and z; a header line that names them chooses others`] };
}
