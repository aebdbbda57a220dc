// The library's messages name flags and keys. On the page they must name its fields.
import { messageOf } from '../base/errors.ts';

/** Advice that cannot be followed on the page, and what to say in its place. */
const REWORDINGS: [RegExp, string][] = [
  [/pick a part with --bounds, or insist with --vast allow/, 'open a part of it'],
  [/--bounds or /, ''],
  [/raise --max-build-memory/, 'start the server with more memory for builds'],
  [/raise --build-timeout/, 'start the server with more time for builds'],
  [/the scene's scale, up and floors/, '--scale, --up, --floors'],
  [/\bcrouch\.height\b/g, '“Crouch height”'],
  [/\bcrouch\.speed\b/g, '“Crouch speed”'],
  [/; under ulimit -v.*/, ''],
  [/; se2nav inspect lists those that it has/, ''],
];
/** A flag with the word after it, or a key such as `maxStep`. What a user wrote is in quotes, and stays as it is. */
const FLAG_OR_KEY = /"(?:[^"\\]|\\.)*"|(?<![\w-])--([a-z][a-z-]*)( [\w.,-]*\w)?|\b[a-z]+(?:[A-Z][a-z]+)+\b/g;

/** An error, or a text, as a sentence in the page's words. */
export function sentence(error: unknown): string {
  const reworded = REWORDINGS.reduce((text, [advice, other]) => text.replace(advice, other), messageOf(error));
  const text = reworded.replace(FLAG_OR_KEY, nameOfField).replace(/\bgive (?=“)/g, 'set ');
  return `${text.charAt(0).toUpperCase()}${text.slice(1).replace(/\.$/, '')}.`;
}

/** Without its unit. */
export function labelOf(control: HTMLInputElement | HTMLSelectElement): string | undefined {
  return control.labels?.[0]?.firstChild?.textContent?.trim().replace(/,.*/, '') ?? control.ariaLabel ?? undefined;
}

/** A control's `name` is the key that it sets. */
function nameOfField(match: string, flag?: string, next = ''): string {
  const key = flag?.replace(/-([a-z])/g, (_, letter) => letter.toUpperCase()) ?? match;
  const control = document.getElementsByName(key)[0] as HTMLInputElement | HTMLSelectElement | undefined;
  const label = control && labelOf(control);
  if (!label) return match;
  const value = next.trim();
  const choice = control instanceof HTMLSelectElement && [...control.options].find((option) => option.value === value);
  if (value && choice) return `“${label}: ${choice.text}”`;
  return /^(-?\d|auto$)/.test(value) ? `“${label}: ${value}”` : `“${label}”${next}`;
}
