// Each robot key, setting and option is declared once, as plain data. Its type, its check, its flag, its field in requests
// and in the viewer, and its row in the manual all come from that declaration.
import type { ErrorCode } from './errors.ts';
import { checkChoice, checkKeys, checkNumber } from './validate.ts';

/** By symbol. Units that count things go by their own names. */
const UNIT_NAMES: Record<string, string> = {
  m: 'metres',
  'm²': 'square metres',
  'm/s': 'metres a second',
  s: 'seconds',
  ms: 'milliseconds',
  rad: 'radians, or degrees written as 30deg',
  'rad/s': 'radians a second, or degrees written as 45deg',
  MB: 'megabytes',
  '×': 'a factor',
};

interface NumberDeclaration {
  about: string;
  unit: string;
  range: readonly [min: number, max: number];
  whole?: boolean;
  default?: number;
}

interface ChoiceDeclaration {
  about: string;
  choices: readonly (string | number)[];
  default?: string | number;
}

interface SwitchDeclaration {
  about: string;
  default: boolean;
}

/** Text, a list or an object. */
interface OtherDeclaration {
  about: string;
  /** How it is written after its flag. */
  written: string;
  /** Reads that text. `earlier` is the value so far, for a flag that may be repeated. The default takes text as it is. */
  fromText?(text: string, earlier: never): unknown;
  /** Throws if the value is not allowed. */
  check(value: never): unknown;
  default?: unknown;
}

export type Declaration = NumberDeclaration | ChoiceDeclaration | SwitchDeclaration | OtherDeclaration;
export type Declarations = Readonly<Record<string, Declaration>>;

type ValueOf<One> = One extends { check(value: never): infer Checked }
  ? Checked
  : One extends { choices: readonly (infer Choice)[] }
    ? Choice
    : One extends { unit: string }
      ? number
      : boolean;

/** As a caller gives them. */
export type Given<All> = { -readonly [Key in keyof All]?: ValueOf<All[Key]> };
/** With their defaults. */
export type Resolved<All> = {
  -readonly [Key in keyof All]: ValueOf<All[Key]> | (All[Key] extends { default: unknown } ? never : undefined);
};

/** Checks the declared keys, and fills in their defaults. Other keys are left out. */
export function resolve<All extends Declarations>(
  code: ErrorCode,
  declarations: All,
  given: Given<NoInfer<All>>,
): Resolved<All> {
  const resolved: Record<string, unknown> = {};
  for (const [key, declaration] of Object.entries(declarations)) {
    const value = given[key] ?? declaration.default;
    if (value !== undefined) resolved[key] = checkValue(code, key, value, declaration);
  }
  return resolved as Resolved<All>;
}

/** Also refuses any key that is neither declared nor among `otherKeys`. */
export function resolveOptions<All extends Declarations>(
  code: ErrorCode,
  declarations: All,
  given: Given<NoInfer<All>>,
  otherKeys: readonly string[] = [],
): Resolved<All> {
  checkKeys(code, 'the options', given, [...Object.keys(declarations), ...otherKeys]);
  return resolve(code, declarations, given);
}

export function checkValue<One extends Declaration>(
  code: ErrorCode,
  name: string,
  value: unknown,
  declaration: One,
): ValueOf<One> {
  if ('check' in declaration) return declaration.check(value as never) as ValueOf<One>;
  if (!('unit' in declaration))
    return checkChoice<unknown>(
      code,
      name,
      value,
      'choices' in declaration ? declaration.choices : [true, false],
    ) as never;
  const [min, max] = declaration.range;
  return checkNumber(code, name, value, { min, max, unit: unitOf(declaration), whole: declaration.whole }) as never;
}

export function defaultsOf<All extends Declarations>(declarations: All): Resolved<All> {
  return resolve('bad-setting', declarations, {});
}

/** Those of an object's values that are declared, and given. */
export function declaredIn<All extends Declarations>(declarations: All, values: Given<NoInfer<All>>): Given<All> {
  const keys = keysOf(declarations).filter((key) => values[key] !== undefined);
  return Object.fromEntries(keys.map((key) => [key, values[key]])) as Given<All>;
}

export function keysOf<All extends Declarations>(declarations: All): (keyof All & string)[] {
  return Object.keys(declarations);
}

export function omit<All extends object, Key extends keyof All>(all: All, ...keys: Key[]): Omit<All, Key> {
  return Object.fromEntries(Object.entries(all).filter(([key]) => !keys.includes(key as Key))) as Omit<All, Key>;
}

export function pick<All extends object, Key extends keyof All>(all: All, ...keys: Key[]): Pick<All, Key> {
  return Object.fromEntries(keys.map((key) => [key, all[key]])) as Pick<All, Key>;
}

/** In words. */
export function unitOf({ unit }: NumberDeclaration): string {
  return UNIT_NAMES[unit] ?? unit;
}

/** An angle, or a rate of turn. */
export function isAngle(declaration?: Declaration): boolean {
  return declaration !== undefined && 'unit' in declaration && declaration.unit.startsWith('rad');
}
