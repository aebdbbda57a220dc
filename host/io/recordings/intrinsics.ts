// Files that describe a camera: bare numbers, or the YAML and JSON of ROS, OpenCV, Open3D and RealSense.
import { readText, withFile } from '../files.ts';
import { parseYaml } from '../yaml.ts';
import { type Camera, cameraOf, distortionOf } from './camera.ts';
import { parseNumbers } from './number-file.ts';
import { badFrame } from './source.ts';

type Fields = Record<string, unknown>;

const PARAMETERS = ['fx', 'fy', 'cx', 'cy'];
const KNOWN_KEY = /(^|[{,])\s*["']?(camera_?matrix|intrinsic_matrix|k|fx)["']?\s*:/im;

export function readIntrinsics(file: string): Promise<Camera> {
  return withFile(file, async () => parseIntrinsics(await readText(file)));
}

export async function parseIntrinsics(text: string): Promise<Camera> {
  if (KNOWN_KEY.test(text)) return fromFields(await parseFields(text));
  const { values, header } = parseNumbers(text);
  if (header && PARAMETERS.every((name) => header.includes(name)) && header.length === values.length)
    return fromFields(Object.fromEntries(header.map((name, i) => [name, values[i]])));
  return values.length === 4 ? fromParameters(values) : cameraOf(values);
}

/** The keys come in lower case. */
async function parseFields(text: string): Promise<Fields> {
  // OpenCV's first line and tags are not valid YAML, and `ros2 topic echo` ends each message with a line of dashes.
  const documents = text.replace(/^%YAML.*|!!opencv-matrix/gm, '').split(/^---\s*$/m);
  const parsed = await parseYaml(documents.find((document) => KNOWN_KEY.test(document)) ?? '', 'bad-frame');
  return Object.fromEntries(Object.entries(parsed ?? {}).map(([key, value]) => [key.toLowerCase(), value]));
}

function fromFields(fields: Fields): Camera {
  const width = Number(fields.image_width ?? fields.width);
  const height = Number(fields.image_height ?? fields.height);
  const coefficients = numbersIn(fields.distortion_coefficients ?? fields.d);
  return {
    ...pinholeIn(fields),
    size: width > 0 && height > 0 ? { width, height } : undefined,
    distortion: distortionOf(typeof fields.distortion_model === 'string' ? fields.distortion_model : '', coefficients),
  };
}

function pinholeIn(fields: Fields): Camera {
  const matrix = fields.camera_matrix ?? fields.cameramatrix ?? fields.k;
  if (matrix) return cameraOf(numbersIn(matrix));
  if (fields.intrinsic_matrix) {
    // Open3D writes column by column.
    const [fx, , , , fy, , cx, cy] = numbersIn(fields.intrinsic_matrix);
    if (!cx && !cy) return cameraOf(numbersIn(fields.intrinsic_matrix));
    return fromParameters([fx, fy, cx, cy]);
  }
  if (fields.fx === undefined) throw badFrame('it has no camera_matrix, K or fx at its top level; give one camera');
  return fromParameters(numbersIn([fields.fx, fields.fy, fields.cx ?? fields.ppx, fields.cy ?? fields.ppy]));
}

function fromParameters([fx, fy, cx, cy]: number[]): Camera {
  return cameraOf([fx, 0, cx, 0, fy, cy, 0, 0, 1]);
}

/** From a list, a list of rows, or `{ rows, cols, data }`. */
function numbersIn(value: unknown): number[] {
  const list = (value as { data?: unknown } | undefined)?.data ?? value;
  if (!Array.isArray(list)) return [];
  return list.flat().map((each) => (typeof each === 'number' || typeof each === 'string' ? Number(each) : NaN));
}
