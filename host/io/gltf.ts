import { readFile, stat } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { type GLTF, type JSONDocument, Logger, type Mesh, type Node, NodeIO, Primitive } from '@gltf-transform/core';
import {
  EXTMeshGPUInstancing,
  EXTMeshoptCompression,
  type InstancedMesh,
  KHRDracoMeshCompression,
  KHRMeshQuantization,
} from '@gltf-transform/extensions';
import { Matrix4, Quaternion, Vector3 } from 'three';
import { messageOf, NavMeshError } from '../errors.ts';
import { show } from '../validate.ts';
import { badScene, cutShort } from './binary.ts';
import { decoderFor, withFile } from './files.ts';
import { checkCount, type Model, ModelBuilder, type Trust } from './model.ts';
import { flatten, nodeMaker, type TreeNode } from './node-tree.ts';

const EXTENSIONS = [EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression, KHRMeshQuantization];
const COSMETIC = /material|texture|light|animation/;
const MAX_INSTANCES = 1e6;

/** Reads the triangles of a glTF or GLB file's scene. Materials and textures are dropped unread. */
export async function readGltf(file: string, trust: Trust): Promise<Model> {
  const bytes = await readFile(file);
  try {
    const source = await withBuffers(file, bytes, trust);
    const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(EXTENSIONS);
    const root = (await io.registerDependencies(await decodersFor(source.json)).readJSON(source)).getRoot();
    const meshes = new Map<Mesh, Model[]>();
    const nodeOf: (node: Node) => TreeNode = nodeMaker((node) => {
      const mesh = node.getMesh();
      if (mesh && !meshes.has(mesh)) meshes.set(mesh, mesh.listPrimitives().flatMap(modelsOf));
      const placed = mesh
        ? instancesOf(node).map((matrix) => ({ matrix, models: meshes.get(mesh)!, children: [] }))
        : [];
      return {
        matrix: new Matrix4().fromArray(node.getMatrix()),
        models: [],
        children: [...placed, ...node.listChildren().map(nodeOf)],
      };
    });
    const tops =
      (root.getDefaultScene() ?? root.listScenes()[0])?.listChildren() ??
      root.listNodes().filter((node) => !node.getParentNode());
    return flatten({ matrix: new Matrix4(), models: [], children: tops.map(nodeOf) });
  } catch (error) {
    throw error instanceof NavMeshError
      ? error
      : badScene(`it is not valid glTF (${messageOf(error).split('\n')[0]}); export it again`);
  }
}

/** The file's JSON with nothing but geometry, and the buffers that it names. */
async function withBuffers(file: string, bytes: Buffer, trust: Trust): Promise<JSONDocument> {
  const isBinary = bytes.toString('latin1', 0, 4) === 'glTF';
  if (isBinary && (bytes.length < 20 || bytes.readUInt32LE(8) > bytes.length))
    throw cutShort('the length in its header');
  const text = isBinary ? bytes.subarray(20, 20 + bytes.readUInt32LE(12)) : bytes;
  const full: GLTF.IGLTF = JSON.parse(decoderFor(text).decode(text));
  const { asset, scene, scenes, nodes, meshes, accessors, bufferViews, buffers } = full;
  const [extensionsUsed, extensionsRequired] = [full.extensionsUsed, full.extensionsRequired].map((names) =>
    names?.filter((name) => !COSMETIC.test(name)),
  );
  for (const node of nodes ?? []) node.skin = node.camera = undefined;
  for (const primitive of meshes?.flatMap((mesh) => mesh.primitives) ?? [])
    primitive.material = primitive.targets = undefined;
  checkCount(
    accessors?.reduce((most, { count }) => Math.max(most, Math.ceil(count / 3)), 0) ?? 0,
    'triples in an accessor',
  );

  const resources: JSONDocument['resources'] = {};
  for (const [i, buffer] of (buffers ?? []).entries()) {
    if (buffer.uri === undefined && (i || !isBinary)) continue;
    const contents =
      buffer.uri === undefined ? bytes.subarray(28 + text.length) : await bufferAt(file, buffer.uri, trust);
    if (contents.length < buffer.byteLength) throw cutShort(`buffer ${i} does`);
    resources[(buffer.uri = `${i}.bin`)] = new Uint8Array(contents);
  }
  for (const [i, { bufferView, count }] of (accessors ?? []).entries()) {
    if (bufferView !== undefined && count > bufferViews![bufferView].byteLength) throw cutShort(`accessor ${i} does`);
  }
  return {
    json: { asset, scene, scenes, nodes, meshes, accessors, bufferViews, buffers, extensionsUsed, extensionsRequired },
    resources,
  };
}

async function bufferAt(file: string, uri: string, trust: Trust): Promise<Uint8Array> {
  if (uri.startsWith('data:')) return Buffer.from(uri.slice(uri.indexOf(',') + 1), 'base64');
  if (trust === 'upload')
    throw badScene(`a buffer is at ${show(uri)}, and an upload must hold all its data; export a GLB`);
  if (/^\w\w+:/.test(uri))
    throw badScene(`a buffer is at ${show(uri)}, and nothing is fetched; put it beside the file, or export a GLB`);
  const path = resolve(dirname(file), decodeURIComponent(uri));
  return withFile(path, async () => ((await stat(path)).isFile() ? readFile(path) : new Uint8Array(0)));
}

async function decodersFor({ extensionsUsed }: GLTF.IGLTF): Promise<Record<string, unknown>> {
  const decoders: Record<string, unknown> = {};
  if (extensionsUsed?.includes(KHRDracoMeshCompression.EXTENSION_NAME)) {
    decoders['draco3d.decoder'] = await (await import('draco3dgltf')).default.createDecoderModule();
  }
  if (extensionsUsed?.includes(EXTMeshoptCompression.EXTENSION_NAME)) {
    const { MeshoptDecoder } = await import('meshoptimizer');
    decoders['meshopt.decoder'] = await MeshoptDecoder.ready.then(() => MeshoptDecoder);
  }
  return decoders;
}

/** None for points and lines. */
function modelsOf(primitive: Primitive): Model[] {
  const [position, mode] = [primitive.getAttribute('POSITION'), primitive.getMode()];
  if (!position || mode < Primitive.Mode.TRIANGLES) return [];
  const model = new ModelBuilder();
  for (let i = 0, point = [0, 0, 0]; i < position.getCount(); i++)
    model.addVertex(...(position.getElement(i, point) as [number, number, number]));
  const corners = primitive.getIndices()?.getArray() ?? Uint32Array.from({ length: model.vertices }, (_, i) => i);
  model.checkCorners(corners);
  if (mode === Primitive.Mode.TRIANGLE_STRIP) model.addStrip(corners);
  else if (mode === Primitive.Mode.TRIANGLE_FAN) model.addFan(corners);
  else model.addTriangles(corners);
  return [model.finish()];
}

function instancesOf(node: Node): Matrix4[] {
  const instancing = node.getExtension<InstancedMesh>(EXTMeshGPUInstancing.EXTENSION_NAME);
  const part = (name: string, i: number, otherwise: number[]) =>
    instancing?.getAttribute(name)?.getElement(i, [] as number[]) ?? otherwise;
  const count = instancing?.listAttributes()[0]?.getCount() ?? 1;
  if (count > MAX_INSTANCES)
    throw new NavMeshError(
      'too-large',
      `a node has ${count} instances, and the limit is ${MAX_INSTANCES}; simplify it`,
    );
  return Array.from({ length: count }, (_, i) =>
    new Matrix4().compose(
      new Vector3().fromArray(part('TRANSLATION', i, [0, 0, 0])),
      new Quaternion().fromArray(part('ROTATION', i, [0, 0, 0, 1])),
      new Vector3().fromArray(part('SCALE', i, [1, 1, 1])),
    ),
  );
}
