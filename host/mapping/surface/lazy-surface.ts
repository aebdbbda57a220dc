import { checksumOf } from '../../base/arrays.ts';
import { PARTS, type SceneParts } from '../../base/cloud.ts';
import type { Labels } from '../../base/label-ids.ts';
import type { Scene } from '../../base/scene.ts';

type Triangles = { positions: Float64Array; indices: Uint32Array; labels?: Labels };

/**
 * A scene whose triangles are made when they are first read, while builds take its points as they are. If the caller
 * changes the triangles or replaces their labels, or copies them to another object, it is those that get built.
 */
export function withLazySurface<Rest extends object>(
  rest: Rest,
  parts: SceneParts,
  makeSurface: () => Triangles,
): Rest & Triangles {
  let surface: Triangles | undefined;
  let original: number | undefined;
  let isRelabelled = false;
  const checksum = ({ positions, indices }: Scene) =>
    checksumOf(positions instanceof Float64Array ? positions : Float64Array.from(positions)) ^
    checksumOf(indices instanceof Uint32Array ? indices : Uint32Array.from(indices));
  const triangles = () => {
    surface ??= makeSurface();
    original ??= checksum(surface);
    return surface;
  };
  const lazy = (key: 'positions' | 'indices') => ({
    enumerable: true,
    get: () => triangles()[key],
    set: (value: never) => (triangles()[key] = value),
  });
  return Object.defineProperties(rest, {
    positions: lazy('positions'),
    indices: lazy('indices'),
    labels: {
      enumerable: parts.labels !== undefined,
      // Only a scene's own triangles have labels, so without those the surface need not be made.
      get: () => (parts.labels ? triangles() : surface)?.labels,
      set(labels: Labels | undefined) {
        triangles().labels = labels;
        isRelabelled = true;
      },
    },
    [PARTS]: { get: () => (!surface || (!isRelabelled && checksum(surface) === original) ? parts : undefined) },
  }) as Rest & Triangles;
}
