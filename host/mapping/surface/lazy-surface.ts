import { checksumOf } from '../../base/arrays.ts';
import { PARTS, type SceneParts } from '../../base/cloud.ts';
import type { Scene } from '../../base/scene.ts';

type Triangles = { positions: Float64Array; indices: Uint32Array };

/**
 * A scene whose triangles are made when they are first read, while builds take its points as they are. If the caller
 * changes the triangles, or copies them to another object, it is those that get built.
 */
export function withLazySurface<Rest extends object>(
  rest: Rest,
  parts: SceneParts,
  makeSurface: () => Triangles,
): Rest & Triangles {
  let surface: Triangles | undefined;
  let original: number | undefined;
  const checksum = ({ positions, indices }: Scene) =>
    checksumOf(positions instanceof Float64Array ? positions : Float64Array.from(positions)) ^
    checksumOf(indices instanceof Uint32Array ? indices : Uint32Array.from(indices));
  const triangles = () => {
    surface ??= makeSurface();
    original ??= checksum(surface);
    return surface;
  };
  const lazy = (key: keyof Triangles) => ({
    enumerable: true,
    get: () => triangles()[key],
    set: (value: never) => (triangles()[key] = value),
  });
  return Object.defineProperties(rest, {
    positions: lazy('positions'),
    indices: lazy('indices'),
    [PARTS]: { get: () => (!surface || checksum(surface) === original ? parts : undefined) },
  }) as Rest & Triangles;
}
