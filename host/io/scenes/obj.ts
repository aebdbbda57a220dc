import { type Model, ModelBuilder } from './model.ts';
import { TextScanner } from './text-scanner.ts';

const HASH = '#'.charCodeAt(0);
const SLASH = '/'.charCodeAt(0);

/** Reads the vertices and faces of a Wavefront OBJ file, and ignores the rest. */
export async function readObj(file: string): Promise<Model> {
  const model = new ModelBuilder();
  const scanner = new TextScanner();
  const corners: number[] = [];

  await scanner.scan(file, () => {
    const keyword = scanner.word();
    if (keyword === 'v') {
      model.addVertex(scanner.number('x'), scanner.number('y'), scanner.number('z'));
    } else if (keyword === 'f') {
      corners.length = 0;
      for (let next = scanner.peek(); next && next !== HASH; next = scanner.peek()) {
        const number = scanner.number("a vertex's number", SLASH);
        scanner.skipWord();
        if (!Number.isInteger(number) || number === 0 || Math.abs(number) > model.vertices) {
          throw scanner.error(
            `a face uses vertex ${number}, but ${model.vertices} come before it, numbered from 1; export the file again`,
          );
        }
        corners.push(number > 0 ? number - 1 : model.vertices + number);
      }
      if (corners.length < 3)
        throw scanner.error(`a face has ${corners.length} corners and needs three; the file may be cut short`);
      model.addFace(corners);
    }
  });
  const { positions, indices } = model.finish();
  // Vertices alone are more likely a file that was cut short than a cloud.
  return { positions: indices.length ? positions : positions.subarray(0, 0), indices };
}
