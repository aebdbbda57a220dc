// Planning inside a server of your own: tsx examples/server.ts, then GET /route?from=3,2,0,0&to=10,6,2.88,0
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { createEngine, loadScene, NavMeshError, type Pose } from 'se2-navmesh';

// Build once, or load a mesh with loadMesh. A mesh never changes, so all requests share it.
const file = process.argv[2] ?? fileURLToPath(new URL('house.obj', import.meta.url));
const engine = await createEngine();
const mesh = await engine.build(await loadScene(file), { robot: 'anymal' });
await engine.close();

function poseFrom(text: string | null): Pose {
  const [x, y, z, yaw] = (text ?? '').split(',').map(parseFloat);
  return { x, y, z, yaw };
}

const server = createServer((request, response) => {
  const query = new URLSearchParams(request.url!.split('?')[1]);
  response.setHeader('content-type', 'application/json');
  try {
    // Planning blocks this thread for milliseconds; the limit bounds the rare search that takes longer.
    const plan = mesh.plan(poseFrom(query.get('from')), poseFrom(query.get('to')), { timeLimit: 500 });
    response.end(JSON.stringify(plan));
  } catch (error) {
    if (!(error instanceof NavMeshError)) throw error;
    response.writeHead(400).end(JSON.stringify({ code: error.code, message: error.message }));
  }
});
server.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  console.log(`Listening at http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
