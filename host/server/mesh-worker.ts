// The thread that holds one large mesh.
import { NavMesh } from '../api/mesh.ts';
import type { Link } from '../navmesh/links.ts';
import { answer } from '../pipeline/workers/thread.ts';
import { type MeshQueries, queriesOn } from './mesh-queries.ts';

export type Requests = ReturnType<typeof serve>;

function serve() {
  let queries: MeshQueries;
  return {
    /** Makes the graph. With links, which are checked against it, it also gives the mesh that has them. */
    open(bytes: Uint8Array, links?: readonly Link[]) {
      const read = NavMesh.fromBytes(bytes);
      const mesh = links ? read.withLinks(links) : read;
      queries = queriesOn(mesh);
      return { summary: mesh.summary, linked: links && mesh.toBytes() };
    },
    query: (name: keyof MeshQueries, args: unknown[]): unknown => Reflect.apply(queries[name], queries, args),
    close() {},
  };
}

answer(serve());
