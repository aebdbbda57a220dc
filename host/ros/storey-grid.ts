// The robot's storey as a `nav_msgs/OccupancyGrid`, for tools and controllers that know only two dimensions.
import type { NavMesh } from '../api/mesh.ts';
import { NavMeshError, unlessRefused } from '../base/errors.ts';
import { compose, IDENTITY } from '../base/transform.ts';
import { Thread } from '../pipeline/workers/thread.ts';
import type { Connection, Publisher } from './connection.ts';
import type { Grid, Requests } from './grid-worker.ts';
import type { Localizer } from './localizer.ts';
import type { Log } from './log.ts';
import { headerOf, rosPoseOf } from './messages.ts';

/** In metres, as in Nav2's costmaps. */
const RESOLUTION = 0.05;

export class StoreyGrid {
  readonly #connection: Connection;
  readonly #publisher: Publisher;
  readonly #localizer: Localizer;
  readonly #log: Log;
  #thread?: Thread<Requests>;
  #drawn?: Pick<Grid, 'bottom' | 'top'> & { mesh: NavMesh };
  #z = 0;

  constructor(connection: Connection, publisher: Publisher, localizer: Localizer, log: Log) {
    this.#connection = connection;
    this.#publisher = publisher;
    this.#localizer = localizer;
    this.#log = log;
  }

  /** Does nothing unless someone listens, and the mesh or the storey has changed. */
  async publish(mesh: NavMesh): Promise<void> {
    const { world, mapInWorld } = this.#localizer;
    this.#z = unlessRefused(() => this.#localizer.robot().z) ?? this.#z;
    const isCurrent = this.#drawn?.mesh === mesh && this.#z >= this.#drawn.bottom && this.#z < this.#drawn.top;
    if (isCurrent || world === undefined || !(await this.#publisher.subscribers()).length) return;

    const grid = await this.#draw(mesh);
    this.#drawn = { mesh, bottom: grid?.bottom ?? -Infinity, top: grid?.top ?? Infinity };
    if (!grid) return;
    const { corner, width, height, data } = grid;
    const header = headerOf(world, this.#connection.now());
    const origin = rosPoseOf(compose(mapInWorld, { ...IDENTITY, position: corner }));
    this.#publisher.publish({
      header,
      info: { map_load_time: header.stamp, resolution: RESOLUTION, width, height, origin },
      data,
    });
  }

  async close(): Promise<void> {
    await this.#thread?.kill(new NavMeshError('closed', 'the node has stopped'));
  }

  async #draw(mesh: NavMesh): Promise<Grid | undefined> {
    this.#thread ??= new Thread<Requests>('./grid-worker', import.meta.url);
    try {
      return await this.#thread.ask('draw', mesh.toBytes(), this.#z, RESOLUTION);
    } catch (error) {
      if (!(error instanceof NavMeshError)) throw error;
      if (error.code === 'too-large') this.#log.sayOnce('The storey is too large for an occupancy grid.');
      return undefined;
    }
  }
}
