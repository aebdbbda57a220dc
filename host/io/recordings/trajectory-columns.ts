// Which column of a trajectory holds what.
import type { Warn } from '../../base/errors.ts';
import { badFrame } from './source.ts';

/** Indices of columns. */
export interface Columns {
  time?: number;
  /** Where a time is split into whole seconds and nanoseconds. */
  nanoseconds?: number;
  /** If the header gives the unit of time. */
  unitsPerSecond?: number;
  /** x, y, z. */
  position: number[];
  /** x, y, z, w. */
  orientation: number[];
}

export const TUM_COLUMNS: Columns = { time: 0, position: [1, 2, 3], orientation: [4, 5, 6, 7] };
export const HBA_COLUMNS: Columns = { position: [0, 1, 2], orientation: [4, 5, 6, 3] };
export const EUROC_COLUMNS: Columns = { time: 0, position: [1, 2, 3], orientation: [5, 6, 7, 4] };

// These match names without their units and punctuation: EuRoC's `p_RS_R_x [m]` is `prsrx`, and
// `field.pose.pose.position.x` from `rostopic echo -p` is `fieldposeposepositionx`.
const POSITION = '^(|t|p|pos|trans|prsr|.*position|.*translation)';
const ORIENTATION = '^(q|o|ori|rot|quat|qrs|.*quaternion|.*orientation|.*rotation)';
const HEADER_STAMP = /headerstamp(secs?)?$/;
const TIME = /^(t|ts|time|stamp|timestamps?|secs?|seconds)(s|secs?|ms|us|ns)?$/;
const NANOSECONDS = /(^|stamp)(nsecs?|nanosecs?|nanoseconds)$/;
const EULER_ANGLE = /^(roll|pitch|yaw|theta|heading)/;
const UNITS_PER_SECOND: Record<string, number | undefined> = { ms: 1e3, us: 1e6, µs: 1e6, ns: 1e9 };

/** Undefined if the header does not name a position and a quaternion. `width` is the number of cells in a row. */
export function columnsNamed(header: string[], width: number, warn: Warn): Columns | undefined {
  const labels = joinUnits(header);
  const names = labels.map((label) => label.replace(/\[.*\]|\(.*\)|[_ ]m$|[^a-z\d]/g, ''));
  const find = (pattern: RegExp) => names.findIndex((name) => pattern.test(name));
  const position = [...'xyz'].map((axis) => find(new RegExp(`${POSITION}${axis}$`)));
  const orientation = [...'xyzw'].map((axis) => find(new RegExp(`${ORIENTATION}${axis}$`)));

  if (orientation.includes(-1) && find(EULER_ANGLE) >= 0)
    throw badFrame('its orientations are angles, whose order and unit are not known; give qx, qy, qz and qw');
  if (position.includes(-1) || orientation.includes(-1)) {
    const isPartlyNamed = [...position, ...orientation].some((column) => column >= 0);
    if (isPartlyNamed && width === 8)
      warn(`the trajectory's columns ${names.join(' ')} are taken as t x y z qx qy qz qw`);
    return undefined;
  }

  const time = [find(HEADER_STAMP), find(TIME)].find((column) => column >= 0);
  const named = [...position, ...orientation, ...(time === undefined ? [] : [time])];
  // Words before the names, as in "# format: t x y z …", stand over no column.
  const excess = Math.max(0, Math.max(...named) + 1 - width);
  const shift = Math.min(excess, ...named);
  const columns: Columns = {
    position: position.map((column) => column - shift),
    orientation: orientation.map((column) => column - shift),
  };
  if (time === undefined) return columns;
  const nanoseconds = find(NANOSECONDS);
  if (nanoseconds >= shift)
    return { ...columns, time: time - shift, nanoseconds: nanoseconds - shift, unitsPerSecond: 1 };
  const unit = /[^a-z]([muµn]s)\W*$/.exec(labels[time])?.[1];
  return { ...columns, time: time - shift, unitsPerSecond: UNITS_PER_SECOND[unit ?? ''] };
}

/** Where spaces part the columns, a unit as in `time [ns]` has become a cell of its own. */
function joinUnits(header: string[]): string[] {
  const labels: string[] = [];
  for (const cell of header) {
    if (labels.length && /^[[(].*[\])]$/.test(cell)) labels[labels.length - 1] += cell;
    else labels.push(cell);
  }
  return labels;
}
