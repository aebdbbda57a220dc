// Listing, building, downloading and deleting meshes.
import type { FastifyReply } from 'fastify';
import Type from 'typebox';
import type { BuildOptions } from '../../api/engine.ts';
import { loadMesh } from '../../api/mesh-file.ts';
import type { MeshDescription } from '../../api/protocol.ts';
import { fileWord, flagWords } from '../../base/command-words.ts';
import { declaredIn } from '../../base/declarations.ts';
import { NavMeshError } from '../../base/errors.ts';
import type { Link } from '../../navmesh/links.ts';
import { optionsFrom } from '../build-options.ts';
import type { BuildInput, Built } from '../build-queue.ts';
import { describe, type Entry, sceneOf, type ServedMesh } from '../catalog.ts';
import { hangUpOf } from '../concurrency-limit.ts';
import type { App, Context } from '../context.ts';
import { HttpError } from '../errors.ts';
import { makeReady, summaryOf } from '../mesh-thread.ts';
import { Name, Named, RebuildRequest, strict, UPLOAD_OPTIONS, UploadQuery } from '../requests.ts';
import { bytes, Description } from '../responses.ts';
import { withUpload } from '../upload.ts';
import { addSceneRoutes } from './scenes.ts';

const LabelledUpload = strict({
  ...UploadQuery.properties,
  label: Type.Optional(Type.String({ ...Name, description: "What to call the file in the viewer's commands." })),
});

export function addMeshRoutes(app: App, context: Context): void {
  const { catalog, buildQueue, builds } = context;
  addSceneRoutes(app, context);

  app.get('/v1/meshes', { schema: { summary: 'List the meshes', response: { 200: Type.Array(Description) } } }, () =>
    catalog.entries.map(describe),
  );

  app.get(
    '/v1/meshes/:name',
    { schema: { summary: 'Describe a mesh', params: Named, response: { 200: Description } } },
    ({ params }) => describe(catalog.get(params.name)),
  );

  const file = bytes('application/octet-stream', 'A .se2nav file.');
  app.get(
    '/v1/meshes/:name/file',
    { schema: { summary: 'Download a mesh', params: Named, response: { 200: file } } },
    ({ params }) => catalog.get(params.name).mesh.toBytes(),
  );

  app.delete(
    '/v1/meshes/:name',
    {
      schema: { summary: 'Forget a mesh or a map; no file is touched', params: Named, response: { 204: Type.Null() } },
    },
    async ({ params }, reply) => {
      await catalog.delete(params.name);
      return reply.code(204).send();
    },
  );

  const summary = "Build again from a mesh's scene; what is not given stays as it is";
  app.post(
    '/v1/meshes/:name/build',
    { schema: { summary, params: Named, body: RebuildRequest, response: { 201: Description } } },
    ({ params, body: { as = params.name, ...request } }, reply) => {
      const entry = catalog.get(params.name);
      const options = optionsFrom(request, entry.mesh);
      const mayBeEmpty = as !== params.name;
      const isOnlyLinks = !entry.map && Object.keys(request).join() === 'links';
      if (isOnlyLinks) return create(as, reply, async () => entry, { links: options.links, mayBeEmpty });
      return create(as, reply, () => rebuild(entry, options, reply), { mayBeEmpty });
    },
  );

  app.register(async (uploads: App) => {
    // The handler reads the body itself, once there is room for it.
    uploads.removeAllContentTypeParsers();
    uploads.addContentTypeParser('*', (_request, _body, done) => done(null));
    uploads.put(
      '/v1/meshes/:name',
      {
        schema: {
          summary: 'Upload a scene and build it, or upload a mesh',
          params: Named,
          querystring: LabelledUpload,
          response: { 201: Description },
        },
        config: { upload: "The file's contents. A glTF must hold its own buffers." },
      },
      ({ params, query: { format, label = `${params.name}.${format}`, ...query }, raw }, reply) => {
        const gravity = query.gravity === undefined ? undefined : UPLOAD_OPTIONS.gravity.fromText(query.gravity);
        const loadOptions = declaredIn(UPLOAD_OPTIONS, { ...query, gravity });
        const readWith = [fileWord(label), ...flagWords({ ...loadOptions, keepStrays: query.keepStrays || undefined })];
        const options = optionsFrom(query);
        const [field] = Object.keys(query);
        if (format === 'se2nav' && field)
          throw new HttpError(
            'bad-request',
            `${field} is for scenes, and a mesh is built already; leave it out`,
            field,
          );
        return create(params.name, reply, () =>
          withUpload(raw, format, context.maxUpload, async (upload) =>
            format === 'se2nav'
              ? { mesh: await loadMesh(upload) }
              : { ...(await build({ file: upload, options: loadOptions }, options, reply)), readWith },
          ),
        );
      },
    );
  });

  async function create(
    name: string,
    reply: FastifyReply,
    make: () => Promise<ServedMesh>,
    { links, mayBeEmpty }: { links?: readonly Link[]; mayBeEmpty?: boolean } = {},
  ): Promise<MeshDescription> {
    catalog.checkRoomFor(name);
    const served = await builds.admit(async () => {
      const made = await make();
      const { mesh, thread } = await makeReady(made.mesh, links);
      return { ...made, mesh, thread };
    });
    try {
      if (!summaryOf(served).polygons && !mayBeEmpty)
        throw new NavMeshError(
          'bad-scene',
          "the robot fits nowhere; check the robot, and the scene's scale, up and floors",
        );
      const entry = catalog.put(name, served);
      reply.code(201);
      return describe(entry);
    } catch (error) {
      await served.thread?.close();
      throw error;
    }
  }

  async function rebuild(entry: Entry, options: BuildOptions, reply: FastifyReply): Promise<ServedMesh> {
    const { map, scene, notes, readWith } = entry;
    const built = await build({ scene: await sceneOf(entry) }, options, reply);
    // A map goes on changing, and its copy keeps the surface that it was built from.
    return map ? built : { ...built, scene, notes, readWith };
  }

  async function build(input: BuildInput, options: BuildOptions, reply: FastifyReply): Promise<ServedMesh> {
    const stop = new AbortController();
    const reason = `the build took over ${context.buildTimeout} s; use larger cells, or raise --build-timeout`;
    const timer = setTimeout(() => stop.abort(new HttpError('unavailable', reason)), 1000 * context.buildTimeout);
    const hangUp = hangUpOf(reply);
    if (hangUp.aborted) stop.abort(hangUp.reason);
    hangUp.addEventListener('abort', () => stop.abort(hangUp.reason));
    const built = await buildQueue.build(input, options, stop.signal).finally(() => clearTimeout(timer));
    return servedFrom(built);
  }
}

/** Made out here, so that the closure keeps no request alive. */
function servedFrom({ mesh, scene, notes, warnings }: Built): ServedMesh {
  return { mesh, notes, warnings, scene: async () => scene };
}
