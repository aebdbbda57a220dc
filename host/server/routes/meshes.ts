// Listing, building, downloading and deleting meshes.
import type { FastifyReply } from 'fastify';
import Type from 'typebox';
import type { BuildOptions } from '../../api/engine.ts';
import { loadMesh } from '../../api/mesh-file.ts';
import type { MeshDescription } from '../../api/protocol.ts';
import type { Point3 } from '../../base/bounds.ts';
import { partsOf } from '../../base/cloud.ts';
import { NavMeshError } from '../../base/errors.ts';
import type { LoadOptions } from '../../io/scenes/scene-file.ts';
import { optionsFrom } from '../build-options.ts';
import type { BuildInput, Built } from '../build-queue.ts';
import { describe, sceneOf, type ServedMesh } from '../catalog.ts';
import { hangUpOf } from '../concurrency-limit.ts';
import type { App, Context } from '../context.ts';
import { HttpError } from '../errors.ts';
import { Named, RebuildRequest, UploadQuery } from '../requests.ts';
import { bytes, Description } from '../responses.ts';
import { withUpload } from '../upload.ts';

export function addMeshRoutes(app: App, context: Context): void {
  const { catalog, buildQueue, sceneQueries, builds, sceneQuestions } = context;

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

  const glb = bytes('model/gltf-binary', 'A GLB file, with Y up.');
  app.get(
    '/v1/meshes/:name/scene',
    { schema: { summary: 'Download the triangles that a mesh was built from', params: Named, response: { 200: glb } } },
    ({ params }, reply) =>
      sceneQuestions.admit(async () => {
        const contents = await sceneQueries.toGlb(await sceneOf(catalog.get(params.name)));
        reply.type('model/gltf-binary');
        return contents;
      }),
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
      const rebuild = async () => build({ scene: partsOf(await sceneOf(entry)), notes: entry.notes }, options, reply);
      const mayBeEmpty = as !== params.name;
      return create(as, reply, rebuild, mayBeEmpty);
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
          querystring: UploadQuery,
          response: { 201: Description },
        },
        config: { upload: "The file's contents. A glTF must hold its own buffers." },
      },
      ({ params, query: { format, ...query }, raw }, reply) => {
        const { up, scale, floors, voxelSize, viewpoint, keepStrays } = query;
        const gravity = gravityFrom(query.gravity);
        const loadOptions = { up, scale, floors, voxelSize, viewpoint, keepStrays, gravity };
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
              : build({ file: upload, options: loadOptions }, options, reply),
          ),
        );
      },
    );
  });

  async function create(
    name: string,
    reply: FastifyReply,
    make: () => Promise<ServedMesh>,
    mayBeEmpty = false,
  ): Promise<MeshDescription> {
    catalog.checkRoomFor(name);
    const served = await builds.admit(make);
    if (!served.mesh.summary.polygons && !mayBeEmpty)
      throw new NavMeshError(
        'bad-scene',
        "the robot fits nowhere; check the robot, and the scene's scale, up and floors",
      );
    const entry = catalog.put(name, served);
    reply.code(201);
    return describe(entry);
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

function gravityFrom(text?: string): LoadOptions['gravity'] {
  return text === undefined || text === 'auto' ? text : (text.split(',').map(Number) as Point3);
}

/** Made out here, so that the closure keeps no request alive. */
function servedFrom({ mesh, scene, notes, warnings }: Built): ServedMesh {
  return { mesh, notes, warnings, scene: async () => scene };
}
