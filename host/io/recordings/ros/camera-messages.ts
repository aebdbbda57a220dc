// Depth images, and the calibration that goes with them.
import { viewOf } from '../../binary.ts';
import { type Camera, cameraOf, type DepthImage, distortionOf, metresOf } from '../camera.ts';
import { badFrame } from '../source.ts';
import { decode, type RawMessage } from './decoder.ts';

interface Image {
  width: number;
  height: number;
  encoding: string;
  is_bigendian: number;
  step: number;
  data: Uint8Array;
}

/** ROS 1 names the matrices in capitals, and ROS 2 in lower case. */
interface CameraInfo extends Partial<Record<'D' | 'K' | 'P' | 'd' | 'k' | 'p', ArrayLike<number>>> {
  width: number;
  height: number;
  distortion_model?: string;
  binning_x?: number;
  binning_y?: number;
  roi?: Record<'x_offset' | 'y_offset' | 'width' | 'height', number>;
}

const BYTES_PER_PIXEL = new Map([
  ['16UC1', 2],
  ['mono16', 2],
  ['32FC1', 4],
]);

export function isDepthImage(message: RawMessage): boolean {
  return decode(message, 'Image', ({ encoding }: Image) => BYTES_PER_PIXEL.has(encoding));
}

/** `unitsPerMetre` is for images of integers. Those of floats are in metres. */
export function readDepthImage(message: RawMessage, unitsPerMetre: number): DepthImage {
  return decode(message, 'Image', ({ width, height, encoding, is_bigendian, step, data }: Image) => {
    const pixelBytes = BYTES_PER_PIXEL.get(encoding);
    if (!pixelBytes) throw badFrame(`its encoding is ${encoding}; depth is 16UC1, mono16 or 32FC1`);
    const rowBytes = Math.max(step, width * pixelBytes);
    if ((height - 1) * rowBytes + width * pixelBytes > data.length)
      throw badFrame(`its data is too short for ${width} × ${height} pixels`);

    const view = viewOf(data);
    const depths = new Float32Array(width * height);
    for (let pixel = 0; pixel < depths.length; pixel++) {
      const at = Math.floor(pixel / width) * rowBytes + (pixel % width) * pixelBytes;
      if (pixelBytes === 4) depths[pixel] = view.getFloat32(at, !is_bigendian);
      else depths[pixel] = metresOf(view.getUint16(at, !is_bigendian), unitsPerMetre);
    }
    return { width, height, depths };
  });
}

/** A rectified image follows the projection matrix P. A raw one follows K and the distortion D. */
export function readCameraInfo(message: RawMessage, isRectified: boolean): Camera {
  return decode(message, 'CameraInfo', (info: CameraInfo) => {
    const projection = Array.from(info.p ?? info.P ?? []);
    const matrix = isRectified && projection[0] ? projection : Array.from(info.k ?? info.K ?? []);
    const { fx, fy, cx, cy } = cameraOf(matrix);
    const coefficients = Array.from(info.d ?? info.D ?? []);
    const distortion = isRectified ? undefined : distortionOf(info.distortion_model ?? '', coefficients);

    // The calibration is for the whole sensor. The image may be a region of that, with its pixels merged into bins.
    const region = info.roi?.width ? info.roi : { x_offset: 0, y_offset: 0, width: info.width, height: info.height };
    const binX = info.binning_x || 1;
    const binY = info.binning_y || 1;
    const size = { width: Math.floor(region.width / binX), height: Math.floor(region.height / binY) };
    return {
      fx: fx / binX,
      fy: fy / binY,
      cx: (cx - region.x_offset) / binX,
      cy: (cy - region.y_offset) / binY,
      size: size.width ? size : undefined,
      distortion,
    };
  });
}

/** Returns a reader for the calibration of the images on a topic. It gives the same object until the calibration changes. */
export function cameraInfoReader(imageTopic: string): (message: RawMessage) => Camera {
  const isRectified = /(^|[/_])rect/.test(imageTopic);
  let last: Camera | undefined;
  return (message) => {
    const camera = readCameraInfo(message, isRectified);
    // The same object finds its rays already computed.
    if (!last || JSON.stringify(last) !== JSON.stringify(camera)) last = camera;
    return last;
  };
}
