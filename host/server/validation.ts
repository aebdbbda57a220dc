// Checks requests against their schemas, with messages that name the field.
import type { FastifySchemaCompiler, FastifyTypeProvider } from 'fastify';
import type { Static, TSchema } from 'typebox';
import { Compile } from 'typebox/compile';
import type { TLocalizedValidationError } from 'typebox/error';
import { show } from '../base/validate.ts';
import { HttpError } from './errors.ts';

/** Gives handlers the types of their requests. */
export interface Typed extends FastifyTypeProvider {
  validator: this['schema'] extends TSchema ? Static<this['schema']> : unknown;
  serializer: unknown;
}

type Properties = Record<string, { type?: string }>;

export const compileValidator: FastifySchemaCompiler<TSchema> = ({ schema, httpPart }) => {
  const validator = Compile(schema);
  return (given) => {
    const value =
      httpPart === 'body' ? (given ?? {}) : fromText(given, (schema as { properties: Properties }).properties);
    return validator.Check(value) ? { value } : { error: describe(validator.Errors(value), value) };
  };
};

/** In a URL, numbers and flags come as text. What does not read as one is left, to be refused. */
function fromText(given: Record<string, string>, properties: Properties): object {
  const entries = Object.entries(given).map(([key, text]) => [key, valueOf(text, properties[key]?.type)]);
  return Object.fromEntries(entries);
}

function valueOf(text: string, type?: string): unknown {
  if (type === 'number' && `${text}`.trim() && Number.isFinite(Number(text))) return Number(text);
  if (type === 'boolean' && ['true', 'false'].includes(text)) return text === 'true';
  return text;
}

/** Of the ways in which a value can fail a union, the deepest comes nearest to what was meant. */
function describe(errors: TLocalizedValidationError[], root: unknown): HttpError {
  const branches = errors.filter(({ schemaPath }) => schemaPath.includes('anyOf'));
  const error = branches.includes(errors[0])
    ? branches.reduce((a, b) => (b.instancePath.length > a.instancePath.length ? b : a))
    : errors[0];
  const keys = error.instancePath.split('/').slice(1);
  if (error.keyword === 'required') keys.push(error.params.requiredProperties[0]);
  const value = keys.reduce((parent, key) => (parent as Record<string, unknown>)?.[key], root);
  const field = keys.reduce(appendKey, '');

  const problem = (text: string) => new HttpError('bad-request', `${field || 'the body'} ${text}`, field || undefined);
  if (error.keyword === 'required') return problem('is missing; /openapi.json describes it');
  if (error.keyword === 'boolean') return problem('is not known here; /openapi.json lists the fields');
  if (error.keyword === 'enum')
    return problem(`is ${show(value)}; choose from ${error.params.allowedValues.join(', ')}`);
  return problem(`is ${show(value)}; it ${error.message.replace(/^must be (?=[a-z]+$)/, 'must be of type ')}`);
}

/** Writes a path as JavaScript does: `queries[2].start`. */
function appendKey(path: string, key: string): string {
  if (/^\d+$/.test(key)) return `${path}[${key}]`;
  return path ? `${path}.${key}` : key;
}
