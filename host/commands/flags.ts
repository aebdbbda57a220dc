// Flags from declarations. The library checks their ranges.
import { type Command, Option } from 'commander';
import { flagName } from '../base/command-words.ts';
import { type Declaration, type Declarations, isAngle, unitOf } from '../base/declarations.ts';
import { asArgument, parseAngle, parseNumber } from './arguments.ts';

const PLACEHOLDERS: Record<string, string> = { m: 'metres', s: 'seconds', '×': 'factor', rad: 'angle' };

/** `defaults` replace the declared ones. */
export function addFlags(command: Command, declarations: Declarations, defaults: object = {}): Command {
  for (const [key, declaration] of Object.entries(declarations)) {
    const { [key]: usual = declaration.default } = defaults as Record<string, unknown>;
    const flag = flagFor(key, declaration);
    command.addOption(typeof usual === 'string' || Number.isFinite(usual) ? flag.default(usual) : flag);
  }
  return command;
}

/** The flag that has been added for a key. */
export function flagOf(command: Command, key: string): Option {
  return command.options.find((flag) => flag.attributeName() === key)!;
}

/** The first flag for one of these keys that is on the command line. */
export function typedAmong(command: Command, keys: readonly string[]): Option | undefined {
  const key = keys.find((each) => command.getOptionValueSource(each) === 'cli');
  return key === undefined ? undefined : flagOf(command, key);
}

/** It has no default. */
export function flagFor(key: string, declaration: Declaration): Option {
  const name = flagName(key);
  const help = declaration.about.replace(/^./, (first) => first.toLowerCase()).replace(/\.$/, '');
  if ('unit' in declaration) {
    const usage = `--${name} <${PLACEHOLDERS[declaration.unit] ?? declaration.unit}>`;
    if (!isAngle(declaration)) return new Option(usage, help).argParser(parseNumber);
    return new Option(usage, `${help} (${unitOf(declaration)})`).argParser(parseAngle);
  }
  if ('choices' in declaration) {
    const flag = new Option(`--${name} <choice>`, help).choices(declaration.choices.map(String));
    return typeof declaration.choices[0] === 'number' ? flag.argParser(parseNumber) : flag;
  }
  if (!('written' in declaration)) return new Option(declaration.default ? `--no-${name}` : `--${name}`, help);

  const { written, fromText = (text) => text } = declaration;
  const flag = new Option(`--${name} <${written}>`, fromText.length > 1 ? `${help}; may be repeated` : help);
  return flag.argParser((text, earlier) => asArgument(() => fromText(text, earlier as never)));
}
