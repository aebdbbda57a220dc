// The thread on which a map lives. It answers each request in turn.
import type { Pose } from '../base/pose.ts';
import type { CheckedScene } from '../base/scene.ts';
import { chooseBackend, type ChosenBackend } from '../pipeline/backends/choose.ts';
import { answer } from '../pipeline/workers/thread.ts';
import type { ResolvedExploreOptions } from './explore/options.ts';
import type { CheckedFrame } from './frame.ts';
import { decodeMap, type Placement } from './map-format.ts';
import type { MapObject } from './map-objects.ts';
import { Mapper } from './mapper.ts';
import { resolveRunOptions, type MapSettings, resolveMapSettings, type RunOptions } from './options.ts';
import { newMap } from './prior.ts';

export type Requests = ReturnType<typeof serve>;
export type OpenedMap = MapSettings & Placement;

function serve() {
  let backend: ChosenBackend | undefined;
  let mapper: Mapper;
  const update = async (flush: boolean) => ({
    ...(await mapper.update({ flush })),
    backend: backend!.kind,
    adapter: backend!.adapter,
    reason: backend!.reason,
  });
  return {
    /** Begins a new map, or goes on with the contents of a map file. */
    async open(
      source: MapSettings | Uint8Array,
      options: Required<RunOptions>,
      prior?: CheckedScene,
    ): Promise<OpenedMap> {
      const data = source instanceof Uint8Array ? decodeMap(source) : newMap(source, prior);
      backend = await chooseBackend(options.backend, options.dawn, () => {});
      mapper = new Mapper(data, options, backend);
      await warmUp(backend);
      const { robot, settings, voxelSize, keepStrays, worldFrame, gravity } = data;
      return { robot, settings, voxelSize, keepStrays, worldFrame, gravity };
    },
    integrate: (frame: CheckedFrame) => mapper.integrate(frame),
    setObject: (id: string, object?: MapObject) => mapper.setObject(id, object),
    objects: () => mapper.objects(),
    update,
    explore: async (pose: Pose, options: ResolvedExploreOptions) => ({
      plan: await mapper.explorer.explore(pose, options),
      changes: await update(true),
    }),
    frontiers: () => mapper.explorer.frontiers(),
    surface: () => mapper.surface(),
    toBytes: (placement: Placement) => mapper.toBytes(placement),
    close: () => backend?.close(),
  };
}

/** Maps a made-up floor and throws it away, so that the first real frame does not wait for compilers. */
async function warmUp(backend: ChosenBackend): Promise<void> {
  const mapper = new Mapper(
    newMap(resolveMapSettings({ robot: { length: 0.4, width: 0.2 } })),
    resolveRunOptions({}),
    backend,
  );
  const points = Float64Array.from({ length: 3 * 64 * 64 }, (_, i) => [((i / 3) % 64) / 20, i / 192 / 20, -1][i % 3]);
  for (const height of [1.01, 0.61, 0.61]) {
    mapper.integrate({ points, pose: { position: [0.01, 0.01, height], orientation: [0, 0, 0, 1] } });
    await mapper.update();
  }
}

answer(serve());
