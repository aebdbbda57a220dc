import { ColourBuilder, paintFaces, PLAIN } from './colours.ts';
import { LabelBuilder } from './label-builder.ts';
import { type FileModel, ModelBuilder, type ReadOptions } from './model.ts';
import { TextScanner } from './text-scanner.ts';

/** Triangles of one material, from the end of the run before. */
interface MaterialRun {
  material: string;
  end: number;
}

const HASH = '#'.charCodeAt(0);
const SLASH = '/'.charCodeAt(0);
/** A comment after a name, or what Blender writes for no material. 3ds Max has names such as `Material #25`. */
const NOT_A_NAME = /(^|\s)#(\s.*|$)|^\(null\)$/;

/** Reads the faces of a Wavefront OBJ file, labelled with the names of their material, object and groups. */
export async function readObj(file: string, options: ReadOptions): Promise<FileModel> {
  const model = new ModelBuilder();
  const scanner = new TextScanner();
  const labels = new LabelBuilder();
  // Each name holds until the next line of its kind.
  const names = { usemtl: '', o: '', g: '' };
  const colours = options.colours ? new ColourBuilder() : undefined;
  const libraries: string[] = [];
  const runs: MaterialRun[] = [];
  let labelled = 0;
  const labelNewFaces = () => {
    if (model.triangles === labelled) return;
    labelled = model.triangles;
    if (colours) runs.push({ material: names.usemtl, end: labelled });
    // By the standard, a `g` line lists several groups, but many programs write one name with blanks in it.
    labels.fill(labels.idOf([names.usemtl, names.o, names.g, ...names.g.split(/\s+/)]), labelled);
  };

  await scanner.scan(file, () => {
    const keyword = scanner.word();
    if (keyword === 'v') {
      readVertex(scanner, model);
      if (colours) addColour(colours, scanner);
    } else if (keyword === 'f') {
      readFace(scanner, model);
    } else if (keyword === 'usemtl' || keyword === 'o' || keyword === 'g') {
      labelNewFaces();
      names[keyword] = scanner.restOfLine().replace(NOT_A_NAME, '');
    } else if (keyword === 'mtllib' && colours && options.trust === 'local') {
      libraries.push(scanner.restOfLine());
    }
  });
  labelNewFaces();
  const { positions, indices } = model.finish();
  // Vertices alone are more likely a file that was cut short than a cloud.
  if (!indices.length) return { positions: positions.subarray(0, 0), indices };
  const mesh = { positions, indices, ...labels.finish(), ...colours?.finish() };
  return mesh.colours || !libraries.length ? mesh : paintMaterials(mesh, runs, file, libraries);
}

function readVertex(scanner: TextScanner, model: ModelBuilder): void {
  const { values } = scanner;
  const read = scanner.plainNumbers(3);
  if (read === 3) return model.addVertex(values[0], values[1], values[2]);
  const plain = [...values.subarray(0, read)];
  const [x, y, z] = ['x', 'y', 'z'].map((name, axis) => plain[axis] ?? scanner.number(name));
  model.addVertex(x, y, z);
}

function readFace(scanner: TextScanner, model: ModelBuilder): void {
  const { values } = scanner;
  const read = scanner.plainNumbers(3, SLASH);
  if (read === 3) scanner.skipWord();
  if (read === 3 && !scanner.peek())
    return model.addTriangle(
      vertexOf(values[0], scanner, model),
      vertexOf(values[1], scanner, model),
      vertexOf(values[2], scanner, model),
    );

  const corners = Array.from(values.subarray(0, read), (number) => vertexOf(number, scanner, model));
  for (let next = scanner.peek(); next && next !== HASH; next = scanner.peek()) {
    corners.push(vertexOf(scanner.number("a vertex's number", SLASH), scanner, model));
    scanner.skipWord();
  }
  if (corners.length < 3)
    throw scanner.error(`a face has ${corners.length} corners and needs three; the file may be cut short`);
  model.addFace(corners);
}

/** Vertices are numbered from 1, or backward from the last one so far. */
function vertexOf(number: number, scanner: TextScanner, { vertices }: ModelBuilder): number {
  if (Number.isInteger(number) && number !== 0 && Math.abs(number) <= vertices)
    return number > 0 ? number - 1 : vertices + number;
  throw scanner.error(
    `a face uses vertex ${number}, but ${vertices} come before it, numbered from 1; export the file again`,
  );
}

/** A colour follows a vertex's coordinates. Some programs add an opacity, and a lone number is a weight. */
function addColour(colours: ColourBuilder, scanner: TextScanner): void {
  const red = parseFloat(scanner.word());
  const green = parseFloat(scanner.word());
  const blue = parseFloat(scanner.word());
  if (Number.isFinite(red + green + blue)) colours.add(red, green, blue);
  else colours.add(NaN, NaN, NaN);
}

async function paintMaterials(
  mesh: FileModel,
  runs: MaterialRun[],
  file: string,
  libraries: string[],
): Promise<FileModel> {
  const diffuse = await (await import('./mtl.ts')).readDiffuseColours(file, libraries);
  if (!diffuse.size) return mesh;
  const colours = new Uint32Array(mesh.indices.length / 3);
  runs.forEach(({ material, end }, i) => colours.fill(diffuse.get(material) ?? PLAIN, runs[i - 1]?.end, end));
  return paintFaces(mesh, (triangle) => colours[triangle]);
}
