// Writes SQLite databases with small pages, so that even a short row overflows, and their write-ahead logs.

const PAGE = 512;

/** `tables` has the rows of each table by its name. A value is null, an integer, a string or bytes. */
export function databaseOf(tables) {
  const pages = [Buffer.alloc(PAGE)];
  const addPage = (page) => pages.push(page);
  const schema = Object.entries(tables).map(([name, rows], i) => {
    const leaves = rows.map((row, id) => addPage(treePage([leafCell(id + 1, row, addPage)])));
    const pointers = leaves.slice(0, -1).map((leaf, id) => Buffer.concat([word(leaf), varint(id + 1)]));
    const root = addPage(treePage(pointers, { rightmost: leaves.at(-1) }));
    return leafCell(i + 1, ['table', name, name, root, ''], addPage);
  });
  pages[0] = treePage(schema, { start: 100 });
  pages[0].write('SQLite format 3\0');
  pages[0].writeUInt16BE(PAGE, 16);
  return Buffer.concat(pages);
}

/** A log that writes all the pages of each database in turn, and commits all but the last. */
export function logOf(...databases) {
  const salt = Buffer.from('saltsalt');
  const sums = [0, 0];
  const checksum = (bytes) => {
    for (let at = 0; at < bytes.length; at += 8) {
      sums[0] = (sums[0] + bytes.readUInt32LE(at) + sums[1]) >>> 0;
      sums[1] = (sums[1] + bytes.readUInt32LE(at + 4) + sums[0]) >>> 0;
    }
    return sums.map(word);
  };
  const header = Buffer.concat([...[0x377f0682, 3007000, PAGE, 0].map(word), salt]);
  const parts = [header, ...checksum(header)];
  for (const database of databases) {
    const count = database.length / PAGE;
    for (let number = 1; number <= count; number++) {
      const isCommit = number === count && database !== databases.at(-1);
      const start = Buffer.concat([word(number), word(isCommit ? count : 0)]);
      const page = database.subarray((number - 1) * PAGE, number * PAGE);
      parts.push(start, salt, ...checksum(Buffer.concat([start, page])), page);
    }
  }
  return Buffer.concat(parts);
}

function treePage(cells, { start = 0, rightmost } = {}) {
  const page = Buffer.alloc(PAGE);
  page[start] = rightmost ? 5 : 13;
  page.writeUInt16BE(cells.length, start + 3);
  if (rightmost) page.writeUInt32BE(rightmost, start + 8);
  let end = PAGE;
  cells.forEach((cell, i) => {
    end -= cell.length;
    cell.copy(page, end);
    page.writeUInt16BE(end, start + (rightmost ? 12 : 8) + 2 * i);
  });
  return page;
}

function leafCell(id, row, addPage) {
  const values = row.map((value) => (typeof value === 'number' ? word(value) : Buffer.from(value ?? '')));
  const types = row.map((value, i) => {
    if (value === null) return 0;
    return typeof value === 'number' ? 4 : 2 * values[i].length + (typeof value === 'string' ? 13 : 12);
  });
  const header = Buffer.concat(types.map(varint));
  const payload = Buffer.concat([varint(header.length + 1), header, ...values]);
  const start = [varint(payload.length), varint(id)];
  if (payload.length <= 477) return Buffer.concat([...start, payload]);

  const fitted = 39 + ((payload.length - 39) % 508);
  const local = fitted <= 477 ? fitted : 39;
  let next = 0;
  for (let i = Math.ceil((payload.length - local) / 508) - 1; i >= 0; i--)
    next = addPage(Buffer.concat([word(next), payload.subarray(local + 508 * i)], PAGE));
  return Buffer.concat([...start, payload.subarray(0, local), word(next)]);
}

function word(value) {
  return Buffer.from(Uint32Array.of(value).buffer).reverse();
}

function varint(value) {
  const bytes = [value & 0x7f];
  for (let rest = value >> 7; rest; rest >>= 7) bytes.unshift(0x80 | (rest & 0x7f));
  return Buffer.from(bytes);
}
