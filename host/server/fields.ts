// The fields of requests, from declarations. The schemas check their types, and the library their ranges.
import Type, { type TOptional, type TProperties, type TSchema, type TUnsafe } from 'typebox';
import { type Declaration, type Declarations, type Resolved, unitOf } from '../base/declarations.ts';

type Fields<All, Own extends TProperties> = {
  -readonly [Key in keyof All]: TOptional<Key extends keyof Own ? Own[Key] : TUnsafe<NonNullable<Resolved<All>[Key]>>>;
};

/** A list or an object needs its `own` schema, or is taken as text. */
export function fieldsOf<All extends Declarations, Own extends TProperties = Record<never, never>>(
  declarations: All,
  own?: Own,
): Fields<All, Own> {
  const fields = Object.entries(declarations).map(([key, declaration]) => {
    const schema = own?.[key] ?? schemaOf(declaration);
    const { description } = schema as { description?: string };
    const sentences = [declaration.about, rangeOf(declaration), description].filter(Boolean);
    return [key, Type.Optional({ ...schema, description: sentences.join(' ') })];
  });
  return Object.fromEntries(fields);
}

function schemaOf(declaration: Declaration): TSchema {
  if ('written' in declaration) return Type.String();
  if ('unit' in declaration) return Type.Number();
  if (!('choices' in declaration)) return Type.Boolean();
  const { choices } = declaration;
  return typeof choices[0] === 'number'
    ? Type.Number({ description: `One of ${choices.join(', ')}.` })
    : Type.Enum([...choices]);
}

function rangeOf(declaration: Declaration): string | undefined {
  if (!('unit' in declaration)) return undefined;
  const [min, max] = declaration.range.map((limit) => Number(limit.toPrecision(6)));
  // Requests have no angles in degrees.
  return `From ${min} ${max < Infinity ? `to ${max}` : 'up'} (${unitOf(declaration).replace(/,.*/, '')}).`;
}
