// The colours in an OBJ file's material libraries.
import { stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { readText } from '../files.ts';
import { pack, type PackedColour } from './colours.ts';

/** The diffuse colour of each material, from the libraries that `mtllib` lines name. A scene can do without any. */
export async function readDiffuseColours(objFile: string, libraries: string[]): Promise<Map<string, PackedColour>> {
  const colours = new Map<string, PackedColour>();
  // A line may list several files, or name one with blanks in it.
  for (const name of new Set(libraries.flatMap((line) => [line, ...line.split(/\s+/)]))) {
    const text = await textIn(resolve(dirname(objFile), name.replaceAll('\\', '/'))).catch(() => '');
    let material = '';
    for (const [, keyword, rest] of text.matchAll(/^[ \t]*(newmtl|Kd)[ \t]+(.*)/gm)) {
      if (keyword === 'newmtl') {
        material = rest.trim();
        continue;
      }
      const [red, green = red, blue = red] = rest.trim().split(/\s+/, 3).map(Number);
      if (Number.isFinite(red + green + blue)) colours.set(material, pack([255 * red, 255 * green, 255 * blue]));
    }
  }
  return colours;
}

async function textIn(file: string): Promise<string> {
  return (await stat(file)).isFile() ? readText(file) : '';
}
