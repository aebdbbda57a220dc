import { type ErrorCode, messageOf, NavMeshError } from '../base/errors.ts';

/** Parses YAML, and so JSON too. The parser is loaded on first use. */
export async function parseYaml(text: string, code: ErrorCode): Promise<unknown> {
  const yaml = await import('yaml');
  try {
    return yaml.parse(text.replace(/\r\n?/g, '\n'), { logLevel: 'error' });
  } catch (error) {
    const [reason] = messageOf(error).split(':\n');
    throw new NavMeshError(code, `${reason}; mend its YAML or JSON`);
  }
}
