// The pinhole camera that turns a depth image into points.
import type { Warn } from '../../base/errors.ts';
import { badFrame } from './source.ts';

/** In pixels. */
export interface Camera {
  fx: number;
  fy: number;
  cx: number;
  cy: number;
  /** The size of the images that it was calibrated for, if that is known. */
  size?: { width: number; height: number };
  /** OpenCV's k1, k2, p1, p2, k3, k4, k5, k6, or the first few. Absent if the lens has no distortion. */
  distortion?: number[];
}

export interface DepthImage {
  width: number;
  height: number;
  /** Along the optical axis, in metres, row by row. Only a positive, finite one is a reading. */
  depths: Float32Array;
}

/** Like 0, this means no reading in a 16-bit image. */
const SATURATED = 0xffff;
/** How far the principal point may lie from the middle, as a share of the image, before a warning and a refusal. */
const ODD_OFFSET = 0.1;
const WRONG_OFFSET = 0.2;
const UNDISTORT_STEPS = 20;

/** For each camera, x / z and y / z of every pixel of the last image. */
const raysByCamera = new WeakMap<Camera, { width: number; height: number; rays: Float32Array }>();

export function metresOf(units: number, unitsPerMetre: number): number {
  return units === SATURATED ? 0 : units / unitsPerMetre;
}

/** From a matrix of 3 × 3, 3 × 4 or 4 × 4, row by row. */
export function cameraOf(matrix: number[]): Camera {
  if (![9, 12, 16].includes(matrix.length))
    throw badFrame(`${matrix.length} numbers are not intrinsics; give a 3 × 3 camera matrix, or fx fy cx cy`);
  const columns = matrix.length === 9 ? 3 : 4;
  const at = (row: number, column: number) => matrix[row * columns + column];
  const camera = { fx: at(0, 0), fy: at(1, 1), cx: at(0, 2), cy: at(1, 2) };
  if (!Object.values(camera).every(Number.isFinite) || !camera.fx || !camera.fy)
    throw badFrame('the camera matrix has a focal length of 0, or an entry that is no number; calibrate the camera');
  if (at(2, 0) !== 0 || at(2, 1) !== 0)
    throw badFrame("the camera matrix's last row is not 0 0 1; if it is transposed, write fx 0 cx, 0 fy cy, 0 0 1");
  return camera;
}

/** The coefficients of one of ROS's distortion models, as `Camera` holds them. */
export function distortionOf(model: string, coefficients: number[]): number[] | undefined {
  const isFisheye = /equidistant|fisheye/.test(model);
  if (!isFisheye && coefficients.every((value) => value === 0)) return undefined;
  if (!/^(plumb_bob|rational_polynomial|)$/.test(model) || !coefficients.every(Number.isFinite))
    throw badFrame(`the distortion "${model}" cannot be undone; rectify the images, and give their camera matrix`);
  return coefficients;
}

/** Points in the optical frame: x right, y down, z forward. A pixel without a reading gives (0, 0, 0). */
export function depthToPoints(image: DepthImage, camera: Camera, warn: Warn): Float32Array {
  checkFit(camera, image, warn);
  const { depths } = image;
  const rays = raysOf(camera, image);
  const points = new Float32Array(3 * depths.length);
  for (let pixel = 0; pixel < depths.length; pixel++) {
    const z = depths[pixel];
    if (!(z > 0 && z < Infinity)) continue;
    points[3 * pixel] = rays[2 * pixel] * z;
    points[3 * pixel + 1] = rays[2 * pixel + 1] * z;
    points[3 * pixel + 2] = z;
  }
  return points;
}

function checkFit({ fx, cx, cy, size, distortion }: Camera, { width, height }: DepthImage, warn: Warn): void {
  if (distortion) warn('the images are taken as raw, and the distortion in their calibration is undone');
  const image = `${width} × ${height}`;
  const remedy = 'give the intrinsics for this resolution';
  if (Math.abs(fx) < width / 20)
    throw badFrame(`a focal length of ${fx} is too short for an image of ${image}; give it in pixels`);
  if (size) {
    if (size.width === width && size.height === height) return;
    throw badFrame(`the image is ${image}, and the intrinsics are for ${size.width} × ${size.height}; ${remedy}`);
  }
  const offsets = [Math.abs(cx / width - 0.5), Math.abs(cy / height - 0.5)];
  const point = `the principal point (${cx}, ${cy})`;
  if (Math.max(...offsets) > 0.5) throw badFrame(`${point} is outside the image of ${image}; ${remedy}`);
  const offCentre = `${point} is far from the middle of the image of ${image}`;
  if (Math.min(...offsets) > WRONG_OFFSET)
    throw badFrame(`${offCentre}; ${remedy}, or a camera_info.yaml that states the size of a cropped image`);
  if (Math.max(...offsets) > ODD_OFFSET) warn(`${offCentre}; check that the intrinsics are for this resolution`);
}

function raysOf(camera: Camera, { width, height }: DepthImage): Float32Array {
  const known = raysByCamera.get(camera);
  if (known?.width === width && known.height === height) return known.rays;

  const { fx, fy, cx, cy, distortion } = camera;
  const rays = new Float32Array(2 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const x = ((pixel % width) - cx) / fx;
    const y = (Math.floor(pixel / width) - cy) / fy;
    rays.set(distortion ? undistort(x, y, distortion) : [x, y], 2 * pixel);
  }
  raysByCamera.set(camera, { width, height, rays });
  return rays;
}

/** Inverts the lens model by fixed-point iteration. It gives NaN where that fails, as beyond the rim of a wide lens. */
function undistort(seenX: number, seenY: number, coefficients: number[]): [x: number, y: number] {
  const [k1 = 0, k2 = 0, p1 = 0, p2 = 0, k3 = 0, k4 = 0, k5 = 0, k6 = 0] = coefficients;
  let x = seenX;
  let y = seenY;
  let change = Infinity;
  for (let step = 0; step < UNDISTORT_STEPS; step++) {
    const r2 = x * x + y * y;
    const radial = (1 + r2 * (k1 + r2 * (k2 + r2 * k3))) / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)));
    const nextX = (seenX - 2 * p1 * x * y - p2 * (r2 + 2 * x * x)) / radial;
    const nextY = (seenY - 2 * p2 * x * y - p1 * (r2 + 2 * y * y)) / radial;
    change = Math.abs(nextX - x) + Math.abs(nextY - y);
    x = nextX;
    y = nextY;
  }
  return change < 1e-3 ? [x, y] : [NaN, NaN];
}
