// Scenes that hold points. To callers they are triangles like any other, and the points travel with them unseen.
import { type Labels, shareLabels } from './label-ids.ts';
import { type Scene, shareScene } from './scene.ts';

/** Points in metres, with Z up. */
export interface WeightedPoints {
  /** x, y, z for each point. */
  points: Float64Array;
  /** For the points of a live map: each one's weight and side, as engine/point-layout.ts has them. */
  attributes?: Int16Array;
}

export interface Cloud extends WeightedPoints {
  /** What each point is, for a robot's `terrain`. */
  labels?: Labels;
  /** For a live map, in place of `labels`: its labelled voxels. */
  labelVoxels?: LabelVoxels;
  /** Red, green and blue for each point, in sRGB, if they were asked for and a file has them. */
  colours?: Uint8Array;
  /** For a live map: the points that have come or gone since those were taken. */
  changes?: WeightedPoints;
  /** x, y, z for each place where the sensor has been. */
  trajectory?: Float64Array;
  /** For a strict map: the air that has been seen, as host/mapping/points/seen-air.ts has it. */
  seenAir?: { cubeSize: number; records: Int32Array };
  keepsStrays: boolean;
  /** For the surface that is made to look at. Without it, the size follows the points' density. */
  voxelSize?: number;
}

/** As host/mapping/labels/label-format.ts has them. A map tells labels apart only by their speeds. */
export interface LabelVoxels {
  words: Int32Array;
  /** The side of a column, in metres. */
  columnSize: number;
  /** The labels that each pace stands for. */
  names: string[][];
}

/** A scene's own triangles, and its points. Unlike a scene with a lazy surface, this can be sent to another thread. */
export interface SceneParts extends Scene {
  cloud?: Cloud;
  /** Red, green and blue for each vertex, in sRGB, if they were asked for and a file has them. */
  colours?: Uint8Array;
}

/** The key under which a scene whose triangles were made from points has its parts. */
export const PARTS = Symbol('parts');

export function partsOf(scene: Scene): SceneParts {
  return (scene as { [PARTS]?: SceneParts })?.[PARTS] ?? scene;
}

/** A copy that other threads can read without copying it again. */
export function shareParts(scene: Scene): SceneParts {
  const mesh = partsOf(scene);
  const { cloud } = mesh;
  const shared: SceneParts = shareScene(mesh);
  if (mesh.colours) shared.colours = shareBytes(mesh.colours);
  if (!cloud) return shared;
  shared.cloud = { ...cloud, points: new Float64Array(new SharedArrayBuffer(cloud.points.byteLength)) };
  shared.cloud.points.set(cloud.points);
  if (cloud.labels) shared.cloud.labels = shareLabels(cloud.labels);
  if (cloud.colours) shared.cloud.colours = shareBytes(cloud.colours);
  return shared;
}

function shareBytes(bytes: Uint8Array): Uint8Array {
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}
