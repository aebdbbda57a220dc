/** How many values are kept. */
const LENGTH = 100;

/** The last values of a measurement. */
export class RecentValues {
  readonly #values: number[] = [];

  add(value: number): void {
    if (this.#values.push(value) > LENGTH) this.#values.shift();
  }

  /** The value that so large a share of them do not exceed. Undefined if there are none. */
  quantile(share: number): number | undefined {
    return this.#values.toSorted((a, b) => a - b).at(Math.ceil(share * this.#values.length) - 1);
  }
}
