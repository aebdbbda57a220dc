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
const MAX_LINE = 1 << 26;
/** A double holds this many digits exactly, so one division rounds them as `Number` would. */
const EXACT_DIGITS = 15;
const POWERS = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** Reads words and numbers from a text file of any size, a line at a time. A backslash continues a line. */
export class TextScanner {
  line = 1;
  #text = '';
  #at = 0;
  #lineStart = 0;

  /** Calls `onLine` at the start of each line that is not blank. It need not read to the end. */
  async scan(file: string, onLine: () => void): Promise<void> {
    let decoder: TextDecoder | undefined;
    let rest = '';
    for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20 })) {
      decoder ??= decoderFor(chunk);
      const text = rest + decoder.decode(chunk, { stream: true });
      const end = endOfLines(text);
      this.#scanLines(text.slice(0, end), onLine);
      rest = text.slice(end);
      if (rest.length > MAX_LINE)
        throw this.error(`a line is longer than ${MAX_LINE} characters; check that this is a text file`);
    }
    this.#scanLines(`${rest}\n`, onLine);
  }

  /** Skips blanks, and returns the next character's code, or 0 at the end of the line. */
  peek(): number {
    for (const text = this.#text; ; this.#at++) {
      const code = text.charCodeAt(this.#at);
      if (code > SPACE && code !== BACKSLASH) return code;
      if (code === LINE_FEED || code === RETURN || this.#at >= text.length) return 0;
      if (code !== BACKSLASH) continue;
      const next = text.charCodeAt(this.#at + 1);
      if (next !== LINE_FEED && next !== RETURN) return code;
      this.#at += text.startsWith('\r\n', this.#at + 1) ? 2 : 1;
      this.line++;
    }
  }

  /** The next word, or '' at the end of the line. */
  word(): string {
    this.peek();
    const start = this.#at;
    this.skipWord();
    return this.#text.slice(start, this.#at);
  }

  /** What is left of the line, without blanks at its ends. */
  restOfLine(): string {
    this.peek();
    const start = this.#at;
    this.#skipLine();
    return this.#text.slice(start, this.#at).trimEnd();
  }

  /** The whole line that is being read, with any blanks at its start. */
  wholeLine(): string {
    this.#skipLine();
    return this.#text.slice(this.#lineStart, this.#at);
  }

  /** Moves to the end of the word that is being read. */
  skipWord(): void {
    const text = this.#text;
    for (let code = text.charCodeAt(this.#at); code > SPACE; code = text.charCodeAt(++this.#at)) {
      if (code === BACKSLASH && text.charCodeAt(this.#at + 1) <= RETURN) return;
    }
  }

  /** The next number, which may also be spelt as NaN or infinity, as in a cloud's points that have no reading. */
  numberOrNaN(what: string): number {
    const isWord = this.peek() > NINE || this.#text.charCodeAt(this.#at + 1) > NINE;
    if (!isWord || !/^[-+]?(nan|inf)/i.test(this.#text.slice(this.#at, this.#at + 4))) return this.number(what);
    this.skipWord();
    return NaN;
  }

  /** The next finite number, which ends at a blank or at the character `stop`. */
  number(what: string, stop = SPACE): number {
    const text = this.#text;
    const isNegative = this.peek() === MINUS;
    const start = this.#at;
    let at = isNegative ? start + 1 : start;
    let digits = 0;
    let point = -1;
    let value = 0;
    let code = text.charCodeAt(at);
    for (; (code >= ZERO && code <= NINE) || (code === POINT && point < 0); code = text.charCodeAt(++at)) {
      if (code === POINT) {
        point = digits;
      } else {
        value = 10 * value + (code - ZERO);
        digits++;
      }
    }
    if (digits && digits <= EXACT_DIGITS && (code <= SPACE || code === stop)) {
      this.#at = at;
      return (isNegative ? -value : value) / POWERS[point < 0 ? 0 : digits - point];
    }

    const word = this.word().split(String.fromCharCode(stop))[0];
    if (word && Number.isFinite(Number(word))) return Number(word);
    const remedy = /^-?\d+,\d+$/.test(word) ? 'write decimals with a point' : 'mend the line, or export the file again';
    throw this.error(`expected ${what} and found ${word ? show(word) : 'nothing'}; ${remedy}`);
  }

  error(message: string): NavMeshError {
    return new NavMeshError('bad-scene', `line ${this.line}: ${message}`);
  }

  #scanLines(text: string, onLine: () => void): void {
    this.#text = text;
    for (this.#at = 0; this.#at < text.length; this.line++) {
      this.#lineStart = this.#at;
      if (this.peek()) onLine();
      this.#skipLine();
      this.#at += text.startsWith('\r\n', this.#at) ? 2 : 1;
    }
  }

  #skipLine(): void {
    for (const text = this.#text; this.#at < text.length; this.#at++) {
      const code = text.charCodeAt(this.#at);
      if (code === LINE_FEED || code === RETURN) return;
    }
  }
}

/** The length of the whole lines in the text. A last return may be half of a line's end. */
function endOfLines(text: string): number {
  for (let at = text.length - 1; at >= 0; at--) {
    const code = text.charCodeAt(at);
    const isEnd = code === LINE_FEED || (code === RETURN && at < text.length - 1 && text[at + 1] !== '\n');
    if (isEnd && text[at - 1] !== '\\' && !text.startsWith('\\\r\n', at - 2)) return at + 1;
  }
  return 0;
}
