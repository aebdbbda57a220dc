import { type Bounds, boundsOf } from './bounds.ts';
import { checkCloud, type CheckedCloud, type Cloud } from './cloud.ts';
import { NavMeshError } from './errors.ts';
import { checkLabels, type GivenLabels, joinLabels, type Labels, pickLabels, shareLabels } from './label-ids.ts';

/**
 * Triangles, points or both, in metres with Z up, as plain data. A face is walkable from the side on which its corners run
 * counter-clockwise.
 */
export interface Scene {
  /** x, y, z for each vertex. Far from the origin, use a `Float64Array`. */
  positions: ArrayLike<number>;
  /** Three vertices for each triangle. */
  indices: ArrayLike<number>;
  /** What each triangle is, for a robot's `terrain`. */
  labels?: GivenLabels;
  /** Red, green and blue for each vertex, in sRGB. A build has no use for them. */
  colours?: Uint8Array;
  /** Its points. If it has nothing else, `positions` and `indices` are empty. */
  cloud?: Cloud;
}

export interface CheckedScene extends Scene {
  cloud?: CheckedCloud;
}

/** A caller's scene, ready for its points to be used. One without points is checked as its triangles are read. */
export function withCheckedCloud(scene: Scene): CheckedScene {
  if (!scene?.cloud) return scene as CheckedScene;
  checkScene(scene);
  return { ...scene, cloud: checkCloud(scene.cloud) };
}

/** A scene's labels, checked, as a table. */
export function labelsOf({ labels, indices }: Scene): Labels | undefined {
  return labels === undefined ? undefined : checkLabels(labels, indices.length / 3, 'triangle');
}

/** Checks a scene that came from a caller, and returns the bounds of its vertices. */
export function checkScene(scene: Scene): Bounds {
  for (const key of ['positions', 'indices'] as const) {
    if (scene?.[key]?.length % 3 !== 0)
      throw new NavMeshError('bad-scene', `the scene's ${key} must be an array of triples of numbers`);
  }
  const { positions, indices } = scene;
  const vertices = positions.length / 3;
  for (let i = 0; i < indices.length; i++) {
    if (!(indices[i] >>> 0 === indices[i] && indices[i] < vertices)) {
      throw new NavMeshError(
        'bad-scene',
        `indices[${i}] is ${indices[i]}, but the scene's vertices are numbered 0 to ${vertices - 1}`,
      );
    }
  }
  return boundsOf(positions);
}

/** A scene in which each triangle has its own three vertices. */
export interface TriangleSoup {
  positions: Float64Array;
  indices: Uint32Array;
  labels?: Labels;
}

export function soupOf(positions: Float64Array): TriangleSoup {
  const indices = new Uint32Array(positions.length / 3);
  for (let i = 0; i < indices.length; i++) indices[i] = i;
  return { positions, indices };
}

/** With their labels, if any has some. */
export function joinSoups(parts: TriangleSoup[]): TriangleSoup {
  const positions = new Float64Array(parts.reduce((sum, part) => sum + part.positions.length, 0));
  let at = 0;
  for (const part of parts) {
    positions.set(part.positions, at);
    at += part.positions.length;
  }
  const labels = joinLabels(parts.map(({ indices, labels }) => ({ labels, count: indices.length / 3 })));
  return { ...soupOf(positions), ...(labels && { labels }) };
}

/** The triangles whose own boxes meet a box, or all of them. */
export function crop(scene: Scene, box?: Bounds): TriangleSoup {
  const whole = checkScene(scene);
  const { min, max } = box ?? whole;
  const { positions, indices } = scene;
  const labels = labelsOf(scene);
  const kept: number[] = [];
  for (let at = 0; at < indices.length; at += 3) {
    let meets = true;
    for (let axis = 0; axis < 3 && meets; axis++) {
      const a = positions[3 * indices[at] + axis];
      const b = positions[3 * indices[at + 1] + axis];
      const c = positions[3 * indices[at + 2] + axis];
      meets = Math.max(a, b, c) >= min[axis] && Math.min(a, b, c) <= max[axis];
    }
    if (meets) kept.push(at / 3);
  }
  const cropped = new Float64Array(9 * kept.length);
  kept.forEach((triangle, i) => {
    for (let corner = 0; corner < 3; corner++) {
      const vertex = indices[3 * triangle + corner];
      for (let axis = 0; axis < 3; axis++) cropped[9 * i + 3 * corner + axis] = positions[3 * vertex + axis];
    }
  });
  return { ...soupOf(cropped), ...(labels && { labels: pickLabels(labels, kept) }) };
}

/** A copy that other threads can read without copying it again. */
export function shareScene(scene: Scene): CheckedScene {
  const { positions, indices, colours, cloud } = withCheckedCloud(scene);
  const labels = labelsOf(scene);
  return {
    positions: share(Float64Array, positions),
    indices: share(Uint32Array, indices),
    labels: labels && shareLabels(labels),
    colours: colours && share(Uint8Array, colours),
    cloud: cloud && {
      ...cloud,
      points: share(Float64Array, cloud.points),
      labels: cloud.labels && shareLabels(cloud.labels),
      colours: cloud.colours && share(Uint8Array, cloud.colours),
    },
  };
}

function share<T extends Float64Array | Uint32Array | Uint8Array>(
  Type: { new (buffer: SharedArrayBuffer): T; BYTES_PER_ELEMENT: number },
  values: ArrayLike<number>,
): T {
  const shared = new Type(new SharedArrayBuffer(Type.BYTES_PER_ELEMENT * values.length));
  shared.set(values);
  return shared;
}
