// Listing, building, downloading and deleting meshes.
import type { FastifyReply } from 'fastify';
import Type from 'typebox';
import type { BuildOptions } from '../../engine.ts';
import { NavMeshError } from '../../errors.ts';
import { loadMesh } from '../../io/mesh-file.ts';
import type { Scene } from '../../scene.ts';
import { bytes, Description } from '../answers.ts';
import { describe, type Holding, sceneOf } from '../catalog.ts';
import type { App, Context } from '../context.ts';
import { HttpError } from '../errors.ts';
import { hangUpOf } from '../limit.ts';
import { optionsFrom } from '../recipe.ts';
import { Named, RebuildRequest, UploadQuery } from '../schemas.ts';
import { withUpload } from '../upload.ts';

export function addMeshRoutes(app: App, context: Context): void {
  const { catalog, workshop, builds, studies } = context;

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
      studies.admit(async () => {
        const contents = await workshop.toGlb(await sceneOf(catalog.get(params.name)));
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
    ({ params, body: { as = params.name, ...recipe } }, reply) => {
      const entry = catalog.get(params.name);
      // Its surface has keep-out zones shaped for its own robot, and no slow zones.
      if (entry.map) throw new HttpError('conflict', 'a map is made for one robot; begin another map for the other');
      const options = optionsFrom(recipe, entry.mesh);
      return create(as, reply, async () => build(await sceneOf(entry), options, reply), as !== params.name);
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
        const { up, scale, floors, voxelSize } = query;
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
              : build(await workshop.read(upload, { up, scale, floors, voxelSize }), options, reply),
          ),
        );
      },
    );
  });

  async function create(
    name: string,
    reply: FastifyReply,
    make: () => Promise<Holding>,
    mayBeEmpty = false,
  ): Promise<Description> {
    catalog.checkRoomFor(name);
    const holding = await builds.admit(make);
    if (!holding.mesh.summary.polygons && !mayBeEmpty)
      throw new NavMeshError(
        'bad-scene',
        "the robot fits nowhere; check the robot, and the scene's scale, up and floors",
      );
    const entry = catalog.put(name, holding);
    reply.code(201);
    return describe(entry);
  }

  async function build(scene: Scene, options: BuildOptions, reply: FastifyReply): Promise<Holding> {
    const late = new AbortController();
    const reason = `the build took over ${context.buildTimeout} s; use larger cells, or raise --build-timeout`;
    const timer = setTimeout(() => late.abort(new HttpError('unavailable', reason)), 1000 * context.buildTimeout);
    const signal = AbortSignal.any([late.signal, hangUpOf(reply)]);
    return held(await workshop.build(scene, options, signal).finally(() => clearTimeout(timer)), scene);
  }
}

/** Made out here, so that the closure keeps no request alive. */
function held(mesh: Holding['mesh'], scene: Scene): Holding {
  return { mesh, scene: async () => scene };
}
