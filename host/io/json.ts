import { type ErrorCode, messageOf, NavMeshError } from '../base/errors.ts';

/** As `JSON.parse`, with an error that names the line. */
export function parseJson(source: string, code: ErrorCode): unknown {
  // Python writes NaN and Infinity bare. As strings they parse, and the caller can name the item.
  const text = source.replace(/(?<=[:[,]\s{0,9})(NaN|-?Infinity)(?=\s*[,\]}])/g, '"$1"');
  try {
    return JSON.parse(text);
  } catch (error) {
    const lineAt = (position: string) => text.slice(0, Number(position)).split('\n').length;
    const reason = messageOf(error)
      .replace(/\s+/g, ' ')
      .replace(/position (\d+).*/, (_, position) => `line ${lineAt(position)}`);
    throw new NavMeshError(code, `${reason}; the file must be plain JSON, without comments or trailing commas`);
  }
}
