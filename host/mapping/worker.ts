// The thread on which a map lives. It answers each request in turn.
import type { Pose } from '../base/pose.ts';
import { chooseBackend, type ChosenBackend } from '../pipeline/backends/choose.ts';
import { answer } from '../pipeline/workers/thread.ts';
import { Bins } from './evidence/bins.ts';
import { LabelTable } from './evidence/label-table.ts';
import type { ResolvedExploreOptions } from './explore/options.ts';
import type { CheckedFrame } from './frame.ts';
import { decodeMap, type MapData } from './map-format.ts';
import type { MapObject } from './map-objects.ts';
import { Mapper } from './mapper.ts';
import { resolveRunOptions, type MapSettings, resolveMapSettings, type RunOptions } from './options.ts';

export type Requests = ReturnType<typeof serve>;
export type OpenedMap = MapSettings & Pick<MapData, 'worldFrame'>;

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
    async open(source: MapSettings | Uint8Array, options: Required<RunOptions>): Promise<OpenedMap> {
      const data = source instanceof Uint8Array ? decodeMap(source) : emptyMap(source);
      backend = await chooseBackend(options.backend, options.dawn, () => {});
      mapper = new Mapper(data, options, backend);
      await warmUp(backend);
      const { robot, settings, voxelSize, keepStrays, worldFrame } = data;
      return { robot, settings, voxelSize, keepStrays, worldFrame };
    },
    integrate: (frame: CheckedFrame) => mapper.integrate(frame),
    setObject: (id: string, object?: MapObject) => mapper.setObject(id, object),
    update,
    explore: async (pose: Pose, options: ResolvedExploreOptions) => ({
      plan: await mapper.explorer.explore(pose, options),
      changes: await update(true),
    }),
    frontiers: () => mapper.explorer.frontiers(),
    surface: () => mapper.surface(),
    toBytes: (worldFrame?: string) => mapper.toBytes(worldFrame),
    close: () => backend?.close(),
  };
}

/** Maps a made-up floor and throws it away, so that the first real frame does not wait for compilers. */
async function warmUp(backend: ChosenBackend): Promise<void> {
  const mapper = new Mapper(
    emptyMap(resolveMapSettings({ robot: { length: 0.4, width: 0.2 } })),
    resolveRunOptions({}),
    backend,
  );
  const points = Float64Array.from({ length: 3 * 64 * 64 }, (_, i) => [((i / 3) % 64) / 20, i / 192 / 20, -1][i % 3]);
  for (const height of [1.01, 0.61, 0.61]) {
    mapper.integrate({ points, pose: { position: [0.01, 0.01, height], orientation: [0, 0, 0, 1] } });
    await mapper.update();
  }
}

function emptyMap(settings: MapSettings): MapData {
  const bins = new Bins(settings.voxelSize, new LabelTable(settings.robot.terrain));
  return { ...settings, bins, clock: 0, objects: new Map() };
}

answer(serve());
