// Online maps. A map's mesh is under /v1/meshes, by the same name.
import { createMap, type LiveMap } from '../../api/live-map.ts';
import type { MeshChange } from '../../api/protocol.ts';
import { boundsOf } from '../../base/bounds.ts';
import { declaredIn } from '../../base/declarations.ts';
import { show } from '../../base/validate.ts';
import type { Outlined } from '../../navmesh/zones.ts';
import { optionsFrom } from '../build-options.ts';
import { describe, sceneOf } from '../catalog.ts';
import { ConcurrencyLimit } from '../concurrency-limit.ts';
import type { App, Context } from '../context.ts';
import { HttpError } from '../errors.ts';
import {
  Edit,
  Frame,
  MAP_OPTIONS,
  MapLink,
  MapRequest,
  MAX_OBJECT_WIDTH,
  Name,
  Named,
  Obstacle,
  strict,
  Zone,
} from '../requests.ts';
import { bytes, Change, Description, FrameResult } from '../responses.ts';

/** Each map has a thread and a memory budget of its own. */
const MAX_MAPS = 8;
const MAX_WAITING = 32;
const MAX_FEED_BYTES = 32e6;

export function addMapRoutes(app: App, { catalog, builds }: Context): void {
  const feeding = new ConcurrencyLimit(MAX_WAITING, 'changes to maps');
  const Part = strict({ name: Name, id: Name });

  app.put(
    '/v1/maps/:name',
    { schema: { summary: 'Begin a map', params: Named, body: MapRequest, response: { 201: Description } } },
    async ({ params: { name }, body: { prior, ...body } }, reply) => {
      checkRoomFor(name);
      const options = { ...optionsFrom(body), ...declaredIn(MAP_OPTIONS, body) };
      const map = await builds.admit(async () =>
        createMap({ ...options, prior: prior === undefined ? undefined : await sceneOf(catalog.get(prior)) }),
      );
      try {
        checkRoomFor(name);
      } catch (error) {
        await map.close();
        throw error;
      }
      reply.code(201);
      return describe(catalog.putMap(name, map));
    },
  );

  const file = bytes('application/octet-stream', 'A map file, for se2nav serve or se2nav stream --resume.');
  app.get(
    '/v1/maps/:name/file',
    { schema: { summary: 'Download a map', params: Named, response: { 200: file } } },
    ({ params }) => feeding.admit(() => mapNamed(params.name).toBytes()),
  );

  app.post(
    '/v1/maps/:name/frames',
    {
      schema: { summary: 'Add a posed cloud', params: Named, body: Frame, response: { 200: FrameResult } },
      bodyLimit: MAX_FEED_BYTES,
    },
    async ({ params, body: { points, ...rest } }) => {
      const frame = { ...rest, points: typeof points === 'string' ? floatsIn(points) : points };
      const result = { used: false, jumps: 0 };
      const change = await apply(params.name, async (map) => {
        result.used = await map.integrate(frame);
        result.jumps = map.status.jumps;
      });
      return { ...change, ...result };
    },
  );

  app.put(
    '/v1/maps/:name/obstacles/:id',
    {
      schema: { summary: 'Add or move an obstacle', params: Part, body: Obstacle, response: { 200: Change } },
      bodyLimit: MAX_FEED_BYTES,
    },
    ({ params: { name, id }, body }) => {
      checkWidth('scene.positions', body.scene?.positions ?? []);
      return apply(name, (map) => map.setObstacle(id, body));
    },
  );

  app.put(
    '/v1/maps/:name/zones/:id',
    {
      schema: { summary: 'Add or change a slow or keep-out zone', params: Part, body: Zone, response: { 200: Change } },
    },
    ({ params: { name, id }, body }) => {
      checkOutline(body);
      return apply(name, (map) => map.setZone(id, body));
    },
  );

  app.put(
    '/v1/maps/:name/edits/:id',
    { schema: { summary: 'Add or change a correction', params: Part, body: Edit, response: { 200: Change } } },
    ({ params: { name, id }, body }) => {
      checkOutline(body);
      return apply(name, (map) => map.setEdit(id, body));
    },
  );

  app.put(
    '/v1/maps/:name/links/:id',
    { schema: { summary: 'Add or change a link', params: Part, body: MapLink, response: { 200: Change } } },
    ({ params: { name, id }, body }) => apply(name, (map) => map.setLink(id, body)),
  );

  for (const kind of ['obstacles', 'zones', 'links', 'edits']) {
    app.delete(
      `/v1/maps/:name/${kind}/:id`,
      {
        schema: {
          summary: 'Take away the obstacle, zone, link or edit of this name',
          params: Part,
          response: { 200: Change },
        },
      },
      ({ params: { name, id } }) =>
        apply(name, async (map) => {
          if (!(await map.remove(id)))
            throw new HttpError('not-found', `the map has no obstacle, zone, link or edit ${show(id)}`);
        }),
    );
  }

  /** Answers once the mesh shows the change. */
  function apply(name: string, change: (map: LiveMap) => Promise<unknown>): Promise<MeshChange> {
    const entry = catalog.get(name);
    const map = mapNamed(name);
    if (entry.isBorrowed) throw new HttpError('conflict', `${show(name)} is fed by a recording; begin another map`);
    return feeding.admit(async () => {
      await change(map);
      return catalog.update(entry, await map.update());
    });
  }

  function mapNamed(name: string): LiveMap {
    const { map } = catalog.get(name);
    if (!map) throw new HttpError('conflict', `${show(name)} is a finished mesh; begin a map with PUT /v1/maps/NAME`);
    return map;
  }

  function checkRoomFor(name: string): void {
    if (catalog.has(name))
      throw new HttpError('conflict', `${show(name)} is taken; delete it first, or choose another name`);
    catalog.checkRoomFor(name);
    if (catalog.entries.filter(({ map }) => map).length >= MAX_MAPS)
      throw new HttpError('busy', `the server holds ${MAX_MAPS} maps, which is its limit; delete one`);
  }
}

function floatsIn(base64: string): Float32Array {
  const { buffer } = new Uint8Array(Buffer.from(base64, 'base64'));
  if (buffer.byteLength % 12 || /[^\w+/=\s-]/.test(base64))
    throw new HttpError('bad-request', 'points must be base64 of 12 bytes for each point', 'points');
  return new Float32Array(buffer);
}

function checkOutline({ outline }: Outlined): void {
  const positions = outline.flatMap(([x, y]) => [x, y, 0]);
  checkWidth('outline', positions);
}

function checkWidth(field: string, positions: number[]): void {
  const { min, max } = boundsOf(positions);
  if (max.some((high, axis) => high - min[axis] > MAX_OBJECT_WIDTH))
    throw new HttpError('bad-request', `${field} spans over ${MAX_OBJECT_WIDTH} m; send it in parts`, field);
}
