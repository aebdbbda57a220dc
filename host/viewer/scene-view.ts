// The scene's own triangles.
import { BackSide, Mesh, MeshBasicMaterial, MeshLambertMaterial, type Plane } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';

/** Back faces are dark, so that a closed object looks filled where it is cut. */
export async function sceneViewOf(glb: ArrayBuffer, cut: Plane): Promise<Mesh | undefined> {
  const loaded = (await new GLTFLoader().parseAsync(glb, '')).scene.getObjectByProperty('isMesh', true) as
    Mesh | undefined;
  if (!loaded) return undefined;
  const front = new MeshLambertMaterial({ color: 0xdedad3, flatShading: true, clippingPlanes: [cut] });
  // Where an object stands on the floor, its underside must win over the floor's top.
  const back = new MeshBasicMaterial({
    color: 0x737c89,
    side: BackSide,
    clippingPlanes: [cut],
    polygonOffset: true,
    polygonOffsetUnits: -8,
  });
  // Its parent, which turns Y up, is left behind.
  const sceneView = new Mesh(loaded.geometry, front).add(new Mesh(loaded.geometry, back));
  sceneView.position.copy(loaded.position);
  return sceneView;
}
