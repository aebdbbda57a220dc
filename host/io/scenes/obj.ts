import { LabelBuilder } from './label-builder.ts';
import { type FileModel, ModelBuilder } from './model.ts';
import { TextScanner } from './text-scanner.ts';

const HASH = '#'.charCodeAt(0);
const SLASH = '/'.charCodeAt(0);
/** A comment after a name, or what Blender writes for no material. 3ds Max has names such as `Material #25`. */
const NOT_A_NAME = /(^|\s)#(\s.*|$)|^\(null\)$/;

/** Reads the faces of a Wavefront OBJ file, labelled with the names of their material, object and groups. */
export async function readObj(file: string): Promise<FileModel> {
  const model = new ModelBuilder();
  const scanner = new TextScanner();
  const corners: number[] = [];
  const labels = new LabelBuilder();
  // Each name holds until the next line of its kind.
  const names = { usemtl: '', o: '', g: '' };
  let labelled = 0;
  const labelNewFaces = () => {
    if (model.triangles === labelled) return;
    labelled = model.triangles;
    // By the standard, a `g` line lists several groups, but many programs write one name with blanks in it.
    labels.fill(labels.idOf([names.usemtl, names.o, names.g, ...names.g.split(/\s+/)]), labelled);
  };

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
    } else if (keyword === 'usemtl' || keyword === 'o' || keyword === 'g') {
      labelNewFaces();
      names[keyword] = scanner.restOfLine().replace(NOT_A_NAME, '');
    }
  });
  labelNewFaces();
  const { positions, indices } = model.finish();
  // Vertices alone are more likely a file that was cut short than a cloud.
  return { positions: indices.length ? positions : positions.subarray(0, 0), indices, ...labels.finish() };
}
