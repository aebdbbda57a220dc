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
import { messageOf, NavMeshError } from '../../base/errors.ts';
import { show } from '../../base/validate.ts';
import { badScene, cutShort } from '../binary.ts';
import { decoderFor, withFile } from '../files.ts';
import { coloursOf, plainMaterials } from './gltf-materials.ts';
import { checkCount, type FileModel, type Model, ModelBuilder, type ReadOptions, type Trust } from './model.ts';
import { branch, flatten, leaf, nodeMaker, type TreeNode } from './node-tree.ts';

const EXTENSIONS = [EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression, KHRMeshQuantization];
const COSMETIC = /material|texture|light|animation/;
const MAX_INSTANCES = 1e6;

/** A GLB has a header, and then chunks that each begin with their length and type. The first is the JSON. */
const GLB_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;

/** Reads the triangles and points of a glTF or GLB file's scene. Textures are dropped unread. */
export async function readGltf(file: string, { trust, colours }: ReadOptions): Promise<FileModel> {
  const bytes = await readFile(file);
  try {
    const source = await withBuffers(file, bytes, trust);
    const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(EXTENSIONS);
    io.registerDependencies(await decodersFor(source.json));
    const root = (await io.readJSON(source)).getRoot();
    const scene = root.getDefaultScene() ?? root.listScenes()[0];
    const topNodes = scene?.listChildren() ?? root.listNodes().filter((node) => !node.getParentNode());
    const faces = placeAll(topNodes, (primitive) => facesOf(primitive, colours));
    const points = placeAll(topNodes, (primitive) => pointsOf(primitive, colours));
    return faces.indices.length ? { ...faces, looseCloud: points, up: 'y' } : { ...points, up: 'y' };
  } catch (error) {
    if (error instanceof NavMeshError) throw error;
    throw badScene(`it is not valid glTF (${messageOf(error).split('\n')[0]}); export it again`);
  }
}

/** What `modelsOf` takes from each primitive, wherever the nodes place it, and labelled with all their names. */
function placeAll(topNodes: Node[], modelsOf: (primitive: Primitive) => Model[]): FileModel {
  const meshes = new Map<Mesh, Model[]>();
  const leavesOf = (node: Node) => {
    const mesh = node.getMesh();
    if (!mesh) return [];
    const models =
      meshes.get(mesh) ??
      mesh
        .listPrimitives()
        .flatMap((primitive) =>
          modelsOf(primitive).map((model) => labelled(model, [primitive.getMaterial()?.getName(), mesh.getName()])),
        );
    meshes.set(mesh, models);
    return models.length ? instancesOf(node).map((matrix) => leaf(models, matrix)) : [];
  };
  const nodeOf: (node: Node) => TreeNode = nodeMaker((node) => ({
    ...branch([...leavesOf(node), ...node.listChildren().map(nodeOf)], new Matrix4().fromArray(node.getMatrix())),
    names: [node.getName()],
  }));
  return flatten(branch(topNodes.map(nodeOf)));
}

function labelled(model: Model, names: (string | undefined)[]): Model {
  const ids = new Uint8Array((model.indices.length || model.positions.length) / 3);
  return { ...model, labels: { names: [names.filter((name) => name !== undefined)], ids } };
}

/** The file's JSON with nothing but geometry and plain materials, and the buffers that it names. */
async function withBuffers(file: string, bytes: Buffer, trust: Trust): Promise<JSONDocument> {
  const { text, binary } = chunksOf(bytes);
  const json = geometryOf(JSON.parse(decoderFor(text).decode(text)));
  const resources: JSONDocument['resources'] = {};
  for (const [i, buffer] of (json.buffers ?? []).entries()) {
    const embedded = i === 0 ? binary : undefined;
    const contents = buffer.uri === undefined ? embedded : await bufferAt(file, buffer.uri, trust);
    if (!contents) continue;
    if (contents.length < buffer.byteLength) throw cutShort(`buffer ${i} does`);
    buffer.uri = `${i}.bin`;
    resources[buffer.uri] = new Uint8Array(contents);
  }
  for (const [i, { bufferView, count }] of (json.accessors ?? []).entries()) {
    checkCount(Math.ceil(count / 3), 'triples in an accessor');
    if (bufferView !== undefined && count > json.bufferViews![bufferView].byteLength)
      throw cutShort(`accessor ${i} does`);
  }
  return { json, resources };
}

function chunksOf(bytes: Buffer): { text: Uint8Array; binary?: Uint8Array } {
  if (bytes.toString('latin1', 0, 4) !== 'glTF') return { text: bytes };
  const textStart = GLB_HEADER_BYTES + CHUNK_HEADER_BYTES;
  if (bytes.length < textStart || bytes.readUInt32LE(8) > bytes.length) throw cutShort('the length in its header');
  const textEnd = textStart + bytes.readUInt32LE(GLB_HEADER_BYTES);
  return { text: bytes.subarray(textStart, textEnd), binary: bytes.subarray(textEnd + CHUNK_HEADER_BYTES) };
}

function geometryOf(json: GLTF.IGLTF): GLTF.IGLTF {
  const { asset, scene, scenes, nodes, meshes, accessors, bufferViews, buffers } = json;
  const isGeometric = (extension: string) => !COSMETIC.test(extension);
  const extensionsUsed = json.extensionsUsed?.filter(isGeometric);
  const extensionsRequired = json.extensionsRequired?.filter(isGeometric);
  for (const node of nodes ?? []) {
    delete node.skin;
    delete node.camera;
  }
  const materials = plainMaterials(json);
  for (const primitive of meshes?.flatMap((mesh) => mesh.primitives) ?? []) {
    if (!materials[primitive.material!]) delete primitive.material;
    delete primitive.targets;
  }
  return {
    asset,
    scene,
    scenes,
    nodes,
    meshes,
    materials,
    accessors,
    bufferViews,
    buffers,
    extensionsUsed,
    extensionsRequired,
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

function pointsOf(primitive: Primitive, wantsColours: boolean): Model[] {
  const position = primitive.getAttribute('POSITION');
  if (!position || primitive.getMode() !== Primitive.Mode.POINTS) return [];
  const indices = primitive.getIndices()?.getArray();
  const count = indices?.length ?? position.getCount();
  const model = new ModelBuilder(count);
  const point = [0, 0, 0];
  const kept: number[] = [];
  for (let i = 0; i < count; i++) {
    const vertex = indices?.[i] ?? i;
    position.getElement(vertex, point);
    if (!Number.isFinite(point[0] + point[1] + point[2])) continue;
    model.addVertex(point[0], point[1], point[2]);
    if (wantsColours) kept.push(vertex);
  }
  return [{ ...model.finish(), colours: wantsColours ? coloursOf(primitive, kept) : undefined }];
}

function facesOf(primitive: Primitive, wantsColours: boolean): Model[] {
  const position = primitive.getAttribute('POSITION');
  const mode = primitive.getMode();
  if (!position || mode < Primitive.Mode.TRIANGLES) return [];
  const model = new ModelBuilder(position.getCount());
  const point = [0, 0, 0];
  for (let i = 0; i < position.getCount(); i++) {
    position.getElement(i, point);
    model.addVertex(point[0], point[1], point[2]);
  }
  const allVertices = () => Uint32Array.from({ length: model.vertices }, (_, i) => i);
  const corners = primitive.getIndices()?.getArray() ?? allVertices();
  model.checkCorners(corners);
  if (mode === Primitive.Mode.TRIANGLE_STRIP) model.addStrip(corners);
  else if (mode === Primitive.Mode.TRIANGLE_FAN) model.addFan(corners);
  else model.addTriangles(corners);
  return [{ ...model.finish(), colours: wantsColours ? coloursOf(primitive, allVertices()) : undefined }];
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
