/** A value that tells its listeners when it is set, in the order in which they subscribed. */
export class Observable<T> {
  #value: T;
  readonly #listeners: ((value: T, before: T) => void)[] = [];

  constructor(value: T) {
    this.#value = value;
  }

  get value(): T {
    return this.#value;
  }

  set(value: T): void {
    const before = this.#value;
    this.#value = value;
    for (const listener of this.#listeners) listener(value, before);
  }

  subscribe(listener: (value: T, before: T) => void): void {
    this.#listeners.push(listener);
  }
}
