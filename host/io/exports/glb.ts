import { Document, WebIO } from '@gltf-transform/core';
import { KHRMaterialsUnlit } from '@gltf-transform/extensions';
import { boundsOf } from '../../base/bounds.ts';
import type { Scene } from '../../base/scene.ts';
import { rgbOf } from '../../navmesh/colours.ts';
import type { UpAxis } from '../scenes/up-axis.ts';

export interface Surface extends Pick<Scene, 'positions' | 'indices'> {
  /** One for each vertex. */
  colours?: number[];
}

/** Vertices have single precision, so they are stored from a whole metre nearby, which their node adds back. */
export function encodeGlb(name: string, { positions, indices, colours }: Surface, up: UpAxis): Promise<Uint8Array> {
  const document = new Document();
  document.getRoot().getAsset().generator = 'se2-navmesh';
  const origin = boundsOf(positions).min.map(Math.floor) as [number, number, number];
  const node = document.createNode(name).setTranslation(origin);
  const turn = document.createNode().addChild(node);
  if (up === 'y') turn.setRotation([-Math.SQRT1_2, 0, 0, Math.SQRT1_2]);
  document.getRoot().setDefaultScene(document.createScene().addChild(turn));
  if (!indices.length) return new WebIO().writeBinary(document);

  const buffer = document.createBuffer();
  const accessor = (type: 'SCALAR' | 'VEC3', array: Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>) =>
    document.createAccessor().setBuffer(buffer).setType(type).setArray(array);
  const local = new Float32Array(positions.length);
  for (let i = 0; i < local.length; i++) local[i] = positions[i] - origin[i % 3];
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', local))
    .setIndices(accessor('SCALAR', new Uint32Array(indices)));
  if (colours) {
    const unlit = document.createExtension(KHRMaterialsUnlit).createUnlit();
    primitive
      .setAttribute('COLOR_0', accessor('VEC3', Float32Array.from(colours.flatMap(rgbOf), linear)))
      .setMaterial(document.createMaterial().setDoubleSided(true).setExtension(unlit.extensionName, unlit));
  }
  node.setMesh(document.createMesh(name).addPrimitive(primitive));
  return new WebIO().registerExtensions([KHRMaterialsUnlit]).writeBinary(document);
}

/** glTF's vertex colours are linear, not sRGB. */
function linear(byte: number): number {
  const value = byte / 255;
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}
