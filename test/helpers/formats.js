// One scene, written in each format by hand or by the format's own library: a 2 × 2 m square at z = 0.5, facing up.
import { inflateSync } from 'node:zlib';
import { Document, NodeIO } from '@gltf-transform/core';
import { EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { MeshoptEncoder } from 'meshoptimizer';

export const CORNERS = [
  [0, 0, 0.5],
  [2, 0, 0.5],
  [2, 2, 0.5],
  [0, 2, 0.5],
];
const INDICES = [0, 1, 2, 0, 2, 3];
const lines = (rows, before = '') => rows.map((row) => `${before}${row.join(' ')}\n`).join('');
const bytesOf = (Type, values) => Buffer.from(Type.from(values).buffer);
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

const ply = (format, rest) =>
  `ply\nformat ${format} 1.0\ncomment a square\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n${rest}end_header\n`;
const FACE = 'element face 1\nproperty list uchar int vertex_indices\n';
const pcd = (data) =>
  `# .PCD\nFIELDS ring x y z\nSIZE 4 4 4 4\nTYPE U F F F\nCOUNT 2 1 1 1\nWIDTH 5\nHEIGHT 1\nPOINTS 5\nDATA ${data}\n`;
const POINTS = [...CORNERS, [NaN, NaN, NaN]];

/** The rings are one literal zero and a copy of it, 39 times over; then runs of literals. */
function compressedPoints() {
  const columns = [0, 1, 2].flatMap((axis) => [
    [19],
    bytesOf(
      Float32Array,
      POINTS.map((point) => point[axis]),
    ),
  ]);
  const packed = join([0, 0, 224, 30, 0], ...columns);
  return join(bytesOf(Uint32Array, [packed.length, 100]), packed);
}

const LAS_RECORD_BYTES = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

function lasRecord([id, contents], headBytes) {
  const head = Buffer.alloc(headBytes);
  head.write('LASF_Projection', 2);
  head.writeUInt16LE(id, 18);
  head.writeUInt16LE(Buffer.byteLength(contents), 20);
  return join(head, contents);
}

/** LAS 1.2, or 1.4 if the format or the records need it. A point's fourth value is its byte of flags. */
export function las(offset, { format = 0, points = CORNERS, records = [], extendedRecords = [] } = {}) {
  const isExtended = format > 5 || extendedRecords.length > 0;
  const header = Buffer.alloc(isExtended ? 375 : 227);
  const before = join(...records.map((record) => lasRecord(record, 54)));
  const body = points.map(([x, y, z, flags = 0]) => {
    const record = Buffer.alloc(LAS_RECORD_BYTES[format]);
    record.set(bytesOf(Int32Array, [1000 * x, 1000 * y, 1000 * z]));
    record[15] = flags;
    return record;
  });
  header.write('LASF');
  header.set([1, isExtended ? 4 : 2], 24);
  header.writeUInt16LE(header.length, 94);
  header.writeUInt32LE(header.length + before.length, 96);
  header.writeUInt32LE(records.length, 100);
  header[104] = format;
  header.writeUInt16LE(LAS_RECORD_BYTES[format], 105);
  header.writeUInt32LE(points.length, isExtended ? 247 : 107);
  header.set(bytesOf(Float64Array, [0.001, 0.001, 0.001, ...offset]), 131);
  if (isExtended) {
    header.writeUInt32LE(header.length + before.length + points.length * LAS_RECORD_BYTES[format], 235);
    header.writeUInt32LE(extendedRecords.length, 243);
  }
  return join(header, before, ...body, ...extendedRecords.map((record) => lasRecord(record, 60)));
}

/** A LAS record of GeoTIFF keys, from their ids and values. */
export function geoKeys(keys) {
  const entries = Object.entries(keys).map(([id, value]) => [id, 0, 1, value]);
  return [34735, bytesOf(Uint16Array, [1, 1, 0, entries.length, ...entries.flat()])];
}

/** The corners and one withheld point in point formats 1 and 6, written by laspy, and deflated to fit here. */
const LAZ = [
  `eNrzcQx2Y8ACGJn8QzxcgxjIB6mMr9gfM7gzAs0C8hplGFhxKPyz8uMl36QAe3Qav/FKDvj5D+wRdE5icVVmgUJqXnJ+SmoKA8OeMD2GjJKSAit9fYiU
Xn5ROpr5TCDMBGEHHGZg+I8GmBjYGESAqtgZOIBkKyOq7i+MWIK0ODuJy5nh2/QFD2oP8n+o9PDiu+P6RxYmC8Qm34EEADrZQfU=`,
  `eNrzcQx2Y8ACGFn8QzxcgxjIB6mMr9jLGa8yAs0C8trkcCr8s/LjJd+kAHt0Gr/xSg74+Q/sUWlUwMow0CAnsbgqs0AhNS85PyU1hYFhT5gGQ0ZJSYGV
vj5ESi+/KB1NDzMQMzFB2AGHGRj+owFGBi4GOaAqVyZUfV8YcYWBCBCzQ/nsuJy6c14ag6is0O0VFzaWZk36LwNNIWCSBZ5ggNimC0gAABZdPwc=`,
].map((text) => inflateSync(Buffer.from(text, 'base64')));

export function sdf(contents) {
  return `<?xml version="1.0"?>\n<sdf version="1.9">\n${contents}\n</sdf>\n`;
}

/** A static model of one shape. `extra` goes into the model. */
export function sdfModel(name, shape, extra = '') {
  const link = `<link name="link"><collision name="c"><geometry>${shape}</geometry></collision></link>`;
  return `<model name="${name}"><static>true</static>${extra}${link}</model>`;
}

/** In centimetres. The square is a polylist at z = 0, in a library node. */
export function collada(scene = '<node><translate>0 0 50</translate><instance_node url="#n"/></node>', library = '') {
  return `<?xml version="1.0"?>
<COLLADA><asset><unit meter="0.01"/><up_axis>Y_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh>
<source id="s"><float_array>0 0 0 200 0 0 200 200 0 0 200 0</float_array></source>
<vertices id="v"><input semantic="POSITION" source="#s"/></vertices>
<polylist><input semantic="NORMAL" offset="0"/><input semantic="VERTEX" offset="1"/><vcount>4</vcount><p>9 0 9 1 9 2 9 3</p></polylist>
</mesh></geometry></library_geometries>
<library_nodes><node id="n"><instance_geometry url="#g"/></node>${library}</library_nodes>
<library_visual_scenes><visual_scene id="w">${scene}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#w"/></scene></COLLADA>`;
}

/** The square with other numbers in its array. `params` has a letter for each name, or a blank for none. */
function withAccessor(numbers, attributes, params) {
  const tags = [...params].map((name) => (name === ' ' ? '<param/>' : `<param name="${name}"/>`));
  const accessor = `<technique_common><accessor source="#a" ${attributes}>${tags.join('')}</accessor></technique_common>`;
  return collada().replace(/<float_array>.*<\/float_array>/, `<float_array id="a">${numbers}</float_array>${accessor}`);
}

const io = new NodeIO()
  .registerExtensions([EXTMeshGPUInstancing, EXTMeshoptCompression, KHRDracoMeshCompression])
  .registerDependencies({
    'draco3d.encoder': await draco.createEncoderModule(),
    'meshopt.encoder': await MeshoptEncoder.ready.then(() => MeshoptEncoder),
  });

/** A unit square with a texture that is no image, scaled by its node and lifted by that node's parent. */
async function glb(change = () => {}) {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const texture = document.createTexture().setImage(new Uint8Array(4)).setMimeType('image/png');
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', Float32Array.from(CORNERS.flatMap(([x, y]) => [x / 2, y / 2, 0]))))
    .setIndices(accessor('SCALAR', Uint16Array.from(INDICES)))
    .setMaterial(document.createMaterial().setBaseColorTexture(texture));
  const node = document.createNode().setMesh(document.createMesh().addPrimitive(primitive)).setScale([2, 2, 2]);
  document.createScene().addChild(document.createNode().setTranslation([0, 0, 0.5]).addChild(node));
  change(document, node, accessor);
  return Buffer.from(await io.writeBinary(document));
}

function instanceOnce(document, node, accessor) {
  const batch = document.createExtension(EXTMeshGPUInstancing).createInstancedMesh();
  batch.setAttribute('TRANSLATION', accessor('VEC3', Float32Array.of(-1, 0, 0)));
  node.setTranslation([2, 0, 0]).setExtension('EXT_mesh_gpu_instancing', batch);
}

export function gltf(changes = {}, order = [0, 1, 3, 2]) {
  const data = bytesOf(
    Float32Array,
    order.flatMap((corner) => CORNERS[corner]),
  );
  return JSON.stringify({
    asset: { version: '2.0' },
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, mode: 5, material: 0 }] }],
    materials: [{}],
    images: [{ uri: 'absent.png' }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 4, type: 'VEC3' }],
    bufferViews: [{ buffer: 0, byteLength: 48 }],
    buffers: [{ byteLength: 48, uri: `data:application/octet-stream;base64,${data.toString('base64')}` }],
    ...changes,
  });
}

const FACETS = [INDICES.slice(0, 3), INDICES.slice(3)].map((facet) => facet.map((corner) => CORNERS[corner]));

export const MESHES = {
  'square.obj': `${lines(CORNERS, 'v ')}f 1 2 3 4\n`,
  'text.ply': `${ply('ascii', FACE)}${lines(CORNERS)}4 0 1 2 3\n`,
  'strip.ply': `${ply('ascii', 'element tristrips 1\nproperty list int int vertex_indices\n')}${lines(CORNERS)}5 0 1 3 2 -1\n`,
  'little.PLY': join(
    ply('binary_little_endian', FACE),
    bytesOf(Float32Array, CORNERS.flat()),
    [4],
    bytesOf(Int32Array, [0, 1, 2, 3]),
  ),
  'big.ply': join(
    ply('binary_big_endian', FACE),
    bytesOf(Float32Array, CORNERS.flat()).swap32(),
    [4],
    bytesOf(Int32Array, [0, 1, 2, 3]).swap32(),
  ),
  'text.stl': `solid a\n${FACETS.map((facet) => `facet normal 0 0 1\nouter loop\n${lines(facet, 'vertex ')}endloop\nendfacet\n`).join('')}endsolid\n`,
  'binary.STL': join(
    'solid'.padEnd(80),
    [2, 0, 0, 0],
    ...FACETS.flatMap((facet) => [bytesOf(Float32Array, [0, 0, 0, ...facet.flat()]), [0, 0]]),
  ),
  'square.dae': collada(),
  'mirrored.dae': collada(
    '<node><translate>200 0 50</translate><scale>-1 1 1</scale><instance_geometry url="#g"/></node>',
  ),
  'turned.dae': collada(
    '<node><matrix>1 0 0 200 0 1 0 0 0 0 1 50 0 0 0 1</matrix><node><rotate>0 0 1 90</rotate><instance_node url="#n"/></node></node>',
  ),
  'offset.dae': withAccessor('9 9 0 0 0 200 0 0 200 200 0 0 200 0 7 7 7', 'offset="2" count="4" stride="3"', 'XYZ'),
  'skipping.dae': withAccessor('9 0 0 0 9 200 0 0 9 200 200 0 9 0 200 0', 'count="4" stride="4"', ' ABC'),
  'reordered.dae': withAccessor('0 0 0 9 0 200 0 9 0 200 200 9 0 0 200 9', 'count="4" stride="4"', 'ZXY'),
  'skinned.dae': collada('<node><instance_controller url="#c"/></node>').replace(
    '<library_nodes>',
    `<library_controllers><controller id="c"><skin source="#g">
<bind_shape_matrix>1 0 0 0 0 1 0 0 0 0 1 50 0 0 0 1</bind_shape_matrix>
</skin></controller></library_controllers>$&`,
  ),
  'plane.sdf': sdf(sdfModel('floor', '<plane><size>2 2</size></plane>', '<pose>1 1 0.5 0 0 0</pose>')),
  'strip.gltf': gltf(),
  'nested.glb': await glb(),
  'instanced.glb': await glb(instanceOnce),
  'draco.glb': await glb((document) => document.createExtension(KHRDracoMeshCompression).setRequired(true)),
  'meshopt.glb': await glb((document) => document.createExtension(EXTMeshoptCompression).setRequired(true)),
};

export const CLOUDS = {
  'points.ply': `${ply('ascii', '')}${lines(CORNERS)}`,
  'text.pcd': `${pcd('ascii')}${lines(POINTS, '0 0 ').replaceAll('NaN', 'nan')}`,
  'binary.pcd': join(
    pcd('binary'),
    bytesOf(
      Float32Array,
      POINTS.flatMap((point) => [0, 0, ...point]),
    ),
  ),
  'compressed.pcd': join(pcd('binary_compressed'), compressedPoints()),
  'points.las': las([0, 0, 0]),
  'format1.laz': LAZ[0],
  'format6.laz': LAZ[1],
  'points.pts': `4\n${lines(CORNERS)}`,
  'points.gltf': gltf({ meshes: [{ primitives: [{ attributes: { POSITION: 0 }, mode: 0 }] }] }, [0, 1, 2, 3]),
};
