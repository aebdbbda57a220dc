// What the node says while it runs. A fault that comes with every message must not fill the disk.

/** A kind of line is said at most once in this many milliseconds. */
const QUIET_TIME = 10_000;

export class Log {
  readonly say: (line: string) => void;
  readonly #saidAt = new Map<string, number>();

  constructor(say: (line: string) => void) {
    this.say = say;
  }

  sayRarely(kind: string, line: string, quietTime = QUIET_TIME): void {
    const now = performance.now();
    if (now - (this.#saidAt.get(kind) ?? -Infinity) < quietTime) return;
    this.#saidAt.set(kind, now);
    this.say(line);
  }

  readonly sayOnce = (line: string): void => {
    if (!this.#saidAt.has(line)) this.sayRarely(line, line);
  };
}
