// Listing, building, downloading and deleting meshes.
import Type from 'typebox';
import { readMesh } from '../../api/mesh-file.ts';
import { fileWord, flagWords } from '../../base/command-words.ts';
import { declaredIn } from '../../base/declarations.ts';
import { optionsFrom } from '../build-options.ts';
import { describe, type Entry, sceneOf } from '../catalog.ts';
import { hangUpOf } from '../concurrency-limit.ts';
import type { App, Context } from '../context.ts';
import { HttpError } from '../errors.ts';
import { type Build, type Made, MeshMaker } from '../mesh-maker.ts';
import { Name, Named, RebuildRequest, strict, UPLOAD_OPTIONS, UploadQuery } from '../requests.ts';
import { bytes, Description } from '../responses.ts';
import { withUpload } from '../upload.ts';
import { addSceneRoutes } from './scenes.ts';

const LabelledUpload = strict({
  ...UploadQuery.properties,
  label: Type.Optional(Type.String({ ...Name, description: "What to call the file in the viewer's commands." })),
});

export function addMeshRoutes(app: App, context: Context): void {
  const { catalog, builds, uploads } = context;
  const maker = new MeshMaker(context);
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
    async ({ params: { name }, body: { as = name, ...request } }, reply) => {
      catalog.get(name);
      const described = await maker.create(as, hangUpOf(reply), async (build) => ({
        ...(await rebuild(catalog.get(name), request, build)),
        mayBeEmpty: as !== name,
      }));
      return reply.code(201).send(described);
    },
  );

  app.register(async (streaming: App) => {
    // The handler reads the body itself, once there is room for it.
    streaming.removeAllContentTypeParsers();
    streaming.addContentTypeParser('*', (_request, _body, done) => done(null));
    streaming.put(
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
      async ({ params, query: { format, label = `${params.name}.${format}`, ...query }, raw }, reply) => {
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
        // Before the upload, and not only after it.
        catalog.checkRoomFor(params.name);
        builds.checkRoom();
        const createFrom = (file: string) =>
          maker.create(params.name, hangUpOf(reply), async (build) => ({
            served:
              format === 'se2nav'
                ? { mesh: await readMesh(file) }
                : { ...(await build({ file, options: loadOptions }, options)), readWith },
          }));
        const described = await uploads.admit(() => withUpload(raw, format, context.maxUpload, createFrom));
        return reply.code(201).send(described);
      },
    );
  });
}

async function rebuild(entry: Entry, request: RebuildRequest, build: Build): Promise<Made> {
  const { map, scene, notes, readWith } = entry;
  const options = optionsFrom(request, entry.mesh);
  if (!map && Object.keys(request).join() === 'links') return { served: entry, links: options.links };
  const built = await build({ scene: await sceneOf(entry) }, options);
  // A map goes on changing, and its copy keeps the surface that it was built from.
  return { served: map ? built : { ...built, scene, notes, readWith } };
}
