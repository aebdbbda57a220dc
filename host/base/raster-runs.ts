// Runs and rectangles in a grid of cells. Their right and top ends are exclusive.

/**
 * Covers the cells that are not 0 with rectangles. Each is a run in a row, and the same run in the rows that follow.
 * `valueAt` is also asked for the row past the last, and must give 0 there.
 */
export function forEachRectangle(
  width: number,
  height: number,
  valueAt: (column: number, row: number) => number,
  visit: (left: number, right: number, bottom: number, top: number) => void,
): void {
  let growing = new Map<number, { right: number; bottom: number; value: number }>();
  for (let row = 0; row <= height; row++) {
    const below = growing;
    growing = new Map();
    forEachRun(
      width,
      (column) => valueAt(column, row),
      (left, right, value) => {
        const rectangle = below.get(left);
        const continues = rectangle?.right === right && rectangle.value === value;
        growing.set(left, continues ? rectangle : { right, bottom: row, value });
        if (continues) below.delete(left);
      },
    );
    for (const [left, { right, bottom }] of below) visit(left, right, bottom, row);
  }
}

/** Visits each stretch over which the value is the same and not 0. */
export function forEachRun(
  length: number,
  valueAt: (index: number) => number,
  visit: (start: number, end: number, value: number) => void,
): void {
  for (let start = 0; start < length;) {
    const value = valueAt(start);
    let end = start + 1;
    while (end < length && valueAt(end) === value) end++;
    if (value) visit(start, end, value);
    start = end;
  }
}
