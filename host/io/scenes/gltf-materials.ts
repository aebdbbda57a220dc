// What is kept of glTF's materials: their names, and their base colours.
import type { GLTF, Primitive } from '@gltf-transform/core';
import { Color } from 'three';

/** The file's materials without textures or extensions. A fault in them must not keep the geometry from being read. */
export function plainMaterials({ materials }: GLTF.IGLTF): GLTF.IMaterial[] {
  return (Array.isArray(materials) ? materials : []).map((material) => {
    const factor = material?.pbrMetallicRoughness?.baseColorFactor;
    const baseColorFactor = Array.isArray(factor) ? factor : undefined;
    return { name: material?.name, pbrMetallicRoughness: { baseColorFactor } };
  });
}

/** In sRGB, for these vertices. White alone is no colour, since it is the default, and stands under textures. */
export function coloursOf(primitive: Primitive, vertices: ArrayLike<number>): Uint8Array | undefined {
  const [red, green, blue] = primitive.getMaterial()?.getBaseColorFactor() ?? [1, 1, 1];
  const ofVertices = primitive.getAttribute('COLOR_0');
  if (!ofVertices && red === 1 && green === 1 && blue === 1) return undefined;
  const colours = new Uint8Array(3 * vertices.length);
  const linear = [1, 1, 1];
  const colour = new Color();
  for (let i = 0; i < vertices.length; i++) {
    ofVertices?.getElement(vertices[i], linear);
    const packed = colour.setRGB(red * linear[0], green * linear[1], blue * linear[2]).getHex();
    colours[3 * i] = packed >> 16;
    colours[3 * i + 1] = packed >> 8;
    colours[3 * i + 2] = packed;
  }
  return colours;
}
