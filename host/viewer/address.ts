// The part of the address after the #. It holds every option, so a link that is reloaded or sent shows the same.
import type { Goal } from '../base/pose.ts';
import { poseFrom } from '../base/typed-pose.ts';

/** Milliseconds between two writes. Browsers refuse a page that writes its address on every move of the pointer. */
const WRITE_INTERVAL = 350;
/** What means nothing on another site. */
const SITE_KEYS = ['from', 'to', 'stop', 'closed', 'cut', 'camera', 'ruler', 'build'];

export class Address {
  readonly #fields = new URLSearchParams(location.hash.slice(1));
  #isResting = false;
  #isDirty = false;

  /** Controls that are marked `data-kept` start from the address, and are kept in it under their ids. */
  constructor() {
    for (const control of document.querySelectorAll<HTMLInputElement>('[data-kept]')) {
      const isBox = control.type === 'checkbox';
      const read = () => (isBox ? `${Number(control.checked)}` : control.value);
      const usual = read();
      const given = this.get(control.id) ?? usual;
      if (isBox) control.checked = given !== '0';
      else control.value = given;
      // A control drops a value that it cannot hold.
      if (!read()) control.value = usual;
      control.addEventListener('change', () => this.set(control.id, read() === usual ? undefined : read()));
    }
  }

  get(key: string): string | undefined {
    return this.#fields.get(key) ?? undefined;
  }

  getAll(key: string): string[] {
    return this.#fields.getAll(key);
  }

  /** Nothing, unless the key holds so many finite numbers. */
  numbers(key: string, count: number): number[] | undefined {
    const values = this.get(key)
      ?.split(',')
      .map((text) => parseFloat(text));
    return values?.length === count && values.every(Number.isFinite) ? values : undefined;
  }

  /** Those that cannot be read are left out. */
  poses(key: string): Goal[] {
    return this.getAll(key).flatMap((text) => {
      try {
        const { z, ...rest } = poseFrom(key, text);
        return z === undefined ? [] : { ...rest, z };
      } catch {
        return [];
      }
    });
  }

  set(key: string, values: string | string[] = []): void {
    this.#fields.delete(key);
    for (const value of [values].flat()) this.#fields.append(key, value);
    this.#isDirty = true;
    this.#write();
  }

  setNumbers(key: string, values?: number[]): void {
    this.set(key, values?.map((value) => Number(value.toFixed(3))).join());
  }

  forgetSite(): void {
    for (const key of SITE_KEYS) this.set(key);
  }

  #write(): void {
    if (this.#isResting || !this.#isDirty) return;
    this.#isResting = true;
    this.#isDirty = false;
    const rank = ([key]: string[]) => (key === 'mesh' ? -1 : SITE_KEYS.indexOf(key) + 1);
    const fields = [...this.#fields].sort((a, b) => rank(a) - rank(b));
    const encode = (text: string) => encodeURIComponent(text).replaceAll('%2C', ',');
    history.replaceState(null, '', `#${fields.map((field) => field.map(encode).join('=')).join('&')}`);
    setTimeout(() => {
      this.#isResting = false;
      this.#write();
    }, WRITE_INTERVAL);
  }
}
