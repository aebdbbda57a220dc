// The scenes that meshes were built from.
import Type, { type TSchema } from 'typebox';
import { SCENE_PARTS, type SceneSource } from '../../api/protocol.ts';
import { show } from '../../base/validate.ts';
import { type Entry, sceneIdOf, sceneOf } from '../catalog.ts';
import type { App, Context } from '../context.ts';
import { HttpError } from '../errors.ts';
import { Name, Named, strict } from '../requests.ts';
import { bytes } from '../responses.ts';

const CACHE_SECONDS = 24 * 60 * 60;

const Part = Type.Enum([...SCENE_PARTS]);
const Source = Type.Object({
  id: Type.String({ description: 'Meshes that share a scene have the same.' }),
  parts: Type.Array(Part),
  arguments: Type.Optional(
    Type.Array(Type.String(), { description: 'The files and flags with which se2nav build reads it.' }),
  ),
} satisfies Record<keyof SceneSource, TSchema>);

export function addSceneRoutes(app: App, { catalog, sceneQueries, sceneQuestions }: Context): void {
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

  app.get(
    '/v1/meshes/:name/source',
    { schema: { summary: "Describe a mesh's scene", params: Named, response: { 200: Source } } },
    ({ params }) => sourceOf(catalog.get(params.name)),
  );

  const preview = bytes('application/octet-stream', "In the viewer's own format, which any release may change.");
  app.get(
    '/v1/scenes/:id/:part',
    {
      schema: {
        summary: 'Download a part of a scene, reduced to what a browser can draw',
        params: strict({ id: Name, part: Part }),
        response: { 200: preview },
      },
    },
    async ({ params: { id, part } }, reply) => {
      const entry = catalog.entries.find((each) => each.scene && sceneIdOf(each) === id);
      if (!entry) throw new HttpError('not-found', `no mesh has the scene ${show(id)}`);
      const { parts } = await sourceOf(entry);
      if (!parts.includes(part)) throw new HttpError('not-found', `the scene of ${show(entry.name)} has no ${part}`);
      const contents = await sceneQuestions.admit(() => sceneQueries.preview(entry, part));
      // Only a live map's scene changes under its id, so a page that is loaded again need not fetch any other.
      if (!entry.map) reply.header('cache-control', `private, max-age=${CACHE_SECONDS}, immutable`);
      return contents;
    },
  );
}

async function sourceOf(entry: Entry): Promise<SceneSource> {
  if (entry.map) return { id: sceneIdOf(entry), parts: ['triangles'] };
  const { indices, cloud } = await sceneOf(entry);
  const { readWith, prunedWith = [] } = entry;
  return {
    id: sceneIdOf(entry),
    parts: SCENE_PARTS.filter((part) => (part === 'triangles' ? indices.length : cloud)),
    arguments: readWith && !entry.isFromFile ? [...readWith, ...prunedWith] : undefined,
  };
}
