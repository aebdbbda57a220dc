import { createReadStream } from 'node:fs';
import { NavMeshError } from '../../base/errors.ts';
import { show } from '../../base/validate.ts';
import { decoderFor } from '../files.ts';

const LINE_FEED = '\n'.charCodeAt(0);
const RETURN = '\r'.charCodeAt(0);
const SPACE = ' '.charCodeAt(0);
const MINUS = '-'.charCodeAt(0);
const POINT = '.'.charCodeAt(0);
const ZERO = '0'.charCodeAt(0);
const NINE = '9'.charCodeAt(0);
const BACKSLASH = '\\'.charCodeAt(0);
const FIRST_NOT_ASCII = 0x80;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');
const MAX_LINE = 1 << 26;
/** A double holds this many digits exactly, so one division rounds them as `Number` would. */
const EXACT_DIGITS = 15;
const POWERS = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** A text file of any size, as runs of whole lines in UTF-8. */
export async function* blocksOfLines(file: string): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of utf8Chunks(file)) {
    const text = Buffer.concat([rest, chunk]);
    const end = endOfLines(text);
    yield text.subarray(0, end);
    rest = text.subarray(end);
    if (rest.length > MAX_LINE)
      throw new NavMeshError(
        'bad-scene',
        `a line is longer than ${MAX_LINE} characters; check that this is a text file`,
      );
  }
  yield Buffer.concat([rest, Buffer.of(LINE_FEED)]);
}

/** Reads words and numbers from a text file of any size, a line at a time. A backslash continues a line. */
export class TextScanner {
  line = 1;
  readonly values = new Float64Array(4);
  /** Whole lines, in UTF-8. Only what is asked for as a string is decoded. */
  #text: Buffer = Buffer.alloc(0);
  #at = 0;

  /** Calls `onLine` at the start of each line that is not blank. It need not read to the end. */
  async scan(file: string, onLine: () => void): Promise<void> {
    for await (const lines of blocksOfLines(file)) this.#scanLines(lines, onLine);
  }

  /** Skips blanks, and returns the next character's code, or 0 at the end of the line. */
  peek(): number {
    for (const text = this.#text; ; this.#at++) {
      const code = text[this.#at];
      if (code > SPACE && code !== BACKSLASH) return code;
      if (code === LINE_FEED || code === RETURN || this.#at >= text.length) return 0;
      if (code !== BACKSLASH) continue;
      const next = text[this.#at + 1];
      if (next !== LINE_FEED && next !== RETURN) return code;
      this.#at += lineEndAt(text, this.#at + 1);
      this.line++;
    }
  }

  /** The next word, or '' at the end of the line. */
  word(): string {
    this.peek();
    const start = this.#at;
    this.skipWord();
    // Most words that are asked for are an OBJ file's keywords of one letter.
    const isLetter = this.#at === start + 1 && this.#text[start] < FIRST_NOT_ASCII;
    return isLetter ? String.fromCharCode(this.#text[start]) : this.#text.toString('utf8', start, this.#at);
  }

  /** What is left of the line, without blanks at its ends. */
  restOfLine(): string {
    this.peek();
    const start = this.#at;
    this.#skipLine();
    return this.#text.toString('utf8', start, this.#at).trimEnd();
  }

  /** Moves to the end of the word that is being read. */
  skipWord(): void {
    const text = this.#text;
    for (let code = text[this.#at]; code > SPACE; code = text[++this.#at]) {
      if (code === BACKSLASH && text[this.#at + 1] <= RETURN) return;
    }
  }

  /** The next number, which may also be spelt as NaN or infinity, as in a cloud's points that have no reading. */
  numberOrNaN(what: string): number {
    const isWord = this.peek() > NINE || this.#text[this.#at + 1] > NINE;
    if (!isWord || !/^[-+]?(nan|inf)/i.test(this.#text.toString('utf8', this.#at, this.#at + 4)))
      return this.number(what);
    this.skipWord();
    return NaN;
  }

  /** The next finite number, which ends at a blank or at the character `stop`. */
  number(what: string, stop = SPACE): number {
    this.peek();
    return this.plainNumbers(1, stop) ? this.values[0] : this.#otherNumber(what, stop);
  }

  /**
   * Reads up to so many numbers into `values`, as long as they are plain decimals, and returns how many it read. What
   * follows a `stop` in a word is skipped, except in the last. This is several times quicker than a call for each.
   */
  plainNumbers(most: number, stop = SPACE): number {
    const text = this.#text;
    let at = this.#at;
    for (let count = 0; count < most; count++) {
      if (count) while (text[at] > SPACE && text[at] !== BACKSLASH) at++;
      while (text[at] === SPACE) at++;
      this.#at = at;
      const isNegative = text[at] === MINUS;
      if (isNegative) at++;
      const first = at;
      let point = -1;
      let value = 0;
      let code = text[at];
      for (; (code >= ZERO && code <= NINE) || (code === POINT && point < 0); code = text[++at]) {
        if (code === POINT) point = at;
        else value = 10 * value + (code - ZERO);
      }
      const digits = at - first - (point < 0 ? 0 : 1);
      if (!digits || digits > EXACT_DIGITS || (code > SPACE && code !== stop)) return count;
      this.values[count] = (isNegative ? -value : value) / POWERS[point < 0 ? 0 : at - point - 1];
    }
    this.#at = at;
    return most;
  }

  error(message: string): NavMeshError {
    return new NavMeshError('bad-scene', `line ${this.line}: ${message}`);
  }

  #otherNumber(what: string, stop: number): number {
    const word = this.word().split(String.fromCharCode(stop))[0];
    if (word && Number.isFinite(Number(word))) return Number(word);
    const remedy = /^-?\d+,\d+$/.test(word) ? 'write decimals with a point' : 'mend the line, or export the file again';
    throw this.error(`expected ${what} and found ${word ? show(word) : 'nothing'}; ${remedy}`);
  }

  #scanLines(text: Buffer, onLine: () => void): void {
    this.#text = text;
    for (this.#at = 0; this.#at < text.length; this.line++) {
      if (this.peek()) onLine();
      this.#skipLine();
      this.#at += lineEndAt(text, this.#at);
    }
  }

  #skipLine(): void {
    for (const text = this.#text; this.#at < text.length; this.#at++) {
      const code = text[this.#at];
      if (code === LINE_FEED || code === RETURN) return;
    }
  }
}

/** A file in UTF-8, without a byte order mark. One in UTF-16 is converted. */
async function* utf8Chunks(file: string): AsyncGenerator<Buffer> {
  let decoder: TextDecoder | undefined;
  for await (const chunk of createReadStream(file, { highWaterMark: 1 << 18 }) as AsyncIterable<Buffer>) {
    const hasMark = !decoder && chunk.subarray(0, BYTE_ORDER_MARK.length).equals(BYTE_ORDER_MARK);
    decoder ??= decoderFor(chunk);
    if (decoder.encoding !== 'utf-8') yield Buffer.from(decoder.decode(chunk, { stream: true }));
    else yield chunk.subarray(hasMark ? BYTE_ORDER_MARK.length : 0);
  }
}

/** The length of the end of a line that begins here. */
function lineEndAt(text: Buffer, at: number): number {
  return text[at] === RETURN && text[at + 1] === LINE_FEED ? 2 : 1;
}

/** The length of the whole lines in the text. A last return may be half of a line's end. */
function endOfLines(text: Buffer): number {
  for (let at = text.length - 1; at >= 0; at--) {
    const isEnd = text[at] === LINE_FEED || (text[at] === RETURN && at < text.length - 1 && text[at + 1] !== LINE_FEED);
    const before = text[at] === LINE_FEED && text[at - 1] === RETURN ? text[at - 2] : text[at - 1];
    if (isEnd && before !== BACKSLASH) return at + 1;
  }
  return 0;
}
